/* noise.h - fractal noise at exact positions. */
#ifndef TB_NOISE_NOISE_H
#define TB_NOISE_NOISE_H

#include "base/thread_pool.h"
#include "grid/field.h"
#include "grid/window.h"

#define TB_MAX_OCTAVES 32

enum tb_noise_type { TB_NOISE_VALUE, TB_NOISE_PERLIN, TB_NOISE_SIMPLEX, TB_NOISE_CELLULAR, TB_NOISE_SHA1 };

/* What becomes of each octave n before the sum: n, 1 - 2|n| or 2|n| - 1. */
enum tb_fractal { TB_FRACTAL_FBM, TB_FRACTAL_RIDGED, TB_FRACTAL_BILLOW };

/* How value, Perlin and SHA-1 noise pass from one lattice point to the next. */
enum tb_fade { TB_FADE_QUINTIC, TB_FADE_CUBIC, TB_FADE_COSINE, TB_FADE_LINEAR };

struct tb_noise {
	enum tb_noise_type type;
	enum tb_fractal fractal;
	enum tb_fade fade;
	uint64_t seed;
	int octaves;
	double wavelength_m; /* of the first octave */
	double persistence, lacunarity;
	double finest_m;     /* shorter octaves are left out, but still count in the sum of amplitudes */
	int64_t period_x_um; /* if not 0, the noise repeats exactly so often; each octave stretches to fit */
	int64_t period_y_um;
};

/* Perlin fBm in which each octave is half as long and half as high as the one before. */
struct tb_noise tb_noise_default(uint64_t seed, double wavelength_m, int octaves);

/* Fills a field from tb_field_alloc, of the window's size, with values in -1..1. */
void tb_noise_fill(const struct tb_noise *noise, const struct tb_window *window, struct tb_field out,
                   struct tb_worker *worker);

/* The same, in a new field in scratch memory. */
struct tb_field tb_noise_compute(const struct tb_noise *noise, const struct tb_window *window,
                                 struct tb_worker *worker);

/*
 * The same as tb_noise_fill at the samples where `wanted` is above 0. Each other one gets either the noise or 0, by how
 * the vectors fall, so no result may depend on it.
 */
void tb_noise_fill_where(const struct tb_noise *noise, const struct tb_window *window, struct tb_field wanted,
                         struct tb_field out, struct tb_worker *worker);
#define TB_EVERYWHERE ((struct tb_field){0})

/* How far each sample moves before it is looked up. With a period, by less than half of it. */
struct tb_shift {
	struct tb_field east, south;
	float metres; /* for a value of 1 in either field */
};

/* The same as tb_noise_fill, with every sample moved: domain warp. It costs a hash for each corner of each sample. */
void tb_noise_fill_shifted(const struct tb_noise *noise, const struct tb_window *window, const struct tb_shift *shift,
                           struct tb_field out, struct tb_worker *worker);

#endif
