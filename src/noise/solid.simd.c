/*
 * solid.simd.c - sums solid octaves sample by sample, for spheres, warps and the noises that share nothing along a row.
 *
 * Simplex noise lies on the body-centred cubic lattice: the corners of the cells, and their centres. Unlike Perlin's
 * skewed lattice, it repeats along x and y in whole cells.
 */
#include "noise/kernels.h"
#include "noise/lattice_position.h"

/* A point reaches its nearest neighbours. The gain gives the spread of flat simplex noise. */
#define SIMPLEX_REACH_SQUARED 0.75f
#define SOLID_SIMPLEX_GAIN 11.0f

/* Sets the centres' hashes apart from the corners'. */
#define CENTRE_SALT 0x68e31da4u

/* Of a cell: the gap over which a facet falls to its edge. */
#define BEVEL 0.09f

TB_INLINE tb_vf blend_corners(enum tb_noise_type type, const struct lattice_position *position, float amplitude)
{
	struct slice rows[3];
	rows[1] = solid_slice(type, &position->x, &position->z, position->y.key[1], amplitude);
	rows[2] = solid_slice(type, &position->x, &position->z, position->y.key[2], amplitude);
	return slices_blend(type, rows, y_part_make(type, position->y.fraction, position->y.fade), amplitude);
}

TB_INLINE tb_vf sum_corners(const struct lattice_position *position, uint32_t salt)
{
	tb_vf sum = vf_all(0);
#pragma GCC unroll 8
	for (int corner = 0; corner < 8; corner++) {
		const int i = corner & 1, j = corner >> 1 & 1, k = corner >> 2;
		const tb_vu hash =
			vu_mix(position->x.key[1 + i] + position->y.key[1 + j] + position->z.key[1 + k] + salt);
		const struct triple way = {position->x.fraction - (float)i, position->y.fraction - (float)j,
		                           position->z.fraction - (float)k};
		const tb_vf weight = vf_max(SIMPLEX_REACH_SQUARED - triple_dot(way, way), vf_all(0));
		sum += (weight * weight) * (weight * weight) * triple_dot(triple_from_hash(hash), way);
	}
	return sum;
}

/* The same place on the lattice of centres. */
TB_INLINE struct place among_centres(const struct place *place)
{
	const tb_vi back = place->fraction < 0.5f;
	return (struct place){.key = {[1] = vu_select(back, place->key[0], place->key[1]),
	                              [2] = vu_select(back, place->key[1], place->key[2])},
	                      .fraction = place->fraction + vf_select(back, vf_all(0.5f), vf_all(-0.5f))};
}

TB_INLINE tb_vf simplex(const struct lattice_position *position)
{
	const struct lattice_position centres = {among_centres(&position->x), among_centres(&position->y),
	                                         among_centres(&position->z)};
	return SOLID_SIMPLEX_GAIN * (sum_corners(position, 0) + sum_corners(&centres, CENTRE_SALT));
}

/* Points beyond the 27 cells searched are at least 1 away, so up to 1 both distances are exact. */
TB_INLINE tb_vf cellular(enum tb_cell_view view, const struct lattice_position *position)
{
	tb_vf first = vf_all(1), second = first, facet = vf_all(0);
	for (int row = 0; row < 9; row++) {
#pragma GCC unroll 3
		for (int i = 0; i < 3; i++) {
			const tb_vu hash = position_hash(position, i, row % 3, row / 3);
			const struct triple way = position_offset(position, hash, i, row % 3, row / 3);
			const tb_vf squared = triple_dot(way, way);
			if (view == TB_CELLS_FACETS) {
				const tb_vu more = hash * TB_MIX32_FIRST;
				const tb_vf plane =
					0.4f * vf_from_hash(more << 5) + triple_dot(triple_from_hash(more), way);
				facet = vf_select(squared < first, plane, facet);
			}
			second = vf_min(second, vf_max(first, squared));
			first = vf_min(first, squared);
		}
	}
	if (view == TB_CELLS_DISTANCE)
		return 2 * vf_sqrt(first) - 1;
	const tb_vf gap = vf_sqrt(second) - vf_sqrt(first);
	return view == TB_CELLS_GAP ? 2 * gap - 1 : facet * vf_ramp(gap, 0, BEVEL);
}

TB_INLINE tb_vf octave_at(enum tb_noise_type type, enum tb_cell_view view, const struct lattice_position *position,
                          float amplitude)
{
	if (type == TB_NOISE_SIMPLEX)
		return amplitude * simplex(position);
	if (type != TB_NOISE_CELLULAR)
		return blend_corners(type, position, amplitude);
	return amplitude * cellular(view, position);
}

static void add_octave(const struct tb_noise *noise, enum tb_cell_view view, float amplitude,
                       const struct octave_phases *octave_phases, const struct tb_surface *surface, struct tb_field out)
{
	for (size_t y = 0; y < out.rows; y++) {
		for (size_t x = 0; x < out.cols; x += TB_LANES) {
			const struct lattice_position position = position_at(octave_phases, surface, noise->fade, x, y);
			const tb_vf octave = octave_at(noise->type, view, &position, amplitude);
			vf_put(out, x, y, vf_at(out, x, y) + fold_octave(noise->fractal, octave, amplitude));
		}
	}
}

void TB_KERNEL(tb_solid_sum)(const struct tb_octaves *octaves, enum tb_cell_view view, const struct tb_surface *surface,
                             struct tb_field out, struct tb_scratch *scratch)
{
	const struct tb_noise *const noise = octaves->noise;
	tb_field_clear(out);
	for (size_t k = 0; k < octaves->count; k++) {
		const struct octave_phases octave_phases = octave_phases_compute(&octaves->list[k], surface, scratch);
		const float amplitude = octaves->list[k].amplitude;
		add_octave(noise, view, amplitude, &octave_phases, surface, out);
	}
	for (size_t y = 0; y < out.rows; y++)
		for (size_t x = 0; x < out.cols; x += TB_LANES)
			vf_put(out, x, y, vf_clamp(vf_at(out, x, y), -1, 1));
}
