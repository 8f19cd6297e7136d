/* lakes.simd.c - draws the basins of each level, and their sills. */
#include "water/lakes.h"

#include "water/stroke.h"

/* A sill stands this far above the water, and is level for so many samples to each side of the basin's edge. */
#define FREEBOARD_M 0.15f
#define CREST_SAMPLES 1.5f
#define INNER_SLOPE 0.25f
#define OUTER_SLOPE 0.2f
/* It ends this fraction of the radius further out. */
#define APRON 0.4f
#define LEAST_RADIUS_SAMPLES 1.6f
/* From this fraction of the radius inside the edge, it falls away and lets the lake be as deep as it likes. */
#define OPEN_WATER 0.45f

/* While a basin is only so many cells in radius, its rim is built high and broad, for later levels to wear into a
 * shore. */
#define YOUNG_CELLS 7
#define RIM_HEIGHT 0.012f /* of the radius */
#define RIM_SLOPE 0.05f

/* A deep basin has a sill only within this fraction of its radius from the edge. */
#define DEEP_RIM 0.4f
#define TAG_DEEP 2u

/* The basins of one level, which may overlap to make one lake. */
struct layer {
	struct tb_field inside, tag, level, radius;
	struct tb_field deepest,
		deepest_level; /* of all levels so far: the greatest `inside`, and that basin's water */
	float detail_m;
	bool drawn;
};

/* The height of the water that a basin holds in, out to the end of its sill's crest. */
TB_INLINE tb_vf held_m(const struct layer *layer, tb_vf inside, tb_vf level)
{
	return vf_select(inside > -CREST_SAMPLES * layer->detail_m, level, vf_all(TB_FAR_AWAY_M));
}

/* Where two lakes' basins overlap the higher wins, or it would lose its sill. Otherwise the one further inside does. */
TB_INLINE void touch_basin(const void *context, const struct tb_reach *basin, struct touch at)
{
	const struct layer *const layer = context;
	const tb_vf inside = basin->from.half_width_m - at.distance_m,
		    own_m = held_m(layer, inside, vf_all(basin->pool_m)),
		    other_m = held_m(layer, vf_at(layer->inside, at.x, at.y), vf_at(layer->level, at.x, at.y));
	put_where(at.near & (own_m > other_m), layer->inside, at, vf_all(TB_FAR_AWAY_M));
	at.near &= own_m >= other_m;
	const tb_vi won = wins(layer->inside, layer->tag, at, inside,
	                       (basin->hash & ~3u) | (basin->flags & TB_REACH_WET) |
	                               (basin->flags & TB_REACH_DEEP ? TAG_DEEP : 0));
	put_where(won, layer->level, at, vf_all(basin->pool_m));
	put_where(won, layer->radius, at, vf_all(basin->from.half_width_m));
}

static void draw_basins(void *context, const struct tb_view *view, struct tb_reaches reaches)
{
	struct layer *const layer = context;
	for (const struct tb_reach *basin = reaches.list; basin < reaches.list + reaches.count; basin++) {
		const float radius_m = (1 + APRON) * basin->from.half_width_m + CREST_SAMPLES * layer->detail_m;
		if (!(basin->flags & TB_REACH_BASIN) || !may_touch(view, basin, radius_m) ||
		    basin->from.half_width_m < (basin->flags & TB_REACH_SHARED ? 0
		                                : view->level > 0              ? LEAST_RADIUS_SAMPLES
		                                                               : 0.8f) *
		                                       layer->detail_m)
			continue;
		if (!layer->drawn)
			field_set(layer->inside, TB_FAR_AWAY_M);
		layer->drawn = true;
		stroke(view, basin, radius_m, touch_basin, layer);
	}
}

