/*
 * stroke.h - visits the samples near a reach. For *.simd.c files.
 *
 * Reaches come in no fixed order, so whatever is drawn must merge by a minimum or a maximum.
 */
#ifndef TB_WATER_STROKE_H
#define TB_WATER_STROKE_H

#include "grid/field_vector.h"
#include "water/view.h"

/* A vector of samples, as seen from the nearest point of a reach's chord. */
struct touch {
	size_t x, y;
	tb_vi near; /* the lanes within the radius; no others may be changed */
	tb_vf t;    /* from 0 at its upper end to 1 at its lower */
	tb_vf distance_m;
	tb_vf left;        /* positive on its left, looking downstream */
	tb_vf east, south; /* in cells from its upper end */
};

typedef void touch_fn(const void *context, const struct tb_reach *reach, struct touch at);

/* The first sample that is not before a place, which is `offset` cells past the centre of `cell`. */
TB_INLINE size_t first_from(const struct tb_span *span, int64_t cell, float offset)
{
	const int bias = 64;
	const int64_t at = cell + (int)(offset + (float)bias) - bias; /* rounds down */
	return span->first_in[TB_CLAMP(at, 0, (int64_t)span->cells)];
}

/* False if surely no sample lies within a radius of a reach. */
TB_INLINE bool may_touch(const struct tb_view *view, const struct tb_reach *reach, float radius_m)
{
	const int64_t cells = (int64_t)(radius_m / view->cell_m + tb_reach_length(reach)) + 2;
	return tb_reach_starts_in(reach, tb_view_region(view, (size_t)cells).box);
}

TB_INLINE tb_vf along(float from, float to, struct touch at)
{
	return from + (to - from) * at.t;
}

/*
 * As `along`, but measured between the cross-sections at the reach's ends, and on past them. Far to the side of a
 * curve, the nearest point jumps from one chord to the next; this does not.
 */
TB_INLINE tb_vf along_curve(const struct tb_reach *reach, float from, float to, struct touch at)
{
	const float dx = (float)reach->dx / TB_REACH_UNITS, dy = (float)reach->dy / TB_REACH_UNITS;
	const tb_vf past = at.east * reach->from.heading.east + at.south * reach->from.heading.south,
		    before = (dx - at.east) * reach->to.heading.east + (dy - at.south) * reach->to.heading.south;
	return from +
	       (to - from) * vf_clamp(past / vf_max(past + before, vf_all(0.2f * tb_length(dx, dy) + 1e-6f)), -2, 3);
}

TB_INLINE void put_where(tb_vi mask, struct tb_field field, struct touch at, tb_vf value)
{
	vf_put(field, at.x, at.y, vf_select(mask, value, vf_at(field, at.x, at.y)));
}

/* The lanes in which a reach's score beats the best so far, which it then becomes. Its tag breaks a tie. */
TB_INLINE tb_vi wins(struct tb_field scores, struct tb_field tags, struct touch at, tb_vf score, uint32_t tag)
{
	const tb_vf best = vf_at(scores, at.x, at.y);
	const tb_vi won =
		at.near & ((score > best) | ((score == best) & ((tb_vi)vf_at(tags, at.x, at.y) < (int32_t)tag)));
	put_where(won, scores, at, score);
	put_where(won, tags, at, (tb_vf)vu_all(tag));
	return won;
}

TB_INLINE void stroke(const struct tb_view *view, const struct tb_reach *reach, float radius_m, touch_fn *apply,
                      const void *context)
{
	const float unit = 1.0f / TB_REACH_UNITS, cell_m = view->cell_m, radius = radius_m / cell_m + 0.01f;
	const int64_t col = tb_reach_cell(reach->x) - view->across.corner,
		      row = tb_reach_cell(reach->y) - view->down.corner;
	const float x0 = (float)(reach->x & (TB_REACH_UNITS - 1)) * unit,
		    y0 = (float)(reach->y & (TB_REACH_UNITS - 1)) * unit;
	const float dx = (float)reach->dx * unit, dy = (float)reach->dy * unit;
	const size_t west = first_from(&view->across, col, x0 + TB_MIN(dx, 0) - radius),
		     east = first_from(&view->across, col + 1, x0 + TB_MAX(dx, 0) + radius);
	const size_t north = first_from(&view->down, row, y0 + TB_MIN(dy, 0) - radius),
		     south = first_from(&view->down, row + 1, y0 + TB_MAX(dy, 0) + radius);
	const float per_squared = 1 / (dx * dx + dy * dy + 1e-9f);
	const struct tb_reach own = *reach; /* which no store can be taken to change */
	for (size_t x = west; x < east; x += TB_LANES) {
		const tb_vf across = vf_from_int((tb_vi)(vu_load(view->across.cell + x) - (uint32_t)col)) +
		                     (vf_load(view->across.fraction + x) - x0);
		const tb_vi lanes = vi_lanes() < (int32_t)(east - x);
		for (size_t y = north; y < south; y++) {
			const float down = (float)(view->down.cell[y] - row) + (view->down.fraction[y] - y0);
			const tb_vf t = vf_clamp((across * dx + down * dy) * per_squared, 0, 1);
			const tb_vf distance_m = vf_length(across - t * dx, down - t * dy) * cell_m;
			apply(context, &own,
			      (struct touch){x, y, lanes & (distance_m < radius_m), t, distance_m,
			                     across * dy - down * dx, across, vf_all(down)});
		}
	}
}

#endif
