/* isa.c - asks the CPU which instruction sets it has. */
#include "base/isa.h"

#include <stddef.h>

const char *const tb_isa_names[] = {"base", "avx2", "avx512", NULL};

/* Each test matches the flags that the Makefile gives for that instruction set. */
bool tb_isa_supported(enum tb_isa isa)
{
#ifdef __x86_64__
	if (isa == TB_ISA_AVX2)
		return __builtin_cpu_supports("avx2");
	if (isa == TB_ISA_AVX512)
		return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
		       __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
#endif
	return isa == TB_ISA_BASE;
}

enum tb_isa tb_isa_best(void)
{
	if (tb_isa_supported(TB_ISA_AVX512))
		return TB_ISA_AVX512;
	return tb_isa_supported(TB_ISA_AVX2) ? TB_ISA_AVX2 : TB_ISA_BASE;
}
