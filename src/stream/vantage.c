/* vantage.c - surveys the land coarsely, picks a summit, and tries places around it. */
#include "stream/vantage.h"

#include "base/exact_math.h"

#include <math.h>
#include <stdlib.h>

#define PAGES 2
#define SIDE (PAGES * TB_PAGE_CELLS)
#define SURVEY_STEP_M 256

#define BEARINGS 32
#define DISTANCE_CELLS 50

/* The afternoon sun stands in the south-west, and relief shows best when lit from the side. */
#define SUN_BEARING (1.4 * TB_PI)

/* Such light is worth a foreground that is higher by this fraction of the summit. */
#define SIDE_LIGHT_WORTH 0.25

/* As slopes over the distance: how far the eye clears the foreground at least, and lies under the summit at most. */
#define CLEARING_SLOPE (1.0 / 25)
#define LOOMING_SLOPE (1.0 / 12)

/* Angles in radians. The view dips below its subject, which then stands in the upper half. */
#define SUMMIT_DIP 0.15
#define WHOLE_DIP 0.08

/* A whole land is seen from a little west of south, and from so many half-diagonals that the default lens holds it. */
#define WHOLE_BEARING (0.1 * TB_PI)
#define WHOLE_PITCH (-0.5)
#define WHOLE_DISTANCE 2.2

/* A map is seen from so many of its sides away and above, and the view is lifted to take in the horizon. */
#define MAP_DISTANCE 0.66
#define MAP_HEIGHT 0.2
#define MAP_LIFT 0.09
/* Of the summit: for having it straight ahead, and for not looking into the sun. */
#define AHEAD_WORTH 0.2
#define GLARE_WORTH 0.45

/* However small the rectangle, the camera stands back to see the land around it. */
#define FINEST_SURVEY_STEP_M 32

struct survey {
	const struct tb_land *land;
	struct tb_level level;
	int64_t first_page;
	struct tb_page pages[PAGES * PAGES];
};

/* In the survey's cells. */
struct spot {
	double col, row;
};

static enum tb_status survey_page(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	struct survey *const survey = context;
	return tb_land_paint(survey->land, &survey->level, survey->first_page + (int64_t)(task % PAGES),
	                     survey->first_page + (int64_t)(task / PAGES), &survey->pages[task], worker, error);
}

static double height_m(const struct survey *survey, struct spot spot)
{
	const int col = (int)TB_CLAMP(spot.col + 0.5, 0, SIDE - 1), row = (int)TB_CLAMP(spot.row + 0.5, 0, SIDE - 1);
	const struct tb_page *const page = &survey->pages[row / TB_PAGE_CELLS * PAGES + col / TB_PAGE_CELLS];
	return fmax(tb_page_top_m(page, (size_t)(col % TB_PAGE_CELLS), (size_t)(row % TB_PAGE_CELLS)), 0);
}

/* The middle counts for more. */
static struct spot find_summit(const struct survey *survey)
{
	struct spot best = {0, 0};
	double best_score = -1;
	for (int row = 0; row < SIDE; row++) {
		for (int col = 0; col < SIDE; col++) {
			const struct spot spot = {col, row};
			const double off = hypot(col - SIDE / 2.0, row - SIDE / 2.0) / SIDE;
			const double score = (1 + height_m(survey, spot)) * (1 - 2 * off * off);
			if (score > best_score) {
				best_score = score;
				best = spot;
			}
		}
	}
	return best;
}

static struct spot behind(struct spot spot, double bearing, double cells)
{
	return (struct spot){spot.col - cells * sin(bearing), spot.row + cells * cos(bearing)};
}

/* What a view is to show. It looks at the target from so many cells away. */
struct subject {
	struct spot target, summit;
	double cells;
};

typedef double judge_fn(const struct survey *survey, struct subject subject, double bearing);

static double best_bearing(const struct survey *survey, struct subject subject, judge_fn *judge)
{
	double best = 0;
	for (int i = 1; i < BEARINGS; i++)
		if (judge(survey, subject, 2 * TB_PI * i / BEARINGS) > judge(survey, subject, best))
			best = 2 * TB_PI * i / BEARINGS;
	return best;
}

/* Low ground in the foreground, and light from the side. */
static double judge_summit(const struct survey *survey, struct subject subject, double bearing)
{
	const struct spot summit = subject.summit;
	double sum_m = 0;
	for (int cells = DISTANCE_CELLS / 2; cells < DISTANCE_CELLS; cells++)
		sum_m += height_m(survey, behind(summit, bearing, cells));
	return SIDE_LIGHT_WORTH * fabs(sin(bearing - SUN_BEARING)) -
	       sum_m / (DISTANCE_CELLS / 2.0) / (1 + height_m(survey, summit));
}

static struct tb_camera look_at(const struct survey *survey, struct spot target, double bearing, double cells,
                                double altitude_m, double pitch)
{
	const struct tb_grid *const grid = &survey->level.grid;
	const struct spot eye = behind(target, bearing, cells);
	const double step_m = tb_grid_step_m(grid), first = (double)(survey->first_page * TB_PAGE_CELLS);
	return (struct tb_camera){round(tb_metres(grid->corner.x_um) + (first + eye.col) * step_m),
	                          round(tb_metres(grid->corner.y_um) + (first + eye.row) * step_m), round(altitude_m),
	                          round(bearing * 180 / TB_PI), round(pitch * 180 / TB_PI)};
}

