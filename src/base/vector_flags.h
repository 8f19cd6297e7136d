/*
 * vector_flags.h - a flag for each lane, for the few loops in which choosing between values is most of the work.
 *
 * AVX-512 has registers for these, and applies them in passing. Compilers make two instructions of a vf_select there.
 */
#ifndef TB_BASE_VECTOR_FLAGS_H
#define TB_BASE_VECTOR_FLAGS_H

#include "base/vector.h"

#ifdef TB_FOR_AVX512
typedef __mmask16 tb_flags;
#define TB_FLAGGED(with_registers, plainly) with_registers
#else
typedef tb_vi tb_flags;
#define TB_FLAGGED(with_registers, plainly) plainly
#endif

TB_INLINE tb_flags flags_less(tb_vf a, tb_vf b)
{
	return TB_FLAGGED(_mm512_cmp_ps_mask(a, b, _CMP_LT_OQ), a < b);
}

TB_INLINE tb_flags flags_equal(tb_vu a, uint32_t b)
{
	return TB_FLAGGED(_mm512_cmpeq_epi32_mask((__m512i)vu_all(b), (__m512i)a), a == b);
}

/* These flags are only for vf_pick: with AVX2, that reads nothing but their signs. */
TB_INLINE tb_flags flags_bit(tb_vu a, uint32_t bit)
{
#ifdef TB_FOR_AVX2
	return (tb_vi)(a << __builtin_clz(bit));
#else
	return TB_FLAGGED(_mm512_test_epi32_mask((__m512i)a, (__m512i)vu_all(bit)), (a & bit) == bit);
#endif
}

TB_INLINE tb_vf vf_pick(tb_flags flags, tb_vf yes, tb_vf no)
{
#ifdef TB_FOR_AVX2
	return _mm256_blendv_ps(no, yes, (tb_vf)flags);
#else
	return TB_FLAGGED(_mm512_mask_blend_ps(flags, no, yes), vf_select(flags, yes, no));
#endif
}

/* `value` in the flagged lanes, 0 elsewhere. */
TB_INLINE tb_vf vf_keep(tb_flags flags, tb_vf value)
{
	return TB_FLAGGED(_mm512_maskz_mov_ps(flags, value), vf_where(flags, value));
}

/* This changes `value` only in the flagged lanes. It must not be -0. */
TB_INLINE tb_vf vf_add_if(tb_flags flags, tb_vf value, tb_vf more)
{
	return TB_FLAGGED(_mm512_mask_add_ps(value, flags, value, more), value + vf_where(flags, more));
}

TB_INLINE tb_vf vf_min_if(tb_flags flags, tb_vf value, tb_vf other)
{
	return TB_FLAGGED(_mm512_mask_min_ps(value, flags, value, other),
	                  vf_min(value, vf_select(flags, other, value)));
}

#endif
