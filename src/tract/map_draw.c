/* map_draw.c - from a sketch to heights: raises its features, cuts valleys in them, and digs its lakes. */
#include "landform/volcano.h"
#include "tract/breach.h"
#include "tract/map.h"
#include "tract/tract.h"

#include <math.h>

/* In sides: how far inland features reach their full height, and the land of the backdrop. */
#define CLIFF_SIDES 0.07f
#define BACKDROP_COAST_SIDES 0.5f
/* In sides, under a top of a tenth of a side or more: the swells of gentle ground, and the depth of lakes. */
#define SWELL_SIDES 0.0035f
#define LAKE_SIDES 0.009f
#define BASIN_SIDES 0.005f
/* Rugged ground has steep hillsides even if it is low, unless they would outgrow the summit. It also has more gullies.
 */
#define RUGGED_VIGOUR 0.14f
#define VIGOUR_PER_SUMMIT 1.7f
#define RUGGED_SOIL_LOG2 (-3.0f)
#define OPEN_SOIL_LOG2 2.5f
/* Gentle ground rises toward a mountain by about so many sides, over this much ruggedness. */
#define PIEDMONT_SIDES 0.003f
#define PIEDMONT_SPAN 0.35f
/* Below a kind's least cover, the dial calms the open ground at this rate. */
#define CALMING 2.5f
#define LEAST_CALM 0.2f
/* A low mountain would be a dome. Between these tops, over the side, it becomes a peak among foothills instead. */
#define HOLLOW_TOPS 0.3f, 0.12f
#define MOST_HOLLOW 0.55f
/* The bottom of a canyon, over its top, in the middle of the map. */
#define CANYON_BOTTOM 0.1f
/* Its caprock lies this much above the streams of the tableland. */
#define CAPROCK 0.012f

/* A stream that drains one cell may be so many times as steep as the ground around. That falls with the area. */
#define STREAM_GAIN 1.4f
#define CONCAVITY 0.4f
#define CUTTING_PASSES 2
#define DEEPEST_CUT 2.2f /* in falls across a cell, so that plains keep their height */
/* A hillside stands at this slope, or at so many times the top over the width of the mountains if that is more. */
#define REPOSE 0.5f
#define REPOSE_PER_TOP 2.6f
/* A meadow has this slope, and fades out over so much ruggedness to each side of its edge. */
#define MEADOW_SLOPE 0.014f
#define MEADOW_EDGE 0.04f

/* Over the summit: where the backdrop begins to be lowered, and the most that it can stand above that. */
#define BACKDROP_KEPT 0.75f
#define BACKDROP_SPAN 0.55f

/* A volcano's own cone: its radius in sides, its share of the height, and its crater's radius in sides. */
#define CONE_SIDES 0.26f
#define LEAST_CRATER_SIDES 0.035f
#define MOST_CRATER_SIDES 0.06f

struct drawing {
	const struct tb_world *world;
	const struct tb_map_sketch *sketch;
	const struct tb_map_kind *kind;
	float top_m, side_m, low_m; /* the last scales swells and lakes */
	float calm;                 /* scales the open ground, which would be too steep under a high summit */
	float hollow;               /* how concave the flanks of mountains are */
	float covered_cells;
	float least, most; /* the ruggedness at the foot of the features, and at their top */
	float levelled;    /* the ruggedness at the edge of the meadows */
};

static float ruggedness_at_rank(const struct tb_map_sketch *sketch, float fraction)
{
	const float rank = fraction * (float)(sketch->dry_count - 1);
	const size_t before = TB_MIN((size_t)rank, sketch->dry_count - 2);
	return sketch->ranked[before] + (sketch->ranked[before + 1] - sketch->ranked[before]) * (rank - (float)before);
}

/* Over the guide's top. `up` runs from 0 at the foot of the features to 1 at their top. */
static float shape_at(const struct drawing *d, const struct tb_sketched *cell, float up)
{
	const float risen = TB_CLAMP(up, 0, 1), beyond = TB_MAX(up - 1, 0);
	const float piedmont = PIEDMONT_SIDES * d->calm * d->low_m / d->top_m *
	                       tb_ramp(cell->ruggedness, d->least - PIEDMONT_SPAN, d->least) *
	                       tb_ramp(cell->lake, 0.2f, -0.6f);
	const float sunk = tb_ramp(up, 0, 0.95f);
	float feature = 0;
	switch (d->kind->relief) {
	case TB_RELIEF_MOUNTAINS:
		feature = risen * (1 - d->hollow * (1 - risen)) + 0.15f * beyond / (0.3f + beyond);
		break;
	case TB_RELIEF_VOLCANO:
		feature = risen * (0.45f + 0.55f * risen);
		break;
	case TB_RELIEF_CANYON:
		return cell->floor + (CANYON_BOTTOM * TB_MAX(1 - cell->at.u / TB_BACKDROP_SIDES, 0.05f) - cell->floor) *
		                             sunk * (1.5f - 0.5f * sunk);
	case TB_RELIEF_DUNES:
		return cell->floor;
	}
	const float floor = d->calm * cell->floor;
	return floor + (piedmont * tb_ramp(cell->land, 0, 2 * CLIFF_SIDES) +
	                (1 - floor - piedmont) * feature * tb_ramp(cell->land, -0.01f, CLIFF_SIDES));
}

