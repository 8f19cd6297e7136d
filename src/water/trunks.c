/* trunks.c - the reaches of level 0: the great rivers, the basins of the great lakes, and the arms of deltas. */
#include "base/exact_math.h"
#include "erosion/drainage.h"
#include "water/curve.h"
#include "water/river_id.h"
#include "water/watershed.h"

/* A node strays by chance, and is drawn toward its neighbours up and down the river, which rounds the corners. */
#define JITTER 0.42f
#define ROUNDING 0.2f

/* The radius of a basin around a cell at a lake's edge, around one within it, and along a river that enters it. */
#define EDGE_BASIN_CELLS 0.85f
#define INNER_BASIN_CELLS 1.4f
#define INLET_BASIN_CELLS 0.55f
#define CORNER_BASIN_CELLS 1.15f
/* The outlet's bed has risen to the lake's level so far along its first reach. */
#define OUTLET_FROM 0.55f

/* Of the mean height around a cell of a fjord, which is lowered by the fjord's other cells. */
#define FJORD_RESTORED 1.5f

/* The valley at home, and the half-width of its river. */
#define HOME_BOWL 0.02f
#define LEAST_HOME_RIVER_M 4.0f

/* A delta's river drains at least so many cells. Its arms leave at about this angle, and end within so many cells. */
#define LEAST_DELTA_CELLS 40
#define FORK_RADIANS 0.75f
#define MOST_ARM_CELLS 7
#define ARM_AREA 0.4f /* of the river's */
/* From this height down to the sea, they get so many times wider, up to that half-width. */
#define TIDAL_LIMIT_M 5
#define TIDAL_WIDENING 4
#define WIDEST_TIDAL_CELLS 0.045f

/* An estuary's half-width is so many times its depth, so it widens toward the sea. */
#define ESTUARY_PER_DEPTH 55
#define WIDEST_ESTUARY_CELLS 0.5f

struct trunks {
	const struct tb_watershed *shed;
	const struct tb_recipe *recipe;
	uint32_t seed;
	float cell_m;
};

static struct trunks trunks_of(const struct tb_world *world)
{
	return (struct trunks){world->watershed, &world->recipe,
	                       (uint32_t)tb_stage_seed(&world->recipe, TB_STAGE_REACHES),
	                       (float)tb_level_cell_m(world, 0)};
}

static size_t step(const struct trunks *t, size_t cell, unsigned way)
{
	return tb_watershed_neighbour(t->shed, cell, way);
}

static unsigned lakes_around(const struct trunks *t, size_t cell)
{
	unsigned count = 0;
	for (unsigned way = 0; t->shed->receiver[cell] != TB_NO_RECEIVER && way < TB_DIRECTIONS; way++)
		count += (t->shed->marks[step(t, cell, way)] & TB_SHED_LAKE) != 0;
	return count;
}

/* Where a parabola through three heights is lowest, in cells from the middle one. It is 0 but in a valley. */
static float bottom_between(float before, float here, float after)
{
	const float bend = (before - here) + (after - here), tilt = 0.5f * (before - after);
	return bend > 0 ? tilt * bend / (bend * bend + tilt * tilt) : 0;
}

/* How far a river strays from a cell's centre: by chance, and toward the bottom of a valley that the ground shows. */
static struct tb_vector stray_of(const struct trunks *t, size_t cell)
{
	const uint32_t hash = tb_mix32(t->seed + (uint32_t)cell);
	const float *const ground = t->shed->ground;
	if (ground == t->shed->height || t->shed->receiver[cell] == TB_NO_RECEIVER)
		return (struct tb_vector){JITTER * tb_chance(hash, 1), JITTER * tb_chance(hash, 2)};
	const size_t cols = t->shed->shape.cols, west = tb_watershed_step(t->shed, cell, -1, 0),
		     east = tb_watershed_step(t->shed, cell, 1, 0);
	return (struct tb_vector){
		0.6f * (JITTER * tb_chance(hash, 1) + bottom_between(ground[west], ground[cell], ground[east])),
		0.6f * (JITTER * tb_chance(hash, 2) +
	                bottom_between(ground[cell - cols], ground[cell], ground[cell + cols]))};
}

