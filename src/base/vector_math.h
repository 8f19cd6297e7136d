/* vector_math.h - transcendental functions of vectors, from + - * / alone, so that every CPU agrees on them. */
#ifndef TB_BASE_VECTOR_MATH_H
#define TB_BASE_VECTOR_MATH_H

#include "base/vector.h"

/* sin(t * 90 degrees) for t in -1..1, within 1e-6. The coefficients are a minimax fit. */
TB_INLINE tb_vf vf_sin_quarter(tb_vf t)
{
	const tb_vf u = t * t;
	return t * (1.57079101f + u * (-0.64589285f + u * (0.07943434f + u * -0.00433310f)));
}

/* cos(t * 90 degrees) for t in -1..1, within 1e-5. */
TB_INLINE tb_vf vf_cos_quarter(tb_vf t)
{
	const tb_vf u = t * t;
	return 0.99999330f + u * (-1.23348450f + u * (0.25258024f + u * -0.01909574f));
}

/* sin(turns * 360 degrees), within 1e-6 for a few turns. */
TB_INLINE tb_vf vf_sin_turns(tb_vf turns)
{
	const tb_vf quarters = 4 * (turns - vf_floor(turns + 0.25f)); /* -1..3 */
	return vf_sin_quarter(vf_min(quarters, 2 - quarters));
}

TB_INLINE tb_vf vf_cos_turns(tb_vf turns)
{
	return vf_sin_turns(turns + 0.25f);
}

/* 2^x for x within +-100, within 1 part in 10^4. */
TB_INLINE tb_vf vf_exp2(tb_vf x)
{
	const tb_vf whole = vf_floor(x), t = x - whole;
	const tb_vf part = 0.99992522f + t * (0.69583354f + t * (0.22606716f + t * 0.07802452f));
	return (tb_vf)((tb_vu)part + ((tb_vu)vi_truncate(whole) << 23));
}

/* tb_rough_log2 and tb_rough_exp2, which are within 0.09 and 7%. */
TB_INLINE tb_vf vf_rough_log2(tb_vf positive)
{
	return vf_from_int((tb_vi)((tb_vu)positive - (127u << 23))) * 0x1p-23f;
}

TB_INLINE tb_vf vf_rough_exp2(tb_vf x)
{
	return (tb_vf)((tb_vu)vi_truncate(x * 0x1p23f) + (127u << 23));
}

/* atan(v) over 90 degrees, for v >= 0, within 1e-4. */
TB_INLINE tb_vf vf_atan_quarters(tb_vf v)
{
	/* The tangent of the angle less 45 degrees lies within -1..1. */
	const tb_vf t = (v - 1) / (v + 1), u = t * t;
	return 0.5f + t * (0.63611930f + u * (-0.20446632f + u * (0.09311485f + u * -0.02481958f)));
}

/* vf_rough_exp2(exponent * vf_rough_log2(positive) + offset), in fewer steps. */
TB_INLINE tb_vf vf_rough_power(tb_vf positive, float exponent, float offset)
{
	return (tb_vf)vi_truncate(vf_from_int((tb_vi)positive) * exponent + (127 * (1 - exponent) + offset) * 0x1p23f);
}

#endif
