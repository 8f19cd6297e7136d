/* noise.c - prepares a noise and hands it to the right kernel. */
#include "noise/noise.h"

#include "io/digest.h"
#include "noise/kernels.h"

struct tb_noise tb_noise_default(uint64_t seed, double wavelength_m, int octaves)
{
	return (struct tb_noise){.type = TB_NOISE_PERLIN,
	                         .seed = seed,
	                         .octaves = octaves,
	                         .wavelength_m = wavelength_m,
	                         .persistence = 0.5,
	                         .lacunarity = 2};
}

float tb_sha1_lattice(uint64_t seed, const struct tb_octave *octave, int64_t i, int64_t j)
{
	const int64_t column = octave->x.period_cells ? tb_wrap(i, octave->x.period_cells) : i;
	const int64_t row = octave->y.period_cells ? tb_wrap(j, octave->y.period_cells) : j;
	return (float)(tb_digest_triple((uint64_t)column, (uint64_t)row, seed) * 0x1p-31 - 1);
}

struct tb_window tb_noise_wrap(const struct tb_noise *noise, const struct tb_window *window, struct tb_scratch *scratch)
{
	struct tb_window wrapped =
		noise->period_x_um ? tb_window_wrapped(scratch, window, noise->period_x_um) : *window;
	if (noise->period_y_um) {
		const struct tb_window turned = {window->y_um, window->x_um, window->rows, window->cols};
		wrapped.y_um = tb_window_wrapped(scratch, &turned, noise->period_y_um).x_um;
	}
	return wrapped;
}

void tb_noise_fill_where(const struct tb_noise *noise, const struct tb_window *window, struct tb_field wanted,
                         struct tb_field out, struct tb_worker *worker)
{
	const size_t mark = worker->scratch.used;
	const struct tb_window wrapped = tb_noise_wrap(noise, window, &worker->scratch);
	struct tb_octaves octaves;
	tb_octaves_init(&octaves, noise);
	if (noise->type == TB_NOISE_SHA1)
		TB_KERNEL_FOR(worker->isa, tb_sha1_sum)(&octaves, &wrapped, out, &worker->scratch);
	else
		TB_KERNEL_FOR(worker->isa, tb_lattice_sum)(&octaves, &wrapped, wanted, out, &worker->scratch);
	tb_scratch_rewind(&worker->scratch, mark);
}

void tb_noise_fill(const struct tb_noise *noise, const struct tb_window *window, struct tb_field out,
                   struct tb_worker *worker)
{
	tb_noise_fill_where(noise, window, TB_EVERYWHERE, out, worker);
}

struct tb_field tb_noise_compute(const struct tb_noise *noise, const struct tb_window *window, struct tb_worker *worker)
{
	const struct tb_field field = tb_field_alloc(&worker->scratch, window->cols, window->rows);
	tb_noise_fill(noise, window, field, worker);
	return field;
}

void tb_noise_fill_shifted(const struct tb_noise *noise, const struct tb_window *window, const struct tb_shift *shift,
                           struct tb_field out, struct tb_worker *worker)
{
	const size_t mark = worker->scratch.used;
	const struct tb_window wrapped = tb_noise_wrap(noise, window, &worker->scratch);
	struct tb_octaves octaves;
	tb_octaves_init(&octaves, noise);
	TB_KERNEL_FOR(worker->isa, tb_shifted_sum)(&octaves, &wrapped, shift, out, &worker->scratch);
	tb_scratch_rewind(&worker->scratch, mark);
}
