/*
 * lattice.h - value, Perlin, simplex and cellular noise, each split into an x part and a y part. For *.simd.c files.
 *
 * A `slice` holds all that one row of the lattice contributes to a vector of image columns. It needs every hash, but
 * serves each image row until the next lattice row; what is left per sample is a few multiplications.
 *
 * Simplex noise (Perlin, 2001) splits this way too when its triangles rest on a side instead of being skewed: the
 * lattice is then rows of points, with every other row moved by half a cell (Gustavson and McEwan, 2022).
 * Cellular noise is after Worley, 1996.
 */
#ifndef TB_NOISE_LATTICE_H
#define TB_NOISE_LATTICE_H

#include "noise/blend.h"
#include "noise/octave.h"

/* These stretch the extremes of each noise to -1..1. */
#define PERLIN_GAIN 1.4142135f
#define SIMPLEX_GAIN 16.0f

/* A simplex point reaches as far as the opposite side of its triangles, which is also the next row. */
#define SIMPLEX_REACH 0.8660254f

/* An octave this much finer than the shift is white noise already, and more would overflow. */
#define MOST_CELLS 0x1p30f

/* A vector of places along one axis. */
struct place {
	tb_vu key[3]; /* hashes of the cell before, this cell and the next; the lowest bit tells an odd cell */
	tb_vf fraction, fade;
};

/* What lies at a point of the lattice: a gradient, or a place within its cell. Of value noise, `east` is the value. */
struct point {
	tb_vf east, south;
};

/* A row of the lattice. If a vector of its points is at hand, the keys of a place are their lanes, and no hashes. */
struct lattice_row {
	tb_vu key; /* the lowest bit tells an odd row */
	bool tabled;
	struct point points;
};

struct slice {
	tb_vf a[3], b[3];
};

/* All that a row of the image contributes. */
enum { Y_TERMS = 4 };
struct y_part {
	tb_vf terms[Y_TERMS];
};

TB_INLINE struct tb_halves cells_add(struct tb_halves cells, struct tb_halves step)
{
	const tb_vu low = cells.low + step.low;
	return (struct tb_halves){low, cells.high + step.high - (tb_vu)(low < cells.low)};
}

TB_INLINE struct tb_halves cells_all(int64_t cell)
{
	return (struct tb_halves){vu_all((uint32_t)cell), vu_all((uint32_t)((uint64_t)cell >> 32))};
}

TB_INLINE struct tb_halves cells_from_int(tb_vi v)
{
	return (struct tb_halves){(tb_vu)v, (tb_vu)(v >> 31)};
}

TB_INLINE void cells_move(struct tb_halves *cells, tb_vf *fraction, tb_vf by_cells)
{
	/* The whole cells go first, or a long way would round the fraction off. */
	const tb_vf by = vf_clamp(by_cells, -MOST_CELLS, MOST_CELLS);
	const tb_vi jump = vi_truncate(by);
	const tb_vf moved = *fraction + (by - vf_from_int(jump));
	const tb_vi whole = vi_floor(moved);
	*cells = cells_add(*cells, cells_from_int(jump + whole));
	*fraction = moved - vf_from_int(whole);
}

/* Adds `step` to the cells that are negative, or to those that would not become so. */
TB_INLINE struct tb_halves cells_pull_in(struct tb_halves cells, int64_t step)
{
	const struct tb_halves moved = cells_add(cells, cells_all(step));
	const tb_vi take = step > 0 ? (tb_vi)cells.high < 0 : (tb_vi)moved.high >= 0;
	return (struct tb_halves){vu_select(take, moved.low, cells.low), vu_select(take, moved.high, cells.high)};
}

TB_INLINE tb_vu cell_key(const struct tb_axis *axis, struct tb_halves cells)
{
	/* With a period of one cell, the offset, a shift and a neighbour can add up to three periods. */
	for (int i = 0; i < 3 && axis->period_cells; i++)
		cells = cells_pull_in(cells_pull_in(cells, axis->period_cells), -axis->period_cells);
	const tb_vu key = vu_mix(cells.low ^ vu_mix(cells.high ^ axis->salt[0])) ^ axis->salt[1];
	return (key & ~1u) | (cells.low & 1u);
}