/* 1 in a meadow: the level floor of the most open ground, to build on. */
static float meadow_at(const struct drawing *d, const struct tb_sketched *cell)
{
	return d->kind->meadows > 0 ? tb_ramp(cell->ruggedness, d->levelled + MEADOW_EDGE, d->levelled - MEADOW_EDGE)
	                            : 0;
}

static void draw_cell(const struct drawing *d, const struct tb_sketched *cell, size_t at)
{
	const struct tb_tract *const tract = d->world->tract;
	const enum tb_map_relief relief = d->kind->relief;
	const float up = (cell->ruggedness - d->least) / (d->most - d->least), covered = tb_ramp(up, -0.03f, 0.1f);
	const float far = tb_ramp(tb_length(cell->at.u, cell->at.v), 1, 1.5f),
		    shore = tb_ramp(cell->land, 0, BACKDROP_COAST_SIDES);
	const float swell_m = SWELL_SIDES * d->calm * d->low_m * cell->swell * tb_ramp(cell->land, 0, CLIFF_SIDES);
	/* A lake lies in a wider basin, on whose slopes it can find a shore. */
	const float basin_m = TB_MIN(BASIN_SIDES * d->low_m, 0.4f * d->top_m * d->calm * cell->floor) *
	                      tb_ramp(cell->lake, -0.6f, 0.5f);
	const float height_m = (d->top_m * shape_at(d, cell, up) + swell_m - basin_m) * (1 - far * (1 - shore));
	tract->ground[at] = cell->land > 0 ? TB_MAX(height_m, 0.02f * d->low_m * TB_MIN(cell->land, CLIFF_SIDES)) : 0;
	const float rugged = relief == TB_RELIEF_DUNES ? tb_ramp(cell->floor, 0.22f, 0.3f) : covered * (1 - cell->way);
	tract->vigour[at] =
		(relief == TB_RELIEF_CANYON ? 0 : rugged) *
		TB_MIN(RUGGED_VIGOUR, VIGOUR_PER_SUMMIT * (float)d->world->recipe.tract.summit_m / d->side_m);
	tract->soil[at] = OPEN_SOIL_LOG2 + (RUGGED_SOIL_LOG2 - OPEN_SOIL_LOG2) * rugged +
	                  tb_rough_log2(d->side_m / TB_USUAL_MAP_M);
	tract->ice[at] = TB_MIN(d->kind->ice * (0.3f * (1 - meadow_at(d, cell)) + 0.7f * rugged) * 2 *
	                                (float)d->world->recipe.landforms.glaciation,
	                        1);
	tract->sand[at] =
		relief == TB_RELIEF_DUNES ? tb_ramp(up, -0.06f, 0.08f) * tb_ramp(cell->ruggedness, 0, 0.05f) : 0;
	tract->table[at] = relief == TB_RELIEF_CANYON ? 1 - cell->way : 0;
	tract->cap[at] =
		relief == TB_RELIEF_CANYON ? d->top_m * (TB_MIN(cell->floor, TB_TABLE_TOP) + CAPROCK) + swell_m : 0;
}

/* The mean of the slopes to a cell's neighbours, as a fall across it. */
static float fall_around(const struct tb_watershed *shed, size_t cell)
{
	float sum_m = 0;
	for (unsigned way = 0; way < TB_DIRECTIONS; way++)
		sum_m += fabsf(TB_MAX(shed->ground[tb_watershed_neighbour(shed, cell, way)], 0) - shed->ground[cell]);
	return sum_m / 6;
}

