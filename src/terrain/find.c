/* find.c - walks the likely squares of a world from near to far, and looks at each. */
#include "terrain/find.h"

#include "base/heap.h"
#include "base/integer.h"
#include "terrain/find_tract.h"
#include "terrain/terrain.h"
#include "water/watershed.h"

#include <math.h>
#include <stdlib.h>

/* The wide view covers a square, and the close one a few of its samples, at 1 m. */
#define CLOSE_SIDE 128

/* Squares that are looked at together. It is fixed, so that the threads do not change what is found. */
#define BATCH 8
/* After so many squares in a row without a place, the world is taken to have no more. */
#define MOST_MISSES 1000

#define SQUARE_UM (TB_FIND_SQUARE_M * TB_UM_PER_M)

const struct tb_finder *const tb_finders[] = {&tb_find_beach,  &tb_find_cliff,   &tb_find_bay,     &tb_find_island,
                                              &tb_find_shore,  &tb_find_peak,    &tb_find_valley,  &tb_find_plain,
                                              &tb_find_river,  &tb_find_site,    &tb_find_lake,    &tb_find_fjord,
                                              &tb_find_trough, &tb_find_volcano, &tb_find_dunes,   &tb_find_canyon,
                                              &tb_find_ridges, &tb_find_delta,   &tb_find_estuary, NULL};

struct search {
	const struct tb_world *world;
	const struct tb_finder *finder;
	struct tb_point near;
	struct tb_squares squares; /* on a planet, only their step and side */
	struct tb_heap cells;      /* the likely macro cells, or a tract's squares, by distance */
	size_t batched;
	struct tb_point places[BATCH]; /* the middle of a square, and then the place in it */
	bool found[BATCH];
};

static bool is_within(const struct search *search, int64_t x_um, int64_t y_um)
{
	const struct tb_rect rect = search->squares.rect;
	return !search->world->tract || (x_um >= rect.x_um && x_um <= rect.x_um + rect.width_um && y_um >= rect.y_um &&
	                                 y_um <= rect.y_um + rect.height_um);
}

/* Moves *place to the best sample of a square around it, if there is one. */
static enum tb_status move_to_best(const struct search *search, bool wide, struct tb_point *place, bool *found,
                                   struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_finder *const finder = search->finder;
	const int wide_step_m = search->squares.step_m;
	struct tb_search_window view = {search->world, .step_m = wide ? wide_step_m : TB_MAX(finder->close_step_m, 1),
	                                .scale = (float)wide_step_m / TB_WIDE_STEP_M};
	const size_t margin = wide ? TB_WIDE_MARGIN : TB_CLOSE_MARGIN,
		     side = wide ? (size_t)(search->squares.side_um / TB_UM_PER_M / wide_step_m) : CLOSE_SIDE;
	const struct tb_grid grid = {.corner = *place, .span_um = view.step_m * TB_UM_PER_M, .divisions = 1};
	const struct tb_box box = {-(int64_t)side / 2, -(int64_t)side / 2, side, side};
	const struct tb_query query = {tb_window_compute(&worker->scratch, &grid, tb_box_grown(box, margin)),
	                               view.step_m, finder->wanted | (search->world->tract ? TB_CURRENT_FIELDS : 0)};
	TB_TRY(tb_world_fill(search->world, &query, &view.ground, worker, error));

	struct tb_spot best = {0, 0};
	float best_score = 0;
	for (size_t y = margin; y < margin + side; y++) {
		for (size_t x = margin; x < margin + side; x++) {
			const float score = (wide ? finder->wide : finder->close)(&view, (struct tb_spot){x, y});
			if (score > best_score && is_within(search, query.window.x_um[x], query.window.y_um[y])) {
				best = (struct tb_spot){x, y};
				best_score = score;
			}
		}
	}
	*found = best_score > 0 && (!wide || !finder->confirm || finder->confirm(&view, best, &worker->scratch));
	*place = (struct tb_point){query.window.x_um[best.x], query.window.y_um[best.y]};
	return TB_OK;
}

static enum tb_status view_at_square(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	struct search *const search = context;
	TB_TRY(move_to_best(search, true, &search->places[task], &search->found[task], worker, error));
	return search->found[task]
	               ? move_to_best(search, false, &search->places[task], &search->found[task], worker, error)
	               : TB_OK;
}