/* Where a river passes a cell, from its centre. Near a lake it keeps to the centre, and so clear of the basin. */
static struct tb_vector node_of(const struct trunks *t, size_t cell)
{
	const unsigned ways[] = {t->shed->main_donor[cell], t->shed->receiver[cell]};
	if (t->shed->marks[cell] & (TB_SHED_HOME | TB_SHED_LAKE) || lakes_around(t, cell) > 0)
		return (struct tb_vector){0, 0};
	struct tb_vector node = {0, 0};
	for (size_t i = 0; i < 3; i++) {
		const bool through = i < 2 && ways[0] != TB_NO_RECEIVER && ways[1] != TB_NO_RECEIVER;
		const unsigned way = through ? ways[i] : TB_NO_RECEIVER;
		const struct tb_vector stray = stray_of(t, step(t, cell, way));
		const float weight = i < 2 ? ROUNDING : 1 - 2 * ROUNDING;
		node.east += weight * ((float)tb_direction_east(way) + stray.east);
		node.south += weight * ((float)tb_direction_south(way) + stray.south);
	}
	return node;
}

/* The way that a river heads through a cell, which it enters from the neighbour in direction `from`. */
static struct tb_vector heading_at(const struct trunks *t, size_t cell, unsigned from)
{
	const unsigned to = t->shed->receiver[cell];
	const struct tb_vector up = node_of(t, step(t, cell, from)), down = node_of(t, step(t, cell, to));
	return tb_heading(down.east - up.east + (float)(tb_direction_east(to) - tb_direction_east(from)),
	                  down.south - up.south + (float)(tb_direction_south(to) - tb_direction_south(from)));
}

/* The way that the main river comes to a cell. */
static struct tb_vector heading_into(const struct trunks *t, size_t cell)
{
	const unsigned from = t->shed->main_donor[cell];
	const struct tb_vector up = node_of(t, step(t, cell, from)), here = node_of(t, cell);
	return tb_heading(here.east - up.east - (float)tb_direction_east(from),
	                  here.south - up.south - (float)tb_direction_south(from));
}

static int32_t units(float cells)
{
	return (int32_t)(cells * TB_REACH_UNITS);
}

/* Follows a river for as long as it is the larger branch. */
static uint64_t river_of(const struct trunks *t, size_t cell)
{
	const struct tb_watershed *const shed = t->shed;
	for (;;) {
		const size_t next = step(t, cell, shed->receiver[cell]);
		if (shed->receiver[next] == TB_NO_RECEIVER || shed->main_donor[next] != (shed->receiver[cell] ^ 4))
			break;
		cell = next;
	}
	const struct tb_river_cell last = {0, (int64_t)(cell % shed->shape.cols),
	                                   (int64_t)(cell / shed->shape.cols) - TB_BASIN_MARGIN};
	return tb_river_id(&shed->shape, last, TB_BRANCH_MAIN);
}

/* The tide widens the channels of a delta toward the sea. */
static void open_to_tide(struct tb_reach *reach, float cell_m)
{
	struct tb_reach_end *const ends[] = {&reach->from, &reach->to};
	for (size_t i = 0; i < TB_COUNT(ends); i++)
		ends[i]->half_width_m =
			TB_MIN(ends[i]->half_width_m * (1 + TIDAL_WIDENING * tb_ramp(ends[i]->bed_m, TIDAL_LIMIT_M, 0)),
		               TB_MAX(ends[i]->half_width_m, WIDEST_TIDAL_CELLS * cell_m));
}

