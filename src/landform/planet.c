/*
 * planet.c - gives the graded valleys of the macro drainage a history.
 *
 * Ice has deepened some, the crust has sagged under others, rivers have built out from their mouths,
 * and volcanoes stand in their way. Draining the result anew gives the fjords and the great lakes.
 */
#include "landform/planet.h"

#include "base/exact_math.h"
#include "coast/coast.h"
#include "erosion/drainage.h"
#include "erosion/slope_law.h"
#include "landform/country.h"
#include "landform/guide.h"
#include "landform/mouths.h"
#include "landform/volcano.h"

#include <math.h>
#include <string.h>

#define BOX_ROWS 64
#define BOX_COLS 192

/* In macro cells. One pattern makes ice dig deeper here than there, and the peaks of the other are sagging basins. */
static const struct tb_pattern scour_pattern = {TB_STAGE_SCOUR, TB_NOISE_SIMPLEX, .wavelength = 11, .octaves = 1};
static const struct tb_pattern sag_pattern = {TB_STAGE_SAGS, TB_NOISE_SIMPLEX, 34, 3, 0.55, 2.3};

/* Ice deepens a valley that drains between these numbers of cells, by a fraction of its height and by the country's
 * slope. */
#define LEAST_TRUNK_LOG2 1.8f
#define FULL_TRUNK_LOG2 2.8f
#define SCOURED_FRACTION 0.5f
#define SCOURED_CELLS 0.7f
#define MOST_SCOUR_CELLS 0.09f

/* A sag begins at this value of its pattern with --lakes 1, and at that with 0. Its depth is in the country's slope. */
#define FIRST_SAG 0.3f
#define LAST_SAG 0.75f
#define SAG_CELLS 4.5f

/* Near the shore the sea is at least this fraction as deep as the land is high, and deepens by this slope. */
#define SEA_MIRROR 0.45f
#define DEPTH_KEPT 0.7f /* from one cell to the next */
#define SHELF_SLOPE 0.0012f
/* The shore's move, in macro cells, from the least granularity to the most. */
#define GRANULARITY_CELLS 1.5f

/* Beds that dip between this and twice this stand out as ridges a few kilometres apart. */
#define LEAST_RIDGE_DIP 0.33f

/* The steepest that the river at home may be, and about the steepest rise from it to the cells around. */
#define HOME_SLOPE 0.006f
#define HOME_SIDE_SLOPE 0.14f
#define HOME_SIDE_VARIETY 0.1f
#define HOME_VALLEY_M 950.0f /* the half-width of its floor */

struct shaping {
	const struct tb_world *world;
	struct tb_watershed *shed;
	float cell_m;
};

/* What one box of cells is shaped by. */
struct causes {
	struct tb_reading country, shore, geology;
	struct tb_field scour, sag, home;
};

static float at(struct tb_field field, size_t x, size_t y)
{
	return tb_field_row(field, y)[x];
}

/* Whether the beds keep one strike, and a dip that gives ridges, over the 5 x 5 cells around. */
static bool dips_evenly(struct tb_field datum, float cell_m, size_t x, size_t y)
{
	if (x < 2 || y < 2 || x + 2 >= datum.cols || y + 2 >= datum.rows)
		return false;
	const float here = at(datum, x, y), east = at(datum, x + 2, y) - here, west = at(datum, x - 2, y) - here;
	const float south = at(datum, x, y + 2) - here, north = at(datum, x, y - 2) - here;
	const float rise_m = tb_length(east - west, south - north), dip = rise_m / (4 * cell_m);
	return dip > LEAST_RIDGE_DIP && dip < 2 * LEAST_RIDGE_DIP &&
	       tb_length(east + west, south + north) < 0.06f * rise_m;
}

/* Tells the finders where to look. */
static uint16_t marks_at(const struct causes *c, float cell_m, float height_m, size_t x, size_t y)
{
	const bool canyon = at(c->geology.planes[TB_GEOLOGY_PLATEAU], x, y) > 0.8f &&
	                    height_m < 0.55f * at(c->geology.planes[TB_GEOLOGY_CAP], x, y);
	const bool folds = at(c->country.planes[TB_COUNTRY_BEDS], x, y) > 0.98f &&
	                   at(c->country.planes[TB_COUNTRY_ICE], x, y) < 0.2f &&
	                   dips_evenly(c->country.planes[TB_COUNTRY_DATUM], cell_m, x, y);
	return (at(c->country.planes[TB_COUNTRY_SAND], x, y) > 0.7f ? TB_SHED_SAND : 0) |
	       (canyon ? TB_SHED_CANYON : 0) | (folds ? TB_SHED_FOLDS : 0);
}

