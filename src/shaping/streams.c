/*
 * streams.c - leads water across the changed ground.
 *
 * The reaches there are gone. Each stream that enters takes the cheapest way, by Dijkstra's search, to water that is
 * lower than it: a reach that leaves, a stream that has been led already, or open water. Where the ground is in its
 * way it cuts a gorge. So nothing is dammed, and all that lies downstream stays as it was.
 */
#include "shaping/streams.h"

#include "base/exact_math.h"

#include <math.h>
#include <stdlib.h>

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
/* A stream falls at least this fraction of its mean slope, or that slope. */
#define LEAST_FALL 0.3f
#define AMPLE_SLOPE 0.004f
#define SEA_BED_M (-0.5f)
#define JITTER 0.18f
#define SWING_CELLS 0.7f
/* A valley of its own must be cut by the next levels. */
#define WIDEST_VALLEY_CELLS 2.1f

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

/* Whether a stream, whose lower end is where it has got to, may end in a cell. */
static bool may_end_in(const struct tb_site *site, const struct tb_reach *stream, const struct tb_site_cell *cell)
{
	const float level_m = TB_MAX(stream->to.bed_m, stream->pool_m);
	if (is_afloat(site, stream, cell))
		return cell->water_m < level_m || (cell->water_m == level_m && stream->pool_m != level_m);
	const struct tb_reach *const other = reach_in(site, cell);
	if (!other || (is_wet(stream) && !is_wet(other)))
		return false;
	const float ahead = (float)(other->x - stream->x - stream->dx) * other->from.heading.east +
	                    (float)(other->y - stream->y - stream->dy) * other->from.heading.south;
	const float other_m = TB_MAX(other->from.bed_m, other->pool_m);
	return other_m < level_m || (other_m == level_m && ahead > 0);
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
	const bool ashore = cell->marks & TB_SITE_SHORE && level_m <= site->patch->level_m;
	const float going = ashore                         ? SHORE_COST
	                    : cell->marks & TB_SITE_COURSE ? COURSE_COST
	                                                   : LEAST_WINDING_COST + WINDING_COST * fabsf(cell->winding);
	return ((1 + climb) * going + cut * (0.6f + TB_MIN(going, 2) + crest)) * (way % 2 ? TB_DIAGONAL : 1) +
	       (corners & TB_SITE_STREAM || (ashore && level_m < site->patch->level_m) ? CROSSING_COST : 0);
}

/* A stream may leave the changed cells for a few more, to find the water that it joins. */
static bool is_passable(const struct tb_site *site, uint32_t at)
{
	return tb_site_is_inner(site, at) &&
	       site->cells[at].out < site->radii + 2.5f * site->cell_m / site->patch->radius_m;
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
		if (may_end_in(site, stream, here))
			return at;
		const bool in_own_lake = here->marks & TB_SITE_LAKE && here->water_m == stream->pool_m;
		if (!is_passable(site, at) || (here->marks & TB_SITE_OPEN && !(here->marks & TB_SITE_WIDE) &&
		                               here->water_m > TB_MAX(stream->to.bed_m, stream->pool_m)))
			continue;
		for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
			const uint32_t next = tb_site_neighbour(site, at, way);
			struct tb_site_cell *const cell = &site->cells[next];
			if (cell->marks & TB_SITE_MET)
				continue;
			cell->from = at;
			cell->cells = TB_MIN(here->cells, TB_MAX(cell->height_m, cell->water_m));
			cell->cost =
				here->cost + (in_own_lake ? 0 : step_cost(site, at, way, lowest_m)) +
				((reach_in(site, here) || here->marks & TB_SITE_WIDE) && at != start ? CROSSING_COST
			                                                                             : 0);
			site->cells[met[(*count)++] = next].marks |= TB_SITE_MET;
			tb_heap_push(&site->heap, cell->cost, next);
		}
	}
	return TB_NO_CELL;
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
	return count;
}

bool tb_stream_may_end_in(const struct tb_site *site, const struct tb_reach *stream, uint32_t cell)
{
	return may_end_in(site, stream, &site->cells[cell]);
}

