/*
 * isa.h - instruction sets, and kernels that exist once for each.
 *
 * A file named *.simd.c is compiled once per instruction set, and names what it exports with TB_KERNEL. Callers
 * index a constant table of the variants with their worker's instruction set. All variants give the same bits.
 */
#ifndef TB_BASE_ISA_H
#define TB_BASE_ISA_H

#include <stdbool.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "terrabake needs a little-endian CPU"
#endif

enum tb_isa { TB_ISA_BASE, TB_ISA_AVX2, TB_ISA_AVX512, TB_ISA_COUNT };

/* Floats in the widest vector. Arrays that kernels read or write are padded to a multiple of this. */
#define TB_MAX_LANES 16

/* Declares the variants of a kernel that has the function type `type`, and lists them as an initialiser. */
#ifdef __x86_64__
#define TB_KERNEL_DECLARE(type, name) type name##_base, name##_avx2, name##_avx512
#define TB_KERNEL_VARIANTS(name) name##_base, name##_avx2, name##_avx512
#else
#define TB_KERNEL_DECLARE(type, name) type name##_base
#define TB_KERNEL_VARIANTS(name) name##_base
#endif

/* The variant of a kernel for one instruction set, ready to be called. */
#define TB_KERNEL_FOR(isa, name) ((__typeof__(name##_base) *const[TB_ISA_COUNT]){TB_KERNEL_VARIANTS(name)}[isa])

/* Names in the order of enum tb_isa, then NULL. */
extern const char *const tb_isa_names[];

bool tb_isa_supported(enum tb_isa isa);
enum tb_isa tb_isa_best(void);

#endif
