/* rock.h - the structure of rock at any scale: beds, and blocks between joints. For *.simd.c files. */
#ifndef TB_LANDFORM_ROCK_H
#define TB_LANDFORM_ROCK_H

#include "base/vector_math.h"
#include "grid/field_vector.h"
#include "world/world.h"

/* Odd numbers that spread a lattice's columns and rows over 32 bits. */
#define TB_COLUMN_STEP 0x9e3779b1u
#define TB_ROW_STEP 0x85ebca77u

/* Within -1..1. */
TB_INLINE tb_vf lattice_value(tb_vu column, tb_vu row)
{
	const tb_vu mixed = (column ^ row) * TB_MIX32_FIRST;
	return vf_from_hash((mixed ^ mixed >> 15) * TB_MIX32_SECOND);
}

/* Value noise in -1..1 made of plane triangles, which meet in straight creases. */
TB_INLINE tb_vf facets_at(tb_vf a, tb_vf b, uint32_t seed)
{
	const tb_vi col = vi_floor(a), row = vi_floor(b);
	const tb_vf s = a - vf_from_int(col), t = b - vf_from_int(row);
	const tb_vu west = (tb_vu)col * TB_COLUMN_STEP + seed, north = (tb_vu)row * TB_ROW_STEP, lower = (tb_vu)(t > s);
	const tb_vf first = lattice_value(west, north),
		    last = lattice_value(west + TB_COLUMN_STEP, north + TB_ROW_STEP);
	const tb_vf side = lattice_value(west + (TB_COLUMN_STEP & ~lower), north + (TB_ROW_STEP & lower));
	return first + (side - first) * vf_max(s, t) + (last - side) * vf_min(s, t);
}

/*
 * How far erosion moves ground that lies so far up a pile of beds, in beds: toward the top of the nearest hard one.
 * Benches widen, and the cliffs between them steepen. Some beds are all soft, so that no two cliffs are alike.
 */
TB_INLINE tb_vf ledge_at(tb_vf beds, uint32_t seed)
{
	const tb_vi bed = vi_floor(beds);
	const tb_vf up = beds - vf_from_int(bed), chance = lattice_value((tb_vu)bed * TB_COLUMN_STEP, vu_all(seed));
	const tb_vf cliff = 0.5f + 0.27f * chance, hard = vf_clamp(0.35f + vf_from_hash((tb_vu)chance << 14), 0, 1);
	return hard * vf_max(vf_min(2.5f * (up - cliff), 1 - up), -up);
}

/* Positions in metres that stay small enough for floats: they run back and forth, and wrap with the world. */
struct frame {
	float *x, *y;
};

TB_INLINE float folded_m(int64_t um, int64_t period_um)
{
	const int64_t within = tb_wrap(um, period_um);
	return (float)tb_metres(TB_MIN(within, period_um - within));
}

/* They turn back about every `span_m`. */
static inline struct frame frame_of(const struct tb_world *world, const struct tb_window *window, double span_m,
                                    struct tb_scratch *scratch)
{
	const struct frame frame = {TB_SCRATCH_ARRAY(scratch, float, window->cols),
	                            TB_SCRATCH_ARRAY(scratch, float, window->rows)};
	const int64_t width_um = tb_world_width_um(world);
	const int64_t period_um = width_um / TB_MAX((int64_t)(tb_metres(width_um) / (2 * span_m)), 1);
	for (size_t x = 0; x < window->cols; x++)
		frame.x[x] = folded_m(tb_wrap(window->x_um[x] + period_um / 5, width_um), period_um);
	for (size_t y = 0; y < window->rows; y++)
		frame.y[y] = folded_m(window->y_um[y] + period_um / 5, period_um);
	return frame;
}

/* Metres across each of the two sets of joints, which lie askew to the grid. */
struct joints {
	tb_vf a, b;
};

TB_INLINE struct joints joints_of(tb_vf east, tb_vf south)
{
	return (struct joints){0.88f * east + 0.47f * south, 0.88f * south - 0.47f * east};
}

TB_INLINE struct joints joints_at(struct frame frame, const struct tb_field *warps, size_t x, size_t y)
{
	const struct joints straight = joints_of(vf_load(frame.x + x), vf_all(frame.y[y]));
	return (struct joints){straight.a + vf_at(warps[0], x, y), straight.b + vf_at(warps[1], x, y)};
}

#endif