static float shape_cell(const struct shaping *s, const struct causes *c, size_t cell, size_t x, size_t y)
{
	const struct tb_recipe *const recipe = &s->world->recipe;
	const float inland_m = at(c->shore.planes[TB_SHORE_DISTANCE], x, y) +
	                       ((float)recipe->coast.granularity - 0.5f) * GRANULARITY_CELLS * s->cell_m;
	if (inland_m <= 0)
		return TB_MAX(SHELF_SLOPE * inland_m, TB_SHED_SEA_M) - 1;
	const float slope = at(c->country.planes[TB_COUNTRY_VIGOUR], x, y),
		    away = 1 - tb_ramp(at(c->home, x, y), 0.7f, 0.9f);
	const float drained_log2 = s->world->basins.flow[cell] - tb_rough_log2(s->cell_m * s->cell_m),
		    scour = at(c->scour, x, y);
	const float lakes = (float)recipe->landforms.lakes, first_sag = LAST_SAG + (FIRST_SAG - LAST_SAG) * lakes;
	float height_m = TB_MAX(s->world->basins.height[cell], 0.5f);
	height_m -= TB_MIN(TB_MAX(at(c->sag, x, y) - first_sag, 0) * SAG_CELLS * s->cell_m * (slope + 0.01f),
	                   0.8f * height_m) *
	            away * TB_MIN(8 * lakes, 1);
	const float dug_m =
		(SCOURED_FRACTION * height_m + TB_MIN(SCOURED_CELLS * slope, MOST_SCOUR_CELLS) * s->cell_m) *
		(0.85f + 0.7f * lakes * scour);
	height_m -= dug_m * s->shed->ice[cell] * tb_ramp(drained_log2, LEAST_TRUNK_LOG2, FULL_TRUNK_LOG2) * away;
	s->shed->marks[cell] |= height_m < 0 ? TB_SHED_FJORD : 0;
	return height_m;
}

static enum tb_status shape_box(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	const struct shaping *const s = context;
	const struct tb_world *const world = s->world;
	const size_t cols = s->shed->shape.cols, across = tb_groups(cols, BOX_COLS), col = task % across * BOX_COLS,
		     row = task / across * BOX_ROWS;
	const struct tb_region region = {0,
	                                 {(int64_t)col, (int64_t)row - TB_BASIN_MARGIN, TB_MIN(BOX_COLS, cols - col),
	                                  TB_MIN(BOX_ROWS, s->shed->shape.rows - row)}};
	const struct tb_window window = tb_region_window(world, region, &worker->scratch);
	struct causes c = {.shore = {&tb_pyramid_shore, 1u << TB_SHORE_DISTANCE, {{0}}}};
	TB_TRY(tb_pyramid_read(world, &c.shore, region, worker, error));
	c.geology = (struct tb_reading){&tb_pyramid_geology, 1u << TB_GEOLOGY_PLATEAU | 1u << TB_GEOLOGY_CAP, {{0}}};
	TB_TRY(tb_pyramid_read(world, &c.geology, region, worker, error));
	TB_TRY(tb_pyramid_country.fill(world, region, c.country.planes, worker, error));
	c.scour = tb_level_compute_noise(world, 0, scour_pattern, &window, worker);
	c.sag = tb_level_compute_noise(world, 0, sag_pattern, &window, worker);
	c.home = tb_world_compute_origin_bias(world, &window, &worker->scratch);
	const struct tb_field height = c.sag;
	for (size_t y = 0; y < window.rows; y++) {
		for (size_t x = 0, cell = (row + y) * cols + col; x < window.cols; x++, cell++) {
			s->shed->ice[cell] = at(c.country.planes[TB_COUNTRY_ICE], x, y);
			s->shed->runoff[cell] = at(c.country.planes[TB_COUNTRY_RUNOFF], x, y);
			s->shed->marks[cell] = marks_at(&c, s->cell_m, world->basins.height[cell], x, y);
			tb_field_row(height, y)[x] = shape_cell(s, &c, cell, x, y);
		}
	}
	TB_TRY(TB_KERNEL_FOR(worker->isa, tb_guide_volcanoes)(world, region, height, worker, error));
	for (size_t y = 0; y < window.rows; y++)
		memcpy(s->shed->height + (row + y) * cols + col, tb_field_row(height, y), window.cols * sizeof(float));
	return TB_OK;
}

