/* find_landforms.c - what makes a place of the new land a lake, a fjord, a volcano or another landform. */
#include "erosion/drainage.h"
#include "landform/land.h"
#include "terrain/find_view.h"
#include "water/watershed.h"

#define LEAST_LAKE_DEPTH_M 1
#define LEAST_FJORD_M 350  /* of its walls, above the sea */
#define LEAST_TROUGH_M 450 /* and above the floor */
#define LEAST_CANYON_M 220
#define LEAST_RIDGE_M 110
/* Of the square metres drained. */
#define LEAST_ESTUARY_LOG2 30
#define LEAST_DELTA_LOG2 31.3f
#define LEAST_ICE 0.7f
#define LEAST_MAP_ICE 0.1f /* its open ground has little */
#define LEAST_DUNES 0.9f
/* The plateau beside a canyon varies by no more than this fraction of its depth. */
#define RIM_RELIEF 0.12f

/* Of a crater in an image: its depth, and how far the ground around lies below its floor. */
#define LEAST_CRATER_M 10
#define LEAST_CONE_M 50

#define NEW_LAND (TB_WANT(HEIGHT) | TB_WANT(RIVER) | TB_WANT(WATER_LEVEL))

static float level_m(const struct tb_search_window *view, struct tb_spot spot)
{
	return tb_search_window_at(view, TB_GROUND_WATER_LEVEL, spot);
}

/* Whether one level of water covers a ring of samples. A river's would fall from one side to the other. */
static bool is_still(const struct tb_search_window *view, struct tb_spot spot, int reach)
{
	for (int south = -reach; south <= reach; south += reach)
		for (int east = -reach; east <= reach; east += reach)
			if (level_m(view, spot_by(spot, east, south)) != level_m(view, spot))
				return false;
	return level_m(view, spot) > 0 && level_m(view, spot) - height(view, spot) > LEAST_LAKE_DEPTH_M * view->scale;
}

static float lake_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	return is_still(view, spot, 1) && is_still(view, spot, 2) ? level_m(view, spot) - height(view, spot) : 0;
}

static float lake_close(const struct tb_search_window *view, struct tb_spot spot)
{
	return is_still(view, spot, (int)(0.5f * TB_CLOSE_MARGIN * view->scale)) ? nearness(view, spot) : 0;
}

const struct tb_finder tb_find_lake = {"lake", false, NEW_LAND, lake_wide, NULL, lake_close, NULL, 0};

/* An image does not say what made its landforms, so they go by their shapes alone. */
static bool is_imported(const struct tb_search_window *view)
{
	return view->world->terrain->land->follows;
}

static bool was_glaciated(const struct tb_search_window *view, struct tb_spot spot)
{
	return tb_search_window_at(view, TB_GROUND_GLACIATED, spot) > (view->world->tract ? LEAST_MAP_ICE : LEAST_ICE);
}

static bool may_be_glacial(const struct tb_search_window *view, struct tb_spot spot)
{
	return is_imported(view) || was_glaciated(view, spot);
}

static bool has_drowned_trough(const struct tb_prospect *cell)
{
	return cell->ice > LEAST_ICE && cell->marks & TB_SHED_FJORD && cell->heights.max > LEAST_FJORD_M;
}

/* The sea runs on to both sides along one line, between high walls across it. */
static float fjord_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	if (height(view, spot) >= 0 || !may_be_glacial(view, spot))
		return 0;
	int open_ways = 0;
	for (size_t i = 0; i < CROSSINGS; i++) {
		int steps = -CROSSING_STEPS;
		while (steps <= CROSSING_STEPS && height(view, spot_across(spot, i, steps)) < 0)
			steps++;
		open_ways += steps > CROSSING_STEPS;
	}
	return open_ways == 1 ? lower_side_m(view, spot) - LEAST_FJORD_M * view->scale : 0;
}

static float sea_and_near(const struct tb_search_window *view, struct tb_spot spot)
{
	return height(view, spot) < 0 ? nearness(view, spot) : 0;
}

const struct tb_finder tb_find_fjord = {
	"fjord", false, NEW_LAND | TB_WANT(GLACIATED), fjord_wide, NULL, sea_and_near, has_drowned_trough, 0};

static bool has_trough(const struct tb_prospect *cell)
{
	return cell->ice > LEAST_ICE && cell->heights.max - cell->heights.min > LEAST_TROUGH_M;
}