/* The centre of a cell, in the copy of the wrapping world that is nearest, short of the limit for coordinates. */
static struct tb_point cell_centre(const struct search *search, uint32_t cell)
{
	const struct tb_macro_grid *const macro = &search->world->macro;
	const struct tb_grid grid = tb_macro_grid_at_level(macro, 0);
	const int64_t width_um = tb_world_width_um(search->world),
		      room_um = TB_MAX_COORDINATE_UM - 4 * SQUARE_UM - macro->cell_um;
	const int64_t west_um = TB_CLAMP(search->near.x_um - width_um / 2, -room_um, room_um - width_um);
	const int64_t x_um = grid.corner.x_um + tb_grid_sample_um(&grid, (int64_t)(cell % macro->cols));
	return (struct tb_point){west_um + tb_wrap(x_um - west_um, width_um),
	                         grid.corner.y_um + tb_grid_sample_um(&grid, (int64_t)(cell / macro->cols))};
}

static bool has_volcano(const struct tb_world *world, uint32_t cell)
{
	const struct tb_watershed *const shed = world->watershed;
	for (const struct tb_volcano *volcano = shed->volcanoes; volcano < shed->volcanoes + shed->volcano_count;
	     volcano++)
		if (tb_reach_cell(volcano->y) * (int64_t)world->macro.cols + tb_reach_cell(volcano->x) == cell)
			return true;
	return false;
}

/* Macro cells much smaller than a square say too little about it. */
static bool is_promising(const struct search *search, uint32_t cell)
{
	const struct tb_world *const world = search->world;
	const struct tb_basins *const basins = &world->basins;
	const struct tb_watershed *const shed = world->watershed;
	if (!search->finder->promising || (shed ? world->macro.cell_um < SQUARE_UM / 2 : !basins->memory))
		return true;
	const struct tb_macro_grid *const shape = shed ? &shed->shape : &basins->shape;
	const float *const heights = shed ? shed->height : basins->height;
	const uint32_t own = cell + (uint32_t)shape->cols * TB_BASIN_MARGIN;
	struct tb_prospect prospect = {.heights = {heights[own], heights[own]},
	                               .flow = shed ? tb_rough_log2(shed->area_m2[own] + 1) : basins->flow[own]};
	uint32_t neighbours[8];
	for (size_t i = tb_macro_grid_neighbours(shape, own, neighbours); i-- > 0;)
		prospect.heights = (struct tb_range){TB_MIN(prospect.heights.min, heights[neighbours[i]]),
		                                     TB_MAX(prospect.heights.max, heights[neighbours[i]])};
	if (shed) {
		prospect.ice = shed->ice[own];
		prospect.marks = shed->marks[own];
		prospect.volcano = search->finder == &tb_find_volcano && has_volcano(world, cell);
	}
	return search->finder->promising(&prospect);
}

static void queue(struct search *search, uint32_t item, struct tb_point centre)
{
	const double east = tb_metres(centre.x_um - search->near.x_um),
		     south = tb_metres(centre.y_um - search->near.y_um);
	tb_heap_push(&search->cells, (float)sqrt(east * east + south * south), item);
}

static void queue_likely_squares(struct search *search)
{
	for (uint32_t square = 0; square < search->squares.cols * search->squares.rows; square++) {
		const struct tb_range heights = tb_squares_heights(&search->squares, square, search->world);
		if (heights.max > 0 && (heights.min <= 0 || !search->finder->coastal))
			queue(search, square, tb_squares_middle(&search->squares, square));
	}
}

static void queue_likely_cells(struct search *search, uint8_t *marked, uint8_t *likely)
{
	const struct tb_macro_grid *const macro = &search->world->macro;
	const size_t total = macro->cols * macro->rows;
	for (size_t i = 0; i < total; i++)
		marked[i] = macro->cells[i] >= (search->finder->coastal ? TB_CELL_COAST : TB_CELL_LAND);
	/* The sea may have flooded valleys of the new land far from the macro grid's coast. */
	const struct tb_watershed *const shed = search->world->watershed;
	for (size_t i = 0; shed && search->finder->coastal && i < total; i++)
		marked[i] |= macro->cells[i] == TB_CELL_LAND && shed->height[i + TB_BASIN_MARGIN * macro->cols] <= 0;
	tb_macro_grid_spread(macro, marked, search->finder->coastal ? 2 : 0, likely);
	for (uint32_t cell = 0; cell < total; cell++)
		if (likely[cell] && is_promising(search, cell))
			queue(search, cell, cell_centre(search, cell));
}