static struct tb_reach reach_from(const struct trunks *t, size_t cell, int64_t col, int64_t row)
{
	const struct tb_watershed *const shed = t->shed;
	const unsigned way = shed->receiver[cell];
	assert(way < TB_DIRECTIONS);
	const size_t next = step(t, cell, way);
	const struct tb_vector from = node_of(t, cell), to = node_of(t, next);
	struct tb_reach reach = {col * TB_REACH_UNITS + units(from.east),
	                         row * TB_REACH_UNITS + units(from.south),
	                         tb_direction_east(way) * TB_REACH_UNITS + units(to.east) - units(from.east),
	                         tb_direction_south(way) * TB_REACH_UNITS + units(to.south) - units(from.south),
	                         {.heading = heading_at(t, cell, shed->main_donor[cell]), .bed_m = shed->height[cell]},
	                         {.heading = heading_at(t, next, way ^ 4), .bed_m = shed->height[next]},
	                         .pool_m =
	                                 (shed->marks[cell] | shed->marks[next]) & TB_SHED_LAKE ? shed->pool[next] : 0,
	                         .hash = tb_mix32(t->seed - (uint32_t)cell),
	                         .flags = shed->marks[cell] & TB_SHED_WET ? TB_REACH_WET : 0};
	if (shed->main_donor[next] != (way ^ 4))
		tb_reach_join(&reach, heading_into(t, next));
	tb_reach_size(&reach, (struct tb_catchment){shed->area_m2[cell], shed->runoff[cell], shed->ice[cell]},
	              t->cell_m, t->recipe);
	if ((shed->marks[cell] | shed->marks[next]) & TB_SHED_HOME) {
		reach.valley_m = shed->home_valley_m;
		reach.bowl = HOME_BOWL;
		reach.flags |= TB_REACH_OPEN;
		reach.from.half_width_m = reach.to.half_width_m = TB_MAX(reach.from.half_width_m, LEAST_HOME_RIVER_M);
	}
	if (shed->marks[cell] & TB_SHED_DELTA && shed->area_m2[cell] >= LEAST_DELTA_CELLS * t->cell_m * t->cell_m)
		open_to_tide(&reach, t->cell_m);
	if (shed->marks[cell] & TB_SHED_ESTUARY)
		reach.valley_m = TB_MAX(reach.valley_m, TB_MIN(-ESTUARY_PER_DEPTH * reach.from.bed_m,
		                                               WIDEST_ESTUARY_CELLS * t->cell_m));
	/* In a lake, or on the way out of one, the valley must fit within the basin. */
	if (reach.pool_m > 0)
		reach.valley_m = TB_MIN(reach.valley_m, 0.36f * t->cell_m);
	return reach;
}

static void add_if_in(struct tb_reaches *reaches, const struct tb_reach *reach, struct tb_box box)
{
	if (tb_reach_starts_in(reach, box))
		reaches->list[reaches->count++] = *reach;
}

/* The part of a lake's basin that lies along a reach. */
static struct tb_reach basin_of(const struct trunks *t, size_t cell, struct tb_reach reach)
{
	const size_t next = step(t, cell, t->shed->receiver[cell]);
	const bool from_lake = t->shed->marks[cell] & TB_SHED_LAKE, to_lake = t->shed->marks[next] & TB_SHED_LAKE;
	float radius = EDGE_BASIN_CELLS;
	if (!from_lake) {
		const struct tb_reach whole = reach;
		tb_cut_off(&reach, &whole,
		           tb_cut_at(&whole,
		                     (whole.from.bed_m - whole.pool_m) / (whole.from.bed_m - whole.to.bed_m + 1e-3f)));
		radius = INLET_BASIN_CELLS;
	} else if (!to_lake) {
		reach.dx = reach.dy = 0;
	} else if (lakes_around(t, cell) == TB_DIRECTIONS) {
		radius = INNER_BASIN_CELLS;
		reach.dx = reach.dy = 0;
	}
	reach.flags = TB_REACH_BASIN | (t->shed->marks[from_lake ? cell : next] & TB_SHED_FULL ? TB_REACH_WET : 0);
	/* An import's lake may be many cells deep, and sills would fill it. */
	reach.flags |= radius == INNER_BASIN_CELLS && tb_recipe_is_tract(t->recipe) ? TB_REACH_DEEP : 0;
	reach.from.half_width_m = reach.to.half_width_m = radius * t->cell_m;
	return reach;
}

