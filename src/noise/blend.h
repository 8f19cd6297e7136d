/* blend.h - fades, and what a fractal does to each octave. For *.simd.c files. */
#ifndef TB_NOISE_BLEND_H
#define TB_NOISE_BLEND_H

#include "base/vector_math.h"
#include "noise/noise.h"

TB_INLINE tb_vf fade_curve(enum tb_fade fade, tb_vf t)
{
	switch (fade) {
	case TB_FADE_QUINTIC:
		return t * t * t * (t * (t * 6 - 15) + 10);
	case TB_FADE_CUBIC:
		return vf_ease(t);
	case TB_FADE_COSINE:
		return 0.5f + 0.5f * vf_sin_quarter(2 * t - 1);
	default:
		return t;
	}
}

/* `scaled` is an octave that has been multiplied by its amplitude already. */
TB_INLINE tb_vf fold_octave(enum tb_fractal fractal, tb_vf scaled, float amplitude)
{
	switch (fractal) {
	case TB_FRACTAL_RIDGED:
		return amplitude - 2 * vf_abs(scaled);
	case TB_FRACTAL_BILLOW:
		return 2 * vf_abs(scaled) - amplitude;
	default:
		return scaled;
	}
}

#endif
