/* import.c - from a user's heights to a drained tract: its ground, the land around it, its lakes and its beds. */
#include "tract/import.h"

#include "io/number.h"
#include "tract/breach.h"
#include "tract/source.h"
#include "tract/tract.h"

#include <math.h>

/* Around the image the ground goes on for some cells, and then falls to the sea at about this slope. */
#define LEVEL_CELLS 3
#define LEAST_APRON_CELLS 16
#define MOST_APRON_CELLS 96
#define APRON_SLOPE 0.3
#define APRON_TILT 0.002f
#define OPEN_SEA_CELLS 3
_Static_assert(TB_MOST_SOURCE_SIDE + 2 * (LEVEL_CELLS + MOST_APRON_CELLS + OPEN_SEA_CELLS) <= TB_MAX_GRID_COLS,
               "the widest source must fit a macro grid");

/* A stream lies below its cell's mean by these fractions of the ground's bend across it, and of its fall. */
#define BEND_INCISION 0.16f
#define FALL_INCISION 0.05f
/* The depth of level water, in cells and at most. A shallower hollow than the next figure, in cells, is no lake. */
#define STILL_DEPTH_CELLS 0.03f
#define MOST_STILL_DEPTH_M 12.0f
#define LEAST_HOLLOW_CELLS 0.02f
#define SILL_RELIEF 0.8f

/* A stream that drains less than both is left to the first level, whose cells place it better. */
#define LEAST_RIVER_CELLS 16
#define SURE_RIVER_M2 250000.0f

#define STATURE 0.3
/* Of the range: in cells, but no more than that fraction of the relief; and in metres for boulders and beds. */
#define HEADROOM_CELLS 0.6
#define HEADROOM_RELIEF 0.25
#define LEAST_HEADROOM_M 8

enum tb_status tb_import_settle(struct tb_recipe *recipe, struct tb_error *error)
{
	const struct tb_imported *const image = &recipe->imported;
	struct tb_tract_recipe *const tract = &recipe->tract;
	const int64_t pixel_um = TB_MAX(image->step_x_um, image->step_y_um);
	tract->cell_um = TB_MAX(TB_MAX(tract->erode_um, pixel_um), TB_LEAST_ERODE_M * TB_UM_PER_M);
	tract->stature = STATURE * tract->strength;
	tract->rainfall = tract->lapse_gain = 1;
	if (image->highest_m > TB_MOST_SOURCE_M || image->lowest_m < -TB_MOST_SOURCE_M)
		return TB_REFUSE(error, "the heights run from %g to %g m; the limit is +-%d m", (double)image->lowest_m,
		                 (double)image->highest_m, TB_MOST_SOURCE_M);
	if (tract->cell_um > TB_MOST_ERODE_M * TB_UM_PER_M)
		return TB_REFUSE(error, "the pixels are %s m apart; the limit is %d m",
		                 tb_number_millionths_text(pixel_um).text, TB_MOST_ERODE_M);
	const struct tb_size size = tb_source_size(recipe);
	if (size.cols > TB_MOST_SOURCE_SIDE || size.rows > TB_MOST_SOURCE_SIDE ||
	    size.cols * size.rows > TB_MOST_SOURCE_CELLS)
		return TB_REFUSE(error,
		                 "the heightmap spans %lld by %lld cells of %s m; the limit is 8448 by 8448, or as "
		                 "many with sides up to %d; give a larger length, or crop it",
		                 (long long)size.cols, (long long)size.rows,
		                 tb_number_millionths_text(tract->cell_um).text, TB_MOST_SOURCE_SIDE);
	return TB_OK;
}

double tb_import_headroom_m(const struct tb_recipe *recipe)
{
	const double relief_m = recipe->imported.highest_m - TB_MAX(recipe->imported.lowest_m, 0);
	return ceil(LEAST_HEADROOM_M +
	            TB_MAX(recipe->tract.strength, 1) * TB_MIN(HEADROOM_CELLS * tb_metres(recipe->tract.cell_um),
	                                                       HEADROOM_RELIEF * TB_MAX(relief_m, 0)));
}

double tb_import_depth_m(const struct tb_recipe *recipe)
{
	return TB_MAX(-floorf(recipe->imported.lowest_m), TB_TRACT_SEA_M) + LEAST_HEADROOM_M;
}

static size_t margin_cells(const struct tb_recipe *recipe)
{
	const double apron = recipe->imported.highest_m / (APRON_SLOPE * tb_metres(recipe->tract.cell_um));
	return LEVEL_CELLS + (size_t)TB_CLAMP(apron, LEAST_APRON_CELLS, MOST_APRON_CELLS) + OPEN_SEA_CELLS;
}

enum tb_status tb_import_lay_out(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	(void)pool;
	const struct tb_imported *const image = &world->recipe.imported;
	const struct tb_size size = tb_source_size(&world->recipe);
	const int64_t margin = (int64_t)margin_cells(&world->recipe), margin_um = margin * world->recipe.tract.cell_um;
	const struct tb_point corner = {image->origin.x_um - image->step_x_um / 2 - margin_um,
	                                image->origin.y_um - image->step_y_um / 2 - margin_um};
	return tb_tract_create(world, (struct tb_size){size.cols + 2 * margin, size.rows + 2 * margin}, corner, false,
	                       error);
}