TB_INLINE struct place place_make(const struct tb_axis *axis, enum tb_fade fade, struct tb_halves cells, tb_vf fraction)
{
	return (struct place){
		.key = {cell_key(axis, cells_add(cells, cells_from_int(vi_all(-1)))), cell_key(axis, cells),
	                cell_key(axis, cells_add(cells, cells_from_int(vi_all(1))))},
		.fraction = fraction,
		.fade = fade_curve(fade, fraction),
	};
}

/* Which of a place's three keys is the first that a noise reads. */
TB_INLINE int first_key(enum tb_noise_type type)
{
	return type == TB_NOISE_CELLULAR ? 0 : 1;
}

/* A vector of the given length in any direction: an angle within half a turn, and a bit for the other half. */
TB_INLINE struct point gradient(tb_vu hash, float length)
{
	const tb_vf angle = vf_from_hash(hash);
	return (struct point){length * vf_sin_quarter(angle),
	                      (tb_vf)((tb_vu)(length * vf_cos_quarter(angle)) ^ hash << 31)};
}

/* `keys` is the sum of those of the point's column and row. */
TB_INLINE struct point point_make(enum tb_noise_type type, tb_vu keys, float amplitude)
{
	const tb_vu hash = vu_mix(keys);
	switch (type) {
	case TB_NOISE_PERLIN:
		return gradient(hash, amplitude * PERLIN_GAIN);
	case TB_NOISE_SIMPLEX:
		return gradient(hash, amplitude * SIMPLEX_GAIN);
	case TB_NOISE_CELLULAR:
		return (struct point){vf_from_int((tb_vi)(hash >> 16)) * 0x1p-16f,
		                      vf_from_int((tb_vi)(hash & 0xffffu)) * 0x1p-16f};
	default:
		return (struct point){.east = vf_from_hash(hash)};
	}
}

TB_INLINE struct lattice_row row_hashed(tb_vu key)
{
	return (struct lattice_row){.key = key};
}

TB_INLINE struct point point_at(enum tb_noise_type type, tb_vu key, struct lattice_row row, float amplitude)
{
	return row.tabled ? (struct point){vf_permute(row.points.east, key), vf_permute(row.points.south, key)}
	                  : point_make(type, key + row.key, amplitude);
}

/* Along this lattice row the noise is a[0]. */
TB_INLINE struct slice value_slice(const struct place *x, struct lattice_row row, float amplitude)
{
	const struct point left = point_at(TB_NOISE_VALUE, x->key[1], row, amplitude),
			   right = point_at(TB_NOISE_VALUE, x->key[2], row, amplitude);
	return (struct slice){.a = {amplitude * vf_lerp(left.east, right.east, x->fade)}};
}

/* At dy from this lattice row the noise tends to a[0] + b[0] * dy. */
TB_INLINE struct slice perlin_slice(const struct place *x, struct lattice_row row, float amplitude)
{
	const struct point left = point_at(TB_NOISE_PERLIN, x->key[1], row, amplitude),
			   right = point_at(TB_NOISE_PERLIN, x->key[2], row, amplitude);
	return (struct slice){.a = {vf_lerp(left.east * x->fraction, right.east * (x->fraction - 1), x->fade)},
	                      .b = {vf_lerp(left.south, right.south, x->fade)}};
}

/* The points to the left (a) and right (b), each as reach^2 - dx^2, gradient.x * dx and gradient.y. */
TB_INLINE struct slice simplex_slice(const struct place *x, struct lattice_row row, float amplitude)
{
	const tb_vf moved = x->fraction - vf_where((row.key & 1u) != 0, vf_all(0.5f));
	const tb_vi back = moved < 0;
	const tb_vf left = moved + vf_where(back, vf_all(1)), right = left - 1;
	const struct point a = point_at(TB_NOISE_SIMPLEX, vu_select(back, x->key[0], x->key[1]), row, amplitude),
			   b = point_at(TB_NOISE_SIMPLEX, vu_select(back, x->key[1], x->key[2]), row, amplitude);
	return (struct slice){{SIMPLEX_REACH * SIMPLEX_REACH - left * left, a.east * left, a.south},
	                      {SIMPLEX_REACH * SIMPLEX_REACH - right * right, b.east * right, b.south}};
}