/* Stream power in its steady state: from the sea up, no cell stays higher than its stream can hold it. */
static void cut_valleys(void *context, struct tb_watershed *shed, struct tb_flood_order order)
{
	const struct drawing *const d = context;
	const float steepest_m =
		TB_MAX(REPOSE * d->side_m / TB_MAP_CELLS, REPOSE_PER_TOP * d->top_m / sqrtf(d->covered_cells));
	float *const cells = shed->area_m2;
	for (size_t i = 0; i < shed->shape.cols * shed->shape.rows; i++)
		cells[i] = 1;
	for (size_t n = order.count; n-- > 0;)
		cells[tb_watershed_receiver(shed, order.cells[n])] += cells[order.cells[n]];
	for (size_t n = 0; n < order.count; n++) {
		const size_t cell = order.cells[n], next = tb_watershed_receiver(shed, cell);
		const float fall_m = fall_around(shed, cell), length = shed->receiver[cell] % 2 ? TB_DIAGONAL : 1;
		const float rise_m =
			STREAM_GAIN * fall_m * length * tb_rough_exp2(-CONCAVITY * tb_rough_log2(cells[cell]));
		const float held_m =
			TB_MAX(TB_MAX(shed->height[next], 0) + rise_m, shed->ground[cell] - DEEPEST_CUT * fall_m);
		/* Slides cut domes down to pyramids with sharp crests. */
		const float standing_m = shed->height[next] > 0 && d->kind->relief == TB_RELIEF_MOUNTAINS
		                                 ? shed->height[next] + steepest_m * length
		                                 : INFINITY;
		if (shed->height[cell] > 0)
			shed->height[cell] = TB_MIN(shed->pool[cell], TB_MIN(held_m, standing_m));
	}
}

/* Planes each meadow down to the stream or sea that it drains to. Where a lake is to lie it is all but level. */
static void level_meadows(void *context, struct tb_watershed *shed, struct tb_flood_order order)
{
	const struct drawing *const d = context;
	const size_t first = tb_tract_cell(shed, 0, 0), count = d->world->macro.cols * d->world->macro.rows;
	for (size_t n = 0; n < order.count; n++) {
		const size_t cell = order.cells[n], next = tb_watershed_receiver(shed, cell);
		if (cell - first >= count || shed->height[cell] <= 0)
			continue;
		const struct tb_sketched *const sketched = &d->sketch->cells[cell - first];
		const float meadow = meadow_at(d, sketched), length = shed->receiver[cell] % 2 ? TB_DIAGONAL : 1;
		const float slope = MEADOW_SLOPE * TB_MAX(1.1f + 1.2f * sketched->swell, 0.3f) *
		                    (1 - 0.8f * tb_ramp(sketched->lake, 0, 0.5f));
		const float level_m = TB_MAX(shed->height[next], 0) + slope * length * d->side_m / TB_MAP_CELLS;
		shed->height[cell] -= meadow * TB_MAX(shed->height[cell] - level_m, 0);
		shed->marks[cell] |= meadow > 0.7f ? TB_SHED_MEADOW : 0;
	}
}

/* The broad ranges of the backdrop wear less than the map's own, and would outgrow the range of heights. */
static void lower_backdrop(const struct drawing *d)
{
	float *const heights = d->world->watershed->height + tb_tract_cell(d->world->watershed, 0, 0);
	const size_t count = d->world->macro.cols * d->world->macro.rows;
	float summit_m = 0;
	for (size_t i = 0; i < count; i++)
		summit_m = TB_MAX(summit_m, d->sketch->cells[i].edge > 0 ? heights[i] : 0);
	for (size_t i = 0; i < count; i++) {
		const float over_m = TB_MAX(heights[i] - BACKDROP_KEPT * summit_m, 0);
		heights[i] -= over_m * over_m / (over_m + BACKDROP_SPAN * summit_m) *
		              tb_ramp(d->sketch->cells[i].edge, 0, -0.1f);
	}
}

static size_t cell_nearest(const struct drawing *d, struct tb_uv place)
{
	size_t nearest = 0;
	for (size_t i = 0; i < d->world->macro.cols * d->world->macro.rows; i++)
		if (tb_uv_distance(d->sketch->cells[i].at, place) < tb_uv_distance(d->sketch->cells[nearest].at, place))
			nearest = i;
	return nearest;
}

/* The volcano guide gives the upper cone its crater. */
static void add_crater(const struct drawing *d)
{
	struct tb_watershed *const shed = d->world->watershed;
	const size_t cols = shed->shape.cols, cell = cell_nearest(d, d->sketch->plan.landmark);
	const uint32_t hash = d->sketch->plan.hash;
	const float size = 0.5f + 0.5f * tb_chance(hash, 100), foot_m = 0.42f * d->top_m;
	const float crater_m = TB_MIN(
		d->side_m * (LEAST_CRATER_SIDES + (MOST_CRATER_SIDES - LEAST_CRATER_SIDES) * size), 0.35f * d->top_m);
	const struct tb_volcano volcano = {(int64_t)(cell % cols) * TB_REACH_UNITS,
	                                   (int64_t)(cell / cols) * TB_REACH_UNITS,
	                                   foot_m,
	                                   d->top_m - foot_m,
	                                   CONE_SIDES * d->side_m,
	                                   crater_m,
	                                   .hash = hash};
	tb_volcano_add(d->world, volcano, tb_chance(hash, 101) > 1 - 2 * (float)d->world->recipe.landforms.lakes);
}

