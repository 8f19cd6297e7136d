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

#endif