/* The points of three cells, each as dx^2 (a) and its place down its cell (b). */
TB_INLINE struct slice cellular_slice(const struct place *x, struct lattice_row row)
{
	struct slice slice;
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++) {
		const struct point point = point_at(TB_NOISE_CELLULAR, x->key[i], row, 0);
		const tb_vf dx = point.east + ((float)(i - 1) - x->fraction);
		slice.a[i] = dx * dx;
		slice.b[i] = point.south;
	}
	return slice;
}

TB_INLINE struct slice slice_make(enum tb_noise_type type, const struct place *x, struct lattice_row row,
                                  float amplitude)
{
	switch (type) {
	case TB_NOISE_PERLIN:
		return perlin_slice(x, row, amplitude);
	case TB_NOISE_SIMPLEX:
		return simplex_slice(x, row, amplitude);
	case TB_NOISE_CELLULAR:
		return cellular_slice(x, row);
	default:
		return value_slice(x, row, amplitude);
	}
}

TB_INLINE struct y_part y_part_make(enum tb_noise_type type, tb_vf fraction, tb_vf fade)
{
	const tb_vf below = fraction * SIMPLEX_REACH, above = below - SIMPLEX_REACH;
	switch (type) {
	case TB_NOISE_SIMPLEX: /* dy and its square, from each of two lattice rows */
		return (struct y_part){{below, below * below, above, above * above}};
	case TB_NOISE_CELLULAR: /* dy to each of three */
		return (struct y_part){{-1 - fraction, 0 - fraction, 1 - fraction}};
	default:
		return (struct y_part){{fraction, fade}};
	}
}

TB_INLINE tb_vf simplex_point(const tb_vf point[3], tb_vf dy, tb_vf dy_squared)
{
	const tb_vf weight = vf_max_bits(point[0] - dy_squared, vf_all(0)), squared = weight * weight;
	return squared * squared * (point[1] + point[2] * dy);
}

TB_INLINE tb_vf simplex_row(const struct slice *row, tb_vf dy, tb_vf dy_squared)
{
	return simplex_point(row->a, dy, dy_squared) + simplex_point(row->b, dy, dy_squared);
}

/* The squared distance to the nearest point of three cells. */
TB_INLINE tb_vf cellular_row(const struct slice *row, tb_vf dy_to_row)
{
	tb_vf squared[3];
#pragma GCC unroll 3
	for (int i = 0; i < 3; i++) {
		const tb_vf dy = row->b[i] + dy_to_row;
		squared[i] = row->a[i] + dy * dy;
	}
	return vf_min_bits(vf_min_bits(squared[0], squared[1]), squared[2]);
}

/* The octave times its amplitude, from the slices of the lattice rows before, of and after the sample's cell. */
TB_INLINE tb_vf slices_blend(enum tb_noise_type type, const struct slice rows[3], struct y_part y, float amplitude)
{
	const struct slice *const north = &rows[1], *const south = &rows[2];
	const tb_vf fraction = y.terms[0], fade = y.terms[1];
	switch (type) {
	case TB_NOISE_PERLIN: /* arranged so that the differences stay the same from one image row to the next */
		return (north->a[0] + north->b[0] * fraction) +
		       ((south->a[0] - south->b[0] - north->a[0]) + (south->b[0] - north->b[0]) * fraction) * fade;
	case TB_NOISE_SIMPLEX:
		return simplex_row(north, y.terms[0], y.terms[1]) + simplex_row(south, y.terms[2], y.terms[3]);
	case TB_NOISE_CELLULAR: {
		/* Points of cells beyond these nine are at least 1 away, so up to 1 this distance is exact. */
		const tb_vf least =
			vf_min_bits(vf_min_bits(cellular_row(&rows[0], y.terms[0]), cellular_row(north, y.terms[1])),
		                    vf_min_bits(cellular_row(south, y.terms[2]), vf_all(1)));
		return vf_sqrt(least) * (2 * amplitude) - amplitude;
	}
	default:
		return vf_lerp(north->a[0], south->a[0], fade);
	}
}

#endif
