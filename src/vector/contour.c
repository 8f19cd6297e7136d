/*
 * contour.c - the shores of the sea and of lakes, by marching squares on the lattice.
 *
 * No vertex lies on a sample, and two samples that meet only at a corner stay apart. So rings never touch, and they
 * hold exactly the samples that the rasters show as land or as lake.
 */
#include "vector/channel.h"
#include "vector/clip.h"

#include <math.h>

#define OUTSIDE TB_FAR_AWAY_M
#define CORNERS 4
/* A vertex keeps this fraction of a cell from its corners. */
#define CLEARANCE 0.02f

struct tracing {
	const struct tb_feature_query *query;
	struct tb_window window;
	struct tb_field height;
	struct tb_field level; /* of the contour that a sample lies inside, or OUTSIDE */
	bool lakes;            /* the inside lies below the level, and is closed along the rectangle's edges */
	struct tb_finds *finds;
};

struct corner {
	struct tb_point at;
	float height_m, level_m;
};

static struct corner corner_at(const struct tracing *tracing, size_t x, size_t y)
{
	return (struct corner){{tracing->window.x_um[x], tracing->window.y_um[y]},
	                       tb_field_row(tracing->height, y)[x],
	                       tb_field_row(tracing->level, y)[x]};
}

/* Where the ground passes the level. Where it does not, as at the mouth of a river, the contour runs halfway. */
static struct tb_point crossing(const struct tracing *tracing, struct corner in, struct corner out)
{
	const float within_m = fabsf(in.level_m - in.height_m),
		    beyond_m = tracing->lakes ? out.height_m - in.level_m : in.level_m - out.height_m;
	const double t = beyond_m >= 0 ? TB_CLAMP(within_m / (within_m + beyond_m), CLEARANCE, 1 - CLEARANCE) : 0.5;
	struct tb_point at = in.at;
	if (out.at.x_um != at.x_um)
		at.x_um = tb_off_edges_um(at.x_um + (int64_t)(t * (double)(out.at.x_um - at.x_um)));
	else
		at.y_um = tb_off_edges_um(at.y_um + (int64_t)(t * (double)(out.at.y_um - at.y_um)));
	return at;
}

static uint64_t lake_id(float level_m)
{
	return tb_float_bits(level_m);
}

/* Of a patch's sides, the contour counts, and so do those of a lake along the rectangle's edges. */
static void add_patch(const struct tracing *tracing, struct tb_clip_patch patch, float level_m, float depth_m)
{
	const struct tb_rect rect = tracing->query->rect;
	struct tb_segment segment = {.from.z_m = level_m, .to.z_m = level_m};
	if (tracing->lakes)
		segment.traits = (struct tb_traits){.id = lake_id(level_m), .level_m = level_m, .depth_m = depth_m};
	tb_clip_patch(&patch, rect);
	for (size_t i = 0; i < patch.count; i++) {
		segment.from.at = patch.corners[i];
		segment.to.at = patch.corners[(i + 1) % patch.count];
		const bool contour = patch.contoured && i + 1 == patch.count;
		if ((contour || (tracing->lakes && tb_share_edge(segment.from.at, segment.to.at, rect))) &&
		    !tb_point_equals(segment.from.at, segment.to.at))
			TB_LIST_ADD(&tracing->finds->segments, &segment);
	}
}

/* Each run of corners that lie inside the same contour makes a patch. They go round with the cell on their left. */
static void trace_cell(const struct tracing *tracing, size_t x, size_t y, bool uniform)
{
	const struct corner corners[CORNERS] = {corner_at(tracing, x, y), corner_at(tracing, x, y + 1),
	                                        corner_at(tracing, x + 1, y + 1), corner_at(tracing, x + 1, y)};
	for (size_t first = 0; first < (uniform ? 1 : CORNERS); first++) {
		const struct corner before = corners[(first + CORNERS - 1) % CORNERS];
		const float level_m = corners[first].level_m;
		if (level_m == OUTSIDE || (!uniform && before.level_m == level_m))
			continue;
		struct tb_clip_patch patch = {.contoured = !uniform};
		if (patch.contoured)
			patch.corners[patch.count++] = crossing(tracing, corners[first], before);
		float depth_m = 0;
		size_t next = first;
		for (; next < first + CORNERS && corners[next % CORNERS].level_m == level_m; next++) {
			patch.corners[patch.count++] = corners[next % CORNERS].at;
			depth_m = TB_MAX(depth_m, level_m - corners[next % CORNERS].height_m);
		}
		if (patch.contoured)
			patch.corners[patch.count++] =
				crossing(tracing, corners[(next - 1) % CORNERS], corners[next % CORNERS]);
		add_patch(tracing, patch, level_m, depth_m);
	}
}

static bool is_within(const int64_t *positions_um, size_t first, size_t last, int64_t start_um, int64_t length_um)
{
	return positions_um[first] > start_um && positions_um[last] < start_um + length_um;
}

/* Whether some samples lie clear of the rectangle's edges. */
static bool is_clear(const struct tracing *tracing, size_t x, size_t y, size_t cells)
{
	const struct tb_rect rect = tracing->query->rect;
	return is_within(tracing->window.x_um, x, x + cells, rect.x_um, rect.width_um) &&
	       is_within(tracing->window.y_um, y, y + cells, rect.y_um, rect.height_um);
}