/*
 * Where four cells of a lake meet, their basins barely overlap, and a sill would stand there under the water. This
 * adds a basin at a cell's south-east corner, which lies within those four.
 */
static void add_corner_basin(const struct trunks *t, size_t cell, struct tb_reach basin, int64_t col, int64_t row,
                             struct tb_box box, struct tb_reaches *wide)
{
	unsigned inner = 0;
	for (int i = 0; i < 4; i++) {
		const size_t other = tb_watershed_step(t->shed, cell, i % 2, i / 2);
		if (!(t->shed->marks[other] & TB_SHED_LAKE) || t->shed->pool[other] != basin.pool_m)
			return;
		inner += lakes_around(t, other) == TB_DIRECTIONS;
	}
	basin.x = col * TB_REACH_UNITS + TB_REACH_UNITS / 2;
	basin.y = row * TB_REACH_UNITS + TB_REACH_UNITS / 2;
	basin.dx = basin.dy = 0;
	basin.hash = tb_mix32(basin.hash);
	basin.flags = (basin.flags & ~(uint32_t)TB_REACH_DEEP) | (tb_recipe_is_tract(t->recipe) ? TB_REACH_DEEP : 0);
	basin.from.half_width_m = basin.to.half_width_m = CORNER_BASIN_CELLS * t->cell_m;
	if (inner < 4)
		add_if_in(wide, &basin, box);
}

static void add_cell(const struct trunks *t, int64_t col, int64_t row, struct tb_box box, struct tb_reaches *narrow,
                     struct tb_reaches *wide)
{
	const struct tb_watershed *const shed = t->shed;
	const size_t cell =
		(size_t)(row + TB_BASIN_MARGIN) * shed->shape.cols + (size_t)tb_wrap(col, (int64_t)shed->shape.cols);
	const bool river = shed->area_m2[cell] >= shed->least_river_m2 || shed->marks[cell] & TB_SHED_FORCED;
	if (shed->receiver[cell] == TB_NO_RECEIVER || !(river || shed->marks[cell] & TB_SHED_LAKE))
		return;
	struct tb_reach reach = reach_from(t, cell, col, row);
	if (reach.pool_m > 0) {
		const struct tb_reach basin = basin_of(t, cell, reach);
		add_if_in(wide, &basin, box);
		add_corner_basin(t, cell, basin, col, row, box, wide);
	}
	/* Dry reaches run straight through a lake, and would rule a tract's small one with lines. */
	const bool drowned = tb_recipe_is_tract(t->recipe) && !(reach.flags & TB_REACH_WET) &&
	                     lakes_around(t, cell) == TB_DIRECTIONS;
	if (!river || drowned)
		return;
	reach.river = reach.flags & TB_REACH_WET ? river_of(t, cell) : 0;
	if (reach.from.bed_m < reach.pool_m && reach.to.bed_m == reach.pool_m) {
		const struct tb_reach whole = reach;
		struct tb_cut sill = tb_cut_at(&whole, OUTLET_FROM);
		sill.end.bed_m = reach.pool_m;
		const struct tb_reach rising = tb_cut_off(&reach, &whole, sill);
		add_if_in(narrow, &rising, box);
	}
	add_if_in(narrow, &reach, box);
}

/*
 * A cell is much wider than a fjord or an estuary, so its ground is put back most of the way up to the land around. The
 * river's bed stays under the sea, and its trough is cut anew.
 */
static float fjord_ground_m(const struct tb_watershed *shed, size_t cell)
{
	float around_m = 0;
	for (unsigned way = 0; way < TB_DIRECTIONS; way++)
		around_m += TB_MAX(shed->height[tb_watershed_neighbour(shed, cell, way)], 0) / TB_DIRECTIONS;
	return FJORD_RESTORED * around_m - 1;
}

