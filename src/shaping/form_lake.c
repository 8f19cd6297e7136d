/* form_lake.c - a lake: its level, its bed, and the basins that hold its water at every detail. */
#include "shaping/forms.h"

#include <math.h>

/* In radii. */
#define USUAL_DEPTH 0.05f
#define SHORE_SLOPE 0.07f
#define LEAST_LEVEL_M 1.0f
/* Water within so many radii has a say in the level. */
#define NEAR_RADII 1.15f
/* It takes the level of old lakes that cover this fraction of it. */
#define JOINED_COVER 0.1f
#define HIGHEST_WEIR_M 1.5f

#define BASIN_CELLS 3.6f
#define WIDEST_BASIN_CELLS 7.0f
/* The basins and their sills reach this far past the water. Streams are led anew from a little further. */
#define SHORE_CELLS 6.5f
#define LED_CELLS 9.0f

struct span {
	float lowest_m, highest_m;
};

/* The levels of the wide rivers within a distance. The lowest is infinite if there are none. */
static struct span wide_rivers(const struct tb_site *site, float radii)
{
	struct span span = {INFINITY, -INFINITY};
	TB_EACH_CELL (site)
		if (cell->marks & TB_SITE_WIDE && cell->out < radii)
			span = (struct span){TB_MIN(span.lowest_m, cell->water_m),
			                     TB_MAX(span.highest_m, cell->water_m)};
	return span;
}

/* The lowest level of an old lake that it overlaps, and the fraction of it that such lakes cover. */
static float old_lake_m(const struct tb_site *site, float *covered)
{
	float level_m = INFINITY;
	size_t wet = 0, all = 1;
	TB_EACH_CELL (site) {
		const bool is_wet = cell->marks & TB_SITE_BASIN && cell->height_m < cell->water_m && cell->out < 1;
		level_m = is_wet ? TB_MIN(level_m, cell->water_m) : level_m;
		wet += is_wet;
		all += cell->out < 1;
	}
	*covered = (float)wet / (float)all;
	return level_m;
}

/* The level of the lowest narrow stream that comes near, which a higher lake would displace. */
static float lowest_stream_m(const struct tb_site *site)
{
	float level_m = INFINITY;
	for (const struct tb_reach *reach = site->old.list; reach < site->old.list + site->old.count; reach++) {
		const uint32_t from = tb_site_cell_of(site, reach->x, reach->y),
			       to = tb_site_cell_of(site, reach->x + reach->dx, reach->y + reach->dy);
		if (reach->flags & TB_REACH_WET && to != TB_NO_CELL && site->cells[from].out > NEAR_RADII &&
		    site->cells[to].out <= NEAR_RADII)
			level_m = TB_MIN(level_m, TB_MAX(reach->to.bed_m, reach->pool_m));
	}
	return level_m;
}

static float usual_level_m(struct tb_site *site)
{
	float covered;
	const struct span wide = wide_rivers(site, 1);
	const float lake_m = old_lake_m(site, &covered), stream_m = lowest_stream_m(site);
	if (covered > JOINED_COVER || (covered > 0 && lake_m <= TB_MIN(stream_m, wide.lowest_m)))
		return lake_m;
	if (wide.lowest_m < INFINITY)
		return wide.highest_m - wide.lowest_m < HIGHEST_WEIR_M ? wide.highest_m
		                                                       : TB_MIN(wide.lowest_m, stream_m);
	return TB_MIN(tb_site_height_between(site, 0.9f, 1.1f, 0.15f), stream_m);
}

/* Whether the lake can drown a wide river from its own level down to where it leaves, within the site. */
static bool can_drown(const struct tb_site *site, struct span drowned)
{
	bool can = drowned.lowest_m <= drowned.highest_m && drowned.highest_m - drowned.lowest_m < 2 * HIGHEST_WEIR_M &&
	           wide_rivers(site, NEAR_RADII).highest_m >= drowned.highest_m;
	TB_EACH_CELL (site)
		can &= !(cell->marks & TB_SITE_WIDE && cell->out > 0.8f * site->radii &&
		         cell->water_m >= drowned.lowest_m && cell->water_m < drowned.highest_m);
	return can;
}

