/* rivers.c - the lines of rivers: the very reaches that the rasters draw, at the height of their water. */
#include "coast/coast.h"
#include "vector/channel.h"
#include "vector/clip.h"
#include "vector/splice.h"

#include <math.h>
#include <stdlib.h>

/* A stream's line is drawn on to the middle of a wide river, unless that is more than so many cells away. */
#define MOST_JUNCTION_CELLS 256

struct search {
	const struct tb_feature_query *query;
	struct tb_rect block;
	int level;
	struct tb_list channels;
	struct tb_finds *finds;
	struct tb_worker *worker;
};

static int64_t longest_junction_um(const struct search *search)
{
	return MOST_JUNCTION_CELLS * (search->query->world->macro.cell_um >> search->level);
}

/* How far outside the block a stream may end, and yet be drawn on into it. The channels are the wide ones. */
static int64_t junction_reach_um(const struct search *search)
{
	const struct tb_channel *const channels = search->channels.items;
	int64_t most_um = 0;
	for (size_t i = 0; i < search->channels.count; i++) {
		const double width_m = TB_MAX(channels[i].from.width_m, channels[i].to.width_m);
		const int64_t reach_um = (int64_t)(TB_JUNCTION_WIDTHS * width_m * TB_UM_PER_M);
		if (tb_rect_holds(tb_rect_grown(search->block, reach_um), channels[i].to.at))
			most_um = TB_MAX(most_um, reach_um);
	}
	return TB_MIN(most_um, longest_junction_um(search));
}

/* The rasters hold an estuary a hair above the sea. A line that passes from one to the other must not rise by that. */
static float tidal_m(const struct search *search, float z_m)
{
	const struct tb_recipe *const recipe = &search->query->world->recipe;
	return z_m == tb_lowest_river_m(recipe) ? (float)recipe->coast.beach_bottom_m : z_m;
}

/* A river stands no lower than the water that it flows into, and ends where the sea covers it. */
static enum tb_status add_segment(const struct search *search, const struct tb_mouth *mouth,
                                  struct tb_feature_vertex from, struct tb_feature_vertex to, struct tb_error *error)
{
	struct tb_segment segment = {from, to, mouth->traits}, part = segment;
	if (!tb_clip_to_block(&part, search->query->rect, search->block))
		return TB_OK;
	segment.from.z_m = TB_MAX(from.z_m, mouth->junction.z_m);
	segment.to.z_m = TB_MAX(to.z_m, mouth->junction.z_m);
	TB_TRY(tb_vertex_float(&segment.from, search->query, search->worker, error));
	TB_TRY(tb_vertex_float(&segment.to, search->query, search->worker, error));
	const bool is_at_sea = segment.from.z_m == 0 && segment.to.z_m == 0;
	segment.from.z_m = tidal_m(search, segment.from.z_m);
	segment.to.z_m = tidal_m(search, segment.to.z_m);
	if (!is_at_sea && tb_clip_segment(&segment, search->query->rect))
		TB_LIST_ADD(&search->finds->segments, &segment);
	return TB_OK;
}

static enum tb_status add_junction(const struct search *search, const struct tb_mouth *mouth, struct tb_error *error)
{
	const struct tb_point from = mouth->end.at, to = mouth->junction.at;
	if (TB_MAX(llabs(to.x_um - from.x_um), llabs(to.y_um - from.y_um)) > longest_junction_um(search))
		return TB_OK;
	return add_segment(search, mouth, mouth->end, mouth->junction, error);
}

static enum tb_status add_rivers(struct search *search, struct tb_error *error)
{
	const struct tb_world *const world = search->query->world;
	TB_TRY(tb_channels_add_wide(world, search->level, search->block, &search->channels, search->worker, error));
	const struct tb_rect near = tb_rect_grown(search->block, junction_reach_um(search));
	TB_TRY(tb_channels_add_spliced(search->query, near, &search->channels, search->worker, error));
	tb_channels_sort(&search->channels);

	const struct tb_channel *const channels = search->channels.items;
	struct tb_moved_mouth known = {.above_m = INFINITY};
	struct tb_mouth mouth = {0};
	for (size_t i = 0; i < search->channels.count; i++) {
		const struct tb_channel *const channel = &channels[i];
		if (channel->area_m2 < tb_least_river_m2((float)search->query->detail_m))
			continue;
		if (known.river != channel->river || known.above_m > channel->level_m) {
			known = tb_patches_mouth(world, channel->river, channel->level_m);
			TB_TRY(tb_mouth_find(&mouth, search->query, known, channel->from.at.x_um, search->worker,
			                     error));
		}
		TB_TRY(add_segment(search, &mouth, channel->from, channel->to, error));
		if (tb_point_equals(channel->to.at, mouth.end.at))
			TB_TRY(add_junction(search, &mouth, error));
	}
	return TB_OK;
}

enum tb_status tb_search_rivers(const struct tb_feature_query *query, struct tb_rect block, struct tb_finds *finds,
                                struct tb_worker *worker, struct tb_error *error)
{
	struct search search = {query, block, tb_shore_level(query->world, query->detail_m), {0}, finds, worker};
	const enum tb_status status = add_rivers(&search, error);
	tb_list_release(&search.channels);
	return status;
}