/* Its floor is broad as well as gentle. */
static float trough_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	if (!may_be_glacial(view, spot) || !is_floor(view, spot) || !is_dry(view, spot) ||
	    heights_around(view, spot, 5, 5).max > height(view, spot) + 0.1f * LEAST_TROUGH_M * view->scale)
		return 0;
	return lower_side_m(view, spot) - height(view, spot) - LEAST_TROUGH_M * view->scale;
}

const struct tb_finder tb_find_trough = {
	"trough", false, NEW_LAND | TB_WANT(GLACIATED), trough_wide, NULL, dry_and_near, has_trough, 0};

static bool has_volcano(const struct tb_prospect *cell)
{
	return cell->volcano;
}

/* Above 0 only within a sample of the middle of a crater. */
static float in_crater(const struct tb_search_window *view, struct tb_spot spot)
{
	const struct tb_world *const world = view->world;
	const struct tb_watershed *const shed = world->watershed;
	const struct tb_grid grid = tb_macro_grid_at_level(&world->macro, 0);
	const int64_t width_um = tb_world_width_um(world), step_um = view->step_m * TB_UM_PER_M;
	for (const struct tb_volcano *volcano = shed->volcanoes; volcano < shed->volcanoes + shed->volcano_count;
	     volcano++) {
		const int64_t south_um = grid.corner.y_um + volcano->y * world->macro.cell_um / TB_REACH_UNITS +
		                         world->macro.cell_um / 2 - view->ground.window.y_um[spot.y];
		const int64_t east_um = grid.corner.x_um + volcano->x * world->macro.cell_um / TB_REACH_UNITS +
		                        world->macro.cell_um / 2 - view->ground.window.x_um[spot.x];
		if (south_um >= 0 && south_um < step_um && tb_wrap(east_um, width_um) < step_um)
			return 1;
	}
	return 0;
}

/* How many samples away the rim lies in one direction, or 0 if no rim rises and then falls to lower ground. */
static int steps_to_rim(const struct tb_search_window *view, struct tb_spot spot, int east, int south)
{
	const int reach = east && south ? 7 * TB_WIDE_MARGIN / 10 : TB_WIDE_MARGIN;
	const float floor_m = level_m(view, spot);
	if (height_by(view, spot, reach * east, reach * south) > floor_m - LEAST_CONE_M * view->scale)
		return 0;
	float highest_m = floor_m + LEAST_CRATER_M * view->scale;
	int rim = 0;
	for (int steps = 1; steps < reach; steps++) {
		const float height_m = height_by(view, spot, steps * east, steps * south);
		rim = height_m > highest_m ? steps : rim;
		highest_m = TB_MAX(highest_m, height_m);
	}
	return rim;
}

/* Highest in the middle of a roughly round hollow on top of a mountain. */
static float like_crater(const struct tb_search_window *view, struct tb_spot spot)
{
	int nearest = TB_WIDE_MARGIN, furthest = 0;
	for (unsigned way = 0; way < TB_DIRECTIONS && nearest > 0; way++) {
		const int steps = steps_to_rim(view, spot, tb_direction_east(way), tb_direction_south(way));
		nearest = TB_MIN(nearest, steps);
		furthest = TB_MAX(furthest, steps);
	}
	return 3 * nearest > furthest ? (float)nearest : 0;
}

static float volcano_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	return is_imported(view) ? like_crater(view, spot) : in_crater(view, spot);
}

static float volcano_close(const struct tb_search_window *view, struct tb_spot spot)
{
	return is_imported(view) ? nearness(view, spot) : in_crater(view, spot);
}

const struct tb_finder tb_find_volcano = {"volcano", false,         NEW_LAND,    volcano_wide,
                                          NULL,      volcano_close, has_volcano, 0};

static bool has_sand(const struct tb_prospect *cell)
{
	return cell->marks & TB_SHED_SAND;
}

static float sand_at(const struct tb_search_window *view, struct tb_spot spot)
{
	return tb_search_window_at(view, TB_GROUND_DUNES, spot);
}

/* The highest dune of those that have sand all around. */
static float dunes_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	const int reach = view->world->tract ? CROSSING_STEPS / 3 : CROSSING_STEPS;
	for (size_t i = 0; i < CROSSINGS; i++)
		for (int steps = -reach; steps <= reach; steps += reach)
			if (sand_at(view, spot_across(spot, i, steps)) < LEAST_DUNES)
				return 0;
	return height(view, spot);
}

const struct tb_finder tb_find_dunes = {"dunes",  false, NEW_LAND | TB_WANT(DUNES), dunes_wide, NULL, dry_and_near,
                                        has_sand, 0};

static bool has_canyon(const struct tb_prospect *cell)
{
	return cell->marks & TB_SHED_CANYON && cell->heights.min > 0;
}