static void trace(const struct tracing *tracing)
{
	for (size_t y = 0; y + 1 < tracing->window.rows; y++) {
		const float *const upper = tb_field_row(tracing->level, y), *const lower =
										    upper + tracing->level.stride;
		for (size_t x = 0; x + 1 < tracing->window.cols; x++) {
			const bool uniform =
				upper[x] == upper[x + 1] && upper[x] == lower[x] && upper[x] == lower[x + 1];
			if (!uniform || (tracing->lakes && upper[x] != OUTSIDE && !is_clear(tracing, x, y, 1)))
				trace_cell(tracing, x, y, uniform);
		}
	}
}

static struct tracing begin(const struct tb_feature_query *query, const struct tb_ground *ground,
                            struct tb_finds *finds, struct tb_scratch *scratch)
{
	const struct tb_window window = ground->window;
	return (struct tracing){query, window, ground->fields[TB_GROUND_HEIGHT],
	                        tb_field_alloc(scratch, window.cols, window.rows), .finds = finds};
}

enum tb_status tb_search_shoreline(const struct tb_feature_query *query, struct tb_rect block, struct tb_finds *finds,
                                   struct tb_worker *worker, struct tb_error *error)
{
	struct tb_ground ground;
	TB_TRY(tb_lattice_fill(query, block, 0, TB_WANT(HEIGHT), &ground, worker, error));
	const struct tracing tracing = begin(query, &ground, finds, &worker->scratch);
	for (size_t y = 0; y < ground.window.rows; y++)
		for (size_t x = 0; x < ground.window.cols; x++)
			tb_field_row(tracing.level, y)[x] = tb_field_row(tracing.height, y)[x] > 0 ? 0 : OUTSIDE;
	trace(&tracing);
	return TB_OK;
}

struct sample {
	uint16_t x, y;
};

/* Finds the deepest of the samples that are connected to one, and marks them all as outside. */
static struct tb_sounding sound(const struct tracing *tracing, struct sample start, struct sample *stack)
{
	float *const first = &tb_field_row(tracing->level, start.y)[start.x];
	const float level_m = *first;
	struct tb_sounding deepest = {.id = lake_id(level_m)};
	*first = OUTSIDE;
	stack[0] = start;
	for (size_t count = 1; count > 0;) {
		const struct sample at = stack[--count];
		const struct corner corner = corner_at(tracing, at.x, at.y);
		if (level_m - corner.height_m > deepest.depth_m)
			deepest = (struct tb_sounding){corner.at, deepest.id, level_m - corner.height_m};
		for (int way = 0; way < 4; way++) {
			const struct sample next = {(uint16_t)(at.x + (way == 0) - (way == 1)),
			                            (uint16_t)(at.y + (way == 2) - (way == 3))};
			if (next.x >= tracing->window.cols || next.y >= tracing->window.rows ||
			    tb_field_row(tracing->level, next.y)[next.x] != level_m ||
			    !is_clear(tracing, next.x, next.y, 0))
				continue;
			tb_field_row(tracing->level, next.y)[next.x] = OUTSIDE;
			stack[count++] = next;
		}
	}
	return deepest;
}

/* Segments carry the depths beside the shore and the rectangle's edges. This finds those further in. */
static void sound_lakes(const struct tracing *tracing, struct tb_scratch *scratch)
{
	struct sample *const stack =
		TB_SCRATCH_ARRAY(scratch, struct sample, tracing->window.cols * tracing->window.rows);
	for (size_t y = 0; y < tracing->window.rows; y++) {
		for (size_t x = 0; x < tracing->window.cols; x++) {
			if (tb_field_row(tracing->level, y)[x] == OUTSIDE || !is_clear(tracing, x, y, 0))
				continue;
			const struct tb_sounding sounding =
				sound(tracing, (struct sample){(uint16_t)x, (uint16_t)y}, stack);
			TB_LIST_ADD(&tracing->finds->soundings, &sounding);
		}
	}
}

/*
 * A lake is still water with one level. Near the sea a river may have no current either, but its level differs from
 * sample to sample, or is the lowest that a river has.
 */
static bool is_lake(const struct tb_ground *ground, size_t x, size_t y, float lowest_m)
{
	const struct tb_field levels = ground->fields[TB_GROUND_WATER_LEVEL];
	const float *const at = tb_field_row(levels, y) + x;
	return tb_is_still_water(ground, x, y) && *at > lowest_m &&
	       (*at == at[-1] || *at == at[1] || *at == *(at - levels.stride) || *at == at[levels.stride]);
}

enum tb_status tb_search_lakes(const struct tb_feature_query *query, struct tb_rect block, struct tb_finds *finds,
                               struct tb_worker *worker, struct tb_error *error)
{
	struct tb_ground ground;
	TB_TRY(tb_lattice_fill(query, block, 1, TB_LAKE_FIELDS, &ground, worker, error));
	struct tracing tracing = begin(query, &ground, finds, &worker->scratch);
	tracing.lakes = true;
	const float lowest_m = tb_lowest_river_m(&query->world->recipe);
	for (size_t y = 0; y < ground.window.rows; y++) {
		const float *const level = tb_field_row(ground.fields[TB_GROUND_WATER_LEVEL], y);
		for (size_t x = 0; x < ground.window.cols; x++)
			tb_field_row(tracing.level, y)[x] = is_lake(&ground, x, y, lowest_m) ? level[x] : OUTSIDE;
	}
	trace(&tracing);
	sound_lakes(&tracing, &worker->scratch);
	return TB_OK;
}