/* Deep water off a steep shore goes on outward, or it would be a moat around a shallow middle. */
static void spread_depths(struct tb_watershed *shed)
{
	const size_t cols = shed->shape.cols, inner = cols * (shed->shape.rows - 2);
	for (size_t i = 0; i < 2 * inner; i++) {
		const size_t cell = cols + (i < inner ? i : 2 * inner - 1 - i);
		if (shed->height[cell] >= 0 || shed->marks[cell] & TB_SHED_ESTUARY)
			continue;
		for (unsigned way = 0; way < TB_DIRECTIONS; way += 2) {
			const size_t other = tb_watershed_neighbour(shed, cell, way);
			if (!(shed->marks[other] & TB_SHED_FJORD))
				shed->height[cell] = TB_MIN(shed->height[cell], DEPTH_KEPT * shed->height[other]);
		}
	}
}

/* Steep land falls into deep water, so that interpolation finds the shore between the two. */
static void shape_shores(const struct shaping *s)
{
	struct tb_watershed *const shed = s->shed;
	const size_t cols = shed->shape.cols, total = cols * shed->shape.rows;
	for (size_t cell = cols; cell + cols < total; cell++) {
		if (shed->height[cell] <= 0)
			continue;
		const size_t sides[] = {cell - cols, cell + cols, tb_watershed_step(shed, cell, 1, 0),
		                        tb_watershed_step(shed, cell, -1, 0)};
		for (size_t i = 0; i < TB_COUNT(sides); i++)
			if (shed->height[sides[i]] < 0 &&
			    !((shed->marks[cell] | shed->marks[sides[i]]) & (TB_SHED_DELTA | TB_SHED_ESTUARY)))
				shed->height[sides[i]] =
					TB_MIN(shed->height[sides[i]],
				               -TB_MIN(SEA_MIRROR * shed->height[cell], 0.06f * s->cell_m));
	}
}

/* Leads a gentle river through the first macro cell, so that the first bake has water and ground to build on. */
static void grade_home(const struct shaping *s)
{
	struct tb_watershed *const shed = s->shed;
	const size_t home = (s->world->macro.origin_row + TB_BASIN_MARGIN) * shed->shape.cols + shed->shape.cols / 2;
	if (shed->height[home] <= 0)
		return;
	size_t chain[32], count = 0;
	for (unsigned way = 0; way < TB_DIRECTIONS && count == 0; way++) {
		/* The cell upstream lies as nearly opposite the one downstream as may be. */
		const unsigned back = (s->world->basins.receiver[home] + 4u + (way % 2 ? 8 - (way + 1) / 2 : way / 2)) %
		                      TB_DIRECTIONS;
		const size_t other = tb_watershed_neighbour(shed, home, back);
		if (shed->height[other] > 0)
			chain[count++] = other;
	}
	for (size_t cell = home; count < TB_COUNT(chain) && shed->height[cell] > 0;
	     cell = tb_watershed_neighbour(shed, cell, s->world->basins.receiver[cell]))
		chain[count++] = cell;
	shed->marks[chain[0]] |= TB_SHED_HOME;
	shed->marks[home] |= TB_SHED_HOME;
	shed->home_valley_m =
		TB_MIN(HOME_VALLEY_M, s->cell_m) * (float)TB_MIN(s->world->recipe.erosion.valley_width, 1.5);
	float below_m = count < TB_COUNT(chain) ? 0 : shed->height[chain[count - 1]];
	while (count-- > 0)
		below_m = shed->height[chain[count]] =
			TB_MIN(shed->height[chain[count]], below_m + HOME_SLOPE * s->cell_m);
	/* Its sides differ: some are hills and some mountains. */
	for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
		float *const side_m = &shed->height[tb_watershed_neighbour(shed, home, way)];
		const float chance = tb_chance((uint32_t)tb_stage_seed(&s->world->recipe, TB_STAGE_RELIEF), way);
		*side_m = TB_MIN(*side_m,
		                 shed->height[home] + s->cell_m * (HOME_SIDE_SLOPE + HOME_SIDE_VARIETY * chance));
	}
}

enum tb_status tb_planet_open(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	TB_TRY(tb_watershed_create(world, error));
	TB_TRY(tb_volcanoes_place(world, pool->workers, error));
	struct shaping shaping = {world, world->watershed, (float)tb_level_cell_m(world, 0)};
	const struct tb_macro_grid *const shape = &shaping.shed->shape;
	TB_TRY(tb_thread_pool_run(pool, tb_groups(shape->cols, BOX_COLS) * tb_groups(shape->rows, BOX_ROWS), shape_box,
	                          &shaping, error));
	grade_home(&shaping);
	tb_mouths_shape(world);
	shape_shores(&shaping);
	spread_depths(shaping.shed);
	return tb_watershed_drain(world, error);
}
