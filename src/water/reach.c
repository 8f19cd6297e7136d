/* reach.c - lists of reaches in a pyramid's blocks, and the size of a channel and its valley. */
#include "water/reach.h"

#include "erosion/drainage.h"

#include <math.h>

#define FLOATS_PER_REACH (sizeof(struct tb_reach) / sizeof(float))

/* A desert's streams run dry, unless so much wet land lies behind them. */
#define EXOTIC_RIVER_M2 3e8f

/* Half-widths, for each root of the area drained: a river of 100 square kilometres is 18 m wide. A wash is wider. */
#define RIVER_PER_ROOT 9e-4f
#define WASH_PER_ROOT 4e-3f
#define WIDEST_WASH_M 45.0f
/* On a small macro grid, a river and its valley must fit within a few of its cells. */
#define WIDEST_RIVER_CELLS 1.2f
#define WIDEST_VALLEY_CELLS 1.0f

/* A floor widens with the root of the area at first, and more slowly past the second figure. Slope narrows it. */
#define FLOOR_PER_ROOT 0.06f
#define FLOOR_KNEE_M 1000.0f
#define FLOOR_HALVING_SLOPE 0.04f
#define FLOOR_BOWL 0.006f
#define RAVINE_M 1 /* less this, so that a small valley is a V */
/* In a desert, waste from the hills fills the valleys with broad, sloping aprons. */
#define APRON_WIDENING 0.7f
#define APRON_BOWL 0.03f

/* A glacier needs this much land. Its trough widens with the fourth root of the area, and has a U's cross-section. */
#define LEAST_GLACIER_M2 3e5f
#define TROUGH_PER_ROOT 14.0f
#define TROUGH_KNEE 45.0f
#define TROUGH_BOWL 0.2f

/* A tributary turns downstream as it joins, by about this many radians, but keeps at least this angle to the river. */
#define JUNCTION_TURN 0.33f
#define LEAST_JUNCTION_SINE 0.7f
#define JUNCTION_COSINE 0.7f

struct reading {
	size_t plane;
	struct tb_reaches reaches; /* without a list, they are only counted */
};

struct tb_field tb_reaches_plane(struct tb_reaches reaches)
{
	const size_t floats = reaches.count * FLOATS_PER_REACH;
	return (struct tb_field){reaches.count ? (float *)reaches.list : NULL, floats, 1, floats};
}

static void read_block(void *context, const struct tb_field *planes, struct tb_box part, int64_t shift)
{
	struct reading *const reading = context;
	const struct tb_reach *const list = (const struct tb_reach *)planes[reading->plane].values;
	const size_t count = planes[reading->plane].cols / FLOATS_PER_REACH;
	if (!reading->reaches.list) {
		reading->reaches.count += count;
		return;
	}
	for (size_t i = 0; i < count; i++) {
		if (tb_reach_starts_in(&list[i], part)) {
			struct tb_reach *const copy = &reading->reaches.list[reading->reaches.count++];
			*copy = list[i];
			copy->x += shift * TB_REACH_UNITS;
		}
	}
}

enum tb_status tb_reaches_read(const struct tb_world *world, size_t plane, struct tb_region region,
                               struct tb_reaches *reaches, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_pyramid *const land = world->terrain->drainage;
	struct reading reading = {plane, {NULL, 0}};
	TB_TRY(tb_pyramid_visit(world, land, region, read_block, &reading, worker, error));
	if (reading.reaches.count > 0) {
		const size_t mark = worker->scratch.used;
		reading.reaches.list = TB_SCRATCH_ARRAY(&worker->scratch, struct tb_reach, reading.reaches.count);
		reading.reaches.count = 0;
		TB_TRY(tb_pyramid_visit(world, land, region, read_block, &reading, worker, error));
		/* Gives back the room that they did not fill. */
		tb_scratch_rewind(&worker->scratch, mark);
		TB_SCRATCH_ARRAY(&worker->scratch, struct tb_reach, reading.reaches.count);
	}
	*reaches = reading.reaches;
	return TB_OK;
}

void tb_reaches_keep_in(struct tb_reaches *reaches, struct tb_box box)
{
	size_t kept = 0;
	for (size_t i = 0; i < reaches->count; i++)
		if (tb_reach_starts_in(&reaches->list[i], box))
			reaches->list[kept++] = reaches->list[i];
	reaches->count = kept;
}

