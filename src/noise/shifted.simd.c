/* shifted.simd.c - sums octaves where each sample has moved its own way, so that no two share a slice. */
#include "grid/field_vector.h"
#include "noise/kernels.h"
#include "noise/lattice.h"

static int64_t cell_in_lane(struct tb_halves cells, int lane)
{
	return (int64_t)((uint64_t)cells.high[lane] << 32 | cells.low[lane]);
}

/* Neighbouring lanes are mostly in one cell, whose four digests then serve them all. */
static tb_vf sha1_octave(uint64_t seed, const struct tb_octave *octave, const struct tb_halves cells[2], tb_vf across,
                         tb_vf down)
{
	tb_vf corners[4] = {0};
	for (int lane = 0; lane < TB_LANES; lane++) {
		const int64_t i = cell_in_lane(cells[0], lane), j = cell_in_lane(cells[1], lane);
		const bool same =
			lane > 0 && i == cell_in_lane(cells[0], lane - 1) && j == cell_in_lane(cells[1], lane - 1);
		for (int c = 0; c < 4; c++)
			corners[c][lane] =
				same ? corners[c][lane - 1] : tb_sha1_lattice(seed, octave, i + c % 2, j + c / 2);
	}
	return vf_lerp(octave->amplitude * vf_lerp(corners[0], corners[1], across),
	               octave->amplitude * vf_lerp(corners[2], corners[3], across), down);
}

TB_INLINE tb_vf octave_at(const struct tb_noise *noise, const struct tb_octave *octave, const struct tb_halves cells[2],
                          const tb_vf fractions[2])
{
	const struct place x = place_make(&octave->x, noise->fade, cells[0], fractions[0]);
	const struct place y = place_make(&octave->y, noise->fade, cells[1], fractions[1]);
	if (noise->type == TB_NOISE_SHA1)
		return sha1_octave(noise->seed, octave, cells, x.fade, y.fade);
	struct slice rows[3];
	if (first_key(noise->type) == 0)
		rows[0] = slice_make(noise->type, &x, row_hashed(y.key[0]), octave->amplitude);
	rows[1] = slice_make(noise->type, &x, row_hashed(y.key[1]), octave->amplitude);
	rows[2] = slice_make(noise->type, &x, row_hashed(y.key[2]), octave->amplitude);
	return slices_blend(noise->type, rows, y_part_make(noise->type, y.fraction, y.fade), octave->amplitude);
}

static void add_octave(const struct tb_octaves *octaves, size_t k, const struct tb_window *window,
                       const struct tb_shift *shift, struct tb_field out, struct tb_scratch *scratch)
{
	const struct tb_noise noise = *octaves->noise;
	const struct tb_octave octave = octaves->list[k];
	const bool clamp = k + 1 == octaves->count || noise.type == TB_NOISE_SHA1;
	const struct tb_phases columns = tb_phases_compute(scratch, &octave.x, window->x_um, window->cols);
	const struct tb_phases rows = tb_phases_compute(scratch, &octave.y, window->y_um, window->rows);
	for (size_t y = 0; y < out.rows; y++) {
		for (size_t x = 0; x < out.cols; x += TB_LANES) {
			struct tb_halves cells[2] = {vu_load_halves(columns.cell + x), cells_all(rows.cell[y])};
			tb_vf fractions[2] = {vf_load(columns.fraction + x), vf_all(rows.fraction[y])};
			cells_move(&cells[0], &fractions[0],
			           vf_at(shift->east, x, y) * (shift->metres * octave.x.cells_per_m));
			cells_move(&cells[1], &fractions[1],
			           vf_at(shift->south, x, y) * (shift->metres * octave.y.cells_per_m));
			float *const at = tb_field_row(out, y) + x;
			const tb_vf sum =
				vf_load(at) + fold_octave(noise.fractal, octave_at(&noise, &octave, cells, fractions),
			                                  octave.amplitude);
			vf_store(at, clamp ? vf_clamp(sum, -1, 1) : sum);
		}
	}
}

void TB_KERNEL(tb_shifted_sum)(const struct tb_octaves *octaves, const struct tb_window *window,
                               const struct tb_shift *shift, struct tb_field out, struct tb_scratch *scratch)
{
	tb_field_clear(out);
	for (size_t k = 0; k < octaves->count; k++)
		add_octave(octaves, k, window, shift, out, scratch);
}