/* Where a stream passes the i-th cell of its path: toward its neighbours, which rounds the corners. */
static struct tb_vector node_at(const struct tb_site *site, float most_swing, const uint32_t *path, size_t count,
                                size_t i)
{
	static const float weights[] = {0.12f, 0.23f, 0.3f, 0.23f, 0.12f};
	const uint32_t hash = tb_mix32(site->hash + path[i]);
	struct tb_vector node = {JITTER * tb_chance(hash, 1), JITTER * tb_chance(hash, 2)};
	/* A way through cells keeps to eight directions, so it is swung from side to side, except at its ends. */
	const struct tb_vector first = tb_site_middle(site, path[TB_MAX(i, 2) - 2]),
			       last = tb_site_middle(site, path[TB_MIN(i + 2, count - 1)]);
	const struct tb_vector way = tb_heading(last.east - first.east, last.south - first.south);
	const float swing = (site->cells[path[i]].marks & TB_SITE_COURSE ? 0 : most_swing) *
	                    (float)TB_MIN(TB_MIN(i, count - 1 - i), 3) / 3 *
	                    (float)tb_sin(6 * site->cells[path[i]].fine + 0.75 * (double)(i % 42));
	node = (struct tb_vector){node.east + swing * way.south, node.south - swing * way.east};
	for (size_t n = 0; n < TB_COUNT(weights); n++) {
		const struct tb_vector other = tb_site_middle(site, path[TB_CLAMP(i + n, 2, count + 1) - 2]);
		node = (struct tb_vector){node.east + weights[n] * other.east, node.south + weights[n] * other.south};
	}
	return node;
}

static enum tb_status note_mouth(const struct tb_site *site, uint64_t river, const struct tb_reach *last,
                                 struct tb_error *error)
{
	struct tb_patch *const patch = site->patch;
	struct tb_moved_mouth *const mouths = realloc(patch->mouths, (patch->mouth_count + 1) * sizeof *mouths);
	if (!mouths)
		return TB_FAIL_MEMORY(error);
	patch->mouths = mouths;
	mouths[patch->mouth_count++] =
		(struct tb_moved_mouth){river,
	                                {patch->region.level - 1, tb_divide_floor(tb_reach_cell(last->x), 2),
	                                 tb_divide_floor(tb_reach_cell(last->y), 2)}};
	return TB_OK;
}

/* Whether a river goes on beyond the changed cells. */
static bool leaves(const struct tb_site *site, uint64_t river)
{
	for (const struct tb_reach *reach = site->old.list; reach < site->old.list + site->old.count; reach++) {
		const uint32_t from = tb_site_cell_of(site, reach->x, reach->y),
			       to = tb_site_cell_of(site, reach->x + reach->dx, reach->y + reach->dy);
		if (reach->river == river && tb_site_replaces(&site->cells[from]) && to != TB_NO_CELL &&
		    !tb_site_replaces(&site->cells[to]) && site->cells[to].reach != TB_NO_CELL &&
		    reach_in(site, &site->cells[to])->river == river)
			return true;
	}
	return false;
}

/* The next reach of a stream, from the end of the last. */
static struct tb_reach continued(const struct tb_site *site, const struct tb_reach *last, int64_t x, int64_t y,
                                 struct tb_reach_end to)
{
	struct tb_reach reach = *last;
	reach.x += last->dx;
	reach.y += last->dy;
	reach.dx = (int32_t)(x - reach.x);
	reach.dy = (int32_t)(y - reach.y);
	reach.from = last->to;
	reach.from.bed_m = TB_MAX(last->to.bed_m, last->pool_m);
	reach.to = to;
	reach.to.half_width_m = last->to.half_width_m;
	reach.pool_m = reach.ice = 0;
	reach.valley_m = TB_MIN(last->valley_m, WIDEST_VALLEY_CELLS * site->cell_m);
	reach.hash = tb_mix32(last->hash + 1);
	reach.flags &= TB_REACH_WET | TB_REACH_ARID;
	return reach;
}

/* Under a lake, a reach lies on the bottom. At the surface, the finer levels would build it a causeway. */
static struct tb_reach drowned(struct tb_reach reach, const struct tb_site_cell *from, const struct tb_site_cell *to)
{
	if (from->marks & to->marks & TB_SITE_OPEN && !(from->marks & TB_SITE_WIDE) &&
	    from->water_m >= reach.from.bed_m) {
		reach.from.bed_m = TB_MIN(reach.from.bed_m, from->height_m);
		reach.to.bed_m = TB_MIN(reach.to.bed_m, to->height_m);
		reach.pool_m = from->water_m;
	}
	return reach;
}

