/*
 * streams.c - leads water across the changed ground.
 *
 * The reaches there are gone. Each stream that enters takes the cheapest way, by Dijkstra's search, to water that is
 * lower than it: a reach that leaves, a stream that has been led already, or open water. Where the ground is in its
 * way it cuts a gorge. So nothing is dammed, and all that lies downstream stays as it was.
 */
#include "shaping/streams.h"

#include <math.h>

/*
 * A step costs 1, and this much more for each cell's width that the ground stands above the site's lowest, and that
 * much for each that the stream must cut into it.
 */
#define CLIMB_COST 0.25f
#define CUT_COST 5.0f
/* Through a crest, that is up to so many times more. */
#define CREST_COST 10.0f
/* It is cheapest along an old river, and next along the winding lines where a noise is 0. */
#define COURSE_COST 0.15f
#define LEAST_WINDING_COST 0.3f
#define WINDING_COST 3.5f
/* A lake's outflow leaves its shore at once. */
#define SHORE_COST 8.0f
#define CROSSING_COST 3000.0f

static bool is_wet(const struct tb_reach *reach)
{
	return reach->flags & TB_REACH_WET;
}

static const struct tb_reach *reach_in(const struct tb_site *site, const struct tb_site_cell *cell)
{
	return cell->reach == TB_NO_CELL      ? NULL
	       : cell->marks & TB_SITE_STREAM ? &site->patch->narrow.list[cell->reach]
	                                      : &site->old.list[cell->reach];
}

/* Or the sea. */
static bool is_lake(const struct tb_site_cell *cell)
{
	return (cell->marks & (TB_SITE_OPEN | TB_SITE_WIDE)) == TB_SITE_OPEN;
}

/* Finer levels move a shore, so a stream must go on to where there is water all around. */
static bool is_afloat(const struct tb_site *site, const struct tb_reach *stream, const struct tb_site_cell *cell)
{
	const uint32_t at = (uint32_t)(cell - site->cells);
	bool afloat = cell->marks & TB_SITE_OPEN && (cell->marks & TB_SITE_AFLOAT || !is_wet(stream)) &&
	              tb_site_is_inner(site, at);
	for (unsigned way = 0; afloat && way < TB_DIRECTIONS; way++)
		afloat = site->cells[tb_site_neighbour(site, at, way)].marks & TB_SITE_OPEN;
	return afloat;
}

bool tb_reach_lies_below(const struct tb_reach *reach, const struct tb_reach *stream)
{
	const float ahead = (float)(reach->x - stream->x - stream->dx) * reach->from.heading.east +
	                    (float)(reach->y - stream->y - stream->dy) * reach->from.heading.south;
	const float level_m = TB_MAX(stream->to.bed_m, stream->pool_m),
		    other_m = TB_MAX(reach->from.bed_m, reach->pool_m);
	return other_m < level_m || (other_m == level_m && ahead > 0);
}

const struct tb_reach *tb_stream_trunk_in(const struct tb_site *site, const struct tb_reach *stream, uint32_t cell)
{
	if (site->goal)
		return cell == tb_site_cell_of(site, site->goal->x, site->goal->y) ? site->goal : NULL;
	const struct tb_reach *const other = reach_in(site, &site->cells[cell]);
	const bool is_own = other && is_wet(stream) && other->river == stream->river;
	return is_own || !is_afloat(site, stream, &site->cells[cell]) ? other : NULL;
}

bool tb_stream_may_end_in(const struct tb_site *site, const struct tb_reach *stream, uint32_t at)
{
	const struct tb_site_cell *const cell = &site->cells[at];
	const struct tb_reach *const trunk = tb_stream_trunk_in(site, stream, at);
	const float level_m = TB_MAX(stream->to.bed_m, stream->pool_m);
	const bool is_outflow = stream->pool_m > 0 && stream->dx == 0 && stream->dy == 0;
	if (trunk)
		return (is_wet(trunk) || !is_wet(stream)) && tb_reach_lies_below(trunk, stream);
	return !site->goal && is_afloat(site, stream, cell) &&
	       (cell->water_m < level_m || (cell->water_m == level_m && !is_outflow));
}

/* During a search, a cell's `cells` holds the level of the stream on its way there. */
static float step_cost(const struct tb_site *site, uint32_t from, unsigned way, float lowest_m)
{
	const struct tb_site_cell *const cell = &site->cells[tb_site_neighbour(site, from, way)];
	const uint16_t corners =
		way % 2 ? site->cells[tb_site_neighbour(site, from, way - 1)].marks &
				  site->cells[tb_site_neighbour(site, from, (way + 1) % TB_DIRECTIONS)].marks
			: 0;
	const float ground_m = TB_MAX(cell->height_m, cell->water_m), level_m = site->cells[from].cells;
	const float climb = CLIMB_COST * TB_MAX(ground_m - lowest_m, 0) / site->cell_m,
		    cut = CUT_COST * TB_MAX(ground_m - level_m, 0) / site->cell_m;
	const float crest = site->patch->summit.slope > 0 ? CREST_COST * TB_MAX(1 - 2 * cell->out, 0) : 0;
	const bool ashore =
		(cell->marks & (TB_SITE_SHORE | TB_SITE_OPEN)) == TB_SITE_SHORE && level_m <= site->patch->level_m;
	/* The basin of a higher lake would flood it. */
	const bool is_flooded = (ashore && level_m < site->patch->level_m) ||
	                        (cell->marks & ~site->cells[from].marks & TB_SITE_BASIN && level_m < cell->water_m);
	const float going = ashore ? SHORE_COST
	                    : cell->marks & (TB_SITE_COURSE | TB_SITE_LAKE)
	                            ? COURSE_COST
	                            : LEAST_WINDING_COST + WINDING_COST * fabsf(cell->winding);
	return ((1 + climb) * going + cut * (0.6f + TB_MIN(going, 2) + crest)) * (way % 2 ? TB_DIAGONAL : 1) +
	       (corners & TB_SITE_STREAM || is_flooded ? CROSSING_COST : 0);
}