float tb_plane_at(struct tb_field plane, struct tb_box box, int64_t x, int64_t y)
{
	const int64_t col = TB_CLAMP(tb_reach_cell(x) - box.col, 0, (int64_t)box.cols - 2);
	const int64_t row = TB_CLAMP(tb_reach_cell(y) - box.row, 0, (int64_t)box.rows - 2);
	const float *const upper = tb_field_row(plane, (size_t)row) + col, *const lower = upper + plane.stride;
	const float s = (float)(x & (TB_REACH_UNITS - 1)) / TB_REACH_UNITS;
	const float t = (float)(y & (TB_REACH_UNITS - 1)) / TB_REACH_UNITS;
	const float north = upper[0] + (upper[1] - upper[0]) * s, south = lower[0] + (lower[1] - lower[0]) * s;
	return north + (south - north) * t;
}

void tb_reach_join(struct tb_reach *reach, struct tb_vector river)
{
	const struct tb_vector own = tb_heading((float)reach->dx, (float)reach->dy);
	const float along = own.east * river.east + own.south * river.south,
		    to_right = own.south * river.east - own.east * river.south;
	const float sine = copysignf(TB_MAX(fabsf(to_right), along > 0 ? LEAST_JUNCTION_SINE : 0), to_right),
		    cosine = TB_MIN(along + JUNCTION_TURN, JUNCTION_COSINE);
	reach->to.heading =
		tb_heading(cosine * river.east - sine * river.south, cosine * river.south + sine * river.east);
	if (along > JUNCTION_COSINE)
		reach->flags |= to_right > 0 ? TB_REACH_FROM_LEFT : TB_REACH_FROM_RIGHT;
}

static float rainfall_of(const struct tb_recipe *recipe)
{
	return tb_recipe_is_tract(recipe) ? (float)recipe->tract.rainfall : 1;
}

bool tb_catchment_is_wet(struct tb_catchment catchment, const struct tb_recipe *recipe)
{
	const float water_m2 = catchment.area_m2 * catchment.runoff * rainfall_of(recipe);
	return water_m2 >= tb_river_least_area_m2(recipe) &&
	       (catchment.runoff >= TB_DESERT_RUNOFF || water_m2 >= EXOTIC_RIVER_M2);
}

void tb_reach_size(struct tb_reach *reach, struct tb_catchment catchment, float cell_m, const struct tb_recipe *recipe)
{
	const float root = sqrtf(catchment.area_m2 * rainfall_of(recipe)),
		    macro_m = (float)tb_metres(recipe->continents.cell_um);
	const float arid = TB_MAX(1 - catchment.runoff / (3 * TB_DESERT_RUNOFF), 0);
	const float river_m = RIVER_PER_ROOT * root * sqrtf(TB_MAX(catchment.runoff, TB_DESERT_RUNOFF));
	const float wash_m = TB_MAX(river_m, TB_MIN(WASH_PER_ROOT * sqrtf(catchment.area_m2) * arid, WIDEST_WASH_M));
	reach->area_m2 = catchment.area_m2;
	reach->flags |= catchment.runoff < TB_DESERT_RUNOFF ? TB_REACH_ARID : 0;
	reach->from.half_width_m = reach->to.half_width_m =
		TB_MIN(reach->flags & TB_REACH_WET ? river_m : wash_m, WIDEST_RIVER_CELLS * macro_m);

	const float slope = tb_reach_slope(reach, cell_m);
	const float floor_m = FLOOR_PER_ROOT * root / sqrtf(1 + root / FLOOR_KNEE_M) * (1 + APRON_WIDENING * arid) /
	                      (1 + slope / FLOOR_HALVING_SLOPE) * (float)recipe->erosion.valley_width;
	const float trough_m = TROUGH_PER_ROOT * sqrtf(root) / sqrtf(1 + sqrtf(root) / TROUGH_KNEE);
	reach->ice = catchment.area_m2 > LEAST_GLACIER_M2 ? catchment.ice : 0;
	const float wider_m = TB_MAX(floor_m - RAVINE_M, 0);
	reach->valley_m = TB_MIN(wider_m + TB_MAX(trough_m - wider_m, 0) * reach->ice, WIDEST_VALLEY_CELLS * macro_m);
	/* A floor that is flatter across than along would leave its stream on a ridge. */
	reach->bowl = FLOOR_BOWL + 0.6f * slope + APRON_BOWL * arid + TROUGH_BOWL * reach->ice;
}