/* In a macro cell larger than a square, closes in on the shore. */
static enum tb_status settle_in_cell(const struct search *search, struct tb_point *centre, struct tb_worker *worker,
                                     struct tb_error *error)
{
	enum { SIDE = 16 };
	for (int64_t span_um = search->world->macro.cell_um; span_um > SQUARE_UM; span_um /= SIDE / 4) {
		const size_t mark = worker->scratch.used;
		const struct tb_grid grid = {
			.kind = TB_GRID_CELL, .corner = *centre, .span_um = span_um, .divisions = SIDE};
		const struct tb_query query = {
			tb_window_compute(&worker->scratch, &grid, (struct tb_box){-SIDE / 2, -SIDE / 2, SIDE, SIDE}),
			tb_metres(span_um) / SIDE, TB_WANT(DISTANCE)};
		struct tb_ground ground;
		TB_TRY(tb_world_fill(search->world, &query, &ground, worker, error));
		float least = INFINITY;
		for (size_t i = 0; i < SIDE * SIDE; i++) {
			const float distance =
				fabsf(tb_field_row(ground.fields[TB_GROUND_DISTANCE], i / SIDE)[i % SIDE]);
			if (distance < least)
				*centre = (struct tb_point){query.window.x_um[i % SIDE], query.window.y_um[i / SIDE]};
			least = TB_MIN(least, distance);
		}
		tb_scratch_rewind(&worker->scratch, mark);
	}
	return TB_OK;
}

static int64_t square_middle(int64_t um)
{
	return um - tb_wrap(um, SQUARE_UM) + SQUARE_UM / 2;
}

/* Of macro cells smaller than a square, only the one under its middle stands for it. */
static enum tb_status fill_batch(struct search *search, struct tb_worker *worker, struct tb_error *error)
{
	const int64_t half_um = search->world->macro.cell_um / 2;
	for (search->batched = 0; search->batched < BATCH && search->cells.count > 0;) {
		const uint32_t item = tb_heap_pop(&search->cells);
		if (search->world->tract) {
			search->places[search->batched++] = tb_squares_middle(&search->squares, item);
			continue;
		}
		struct tb_point centre = cell_centre(search, item);
		if (search->finder->coastal)
			TB_TRY(settle_in_cell(search, &centre, worker, error));
		const struct tb_point middle = {square_middle(centre.x_um), square_middle(centre.y_um)};
		const int64_t east_um = middle.x_um - centre.x_um, south_um = middle.y_um - centre.y_um;
		if (TB_MIN(east_um, south_um) > -half_um && TB_MAX(east_um, south_um) <= half_um)
			search->places[search->batched++] = middle;
	}
	return TB_OK;
}

/* One island or summit may be the best of two squares. */
static bool is_new(struct tb_point place, const struct tb_point *places, size_t count, int64_t apart_um)
{
	for (size_t i = 0; i < count; i++)
		if (llabs(places[i].x_um - place.x_um) < apart_um && llabs(places[i].y_um - place.y_um) < apart_um)
			return false;
	return true;
}

static enum tb_status walk(struct search *search, struct tb_point *places, size_t *count, struct tb_thread_pool *pool,
                           struct tb_error *error)
{
	const size_t wanted = *count;
	*count = 0;
	for (size_t misses = 0; *count < wanted && misses < MOST_MISSES && search->cells.count > 0;) {
		TB_TRY(fill_batch(search, pool->workers, error));
		TB_TRY(tb_thread_pool_run(pool, search->batched, view_at_square, search, error));
		for (size_t i = 0; i < search->batched && *count < wanted; i++) {
			const bool fresh = search->found[i] &&
			                   is_new(search->places[i], places, *count, search->squares.side_um / 4);
			if (fresh)
				places[(*count)++] = search->places[i];
			misses = fresh ? 0 : misses + 1;
		}
	}
	return TB_OK;
}

enum tb_status tb_find(const struct tb_world *world, const struct tb_finder *finder, struct tb_point near,
                       struct tb_point *places, size_t *count, struct tb_thread_pool *pool, struct tb_error *error)
{
	const struct tb_squares squares = world->tract
	                                          ? tb_squares_of_tract(&world->recipe)
	                                          : (struct tb_squares){.step_m = TB_WIDE_STEP_M, .side_um = SQUARE_UM};
	const size_t total = world->tract ? squares.cols * squares.rows : world->macro.cols * world->macro.rows;
	uint64_t *const entries = malloc(total * sizeof *entries);
	uint8_t *const marks = calloc(2, total);
	enum tb_status status = entries && marks ? TB_OK : TB_FAIL_MEMORY(error);
	if (status == TB_OK) {
		struct search search = {world, finder, near, squares, .cells = {entries, 0}};
		if (world->tract)
			queue_likely_squares(&search);
		else
			queue_likely_cells(&search, marks, marks + total);
		status = walk(&search, places, count, pool, error);
	}
	free(entries);
	free(marks);
	return status;
}
