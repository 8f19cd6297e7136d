/* survey.c - classes the samples of a square, finds the highest, and walks between the gentle ones. */
#include "terrain/survey.h"

#include "terrain/terrain.h"
#include "tract/map.h"

#include <math.h>
#include <stdlib.h>

#define LARGEST_SQUARE 256
#define MOST_SQUARES 16
#define TAN_10_DEGREES 0.1763f
#define TAN_30_DEGREES 0.5773f

/* One can walk on the classes from FORD on. */
enum sample_class { SEA, LAKE, RIVER, STEEP, FORD, SLOPE, GENTLE, CLASSES };

struct extremes {
	float height_m, foot_m;
	struct tb_point at;
};

struct surveying {
	const struct tb_world *world;
	const struct tb_map_kind *kind; /* or NULL for other land */
	int64_t side_um;
	size_t side, square_side; /* in samples; each square is a task */
	uint8_t *classes;         /* with a halo of one sample, which is sea */
	struct extremes extremes[MOST_SQUARES];
};

static float value_at(const struct tb_ground *ground, enum tb_ground_field field, size_t x, size_t y)
{
	return tb_field_row(ground->fields[field], y)[x];
}

static enum sample_class class_at(const struct surveying *s, const struct tb_ground *ground, float step_m, size_t x,
                                  size_t y)
{
	const size_t stride = ground->fields[TB_GROUND_HEIGHT].stride;
	const float *const at = tb_field_row(ground->fields[TB_GROUND_HEIGHT], y) + x;
	const float rise_m = tb_length(at[1] - at[-1], at[stride] - *(at - stride));
	const bool walkable = rise_m < 2 * step_m * TAN_30_DEGREES;
	if (value_at(ground, TB_GROUND_WATER_LEVEL, x, y) <= *at)
		return rise_m < 2 * step_m * TAN_10_DEGREES ? GENTLE : walkable ? SLOPE : STEEP;
	if (*at <= 0)
		return SEA;
	if (value_at(ground, TB_GROUND_CURRENT_EAST, x, y) == 0 && value_at(ground, TB_GROUND_CURRENT_SOUTH, x, y) == 0)
		return LAKE;
	return walkable && !(s->kind && s->kind->relief == TB_RELIEF_CANYON) ? FORD : RIVER;
}

static bool is_dry(uint8_t sample_class)
{
	return sample_class == STEEP || sample_class >= SLOPE;
}

static struct extremes outermost(struct extremes a, struct extremes b)
{
	return (struct extremes){TB_MAX(a.height_m, b.height_m), TB_MIN(a.foot_m, b.foot_m),
	                         b.height_m > a.height_m ? b.at : a.at};
}

static enum tb_status survey_square(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	struct surveying *const s = context;
	const size_t across = s->side / s->square_side, col = task % across * s->square_side,
		     row = task / across * s->square_side;
	const struct tb_grid grid = {.kind = TB_GRID_CELL, .span_um = s->side_um, .divisions = (int64_t)s->side};
	const struct tb_box box = {(int64_t)col, (int64_t)row, s->square_side, s->square_side};
	const struct tb_query query = {tb_window_compute(&worker->scratch, &grid, tb_box_grown(box, 1)),
	                               tb_grid_step_m(&grid),
	                               TB_WANT(HEIGHT) | TB_WANT(WATER_LEVEL) | TB_CURRENT_FIELDS};
	struct tb_ground ground;
	TB_TRY(tb_world_fill(s->world, &query, &ground, worker, error));
	struct extremes found = {.foot_m = INFINITY};
	for (size_t y = 1; y <= s->square_side; y++) {
		uint8_t *const classes = s->classes + (row + y) * (s->side + 2) + col;
		for (size_t x = 1; x <= s->square_side; x++) {
			classes[x] = (uint8_t)class_at(s, &ground, (float)query.detail_m, x, y);
			const float height_m = value_at(&ground, TB_GROUND_HEIGHT, x, y);
			found = outermost(found, (struct extremes){height_m,
			                                           is_dry(classes[x]) ? height_m : INFINITY,
			                                           {query.window.x_um[x], query.window.y_um[y]}});
		}
	}
	s->extremes[task] = found;
	return TB_OK;
}

/* A flood fill, which turns all that it reaches to sea. Returns how much of that was gentle. */
static size_t walk_from(const struct surveying *s, size_t start, uint32_t *stack)
{
	size_t stacked = 0, gentle = s->classes[start] == GENTLE;
	s->classes[start] = SEA;
	stack[stacked++] = (uint32_t)start;
	while (stacked > 0) {
		const size_t at = stack[--stacked], around[] = {at - (s->side + 2), at + s->side + 2, at - 1, at + 1};
		for (size_t i = 0; i < TB_COUNT(around); i++) {
			if (s->classes[around[i]] < FORD)
				continue;
			gentle += s->classes[around[i]] == GENTLE;
			s->classes[around[i]] = SEA;
			stack[stacked++] = (uint32_t)around[i];
		}
	}
	return gentle;
}

/* The gentle samples of the largest piece; or of two, if water parts this kind of map. It spoils the classes. */
static size_t count_connected(const struct surveying *s, uint32_t *stack)
{
	size_t largest = 0, second = 0;
	for (size_t at = 0; at < (s->side + 2) * (s->side + 2); at++) {
		const size_t gentle = s->classes[at] == GENTLE ? walk_from(s, at, stack) : 0;
		second = TB_MAX(second, TB_MIN(gentle, largest));
		largest = TB_MAX(gentle, largest);
	}
	return largest + (s->kind && s->kind->is_parted ? second : 0);
}

static struct tb_survey sum_up(const struct surveying *s, uint32_t *stack)
{
	struct extremes found = s->extremes[0];
	for (size_t i = 1; i < s->side * s->side / (s->square_side * s->square_side); i++)
		found = outermost(found, s->extremes[i]);
	size_t counts[CLASSES] = {0};
	for (size_t y = 1; y <= s->side; y++)
		for (size_t x = 1; x <= s->side; x++)
			counts[s->classes[y * (s->side + 2) + x]]++;
	const float all = (float)(s->side * s->side),
		    dry = (float)TB_MAX(counts[STEEP] + counts[SLOPE] + counts[GENTLE], 1);
	return (struct tb_survey){found.height_m,
	                          found.foot_m,
	                          found.at,
	                          (float)counts[GENTLE] / dry,
	                          (float)counts[SEA] / all,
	                          (float)counts[LAKE] / all,
	                          (float)(counts[RIVER] + counts[FORD]) / all,
	                          (float)count_connected(s, stack) / (float)TB_MAX(counts[GENTLE], 1)};
}

enum tb_status tb_survey(const struct tb_world *world, int64_t side_um, size_t side, struct tb_survey *survey,
                         struct tb_thread_pool *pool, struct tb_error *error)
{
	struct surveying s = {world,
	                      world->terrain == &tb_terrain_map ? &tb_map_kinds[world->recipe.tract.map] : NULL,
	                      side_um,
	                      side,
	                      TB_MIN(side, LARGEST_SQUARE),
	                      .classes = calloc(side + 2, side + 2)};
	uint32_t *const stack = malloc(side * side * sizeof *stack);
	const size_t across = side / s.square_side;
	const enum tb_status status = s.classes && stack
	                                      ? tb_thread_pool_run(pool, across * across, survey_square, &s, error)
	                                      : TB_FAIL_MEMORY(error);
	if (status == TB_OK)
		*survey = sum_up(&s, stack);
	free(stack);
	free(s.classes);
	return status;
}