/*
 * A gentle wide river flows through the lake, and out over a weir. From any other the shore stays clear, as it does
 * from the lakes of other levels.
 */
static void meet_old_water(struct tb_site *site, float level_m)
{
	const struct span drowned = {wide_rivers(site, NEAR_RADII).lowest_m, level_m};
	const bool drowns = can_drown(site, drowned);
	const float per_cell = site->cell_m / site->patch->radius_m;
	TB_EACH_CELL (site) {
		const bool is_wide = cell->marks & TB_SITE_WIDE,
			   is_drowned = drowns && cell->water_m >= drowned.lowest_m;
		const bool is_other = is_wide ? !is_drowned
		                              : cell->marks & TB_SITE_BASIN && cell->water_m != level_m &&
		                                        cell->height_m < TB_MAX(cell->water_m, level_m);
		cell->cost = is_other ? 0 : INFINITY;
		if (is_wide && is_drowned && cell->water_m <= level_m) {
			cell->marks = (cell->marks & (uint16_t)~TB_SITE_WIDE) | TB_SITE_DROWNED | TB_SITE_LAKE |
			              TB_SITE_CHANGED;
			cell->edge = TB_MIN(cell->edge, 0.97f);
		}
	}
	site->has_outflow = drowns;
	tb_site_spread_costs(site, per_cell);
	TB_EACH_CELL (site) {
		const float within = (LED_CELLS * per_cell - cell->cost) * (1.5f + cell->fine);
		cell->edge = TB_MAX(cell->edge, TB_MIN(1 + within + 0.1f * fabsf(cell->fine), 1.3f));
	}
}

static void mark_shore(struct tb_site *site)
{
	TB_EACH_CELL (site)
		cell->cost = cell->marks & TB_SITE_LAKE ? 0 : INFINITY;
	tb_site_spread_costs(site, 1);
	TB_EACH_CELL (site)
		if (cell->out < site->radii)
			cell->marks |= (cell->cost < SHORE_CELLS ? TB_SITE_SHORE : 0) |
			               (cell->cost < LED_CELLS ? TB_SITE_CHANGED : 0);
}

/* Discs that overlap, and reach a little past the shore. */
static enum tb_status add_basins(struct tb_site *site, struct tb_error *error)
{
	const struct tb_box box = site->patch->region.box;
	TB_EACH_CELL (site)
		cell->cost = cell->marks & TB_SITE_LAKE ? INFINITY : 0;
	tb_site_spread_costs(site, 1);
	size_t room = 0;
	for (uint32_t i = 0; i < site->cols * site->rows; i++) {
		const size_t col = i % site->cols, row = i / site->cols,
			     apart = site->cells[i].cost > 6   ? 3
		                     : site->cells[i].cost > 2 ? 2
		                                               : 1;
		const float radius_m =
			site->cell_m * TB_MIN(BASIN_CELLS + TB_MAX(site->cells[i].cost - 2, 0), WIDEST_BASIN_CELLS);
		const struct tb_reach basin = {(box.col + (int64_t)col) * TB_REACH_UNITS,
		                               (box.row + (int64_t)row) * TB_REACH_UNITS,
		                               .from.half_width_m = radius_m,
		                               .to.half_width_m = radius_m,
		                               .pool_m = site->patch->level_m,
		                               .hash = tb_mix32(site->hash + i),
		                               .flags = TB_REACH_BASIN | TB_REACH_WET | TB_REACH_SHARED};
		if (site->cells[i].marks & TB_SITE_LAKE && col % apart == 0 && row % apart == 0)
			TB_TRY(tb_reaches_append(&site->patch->basins, &room, &basin, error));
	}
	return TB_OK;
}

