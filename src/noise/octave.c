/* octave.c - one octave of noise, and where positions fall on its lattice. */
#include "noise/octave.h"

#include "base/hash.h"

#define PHASE_ONE (UINT32_C(1) << TB_PHASE_BITS)

/* Rows of a lattice of equilateral triangles are this far apart, in sides. */
#define TRIANGLE_HEIGHT 0.8660254037844386

/* With 62 significant bits, rounded up: the error is half a micrometre at 10^12 m. */
void tb_axis_set_rate(struct tb_axis *axis, int64_t cells, int64_t length)
{
	const int scale = 61 + __builtin_clzll((uint64_t)cells) - __builtin_clzll((uint64_t)length);
	axis->rate = tb_divide_ceil((tb_int128)cells << scale, length);
	axis->shift = scale - TB_PHASE_BITS;
	axis->cells_per_m = (float)((double)cells / tb_metres(length));
}

static struct tb_axis make_axis(double wavelength_m, int64_t period_um, uint64_t seed, bool offset)
{
	const uint64_t salts = tb_mix64(seed);
	struct tb_axis axis = {.offset = offset ? (uint32_t)seed % PHASE_ONE : 0,
	                       .salt = {(uint32_t)salts, (uint32_t)(salts >> 32)}};
	double length = TB_MAX(wavelength_m * (double)TB_UM_PER_M, 1);
	if (period_um) {
		const int64_t nearest = (int64_t)((double)period_um / length + 0.5);
		axis.period_cells = TB_MAX(nearest, 1);
		tb_axis_set_rate(&axis, axis.period_cells, period_um);
		return axis;
	}
	/* Doubling both is exact, and ends with a length that is a whole number. */
	int64_t cells = 1;
	while (length < 0x1p52) {
		length *= 2;
		cells *= 2;
	}
	tb_axis_set_rate(&axis, cells, (int64_t)length);
	return axis;
}

void tb_octaves_init(struct tb_octaves *octaves, const struct tb_noise *noise)
{
	double total = 0, amplitude = 1;
	for (int k = 0; k < noise->octaves; k++) {
		total += amplitude;
		amplitude *= noise->persistence;
	}

	/* SHA-1 noise is specified as one lattice for every octave, with a point at the origin. */
	const bool offset = noise->type != TB_NOISE_SHA1;
	const double row_spacing = noise->type == TB_NOISE_SIMPLEX ? TRIANGLE_HEIGHT : 1;
	double wavelength_m = noise->wavelength_m;
	amplitude = 1 / total;
	octaves->noise = noise;
	octaves->count = 0;
	for (size_t k = 0; k < (size_t)noise->octaves && wavelength_m >= noise->finest_m; k++) {
		octaves->list[octaves->count++] = (struct tb_octave){
			.x = make_axis(wavelength_m, noise->period_x_um, tb_seed_for(noise->seed, 2 * k), offset),
			.y = make_axis(wavelength_m * row_spacing, 0, tb_seed_for(noise->seed, 2 * k + 1), offset),
			.amplitude = (float)amplitude,
		};
		wavelength_m /= noise->lacunarity;
		amplitude *= noise->persistence;
	}
}

struct tb_phases tb_phases_take(struct tb_scratch *scratch, const struct tb_axis *axis, const int64_t *positions_um,
                                size_t count)
{
	const struct tb_phases phases = {.cell = TB_SCRATCH_ARRAY(scratch, int64_t, count),
	                                 .fraction = TB_SCRATCH_ARRAY(scratch, float, count)};
	const struct tb_axis local = *axis; /* the stores below cannot alias a copy */
	for (size_t i = 0; i < count; i++) {
		const tb_int128 phase = ((tb_int128)positions_um[i] * local.rate >> local.shift) + local.offset;
		phases.cell[i] = (int64_t)(phase >> TB_PHASE_BITS);
		phases.fraction[i] = (float)((uint32_t)phase % PHASE_ONE) / (float)PHASE_ONE;
	}
	for (size_t i = count; i < tb_round_up(count, TB_MAX_LANES); i++) {
		phases.cell[i] = phases.cell[count - 1];
		phases.fraction[i] = phases.fraction[count - 1];
	}
	return phases;
}
