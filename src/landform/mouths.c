/* mouths.c - gives the great rivers of a planet their deltas and estuaries. */
#include "landform/mouths.h"

#include "base/exact_math.h"
#include "water/watershed.h"

#include <math.h>

/*
 * A river that drains so many cells, and comes gently to an open coast, may have a delta: a fan with that radius, whose
 * middle lies so far out at sea. Otherwise it has an estuary.
 */
#define DELTA_CELLS 70
#define DELTA_SLOPE 0.012f
#define DELTA_APEX_M 5.0f
#define DELTA_RADIUS_CELLS 2.1f
#define DELTA_OUT_CELLS 1.5f
#define ESTUARY_CELLS 4
#define ESTUARY_STEP_M 5
#define LEAST_OPENNESS 8 /* the length of the sum of the headings to the sea cells around */

/* Points out to sea, and is the longer the more open that is. */
static struct tb_vector seaward_of(const struct tb_watershed *shed, size_t cell)
{
	struct tb_vector sum = {0, 0};
	for (int south = -3; south <= 3; south++) {
		for (int east = -3; east <= 3; east++) {
			const struct tb_vector way = tb_heading((float)east, (float)south);
			if (shed->height[tb_watershed_step(shed, cell, east, south)] < 0)
				sum = (struct tb_vector){sum.east + way.east, sum.south + way.south};
		}
	}
	return sum;
}

/* A low fan of silt off a river's mouth. It is lowest along its axis, so that the river crosses it, and forks. */
static void build_delta(struct tb_watershed *shed, size_t mouth, struct tb_vector seaward)
{
	const float radius = DELTA_RADIUS_CELLS * (1 + 0.25f * tb_chance((uint32_t)mouth, 1));
	const float apex_m = shed->height[mouth] = TB_MIN(DELTA_APEX_M, shed->height[mouth]);
	for (int south = -4; south <= 4; south++) {
		for (int east = -4; east <= 4; east++) {
			const size_t cell = tb_watershed_step(shed, mouth, east, south);
			const float out = (float)east * seaward.east + (float)south * seaward.south;
			const float aside = fabsf((float)east * seaward.south - (float)south * seaward.east);
			if (shed->height[cell] > 0 || tb_length(out - DELTA_OUT_CELLS, aside) > radius)
				continue;
			shed->height[cell] = apex_m * (0.8f - 0.16f * TB_MAX(out, 0) + 0.2f * TB_MIN(aside, 1.2f));
			shed->marks[cell] |= TB_SHED_DELTA;
		}
	}
	shed->marks[mouth] |= TB_SHED_DELTA;
}

/* Sinks the last few cells of a river's bed under the sea, the lowest deepest. */
static void drown_valley(const struct tb_world *world, size_t mouth, float highest_m)
{
	struct tb_watershed *const shed = world->watershed;
	const float *const flow = world->basins.flow;
	size_t cell = mouth;
	for (int left = ESTUARY_CELLS; left > 0 && shed->height[cell] > 0 && shed->height[cell] < highest_m &&
	                               !(shed->marks[cell] & (TB_SHED_HOME | TB_SHED_DELTA));
	     left--) {
		shed->height[cell] = -ESTUARY_STEP_M * (float)left;
		shed->marks[cell] |= TB_SHED_ESTUARY;
		const size_t below = cell;
		for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
			const size_t other = tb_watershed_neighbour(shed, below, way);
			if (world->basins.receiver[other] == (way ^ 4) && flow[other] > flow[below] - 1)
				cell = other;
		}
	}
}

void tb_mouths_shape(const struct tb_world *world)
{
	const float cell_m = (float)tb_level_cell_m(world, 0), highest_m = DELTA_SLOPE * cell_m;
	struct tb_watershed *const shed = world->watershed;
	const size_t cols = shed->shape.cols, total = cols * shed->shape.rows;
	const float delta_flow = tb_rough_log2(DELTA_CELLS * cell_m * cell_m);
	for (size_t cell = 6 * cols; cell + 6 * cols < total; cell++) {
		if (world->basins.flow[cell] <= delta_flow || shed->height[cell] <= 1 ||
		    shed->height[cell] > highest_m || shed->marks[cell] & TB_SHED_DELTA || shed->ice[cell] > 0.3f ||
		    shed->height[tb_watershed_neighbour(shed, cell, world->basins.receiver[cell])] >= 0)
			continue;
		const struct tb_vector open = seaward_of(shed, cell);
		if (tb_length(open.east, open.south) > LEAST_OPENNESS)
			build_delta(shed, cell, tb_heading(open.east, open.south));
		else
			drown_valley(world, cell, highest_m);
	}
}
