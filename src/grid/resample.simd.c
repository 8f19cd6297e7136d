/* resample.simd.c - cubic interpolation of a field, along rows and then down columns. */
#include "grid/resample.h"

#include "base/vector.h"
#include "grid/upsample.h"

/* Of the three samples around the second. Its own weight is what they leave. */
struct weights {
	tb_vf before, next, last;
};

TB_INLINE struct weights weights_at(enum tb_spline spline, tb_vf t)
{
	const tb_vf s = 1 - t;
	if (spline == TB_SPLINE_THROUGH)
		return (struct weights){-0.5f * t * s * s, t * (0.5f + t * (2 - 1.5f * t)), -0.5f * t * t * s};
	return (struct weights){s * s * s * (1 / 6.0f), 2 / 3.0f + s * s * (0.5f * s - 1), t * t * t * (1 / 6.0f)};
}

TB_INLINE tb_vf interpolate(struct weights w, tb_vf before, tb_vf here, tb_vf next, tb_vf last)
{
	return here + (w.before * (before - here) + w.next * (next - here) + w.last * (last - here));
}

/* Mostly the lanes' samples lie side by side, and one load holds them all. */
TB_INLINE bool are_close(const uint32_t *first)
{
	return TB_PERMUTES && !vi_any((vu_load(first) - first[0]) / TB_LANES != 0);
}

TB_INLINE tb_vf gather(const float *row, const uint32_t *first, bool close)
{
	if (close)
		return vf_permute(vf_load(row + first[0]), vu_load(first) - first[0]);
	tb_vf v = {0};
#pragma GCC unroll 16
	for (int lane = 0; lane < TB_LANES; lane++)
		v[lane] = row[first[lane]];
	return v;
}

TB_INLINE tb_vf interpolate_in(const float *row, const uint32_t *first, struct weights w, bool close)
{
	return interpolate(w, gather(row, first, close), gather(row + 1, first, close), gather(row + 2, first, close),
	                   gather(row + 3, first, close));
}

/* The weights of each column are the same in every row. */
static struct tb_field compute_weights(const struct tb_taps *across, enum tb_spline spline, size_t cols,
                                       struct tb_scratch *scratch)
{
	const struct tb_field weights = tb_field_alloc(scratch, cols, 3);
	for (size_t x = 0; x < cols; x += TB_LANES) {
		const struct weights w = weights_at(spline, vf_load(across->fraction + x));
		vf_put(weights, x, 0, w.before);
		vf_put(weights, x, 1, w.next);
		vf_put(weights, x, 2, w.last);
	}
	return weights;
}

static void resample_row(const float *from, const struct tb_taps *across, struct tb_field weights, float *to)
{
	const uint32_t *const firsts = across->first;
	for (size_t x = 0; x < weights.cols; x += TB_LANES) {
		const uint32_t *const first = firsts + x;
		const struct weights w = {vf_at(weights, x, 0), vf_at(weights, x, 1), vf_at(weights, x, 2)};
		vf_store(to + x, are_close(first) ? interpolate_in(from, first, w, true)
		                                  : interpolate_in(from, first, w, false));
	}
}

void TB_KERNEL(tb_resample)(struct tb_field source, const struct tb_taps *across, const struct tb_taps *down,
                            enum tb_spline spline, struct tb_field out, struct tb_scratch *scratch)
{
	if (tb_field_is_uniform(source)) {
		field_set(out, source.values[0] + 0); /* interpolation too turns -0 into 0 */
		return;
	}
	const struct tb_field weights = compute_weights(across, spline, out.cols, scratch);
	/* Source row r, once resampled, is kept in row r % 4 of the ring. */
	const struct tb_field ring = tb_field_alloc(scratch, out.cols, 4);
	size_t held[4] = {SIZE_MAX, SIZE_MAX, SIZE_MAX, SIZE_MAX};
	for (size_t y = 0; y < out.rows; y++) {
		const float *rows[4];
		for (size_t i = 0; i < 4; i++) {
			const size_t r = down->first[y] + i;
			if (held[r % 4] != r)
				resample_row(tb_field_row(source, r), across, weights, tb_field_row(ring, r % 4));
			held[r % 4] = r;
			rows[i] = tb_field_row(ring, r % 4);
		}
		const struct weights w = weights_at(spline, vf_all(down->fraction[y]));
		float *const to = tb_field_row(out, y);
		for (size_t x = 0; x < out.cols; x += TB_LANES)
			vf_store(to + x, interpolate(w, vf_load(rows[0] + x), vf_load(rows[1] + x),
			                             vf_load(rows[2] + x), vf_load(rows[3] + x)));
	}
}

/* The child that lies a quarter of a cell from `at` in the direction of `step`. */
TB_INLINE tb_vf child_toward(const float *at, ptrdiff_t step)
{
	return interpolate(weights_at(TB_SPLINE_THROUGH, vf_all(0.25f)), vf_load(at - step), vf_load(at),
	                   vf_load(at + step), vf_load(at + 2 * step));
}

struct tb_field TB_KERNEL(tb_upsample)(struct tb_field source, struct tb_scratch *scratch)
{
	if (!tb_field_is_uniform(source))
		return upsample_by(child_toward, TB_UPSAMPLE_HALO, source, scratch);
	const struct tb_field inner = tb_field_inner(source, TB_UPSAMPLE_HALO);
	const struct tb_field out = tb_field_alloc(scratch, 2 * inner.cols, 2 * inner.rows);
	field_set(out, source.values[0] + 0);
	return out;
}
