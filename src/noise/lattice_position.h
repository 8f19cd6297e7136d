/* lattice_position.h - where samples of a surface fall on a solid lattice. For *.simd.c files. */
#ifndef TB_NOISE_LATTICE_POSITION_H
#define TB_NOISE_LATTICE_POSITION_H

#include "grid/field_vector.h"
#include "noise/solid_lattice.h"

/* Added to a double below 2^51, this rounds it to a whole number, which the low bits then hold. */
#define ROUNDER 0x1.8p52
#define ROUNDER_HIGH_BITS 0x43380000u

/* One octave under a window: its columns, rows and depth, or on a sphere the centre. */
struct octave_phases {
	const struct tb_axis *axes[TB_AXES];
	struct tb_phases phases[TB_AXES];
};

struct lattice_position {
	struct place x, y, z;
};

static inline struct octave_phases octave_phases_compute(const struct tb_octave *octave,
                                                         const struct tb_surface *surface, struct tb_scratch *scratch)
{
	static const int64_t origin_um = 0;
	const struct tb_window window =
		surface->radius_m > 0 ? (struct tb_window){&origin_um, &origin_um, 1, 1} : surface->window;
	struct octave_phases octave_phases = {.axes = {&octave->x, &octave->y, &octave->z}};
	octave_phases.phases[0] = tb_phases_compute(scratch, &octave->x, window.x_um, window.cols);
	octave_phases.phases[1] = tb_phases_compute(scratch, &octave->y, window.y_um, window.rows);
	octave_phases.phases[2] = tb_phases_compute(scratch, &octave->z, &surface->z_um, 1);
	return octave_phases;
}

/* The way out of the surface. `out` has room for TB_AXES. */
TB_INLINE void surface_normal(const struct tb_surface *surface, size_t x, size_t y, tb_vd *out)
{
	const tb_vd zero = {0};
	out[0] = out[1] = zero;
	out[2] = zero + 1;
	if (surface->radius_m == 0)
		return;
	memcpy(&out[0], surface->longitude.sine + x, sizeof *out);
	memcpy(&out[2], surface->longitude.cosine + x, sizeof *out);
	out[0] *= surface->latitude.cosine[y];
	out[1] += surface->latitude.sine[y];
	out[2] *= surface->latitude.cosine[y];
}

/* In doubles, so that a sphere the size of a planet is as smooth as a small one. */
TB_INLINE void move_outward(struct tb_halves *cells, tb_vf *fraction, const tb_vd *normal, double radius_cells)
{
	const tb_vd by = *normal * radius_cells, rounded = by + ROUNDER;
	struct tb_halves whole = vu_load_halves(&rounded);
	whole.high -= ROUNDER_HIGH_BITS;
	*cells = cells_add(*cells, whole);
	cells_move(cells, fraction, __builtin_convertvector(by - (rounded - ROUNDER), tb_vf));
}

TB_INLINE struct place place_on_axis(const struct octave_phases *octave_phases, const struct tb_surface *surface, int i,
                                     const tb_vd *normal, enum tb_fade fade, size_t x, size_t y)
{
	const struct tb_axis *const axis = octave_phases->axes[i];
	const struct tb_phases phases = octave_phases->phases[i];
	const bool sphere = surface->radius_m > 0;
	const size_t at = sphere || i == 2 ? 0 : i == 1 ? y : x;
	struct tb_halves cells = vu_load_halves(phases.cell + (i == 1 ? 0 : at));
	tb_vf fraction = i == 1 ? vf_all(phases.fraction[at]) : vf_load(phases.fraction + at);
	if (i == 1)
		cells = cells_all(phases.cell[at]);
	if (sphere)
		move_outward(&cells, &fraction, &normal[i], surface->radius_m * axis->cells_per_m);
	if (surface->push_m[i].values) {
		const float most = axis->period_cells ? 0.5f * (float)axis->period_cells : MOST_CELLS;
		cells_move(&cells, &fraction,
		           vf_clamp(vf_at(surface->push_m[i], x, y) * axis->cells_per_m, -most, most));
	}
	return place_make(axis, fade, cells, fraction);
}

TB_INLINE struct lattice_position position_at(const struct octave_phases *octave_phases,
                                              const struct tb_surface *surface, enum tb_fade fade, size_t x, size_t y)
{
	tb_vd normal[TB_AXES];
	surface_normal(surface, x, y, normal);
	return (struct lattice_position){place_on_axis(octave_phases, surface, 0, normal, fade, x, y),
	                                 place_on_axis(octave_phases, surface, 1, normal, fade, x, y),
	                                 place_on_axis(octave_phases, surface, 2, normal, fade, x, y)};
}

/* The hash of one of the 27 cells about a position, each index from 0 to 2. */
TB_INLINE tb_vu position_hash(const struct lattice_position *position, int i, int j, int k)
{
	return vu_mix(position->x.key[i] + position->y.key[j] + position->z.key[k]);
}

/* The way from that cell's point, which lies anywhere in it, to the position. */
TB_INLINE struct triple position_offset(const struct lattice_position *position, tb_vu hash, int i, int j, int k)
{
	const struct triple point = triple_from_hash(hash);
	return (struct triple){(position->x.fraction + (0.5f - (float)i)) - 0.5f * point.x,
	                       (position->y.fraction + (0.5f - (float)j)) - 0.5f * point.y,
	                       (position->z.fraction + (0.5f - (float)k)) - 0.5f * point.z};
}

#endif