/* Narrows the fjords, and makes each delta a floor, which no level raises into hills. */
static void mark_coasts(const struct tb_watershed *shed, struct tb_box box, struct tb_field height,
                        struct tb_field floor)
{
	for (size_t y = 0; y < box.rows; y++) {
		const uint64_t row = (uint64_t)box.row + y;
		for (size_t x = 0; x < box.cols; x++) {
			const size_t cell = row * shed->shape.cols +
			                    (size_t)tb_wrap(box.col + (int64_t)x, (int64_t)shed->shape.cols);
			const unsigned marks = row < shed->shape.rows && shed->receiver[cell] != TB_NO_RECEIVER
			                               ? shed->marks[cell]
			                               : 0;
			if (marks & (TB_SHED_FJORD | TB_SHED_ESTUARY))
				tb_field_row(height, y)[x] = fjord_ground_m(shed, cell);
			tb_field_row(floor, y)[x] = marks & (TB_SHED_DELTA | TB_SHED_MEADOW) ? 1.5f : -1;
		}
	}
}

void tb_watershed_fill(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                       struct tb_scratch *scratch)
{
	const struct trunks t = trunks_of(world);
	const struct tb_box box = region.box, around = tb_box_grown(box, 2);
	const struct tb_box shifted = {box.col, box.row + TB_BASIN_MARGIN, box.cols, box.rows};
	const struct tb_field height = planes[TB_LAND_HEIGHT] = tb_field_alloc(scratch, box.cols, box.rows);
	const struct tb_field flow = planes[TB_LAND_FLOW] = tb_field_alloc(scratch, box.cols, box.rows);
	tb_macro_grid_copy(&t.shed->shape, t.shed->ground, TB_SHED_SEA_M, shifted, height);
	tb_macro_grid_copy(&t.shed->shape, t.shed->area_m2, 0, shifted, flow);
	for (size_t y = 0; y < box.rows; y++)
		for (size_t x = 0; x < box.cols; x++)
			tb_field_row(flow, y)[x] = tb_rough_log2(TB_MAX(tb_field_row(flow, y)[x], t.cell_m * t.cell_m));
	planes[TB_LAND_FLOOR] = tb_field_alloc(scratch, box.cols, box.rows);
	mark_coasts(t.shed, shifted, height, planes[TB_LAND_FLOOR]);
	planes[TB_LAND_LINK] = tb_field_alloc_constant(scratch, box.cols, box.rows, tb_bits_float(TB_NO_RECEIVER));
	planes[TB_LAND_BARE] = tb_field_alloc_constant(scratch, box.cols, box.rows, 0);

	const size_t cells = around.cols * around.rows, extras = TB_MIN(t.shed->extras.count, 8 * cells);
	struct tb_reaches narrow = {TB_SCRATCH_ARRAY(scratch, struct tb_reach, 2 * cells + extras), 0};
	struct tb_reaches wide = {TB_SCRATCH_ARRAY(scratch, struct tb_reach, 2 * cells + extras), 0};
	const int64_t south = TB_MIN(around.row + (int64_t)around.rows, (int64_t)world->macro.rows + TB_BASIN_MARGIN);
	for (int64_t row = TB_MAX(around.row, -TB_BASIN_MARGIN); row < south; row++)
		for (int64_t col = around.col; col < around.col + (int64_t)around.cols; col++)
			add_cell(&t, col, row, box, &narrow, &wide);
	for (size_t i = 0; i < t.shed->extras.count; i++) {
		struct tb_reach extra = t.shed->extras.list[i];
		extra.x = tb_wrap(extra.x, (int64_t)world->macro.cols * TB_REACH_UNITS);
		add_if_in(extra.flags & TB_REACH_BASIN ? &wide : &narrow, &extra, box);
	}
	planes[TB_LAND_NARROW] = tb_reaches_plane(narrow);
	planes[TB_LAND_WIDE] = tb_reaches_plane(wide);
}