enum tb_status tb_stream_lay(struct tb_site *site, struct tb_reach stream, const uint32_t *path, size_t count,
                             struct tb_error *error)
{
	const struct tb_box box = site->patch->region.box;
	const struct tb_site_cell end = site->cells[path[count - 1]];
	const struct tb_reach trunk = is_afloat(site, &stream, &site->cells[path[count - 1]]) || end.reach == TB_NO_CELL
	                                      ? (struct tb_reach){0}
	                                      : *reach_in(site, &end);
	const bool joins = trunk.area_m2 > 0;
	const float top_m = TB_MAX(stream.to.bed_m, stream.pool_m);
	const float end_m = joins                         ? TB_MAX(trunk.from.bed_m, trunk.pool_m)
	                    : !(end.marks & TB_SITE_OPEN) ? end.height_m
	                    : end.water_m > 0             ? end.water_m
	                                                  : SEA_BED_M;
	const float fall_m = TB_MIN(LEAST_FALL * TB_MAX(top_m - end_m, 0) / (float)count, AMPLE_SLOPE * site->cell_m);
	/* A river cannot bend within its own width. */
	const float swing = SWING_CELLS * TB_MAX(1 - 1.5f * stream.to.half_width_m / site->cell_m, 0);
	/* A path of one cell still needs a reach, from where the stream is to the node that it joins. */
	for (size_t i = count > 1; i < count; i++) {
		const size_t rest = count - 1 - i;
		const struct tb_vector node = node_at(site, swing, path, count, i),
				       before = node_at(site, swing, path, count, i - (i > 0)),
				       after = node_at(site, swing, path, count, i + (rest > 0));
		const float wished_m =
			TB_MIN(TB_MAX(stream.to.bed_m, stream.pool_m) - fall_m, site->cells[path[i]].height_m);
		const struct tb_reach_end to = {tb_heading(after.east - before.east, after.south - before.south),
		                                rest ? TB_MAX(wished_m, end_m + fall_m * (float)rest) : end_m, 0, 0};
		stream = joins && rest == 0
		                 ? continued(site, &stream, trunk.x, trunk.y, to)
		                 : continued(site, &stream,
		                             box.col * TB_REACH_UNITS + (int64_t)(node.east * TB_REACH_UNITS),
		                             box.row * TB_REACH_UNITS + (int64_t)(node.south * TB_REACH_UNITS), to);
		if (joins && rest == 0 && trunk.river == stream.river && is_wet(&stream))
			stream.to = trunk.from;
		else if (joins && rest == 0)
			tb_reach_join(&stream, trunk.from.heading);
		struct tb_site_cell *const cell = &site->cells[path[i - (i > 0)]];
		if (i > 0 && !(cell->marks & (TB_SITE_STREAM | TB_SITE_OPEN))) {
			cell->marks |= TB_SITE_STREAM | (is_wet(&stream) ? TB_SITE_WET : 0);
			cell->reach = (uint32_t)site->patch->narrow.count;
			cell->height_m = stream.from.bed_m;
		}
		const struct tb_reach laid = drowned(stream, cell, &site->cells[path[i]]);
		TB_TRY(tb_reaches_append(&site->patch->narrow, &site->new_room, &laid, error));
	}
	return is_wet(&stream) && trunk.river != stream.river && !leaves(site, stream.river)
	               ? note_mouth(site, stream.river, &stream, error)
	               : TB_OK;
}

struct tb_reach tb_stream_spring(const struct tb_site *site, uint32_t cell, float bed_m, struct tb_catchment catchment,
                                 bool wet)
{
	const struct tb_region region = site->patch->region;
	const struct tb_vector at = tb_site_middle(site, cell);
	const int64_t col = region.box.col + (int64_t)at.east, row = region.box.row + (int64_t)at.south;
	/* Only the arms of deltas are other branches, and they are of level 0. So this number is no other river's. */
	const uint64_t river = wet ? tb_river_id(&site->world->macro,
	                                         (struct tb_river_cell){region.level - 1, tb_divide_floor(col, 2),
	                                                                tb_divide_floor(row, 2)},
	                                         TB_BRANCH_RIGHT_ARM)
	                           : 0;
	struct tb_reach spring = {col * TB_REACH_UNITS,
	                          row * TB_REACH_UNITS,
	                          .from = {{0, 0}, bed_m, 0, 0},
	                          .to = {{0, 0}, bed_m, 0, 0},
	                          .hash = tb_mix32(site->hash + cell),
	                          .flags = wet ? TB_REACH_WET : 0,
	                          .river = river};
	tb_reach_size(&spring, catchment, site->cell_m, &site->world->recipe);
	return spring;
}