static void dig_lakes(const struct drawing *d)
{
	struct tb_watershed *const shed = d->world->watershed;
	float *const heights = shed->height + tb_tract_cell(shed, 0, 0);
	for (size_t i = 0; i < d->world->macro.cols * d->world->macro.rows; i++) {
		/* The bed shelves gently, or the shore would follow the edges of the cells. */
		const float in = tb_ramp(d->sketch->cells[i].lake, -0.25f, 0.8f), lake = in * in;
		if (heights[i] > 0 && d->world->recipe.landforms.lakes > 0)
			heights[i] -= lake * TB_MIN(LAKE_SIDES * d->low_m, 0.7f * heights[i]);
		if (heights[i] > 0 && lake > 0.5f)
			shed->marks[i + tb_tract_cell(shed, 0, 0)] |= TB_SHED_STILL;
	}
}

/* A running stream keeps its banks clear of dunes. */
static void sweep_sand(const struct tb_world *world)
{
	const struct tb_watershed *const shed = world->watershed;
	for (size_t cell = 0; cell < shed->shape.cols * shed->shape.rows; cell++)
		for (unsigned way = 0;
		     shed->marks[cell] & TB_SHED_WET && shed->receiver[cell] != TB_NO_RECEIVER && way <= TB_DIRECTIONS;
		     way++)
			world->tract->sand[tb_watershed_neighbour(shed, cell, way)] *= way == TB_NO_RECEIVER ? 0 : 0.4f;
}

enum tb_status tb_map_draw(struct tb_world *world, const struct tb_map_sketch *sketch, struct tb_map_dials dials,
                           struct tb_thread_pool *pool, struct tb_error *error)
{
	struct tb_watershed *const shed = world->watershed;
	const float side_m = (float)tb_metres(world->recipe.tract.size_um);
	const struct tb_map_kind *const kind = &tb_map_kinds[world->recipe.tract.map];
	const float covered = TB_MAX(dials.rugged, kind->least_cover * (1 - (float)world->recipe.tract.flat));
	struct drawing d = {world,
	                    sketch,
	                    kind,
	                    dials.height_m,
	                    side_m,
	                    TB_MIN(side_m, 10 * dials.height_m),
	                    TB_MAX(1 + CALMING * (dials.rugged - covered), LEAST_CALM),
	                    MOST_HOLLOW * tb_ramp(dials.height_m / side_m, HOLLOW_TOPS),
	                    covered * (float)sketch->dry_count,
	                    ruggedness_at_rank(sketch, covered),
	                    sketch->ranked[0],
	                    ruggedness_at_rank(sketch, 1 - kind->meadows * (1 - covered))};
	const size_t total = shed->shape.cols * shed->shape.rows;
	memset(shed->marks, 0, total * sizeof *shed->marks);
	memset(world->tract->ground, 0, total * sizeof(float));
	shed->extras.count = shed->volcano_count = 0;
	for (size_t i = 0; i < world->macro.cols * world->macro.rows; i++)
		draw_cell(&d, &sketch->cells[i], i + tb_tract_cell(shed, 0, 0));
	tb_tract_deepen_sea(world);

	memcpy(shed->height, world->tract->ground, total * sizeof(float));
	struct tb_breaching breaching = {INFINITY, 0, (float)tb_level_cell_m(world, 0), 0};
	TB_TRY(tb_watershed_reshape(world, tb_breach, &breaching, error));
	for (int pass = 0; pass < CUTTING_PASSES && d.kind->relief != TB_RELIEF_CANYON; pass++)
		TB_TRY(tb_watershed_reshape(world, cut_valleys, &d, error));
	if (kind->meadows > 0)
		TB_TRY(tb_watershed_reshape(world, level_meadows, &d, error));
	if (kind->relief == TB_RELIEF_MOUNTAINS || kind->relief == TB_RELIEF_DUNES)
		lower_backdrop(&d);
	dig_lakes(&d);
	if (sketch->plan.has_spring && world->recipe.erosion.river_density > 0)
		shed->marks[cell_nearest(&d, sketch->plan.spine.limbs[0].to) + tb_tract_cell(shed, 0, 0)] |=
			TB_SHED_WET | TB_SHED_FORCED;
	if (d.kind->relief == TB_RELIEF_VOLCANO)
		add_crater(&d);
	memcpy(world->tract->ground, shed->height, total * sizeof(float));
	TB_TRY(tb_tract_drain(world, pool, error));
	sweep_sand(world);
	return TB_OK;
}