static struct tb_camera face_summit(const struct survey *survey)
{
	const struct spot summit = find_summit(survey);
	const double bearing = best_bearing(survey, (struct subject){summit, summit, DISTANCE_CELLS}, judge_summit);
	double foreground_m = 0;
	for (int cells = DISTANCE_CELLS * 3 / 4; cells <= DISTANCE_CELLS; cells++)
		foreground_m = fmax(foreground_m, height_m(survey, behind(summit, bearing, cells)));
	const double distance_m = DISTANCE_CELLS * tb_grid_step_m(&survey->level.grid);
	const double altitude_m =
		fmax(foreground_m + CLEARING_SLOPE * distance_m, height_m(survey, summit) - LOOMING_SLOPE * distance_m);
	return look_at(survey, summit, bearing, DISTANCE_CELLS, altitude_m,
	               atan2(height_m(survey, summit) - altitude_m, distance_m) - SUMMIT_DIP);
}

static struct tb_camera face_whole(const struct survey *survey)
{
	const double step_m = tb_grid_step_m(&survey->level.grid), scale = tb_grid_step_m(&survey->land->grid) / step_m;
	const struct tb_size size = survey->land->grid.size;
	const struct spot middle = {(double)size.cols * scale / 2, (double)size.rows * scale / 2};
	const double cells = WHOLE_DISTANCE * hypot(middle.col, middle.row);
	const double ground_m = (height_m(survey, middle) + height_m(survey, find_summit(survey))) / 2;
	return look_at(survey, middle, WHOLE_BEARING, cells, ground_m - cells * step_m * tan(WHOLE_PITCH),
	               WHOLE_PITCH - WHOLE_DIP);
}

/* Low ground in the foreground, the landmark ahead, and no glare. */
static double judge_map(const struct survey *survey, struct subject subject, double bearing)
{
	const struct spot middle = subject.target, summit = subject.summit;
	double highest_m = 0;
	for (int i = 1; i <= BEARINGS; i++)
		highest_m = fmax(highest_m, height_m(survey, behind(middle, bearing, subject.cells * i / BEARINGS)));
	return AHEAD_WORTH * cos(bearing - atan2(summit.col - middle.col, middle.row - summit.row)) -
	       GLARE_WORTH * fmax(cos(bearing - SUN_BEARING), 0) - highest_m / (1 + height_m(survey, summit));
}

/* From over the map's edge, across its middle. */
static struct tb_camera face_map(const struct survey *survey)
{
	const double side_m = tb_metres(survey->land->focus_side_um),
		     cells = MAP_DISTANCE * side_m / tb_grid_step_m(&survey->level.grid);
	const struct spot middle = {SIDE / 2.0, SIDE / 2.0};
	const struct spot summit = find_summit(survey);
	const double bearing = best_bearing(survey, (struct subject){middle, summit, cells}, judge_map);
	const double ground_m = fmin(height_m(survey, middle), height_m(survey, summit) / 3);
	const double altitude_m = fmax(ground_m + MAP_HEIGHT * side_m,
	                               height_m(survey, behind(middle, bearing, cells)) + MAP_HEIGHT * side_m / 2);
	return look_at(survey, middle, bearing, cells, altitude_m,
	               atan2(ground_m - altitude_m, MAP_DISTANCE * side_m) + MAP_LIFT);
}

/* The pages cover a land that has bounds from its corner, and any other from the middle. */
static struct tb_level survey_level(const struct tb_land *land)
{
	struct tb_grid grid = land->grid;
	double step_m = SURVEY_STEP_M;
	if (land->bounded) {
		step_m = tb_grid_step_m(&grid) * (double)TB_MAX(grid.size.cols, grid.size.rows) / SIDE;
	} else {
		grid.corner = land->focus;
		if (land->focus_side_um)
			step_m = TB_CLAMP(tb_metres(land->focus_side_um) / SIDE * 2, FINEST_SURVEY_STEP_M, step_m);
		if (land->focus_is_map)
			step_m = tb_metres(land->focus_side_um) / SIDE;
	}
	return tb_level_paged(&grid, (int)TB_MAX(ceil(log2(step_m / tb_grid_step_m(&grid))), 0));
}

enum tb_status tb_vantage_find(struct tb_camera *camera, const struct tb_land *land, struct tb_thread_pool *pool,
                               struct tb_error *error)
{
	struct survey *const survey = calloc(1, sizeof *survey);
	if (!survey)
		return TB_FAIL_MEMORY(error);
	survey->land = land;
	survey->level = survey_level(land);
	survey->first_page = land->bounded ? 0 : -PAGES / 2;
	const enum tb_status status = tb_thread_pool_run(pool, TB_COUNT(survey->pages), survey_page, survey, error);
	if (status == TB_OK)
		*camera = land->bounded        ? face_whole(survey)
		          : land->focus_is_map ? face_map(survey)
		                               : face_summit(survey);
	free(survey);
	return status;
}