/* Continues the edges of the image outward, and marks its level water. */
static void surround(const struct tb_world *world, const struct tb_source_cells *cells, size_t margin)
{
	struct tb_watershed *const shed = world->watershed;
	const float apron = (float)(margin - LEVEL_CELLS - OPEN_SEA_CELLS),
		    tilt_m = APRON_TILT * (float)tb_level_cell_m(world, 0);
	for (size_t row = 0; row < world->macro.rows; row++) {
		for (size_t col = 0; col < world->macro.cols; col++) {
			const size_t x = TB_CLAMP(col, margin, margin + cells->height.cols - 1),
				     y = TB_CLAMP(row, margin, margin + cells->height.rows - 1);
			const size_t cell = tb_tract_cell(shed, col, row);
			const float out = tb_length((float)col - (float)x, (float)row - (float)y),
				    gone = TB_MAX(out - LEVEL_CELLS, 0);
			const float edge_m = tb_field_row(cells->height, y - margin)[x - margin];
			const bool water =
				cells->kinds[(y - margin) * cells->height.cols + x - margin] & TB_SOURCE_WATER;
			const float fallen_m =
				edge_m * (1 - gone * gone / (apron * apron)) - tilt_m * (water ? gone : out);
			world->tract->ground[cell] = edge_m <= 0 ? edge_m
			                             : gone > 0  ? TB_MAX(fallen_m, 0)
			                                         : TB_MAX(fallen_m, 0.5f * edge_m);
			shed->marks[cell] = water && out < LEVEL_CELLS - 1 ? TB_SHED_STILL : 0;
		}
	}
}

/* A cell's mean lies above the bottom of the valley in it. Beside level water, it must hold that in. */
static float bed_at(const struct tb_watershed *shed, size_t cell, float strength)
{
	const float here_m = shed->ground[cell];
	float bend_m = 0, fall_m = 0, rim_m = 0.25f * here_m;
	for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
		const size_t one = tb_watershed_neighbour(shed, cell, way),
			     other = tb_watershed_neighbour(shed, cell, way ^ 4);
		const float per_length = way % 2 ? 1 / TB_DIAGONAL : 1;
		const float one_m = shed->ground[one] - here_m, other_m = shed->ground[other] - here_m;
		/* The foot of a slope bends too, but is no valley. */
		bend_m = TB_MAX(bend_m, TB_MIN(one_m + other_m, 8 * TB_MIN(one_m, other_m)) * per_length);
		fall_m = TB_MAX(fall_m, -one_m * per_length);
		rim_m = shed->marks[one] & TB_SHED_STILL ? TB_MAX(rim_m, shed->ground[one]) : rim_m;
	}
	return TB_MAX(here_m - strength * (BEND_INCISION * bend_m + FALL_INCISION * fall_m), rim_m);
}

static enum tb_status cut_beds(const struct tb_world *world, float tolerance_m, struct tb_error *error)
{
	struct tb_watershed *const shed = world->watershed;
	float *const ground = world->tract->ground;
	const size_t total = shed->shape.cols * shed->shape.rows;
	const float cell_m = (float)tb_level_cell_m(world, 0);
	struct tb_breaching breaching = {tolerance_m + LEAST_HOLLOW_CELLS * cell_m, SILL_RELIEF, cell_m,
	                                 TB_MIN(STILL_DEPTH_CELLS * cell_m, MOST_STILL_DEPTH_M)};
	for (size_t cell = 0; cell < total; cell++)
		shed->height[cell] = ground[cell] <= 0 || shed->marks[cell] & TB_SHED_STILL
		                             ? ground[cell]
		                             : bed_at(shed, cell, (float)world->recipe.tract.strength);
	for (size_t cell = 0; cell < total; cell++) {
		if (shed->marks[cell] & TB_SHED_STILL && ground[cell] > 2 * breaching.still_depth_m)
			shed->height[cell] = ground[cell] -= breaching.still_depth_m;
		else
			shed->marks[cell] &= (uint16_t)~TB_SHED_STILL;
	}
	if (world->recipe.landforms.lakes == 0)
		breaching.least_m = INFINITY;
	return tb_watershed_reshape(world, tb_breach, &breaching, error);
}

static enum tb_status read_ground(const struct tb_world *world, struct tb_source_cells *cells, size_t margin,
                                  struct tb_error *error)
{
	tb_source_shrink(&world->recipe, cells);
	if (world->recipe.landforms.lakes > 0)
		TB_TRY(tb_source_find_water(cells, error));
	TB_TRY(tb_source_smooth(cells, error));
	surround(world, cells, margin);
	return TB_OK;
}

enum tb_status tb_import_open(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	const struct tb_size size = tb_source_size(&world->recipe);
	/* The watershed's arrays are still free. */
	struct tb_source_cells cells = {
		.height = {world->watershed->height, (size_t)size.cols, (size_t)size.rows, (size_t)size.cols},
		.kinds = world->watershed->receiver};
	TB_TRY(read_ground(world, &cells, margin_cells(&world->recipe), error));
	const float cell_m = (float)tb_level_cell_m(world, 0);
	world->watershed->least_river_m2 =
		TB_MAX(world->watershed->least_river_m2, TB_MIN(LEAST_RIVER_CELLS * cell_m * cell_m, SURE_RIVER_M2));
	tb_tract_deepen_sea(world);
	TB_TRY(cut_beds(world, cells.tolerance_m, error));
	return tb_tract_drain(world, pool, error);
}