/* A stream may leave the changed cells for a few more, to find the water that it joins. */
static bool is_passable(const struct tb_site *site, uint32_t at)
{
	return tb_site_is_inner(site, at) &&
	       site->cells[at].out < site->radii + 2.5f * site->cell_m / site->patch->radius_m;
}

/* Whether to pass a cell is to cross a stream. On the way to a goal, the river's own water and dry gullies are none. */
static bool is_taken(const struct tb_site *site, const struct tb_reach *stream, const struct tb_site_cell *cell)
{
	const struct tb_reach *const other = reach_in(site, cell);
	if (!site->goal)
		return other || cell->marks & TB_SITE_WIDE;
	if (cell->marks & TB_SITE_WIDE)
		return stream->to.half_width_m < 0.5f * TB_WIDE_CELLS * site->cell_m;
	return other && is_wet(other) && !(cell->marks & TB_SITE_OPEN) &&
	       (other->river != stream->river || cell->marks & TB_SITE_STREAM);
}

/* Returns the cell in which the cheapest way ends, or TB_NO_CELL. `met` lists the cells that it has marked. */
static uint32_t search(struct tb_site *site, const struct tb_reach *stream, uint32_t start, uint32_t *met,
                       size_t *count)
{
	const float lowest_m = stream->to.bed_m - site->patch->radius_m * 0.1f;
	site->cells[start].from = TB_NO_CELL;
	site->cells[start].cost = 0;
	site->cells[start].cells = TB_MAX(stream->to.bed_m, stream->pool_m);
	site->cells[met[(*count)++] = start].marks |= TB_SITE_MET;
	for (tb_heap_push(&site->heap, 0, start); site->heap.count > 0;) {
		const uint32_t at = tb_heap_pop(&site->heap);
		const struct tb_site_cell *const here = &site->cells[at];
		if (tb_stream_may_end_in(site, stream, at))
			return at;
		/* A lake has one outflow. */
		if (site->goal && here->marks & TB_SITE_LAKE && site->crossed_by && site->crossed_by != stream->river)
			continue;
		const bool crosses = at != start && is_taken(site, stream, here);
		const bool in_own_lake = here->marks & TB_SITE_LAKE && here->water_m == stream->pool_m;
		if (!is_passable(site, at) ||
		    (is_lake(here) && here->water_m > TB_MAX(stream->to.bed_m, stream->pool_m)))
			continue;
		for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
			const uint32_t next = tb_site_neighbour(site, at, way);
			struct tb_site_cell *const cell = &site->cells[next];
			if (cell->marks & TB_SITE_MET)
				continue;
			cell->from = at;
			cell->cells = TB_MIN(here->cells, TB_MAX(cell->height_m, cell->water_m));
			cell->cost = here->cost + (in_own_lake ? 0 : step_cost(site, at, way, lowest_m)) +
			             (crosses ? CROSSING_COST : 0);
			site->cells[met[(*count)++] = next].marks |= TB_SITE_MET;
			tb_heap_push(&site->heap, cell->cost, next);
		}
	}
	return TB_NO_CELL;
}

/* Whether the path to the goal crosses no other river, and no lake that is lower than what follows. */
static bool is_clear(const struct tb_site *site, size_t count)
{
	bool clear = site->cells[site->path[count - 1]].cost < CROSSING_COST;
	float level_m = TB_MAX(site->goal->from.bed_m, site->goal->pool_m);
	for (size_t i = count - 1; i-- > 0;) {
		const struct tb_site_cell *const cell = &site->cells[site->path[i]];
		if (is_lake(cell)) {
			clear &= cell->water_m >= level_m;
			level_m = cell->water_m;
		}
	}
	return clear;
}

size_t tb_stream_find_way(struct tb_site *site, const struct tb_reach *stream, uint32_t start)
{
	size_t met = 0, count = 0;
	const uint32_t end = search(site, stream, start, site->path, &met);
	site->heap.count = 0;
	while (met > 0)
		site->cells[site->path[--met]].marks &= (uint16_t)~TB_SITE_MET;
	for (uint32_t at = end; at != TB_NO_CELL; at = site->cells[at].from)
		count++;
	size_t rest = count;
	for (uint32_t at = end; at != TB_NO_CELL; at = site->cells[at].from)
		site->path[--rest] = at;
	return site->goal && count > 0 && !is_clear(site, count) ? 0 : count;
}
