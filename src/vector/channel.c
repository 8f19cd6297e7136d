/* channel.c - reads reaches from the pyramid, and follows a river to its mouth. */
#include "vector/channel.h"

#include "terrain/terrain.h"
#include "water/river_id.h"

#include <math.h>

/* A river's last reach lies within so many cells of the one that its number names. */
#define MOUTH_CELLS 3

struct gathering {
	struct tb_grid cells;
	size_t plane;
	float raised_m; /* what --beach-bottom adds to all land */
	struct tb_list *channels;
};

/* A node has the same place at every level. */
static int64_t node_um(const struct tb_grid *cells, int64_t corner_um, int64_t position)
{
	return tb_off_edges_um(corner_um + tb_divide_floor((position + TB_REACH_UNITS / 2) * cells->span_um,
	                                                   (tb_int128)cells->divisions * TB_REACH_UNITS));
}

static struct tb_feature_vertex node_at(const struct gathering *gathering, int64_t x, int64_t y,
                                        struct tb_reach_end end, float pool_m)
{
	const struct tb_grid *const cells = &gathering->cells;
	return (struct tb_feature_vertex){
		{node_um(cells, cells->corner.x_um, x), node_um(cells, cells->corner.y_um, y)},
		TB_MAX(end.bed_m, TB_MAX(pool_m, TB_LOWEST_RIVER_M)) + gathering->raised_m,
		2 * end.half_width_m};
}

static void gather_block(void *context, const struct tb_field *planes, struct tb_box part, int64_t shift)
{
	const struct gathering *const gathering = context;
	const struct tb_field plane = planes[gathering->plane];
	const struct tb_reach *const reaches = (const struct tb_reach *)plane.values;
	for (size_t i = 0; i < plane.cols * sizeof *plane.values / sizeof *reaches; i++) {
		const struct tb_reach *const reach = &reaches[i];
		if ((reach->flags & (TB_REACH_WET | TB_REACH_BASIN | TB_REACH_OXBOW)) != TB_REACH_WET ||
		    !tb_reach_starts_in(reach, part))
			continue;
		const int64_t x = reach->x + shift * TB_REACH_UNITS;
		const struct tb_channel channel = {
			node_at(gathering, x, reach->y, reach->from, reach->pool_m),
			node_at(gathering, x + reach->dx, reach->y + reach->dy, reach->to, reach->pool_m), reach->river,
			reach->area_m2, TB_MAX(reach->to.bed_m, reach->pool_m)};
		TB_LIST_ADD(gathering->channels, &channel);
	}
}

static int64_t cell_at(const struct tb_grid *cells, int64_t from_corner_um)
{
	return tb_divide_floor((tb_int128)from_corner_um * cells->divisions, cells->span_um);
}

enum tb_status tb_channels_gather(const struct tb_world *world, int level, size_t plane, struct tb_rect rect,
                                  struct tb_list *channels, struct tb_worker *worker, struct tb_error *error)
{
	struct gathering gathering = {tb_macro_grid_at_level(&world->macro, level), plane,
	                              (float)world->recipe.coast.beach_bottom_m, channels};
	const struct tb_grid *const cells = &gathering.cells;
	const int64_t west_um = rect.x_um - cells->corner.x_um, north_um = rect.y_um - cells->corner.y_um;
	struct tb_box box = {.col = cell_at(cells, west_um), .row = cell_at(cells, north_um)};
	box.cols = (size_t)(cell_at(cells, west_um + rect.width_um) - box.col) + 1;
	box.rows = (size_t)(cell_at(cells, north_um + rect.height_um) - box.row) + 1;
	const struct tb_region region = {level,
	                                 tb_box_grown(box, plane == TB_LAND_WIDE ? TB_WIDE_HALO : TB_NARROW_HALO)};
	TB_TRY(tb_pyramid_visit(world, world->terrain->drainage, region, gather_block, &gathering, worker, error));
	return tb_list_check(channels, error);
}

enum tb_status tb_channels_add_wide(const struct tb_world *world, int level, struct tb_rect rect,
                                    struct tb_list *channels, struct tb_worker *worker, struct tb_error *error)
{
	for (int coarser = 0; coarser <= level; coarser++)
		TB_TRY(tb_channels_gather(world, coarser, TB_LAND_WIDE, rect, channels, worker, error));
	return TB_OK;
}