static void merge(const struct layer *layer, bool builds_rims, const struct tb_lakes *lakes)
{
	const tb_vf none = vf_all(TB_FAR_AWAY_M), zero = vf_all(0);
	const float crest_m = CREST_SAMPLES * layer->detail_m;
	for (size_t y = 0; y < layer->inside.rows; y++) {
		for (size_t x = 0; x < layer->inside.cols; x += TB_LANES) {
			const tb_vf inside = vf_at(layer->inside, x, y), level = vf_at(layer->level, x, y),
				    radius = vf_at(layer->radius, x, y);
			const tb_vi deep = ((tb_vu)vf_at(layer->tag, x, y) & TAG_DEEP) != 0;
			const tb_vi near = (inside > none) & ~(deep & (inside > DEEP_RIM * radius)),
				    within = inside > 0, wet = ((tb_vu)vf_at(layer->tag, x, y) & 1u) != 0;
			const tb_vf out = vf_max(-inside - (builds_rims ? 0 : crest_m), zero),
				    fallen = out / (APRON * radius);
			const tb_vf outer = out * (OUTER_SLOPE + fallen * fallen);
			tb_vf sill = level + FREEBOARD_M - outer - vf_max(inside, zero) * INNER_SLOPE;
			if (builds_rims)
				sill = vf_select(radius < YOUNG_CELLS * layer->detail_m,
				                 level + RIM_HEIGHT * radius - outer -
				                         vf_max(inside, zero) * (RIM_SLOPE + 0.3f * inside * inside /
				                                                                     (radius * radius)),
				                 sill);
			const tb_vf open = vf_max(inside - OPEN_WATER * radius, zero);
			sill -= 40 * open * open / radius;
			const tb_vf pan = vf_select(within & ~wet, level, none);
			/* Basins of two levels that hold the same water are one lake, with no sill between them. */
			const tb_vi joined = (inside > none) & (level == vf_at(layer->deepest_level, x, y)),
				    deeper = inside > vf_at(layer->deepest, x, y);
			const tb_vf was = vf_at(lakes->sill, x, y), own = vf_max(vf_select(near, sill, none), pan);
			vf_put(lakes->sill, x, y, vf_select(joined, vf_select(deeper, own, was), vf_max(was, own)));
			vf_put(layer->deepest_level, x, y, vf_select(deeper, level, vf_at(layer->deepest_level, x, y)));
			vf_put(layer->deepest, x, y, vf_max(inside, vf_at(layer->deepest, x, y)));
			vf_put(lakes->level, x, y,
			       vf_max(vf_at(lakes->level, x, y), vf_select(within & wet, level, none)));
			vf_put(lakes->pan, x, y, vf_max(vf_at(lakes->pan, x, y), pan));
		}
	}
}

enum tb_status TB_KERNEL(tb_lakes_draw)(const struct tb_sheet *sheet, float detail_m, struct tb_lakes *lakes,
                                        struct tb_worker *worker, struct tb_error *error)
{
	struct tb_scratch *const scratch = &worker->scratch;
	const size_t cols = sheet->window->cols, rows = sheet->window->rows, start = scratch->used;
	struct tb_field fields[9];
	size_t kept = 0;
	for (size_t i = 0; i < TB_COUNT(fields); i++) {
		fields[i] = tb_field_alloc(scratch, cols, rows);
		kept = i == 2 ? scratch->used : kept;
	}
	*lakes = (struct tb_lakes){0};
	for (int level = 0; level <= sheet->level; level++) {
		struct layer layer = {fields[3], fields[4], fields[5], fields[6],
		                      fields[7], fields[8], detail_m,  false};
		TB_TRY(tb_sheet_draw(sheet, level, TB_LAND_WIDE, draw_basins, &layer, worker, error));
		if (!layer.drawn)
			continue;
		if (!lakes->level.values) {
			*lakes = (struct tb_lakes){fields[0], fields[1], fields[2]};
			for (size_t i = 0; i < 3; i++)
				field_set(fields[i], TB_FAR_AWAY_M);
			field_set(layer.deepest, TB_FAR_AWAY_M);
			field_set(layer.deepest_level, TB_FAR_AWAY_M);
		}
		merge(&layer, sheet->region != NULL, lakes);
	}
	tb_scratch_rewind(scratch, lakes->level.values ? kept : start);
	return TB_OK;
}
