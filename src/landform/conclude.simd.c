/* conclude.simd.c - gives an eroded level its scars and grain, and tells the next level where its water runs. */
#include "base/vector_math.h"
#include "grid/field_vector.h"
#include "landform/draft.h"
#include "water/promote.h"
#include "world/d8.h"

/* What is smaller than a cell leaves it rough by a fraction of its fall, and by a fraction of a cell. */
#define GRAIN 0.045f
#define LEAST_GRAIN 0.009f
#define BARE_GRAIN 1.2f  /* so many times more */
#define MOST_GRAIN 0.45f /* of the drop to the lowest neighbour, so that it makes no pits */
/*
 * Runoff too weak to cut a gully still streaks a slope, by this fraction for each doubling of its area. The flow that
 * it inherits counts so many times, and makes long swales.
 */
#define RILLS 0.06f
#define SWALES 1.2f
/* Waste fills this fraction of a hollow. Without it, each new gully would be a slot one cell wide. */
#define COLLUVIUM 0.45f
/* A scar takes at most this fraction of the ground's height above still water. */
#define DEEPEST_SCAR 0.7f

/* A cell that so many others drain to has all of the flow that its hollow inherited. */
#define MOST_SEEN_CELLS 32
/*
 * A gully becomes a reach if it drains so many cells; with more, uplands would stay undrained. Small cells need that
 * many more, as their reaches would cost much and show little.
 */
#define LEAST_SOURCE_CELLS 5
#define FINE_SOURCE_CELLS 55

TB_INLINE tb_vu byte_of(tb_vf fraction)
{
	return (tb_vu)vi_truncate(vf_clamp(fraction, 0, 1) * 255);
}

/* How far each cell stands above its lowest neighbour, and below the mean of them all. */
static void compare_neighbours(struct tb_field height, struct tb_field drops, struct tb_field hollows)
{
	for (size_t y = 1; y + 1 < height.rows; y++) {
		for (size_t x = 1; x + 1 < height.cols; x += TB_LANES) {
			const float *const at = tb_field_row(height, y) + x;
			tb_vf lowest = vf_load(at), sum = vf_all(0);
#pragma GCC unroll 8
			for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
				const tb_vf other = vf_load(at + tb_direction_offset(way, height.stride));
				lowest = vf_min(lowest, other);
				sum += other;
			}
			vf_put(hollows, x, y, vf_max(sum * (1.0f / TB_DIRECTIONS) - vf_load(at), vf_all(0)));
			vf_put(drops, x, y, vf_load(at) - lowest);
		}
	}
}

/* As a fraction of a cell. */
TB_INLINE tb_vf grain_at(const struct tb_draft *draft, tb_vf area, size_t x, size_t y)
{
	const float least = LEAST_GRAIN * 40 / (40 + draft->cell_m);
	const tb_vf slope = vf_min(vf_at(draft->slope, x, y), vf_all(0.7f));
	const tb_vf rough = 0.9f + 0.2f * vf_at(draft->patch, x, y) + BARE_GRAIN * vf_at(draft->bare, x, y) +
	                    0.6f * vf_at(draft->country.planes[TB_COUNTRY_ROCK], x, y);
	const tb_vf swale = vf_clamp(vf_rough_log2(vf_at(draft->inflow, x, y)) - 0.5f, 0, 2.5f) * vf_ramp(area, 1, 5);
	const tb_vf rill = vf_clamp(vf_rough_log2(area) - 3.3f, -0.7f, 2) + SWALES * swale;
	return rough * (vf_from_hash(vu_mix((tb_vu)vf_at(draft->cell_hash, x, y))) * (GRAIN * slope + least) -
	                RILLS * (slope + 4 * least) * rill);
}

/* Scars fade toward a gully, which would soon cut through them. */
TB_INLINE tb_vf texture_at(const struct tb_draft *draft, tb_vf area, tb_vf drop_m, size_t x, size_t y)
{
	const tb_vf above_m = vf_abs(vf_at(draft->height, x, y) - vf_at(draft->water, x, y));
	const tb_vf grain_m = grain_at(draft, area, x, y) * vf_min(above_m, vf_all(draft->cell_m));
	const tb_vf scar_m = vf_max(vf_at(draft->scars, x, y), -DEEPEST_SCAR * above_m);
	return vf_min(vf_max(grain_m, -MOST_GRAIN * drop_m), MOST_GRAIN * drop_m) +
	       scar_m * vf_ramp(vf_rough_log2(area), 6, 2);
}

TB_INLINE tb_vu link_at(const struct tb_draft *draft, tb_vf area, float source_cells, size_t x, size_t y)
{
	const struct tb_field *const country = draft->country.planes;
	const tb_vu held = (tb_vu)vf_at(draft->law.held, x, y);
	const tb_vi source = area * (0.5f + 0.5f * vf_min(vf_at(draft->inflow, x, y), vf_all(4))) >=
	                     vf_max(1.5f * vf_at(draft->law.threshold, x, y), vf_all(source_cells));
	return vu_select(held != 0, held, (tb_vu)vf_at(draft->link, x, y) | ((tb_vu)source & TB_LINK_SOURCE)) |
	       byte_of(vf_at(country[TB_COUNTRY_RUNOFF], x, y)) << TB_LINK_RUNOFF_SHIFT |
	       byte_of(vf_at(country[TB_COUNTRY_ICE], x, y)) << TB_LINK_ICE_SHIFT;
}

enum tb_status TB_KERNEL(tb_draft_conclude)(struct tb_draft *draft, struct tb_error *error)
{
	(void)error;
	const float cell_m = draft->cell_m;
	/* A map has few streams until its first levels have added theirs. */
	const bool drained = draft->region.level > 3 || draft->world->terrain->land->follows;
	const float small = drained ? tb_level_ramp(cell_m, 64, 16) : 0;
	const float source_cells = LEAST_SOURCE_CELLS + FINE_SOURCE_CELLS * small * small * small;
	const struct tb_field drops = draft->law.uplift, hollows = draft->law.creep;
	const float colluvium = COLLUVIUM * tb_level_ramp(cell_m, 4, 16);
	compare_neighbours(draft->height, drops, hollows);
	for (size_t y = 0; y < draft->height.rows; y++) {
		for (size_t x = 0; x < draft->height.cols; x += TB_LANES) {
			const tb_vi held = (tb_vu)vf_at(draft->law.held, x, y) != 0;
			const tb_vi in_channel = vf_at(draft->inside, x, y) > -TB_HELD_CELLS * cell_m;
			const tb_vf area = vf_max(vf_at(draft->area, x, y), vf_all(1));
			tb_vf height = vf_at(draft->height, x, y) +
			               vf_where(~held, colluvium * vf_at(hollows, x, y) +
			                                       texture_at(draft, area, vf_at(drops, x, y), x, y));
			/* Erosion may have cut the sill of a lake. */
			if (draft->lakes.sill.values)
				height = vf_select(in_channel, height, vf_max(height, vf_at(draft->lakes.sill, x, y)));
			vf_put(draft->height, x, y, height);
			const tb_vf cells =
				vf_max(area, vf_min(area, vf_all(MOST_SEEN_CELLS)) * vf_at(draft->inflow, x, y));
			vf_put(draft->flow, x, y,
			       vf_rough_log2(vf_max(cells * (cell_m * cell_m),
			                            vf_where(in_channel & held, vf_at(draft->flow, x, y)))));
			vf_put(draft->link, x, y, (tb_vf)link_at(draft, area, source_cells, x, y));
		}
	}
	return TB_OK;
}