enum tb_status tb_channels_add_narrow(const struct tb_world *world, int level, struct tb_rect rect,
                                      struct tb_list *channels, struct tb_worker *worker, struct tb_error *error)
{
	return tb_channels_gather(world, level, TB_LAND_NARROW, rect, channels, worker, error);
}

struct tb_rect tb_channel_room(const struct tb_channel *channel)
{
	const struct tb_rect ends = tb_rect_union(tb_rect_at(channel->from.at), tb_rect_at(channel->to.at));
	return tb_rect_grown(ends, TB_MAX(ends.width_um, ends.height_um) +
	                                   tb_micrometres(2 * TB_JUNCTION_WIDTHS * channel->to.width_m));
}

static int compare_rivers(const void *first, const void *second)
{
	const struct tb_channel *const a = first, *const b = second;
	return a->river != b->river ? TB_ORDER(a->river, b->river) : TB_ORDER(b->level_m, a->level_m);
}

void tb_channels_sort(struct tb_list *channels)
{
	tb_list_sort(channels, sizeof(struct tb_channel), compare_rivers);
}

enum tb_status tb_vertex_float(struct tb_feature_vertex *vertex, const struct tb_feature_query *query,
                               struct tb_worker *worker, struct tb_error *error)
{
	const size_t mark = worker->scratch.used;
	const struct tb_grid place = {.corner = vertex->at, .span_um = TB_UM_PER_M, .divisions = 1};
	const struct tb_query asked = {tb_window_compute(&worker->scratch, &place, (struct tb_box){0, 0, 1, 1}),
	                               query->detail_m, TB_LAKE_FIELDS};
	struct tb_ground ground;
	TB_TRY(tb_world_fill(query->world, &asked, &ground, worker, error));
	const float level_m = *ground.fields[TB_GROUND_WATER_LEVEL].values;
	if (level_m == 0 || (level_m > vertex->z_m && tb_is_still_water(&ground, 0, 0)))
		vertex->z_m = level_m;
	tb_scratch_rewind(&worker->scratch, mark);
	return TB_OK;
}

/* To the nearest point of a channel, or to its upper end. */
static double distance_m(const struct tb_channel *channel, struct tb_point point, bool to_start)
{
	const struct tb_point from = channel->from.at, to = channel->to.at;
	const double east = tb_metres(point.x_um - from.x_um), south = tb_metres(point.y_um - from.y_um);
	const double dx = tb_metres(to.x_um - from.x_um), dy = tb_metres(to.y_um - from.y_um);
	const double along = (east * dx + south * dy) / (dx * dx + dy * dy + 1e-12),
		     t = to_start ? 0 : TB_CLAMP(along, 0, 1);
	return sqrt((east - t * dx) * (east - t * dx) + (south - t * dy) * (south - t * dy));
}

/* Channels come in no fixed order, so a tie goes by their places. */
static bool beats(const struct tb_channel *channel, double score, const struct tb_channel *best, double best_score)
{
	if (!best || score != best_score)
		return !best || score > best_score;
	return memcmp(&channel->to.at, &best->to.at, sizeof best->to.at) < 0;
}

/* The largest channel that begins at a node, or NULL. One of the given river comes before any other. */
static const struct tb_channel *channel_from(const struct tb_list *list, struct tb_point node, uint64_t river)
{
	const struct tb_channel *const channels = list->items, *best = NULL;
	double best_score = 0;
	for (size_t i = 0; i < list->count; i++) {
		const double score = channels[i].river == river ? INFINITY : channels[i].area_m2;
		if (tb_point_equals(channels[i].from.at, node) && !tb_point_equals(channels[i].to.at, node) &&
		    beats(&channels[i], score, best, best_score)) {
			best = &channels[i];
			best_score = score;
		}
	}
	return best;
}