/* The height of the highest level ground to one side, if it has any. */
static float rim_m(const struct tb_search_window *view, struct tb_spot spot, size_t crossing, int side)
{
	float highest = 0;
	for (int steps = 1; steps < CROSSING_STEPS; steps++) {
		const struct tb_range top = heights_around(view, spot_across(spot, crossing, side * steps), 5, 5);
		if (top.max - top.min < RIM_RELIEF * (top.min - height(view, spot)))
			highest = TB_MAX(highest, (float)top.min);
	}
	return highest;
}

static float canyon_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	if (spot.x % 2 || spot.y % 2 || (!is_imported(view) && was_glaciated(view, spot)) || !is_floor(view, spot))
		return 0;
	float highest = 0;
	for (size_t i = 0; i < CROSSINGS; i++)
		highest = TB_MAX(highest, TB_MIN(rim_m(view, spot, i, 1), rim_m(view, spot, i, -1)));
	return highest - height(view, spot) - LEAST_CANYON_M * view->scale;
}

const struct tb_finder tb_find_canyon = {
	"canyon", false, NEW_LAND | TB_WANT(GLACIATED), canyon_wide, NULL, dry_and_near, has_canyon, 0};

/* The next three are known by the marks of a planet's macro cells, which a tract lacks. */
static bool is_marked(const struct tb_search_window *view, struct tb_spot spot, unsigned mark)
{
	const struct tb_world *const world = view->world;
	const struct tb_point corner = tb_macro_grid_at_level(&world->macro, 0).corner;
	const int64_t col = tb_wrap(view->ground.window.x_um[spot.x] - corner.x_um, tb_world_width_um(world)) /
	                    world->macro.cell_um;
	const uint64_t row =
		(uint64_t)(tb_divide_floor(view->ground.window.y_um[spot.y] - corner.y_um, world->macro.cell_um) +
	                   TB_BASIN_MARGIN);
	const struct tb_watershed *const shed = world->watershed;
	return row < shed->shape.rows && shed->marks[row * shed->shape.cols + (size_t)col] & mark;
}

static bool has_folds(const struct tb_prospect *cell)
{
	return cell->marks & TB_SHED_FOLDS && cell->heights.min > LEAST_RIDGE_M;
}

/* A crest that runs on at about one height, and falls away to both sides. */
static float ridges_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	if (!is_dry(view, spot) || !is_marked(view, spot, TB_SHED_FOLDS))
		return 0;
	float best_m = 0;
	for (size_t i = 0; i < CROSSINGS; i++) {
		float along_m = height(view, spot);
		for (int steps = -CROSSING_STEPS; steps <= CROSSING_STEPS; steps += 2)
			along_m = TB_MIN(along_m, height(view, spot_across(spot, i, steps)));
		const size_t across = (i + CROSSINGS / 2) % CROSSINGS;
		const float beside_m =
			TB_MAX(height(view, spot_across(spot, across, -4)), height(view, spot_across(spot, across, 4)));
		best_m = TB_MAX(best_m, along_m - beside_m - LEAST_RIDGE_M);
	}
	return best_m;
}

const struct tb_finder tb_find_ridges = {"ridges", false, NEW_LAND, ridges_wide, NULL, dry_and_near, has_folds, 0};

static bool has_delta(const struct tb_prospect *cell)
{
	return cell->marks & TB_SHED_FORK && cell->heights.min > 0 && cell->flow > LEAST_DELTA_LOG2;
}

static float delta_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	return is_marked(view, spot, TB_SHED_FORK) ? dry_and_near(view, spot) : 0;
}

const struct tb_finder tb_find_delta = {"delta", false, NEW_LAND, delta_wide, NULL, dry_and_near, has_delta, 0};

static bool has_estuary(const struct tb_prospect *cell)
{
	return (cell->marks & (TB_SHED_ESTUARY | TB_SHED_WET)) == (TB_SHED_ESTUARY | TB_SHED_WET) &&
	       cell->flow > LEAST_ESTUARY_LOG2;
}

/* Sea, with land on both sides. */
static float estuary_wide(const struct tb_search_window *view, struct tb_spot spot)
{
	return height(view, spot) < 0 && lower_side_m(view, spot) > 0 && is_marked(view, spot, TB_SHED_ESTUARY)
	               ? -height(view, spot)
	               : 0;
}

const struct tb_finder tb_find_estuary = {"estuary", false, NEW_LAND, estuary_wide, NULL, sea_and_near, has_estuary, 0};