/* The guide's height under a node, or that of the open sea beyond the poles. */
static float height_under(const struct tb_watershed *shed, int64_t x, int64_t y)
{
	const int64_t row = tb_reach_cell(y + TB_REACH_UNITS / 2) + TB_BASIN_MARGIN;
	const int64_t col = tb_wrap(tb_reach_cell(x + TB_REACH_UNITS / 2), (int64_t)shed->shape.cols);
	return (uint64_t)row < shed->shape.rows ? shed->height[(size_t)row * shed->shape.cols + (size_t)col]
	                                        : TB_SHED_SEA_M;
}

/* An arm runs straight from a river's node until it is well out at sea. It is given up if it meets higher land. */
static bool add_arm(const struct trunks *t, struct tb_watershed *shed, const struct tb_reach *river, float radians)
{
	const struct tb_cut start = tb_cut_swung(tb_cut_at(river, 0), 0,
	                                         (struct tb_vector){(float)tb_cos(radians), (float)tb_sin(radians)});
	struct tb_reach arm = *river;
	arm.dx = units(0.9f * start.end.heading.east);
	arm.dy = units(0.9f * start.end.heading.south);
	int ashore = 1, steps = 1;
	for (; steps <= MOST_ARM_CELLS && steps < ashore + 2; steps++) {
		const float height_m =
			height_under(shed, arm.x + (int64_t)steps * arm.dx, arm.y + (int64_t)steps * arm.dy);
		if (height_m > river->from.bed_m + 1)
			return false;
		ashore = height_m > 0 ? steps + 1 : ashore;
	}
	if (steps > MOST_ARM_CELLS || shed->extras.count + MOST_ARM_CELLS > shed->room)
		return false;
	const struct tb_river_cell last = {0, tb_reach_cell(arm.x + (int64_t)(steps - 1) * arm.dx),
	                                   tb_reach_cell(arm.y + (int64_t)(steps - 1) * arm.dy)};
	arm.river = tb_river_id(&shed->shape, last, radians > 0 ? TB_BRANCH_LEFT_ARM : TB_BRANCH_RIGHT_ARM);
	arm.to = arm.from;
	arm.to.heading = tb_heading(start.end.heading.east + 0.4f * river->from.heading.east,
	                            start.end.heading.south + 0.4f * river->from.heading.south);
	for (int i = 1; i <= steps; i++) {
		arm.from = arm.to;
		arm.to.heading = start.end.heading;
		arm.to.bed_m =
			i < ashore ? river->from.bed_m * (1 - (float)i / (float)ashore) : (float)(ashore - 1 - i);
		arm.hash = tb_mix32(arm.hash + tb_float_bits(radians));
		tb_reach_size(&arm, (struct tb_catchment){ARM_AREA * river->area_m2, 0.6f, 0}, t->cell_m, t->recipe);
		open_to_tide(&arm, t->cell_m);
		arm.valley_m = 0;
		shed->extras.list[shed->extras.count++] = arm;
		arm.x += arm.dx;
		arm.y += arm.dy;
	}
	return true;
}

void tb_watershed_fork_deltas(const struct tb_world *world)
{
	const struct trunks t = trunks_of(world);
	const size_t cols = t.shed->shape.cols;
	for (size_t cell = 0; cell < cols * t.shed->shape.rows; cell++) {
		if ((t.shed->marks[cell] & (TB_SHED_DELTA | TB_SHED_WET | TB_SHED_LAKE)) !=
		            (TB_SHED_DELTA | TB_SHED_WET) ||
		    t.shed->height[cell] <= 0 || t.shed->area_m2[cell] < LEAST_DELTA_CELLS * t.cell_m * t.cell_m)
			continue;
		const struct tb_reach river =
			reach_from(&t, cell, (int64_t)(cell % cols), (int64_t)(cell / cols) - TB_BASIN_MARGIN);
		int arms = 0;
		for (uint32_t side = 0; side < 2; side++)
			arms += add_arm(&t, world->watershed, &river,
			                (side ? 1.0f : -1.0f) * FORK_RADIANS *
			                        (1 + 0.4f * tb_chance(river.hash, 50 + side)));
		world->watershed->marks[cell] |= arms == 2 ? TB_SHED_FORK : 0;
	}
}