/* The channel of a river that begins nearest to a point, or NULL. */
static const struct tb_channel *nearest_of(const struct tb_list *list, struct tb_moved_mouth where,
                                           struct tb_point point)
{
	const struct tb_channel *const channels = list->items, *best = NULL;
	double best_score = 0;
	for (size_t i = 0; i < list->count; i++) {
		const double score = -distance_m(&channels[i], point, true);
		if (channels[i].river == where.river && channels[i].level_m >= where.above_m &&
		    beats(&channels[i], score, best, best_score)) {
			best = &channels[i];
			best_score = score;
		}
	}
	return best;
}

/* The channel of a larger river that another's end lies deepest in, or NULL. */
static const struct tb_channel *channel_around(const struct tb_list *list, const struct tb_channel *last)
{
	const struct tb_channel *const channels = list->items, *best = NULL;
	double best_score = 0;
	for (size_t i = 0; i < list->count; i++) {
		const double width_m = TB_MAX(channels[i].from.width_m, channels[i].to.width_m);
		const double score = width_m / 2 - distance_m(&channels[i], last->to.at, false);
		if (score > 0 && channels[i].river != last->river && channels[i].area_m2 >= last->area_m2 &&
		    beats(&channels[i], score, best, best_score)) {
			best = &channels[i];
			best_score = score;
		}
	}
	return best;
}

/* The middle of the cell that a river's number names, in the copy of the world that is nearest. */
static struct tb_point middle_of(const struct tb_world *world, struct tb_river_cell cell, int64_t near_um)
{
	const struct tb_grid cells = tb_macro_grid_at_level(&world->macro, cell.level);
	const int64_t x_um = cells.corner.x_um + tb_grid_sample_um(&cells, cell.col),
		      width_um = tb_world_width_um(world);
	return (struct tb_point){x_um + tb_divide_nearest(near_um - x_um, width_um) * width_um,
	                         cells.corner.y_um + tb_grid_sample_um(&cells, cell.row)};
}

static void describe_mouth(struct tb_mouth *mouth, const struct tb_list *channels, struct tb_moved_mouth where,
                           struct tb_point start)
{
	const uint64_t river = mouth->traits.id;
	const struct tb_channel *next = nearest_of(channels, where, start), *last = NULL;
	for (size_t steps = 0; next && next->river == river && steps < channels->count; steps++) {
		last = next;
		next = channel_from(channels, last->to.at, river);
	}
	if (!last)
		return;
	const struct tb_channel *const into = next ? next : channel_around(channels, last);
	mouth->traits.area_m2 = last->area_m2;
	mouth->traits.into = into ? into->river : 0;
	mouth->end = last->to;
	mouth->junction = next ? next->from : into ? into->to : last->to;
	mouth->junction.width_m = last->to.width_m;
}

enum tb_status tb_mouth_find(struct tb_mouth *mouth, const struct tb_feature_query *query, struct tb_moved_mouth where,
                             int64_t near_um, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_world *const world = query->world;
	*mouth = (struct tb_mouth){.traits = {.id = where.river, .kind = "sea"}};
	if (where.river == 0)
		return TB_OK;
	const struct tb_river_cell cell = where.last;
	const struct tb_point start = middle_of(world, cell, near_um);
	const int64_t reach_um = MOUTH_CELLS * (world->macro.cell_um >> cell.level);
	const struct tb_rect around = {start.x_um - reach_um, start.y_um - reach_um, 2 * reach_um, 2 * reach_um};
	/* The gullies of a level become reaches in the next. */
	const int level = cell.level + (cell.level > 0);
	struct tb_list channels = {0};
	enum tb_status status = tb_channels_add_wide(world, level, around, &channels, worker, error);
	if (status == TB_OK)
		status = tb_channels_add_narrow(world, level, around, &channels, worker, error);
	if (status == TB_OK)
		describe_mouth(mouth, &channels, where, start);
	tb_list_release(&channels);
	TB_TRY(status);
	const struct tb_world natural = tb_world_natural(world);
	struct tb_feature_query unpaved = *query;
	unpaved.world = &natural;
	if (mouth->traits.area_m2 > 0)
		TB_TRY(tb_vertex_float(&mouth->junction, &unpaved, worker, error));
	if (mouth->junction.z_m == 0)
		mouth->traits.into = 0;
	if (mouth->traits.into || mouth->junction.z_m > tb_lowest_river_m(&world->recipe))
		mouth->traits.kind = mouth->traits.into ? "river" : "lake";
	return TB_OK;
}