static void dig(struct tb_site *site, float level_m, float depth_m)
{
	/* Outside the water, a true distance keeps the bar broad all around. */
	const float per_cell = site->cell_m / site->patch->radius_m, bar = 1 + SHORE_CELLS * per_cell;
	float innermost = 0.9f;
	TB_EACH_CELL (site) {
		innermost = TB_MIN(innermost, cell->edge);
		cell->cost = cell->edge < 1 ? 1 : INFINITY;
	}
	tb_site_spread_costs(site, per_cell);
	TB_EACH_CELL (site) {
		if (cell->out >= site->radii)
			continue;
		const float edge = cell->edge < 1 ? cell->edge : cell->cost,
			    in = TB_MIN((1 - edge) / (0.8f * (1 - innermost)), 1);
		/* Low ground gets a broad bar, like a moraine. High ground keeps its slopes, but for the last of them.
		 */
		const float shore_m =
			level_m + SHORE_SLOPE * site->patch->radius_m * TB_MIN(edge - 1, 0.12f) * (1 + cell->fine);
		const float bed_m = edge < 1 ? level_m - depth_m * in * (2 - in) : shore_m;
		const bool in_joined_lake = cell->water_m == level_m && tb_site_old_m(site, cell) < level_m;
		if (in_joined_lake) {
			cell->height_m = tb_site_old_m(site, cell);
			tb_site_blend(site, cell, TB_MIN(bed_m, cell->height_m), edge < 1 ? 1.0f : 0);
		} else {
			tb_site_blend(site, cell, bed_m,
			              cell->height_m > shore_m
			                      ? tb_site_ease(cell->edge, 1.25f, 0.98f)
			                      : tb_site_ease(edge, bar + 0.35f + 0.2f * cell->fine, bar));
		}
		cell->own = tb_site_ease(edge, 1.2f, 1);
		cell->marks |= edge < 1 && cell->height_m < level_m && !(cell->marks & TB_SITE_WIDE) ? TB_SITE_LAKE : 0;
		cell->water_m = cell->marks & TB_SITE_LAKE ? level_m : cell->water_m;
		site->has_outflow |= in_joined_lake && cell->marks & TB_SITE_LAKE;
	}
}

enum tb_status tb_form_lake(struct tb_site *site, struct tb_error *error)
{
	const float radius_m = site->patch->radius_m,
		    level_m = site->patch->level_m = tb_edit_has(site->edit, TB_EDIT_LEVEL)
	                                                     ? (float)site->edit->values[TB_EDIT_LEVEL]
	                                                     : TB_MAX(usual_level_m(site), LEAST_LEVEL_M);
	const float depth_m =
		(float)tb_edit_value_or(site->edit, TB_EDIT_DEPTH, TB_MIN(USUAL_DEPTH * radius_m, 0.8f * level_m));
	if (level_m < LEAST_LEVEL_M || depth_m >= level_m)
		return TB_REFUSE(error,
		                 "its level must be %g m or more, and its bed above the sea; the level is %.1f m and "
		                 "the depth %.1f m",
		                 (double)LEAST_LEVEL_M, (double)level_m, (double)depth_m);
	const float river_m = TB_MAX(wide_rivers(site, 1).highest_m, LEAST_LEVEL_M);
	if (tb_edit_has(site->edit, TB_EDIT_LEVEL) && wide_rivers(site, 0.6f).lowest_m < level_m && level_m > river_m)
		return TB_REFUSE(error, "a wide river passes it, so its level can be at most that river's, %.1f m",
		                 (double)(floorf(10 * river_m) / 10));
	tb_site_draw_edge(site, level_m);
	meet_old_water(site, level_m);
	tb_site_flatten(site, level_m, 1);
	dig(site, level_m, depth_m);
	mark_shore(site);
	return add_basins(site, error);
}
