/*
 * basins_solve.c - drainage on the whole macro grid.
 *
 * A priority-flood from the open sea gives a first tree of rivers (Barnes, Lehman and Mulla, "Priority-Flood",
 * arXiv:1511.04463). There are no heights yet, so its key is the cost of travel, which is high where the ground will be
 * steep. Each round then does flow accumulation down the tree, integrates the slope law up it, and routes every cell
 * afresh by D8. A round takes linear time.
 */
#include "base/heap.h"
#include "base/memory.h"
#include "erosion/network.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Raise it whenever the solution changes, so that the basins in older dumps are solved again. */
#define SOLVER_VERSION 4

#define ROUNDS 5

/* Valley floors level off toward this fraction of the mountain height. Finer levels raise the peaks between them. */
#define CEILING_FRACTION 0.7f
#define CEILING_SHARPNESS 1.3f /* above 1, the lowest valleys keep their whole slope */
/* The fraction of its old height that a cell keeps in the middle rounds. Undamped, rivers would swing to and fro. */
#define DAMPING 0.5f

/* The flood's cost of crossing a cell: below this at sea, and above it on land. */
#define SEA_COST 0.02f
/* A hash and the continent's altitude vary the cost on land, so that streams gather into rivers. */
#define CHEAPEST_LAND 0.3f
#define COST_PER_ALTITUDE 0.3f

#define BAND_ROWS 128
#define BAND_COLS 256

/* A cell that is not open sea. Nodes are kept in topological order: each comes after its receiver. */
struct node {
	uint32_t cell, receiver;
};

/* Arrays have an item for each cell of the basins, unless they say otherwise. */
struct solver {
	const struct tb_world *world;
	const struct tb_basins *basins;
	size_t cols, rows;
	float cell_m, min_drop;
	float *per_k, *per_steepest, *highest_m;
	float *area; /* in cells; for the flood, the cost of crossing a cell and then of reaching it */
	uint8_t *donors, *coastal;
	struct node *order;
	size_t count; /* of nodes */
	uint64_t *heap;
};

static struct tb_box box_of_task(const struct solver *solver, size_t task)
{
	const size_t across = tb_groups(solver->cols, BAND_COLS), col = task % across * BAND_COLS,
		     row = task / across * BAND_ROWS;
	return (struct tb_box){(int64_t)col, (int64_t)row, TB_MIN(BAND_COLS, solver->cols - col),
	                       TB_MIN(BAND_ROWS, solver->rows - row)};
}

static enum tb_status for_each_box(struct solver *solver, tb_task_fn *run, struct tb_thread_pool *pool,
                                   struct tb_error *error)
{
	return tb_thread_pool_run(pool, tb_groups(solver->cols, BAND_COLS) * tb_groups(solver->rows, BAND_ROWS), run,
	                          solver, error);
}

static enum tb_status survey_box(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	const struct solver *const solver = context;
	const struct tb_box box = box_of_task(solver, task);
	struct tb_slope_law_inputs inputs = {.region = {0, {box.col, box.row - TB_BASIN_MARGIN, box.cols, box.rows}}};
	inputs.distance = tb_field_alloc(&worker->scratch, box.cols, box.rows);
	tb_macro_grid_copy(&solver->world->macro, solver->world->macro.altitude, -1, inputs.region.box,
	                   inputs.distance);
	struct tb_slope_law law;
	TB_TRY(TB_KERNEL_FOR(worker->isa, tb_slope_law_compute)(solver->world, &inputs, &law, worker, error));
	for (size_t y = 0; y < box.rows; y++) {
		const size_t first = ((size_t)box.row + y) * solver->cols + (size_t)box.col;
		memcpy(solver->per_k + first, tb_field_row(law.per_k, y), box.cols * sizeof(float));
		memcpy(solver->per_steepest + first, tb_field_row(law.per_steepest, y), box.cols * sizeof(float));
		memcpy(solver->highest_m + first, tb_field_row(law.highest_m, y), box.cols * sizeof(float));
		for (size_t x = 0; x < box.cols; x++) {
			const float altitude = tb_field_row(inputs.distance, y)[x];
			const float chance = (float)tb_mix32((uint32_t)(first + x)) * 0x1p-32f;
			const float cost = (CHEAPEST_LAND + chance * chance) * (1 + COST_PER_ALTITUDE * altitude) /
			                   solver->per_k[first + x];
			solver->area[first + x] = altitude > 0 ? SEA_COST + cost : 0.5f * SEA_COST * chance;
			solver->donors[first + x] = altitude > 0;
		}
	}
	return TB_OK;
}

static inline uint32_t neighbour(const struct solver *solver, uint32_t cell, uint32_t col, unsigned direction)
{
	const int64_t cols = (int64_t)solver->cols, east = tb_direction_east(direction), to = col + east;
	return (uint32_t)(cell + east + (tb_direction_south(direction) + (to < 0) - (to >= cols)) * cols);
}

/* The priority-flood: each cell drains to the neighbour from which the flood first reached it. */
static void flood(struct solver *solver)
{
	const size_t total = solver->cols * solver->rows;
	const uint32_t cols = (uint32_t)solver->cols;
	assert(cols >= TB_MIN_MACRO_SIDE);
	uint8_t *const receiver = solver->basins->receiver, *const dry = solver->donors;
	tb_macro_grid_spread(&solver->basins->shape, solver->donors, TB_OPEN_SEA_CELLS, solver->coastal);
	memcpy(dry, solver->coastal, total);
	memset(receiver, TB_NO_RECEIVER, total);
	memset(solver->basins->height, 0, total * sizeof(float));

	/* The first and last rows are open sea, so a cell that is not has all its neighbours. */
	struct tb_heap heap = {solver->heap, 0};
	for (uint32_t cell = 0; cell < total; cell++) {
		for (unsigned direction = 0; dry[cell] && solver->area[cell] < SEA_COST && direction < TB_DIRECTIONS;
		     direction++) {
			if (!solver->coastal[neighbour(solver, cell, cell % cols, direction)]) {
				receiver[cell] = (uint8_t)direction;
				dry[cell] = false;
				tb_heap_push(&heap, solver->area[cell], cell);
			}
		}
	}
	while (heap.count > 0) {
		const uint32_t cell = tb_heap_pop(&heap), col = cell % cols;
		solver->count++;
		for (unsigned direction = 0; direction < TB_DIRECTIONS; direction++) {
			const uint32_t other = neighbour(solver, cell, col, direction);
			if (dry[other]) {
				dry[other] = false;
				receiver[other] = (uint8_t)(direction ^ 4);
				solver->area[other] =
					solver->area[cell] + solver->area[other] * (direction % 2 ? TB_DIAGONAL : 1);
				tb_heap_push(&heap, solver->area[other], other);
			}
		}
	}
}

/* Flow accumulation. Sorts the nodes topologically, filling the list from its end, and sums their areas on the way. */
static void accumulate(const struct solver *solver)
{
	const size_t total = solver->cols * solver->rows;
	uint32_t *const target = (uint32_t *)solver->heap;
	memset(solver->donors, 0, total);
	for (uint32_t cell = 0, col = 0; cell < total; cell++, col = col + 1 < solver->cols ? col + 1 : 0) {
		solver->area[cell] = solver->per_steepest[cell] < TB_SEA_GENTLENESS ? 1 : TB_SEA_AREA;
		if (solver->coastal[cell]) {
			target[cell] = neighbour(solver, cell, col, solver->basins->receiver[cell]);
			solver->donors[target[cell]]++;
		}
	}
	/* Each slot is written before it is known to be wanted, which spares a branch; order[-1] exists for that. */
	struct node *end = solver->order + solver->count;
	for (uint32_t cell = 0; cell < total; cell++) {
		end[-1].cell = cell;
		end -= solver->coastal[cell] & (solver->donors[cell] == 0);
	}
	for (struct node *next = solver->order + solver->count; next-- > end;) {
		const uint32_t below = next->receiver = target[next->cell];
		solver->area[below] += solver->area[next->cell];
		end[-1].cell = below;
		end -= solver->coastal[below] & (--solver->donors[below] == 0);
	}
}

/* 1/S of each cell. Unlike the order of the tree, this one reads the arrays straight through. */
static void apply_law(const struct solver *solver, float *gentleness)
{
	const uint32_t greatest = tb_float_bits(TB_GREATEST_AREA_M2);
	const float cell_m = solver->cell_m;
	for (size_t cell = 0; cell < solver->cols * solver->rows; cell++) {
		/* As bits, the minimum takes no branch. */
		const uint32_t area = tb_float_bits(solver->area[cell] * cell_m * cell_m);
		const float flow = tb_rough_log2(tb_bits_float(TB_MIN(area, greatest)));
		gentleness[cell] = tb_rough_exp2(TB_CONCAVITY * flow + TB_POWER_LOG2) * solver->per_k[cell] +
		                   solver->per_steepest[cell];
	}
}

/* Integrates the slope law upstream from the sea. Old and new heights both fall along the tree, so any blend does. */
static void build_heights(const struct solver *solver, float old_fraction)
{
	float *const height = solver->basins->height, *const built = solver->basins->flow;
	const float per_ceiling =
		CEILING_SHARPNESS / (CEILING_FRACTION * (float)solver->world->recipe.mountain_height_m);
	const float runs_m[] = {solver->cell_m, solver->cell_m * TB_DIAGONAL};
	const float least_rises_m[] = {tb_least_rise_m(runs_m[0]), tb_least_rise_m(runs_m[1])};
	apply_law(solver, built); /* each height then takes the place of its 1/S */
	for (const struct node *node = solver->order; node < solver->order + solver->count; node++) {
		const uint32_t cell = node->cell, diagonal = solver->basins->receiver[cell] % 2;
		const float base = solver->coastal[node->receiver] ? built[node->receiver] : 0;
		const float vigour = TB_CLAMP(CEILING_SHARPNESS - base * per_ceiling, TB_CAPPED_SLOPE, 1);
		const float rise = vigour * runs_m[diagonal] / built[cell];
		const float free = TB_CLAMP(solver->highest_m[cell] - base, 0, rise);
		built[cell] = base + free + (rise - free) * TB_CAPPED_SLOPE + base * solver->min_drop +
		              least_rises_m[diagonal];
		height[cell] = built[cell] + (height[cell] - built[cell]) * old_fraction;
	}
}

static enum tb_status route_box(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	(void)error;
	const struct solver *const solver = context;
	const struct tb_box box = box_of_task(solver, task), wide = tb_box_grown(box, 1);
	struct tb_scratch *const scratch = &worker->scratch;
	struct tb_network network = {.min_drop = solver->min_drop / 2};
	network.height = tb_field_alloc(scratch, wide.cols, wide.rows);
	network.area = network.height; /* none is negative, so every cell is routed */
	network.receiver = tb_field_alloc(scratch, wide.cols, wide.rows);
	network.cell_hash = tb_region_cell_hash(solver->world, (struct tb_region){0, wide}, TB_STAGE_ROUTING, worker);
	tb_macro_grid_copy(&solver->basins->shape, solver->basins->height, 0, wide, network.height);
	TB_KERNEL_FOR(worker->isa, tb_route)(&network, 1);
	for (size_t y = 0; y < box.rows; y++) {
		uint8_t *const to = solver->basins->receiver + ((size_t)box.row + y) * solver->cols + (size_t)box.col;
		const float *const receivers = tb_field_row(network.receiver, y + 1) + 1;
		for (size_t x = 0; x < box.cols; x++)
			to[x] = (uint8_t)tb_float_bits(receivers[x]);
	}
	return TB_OK;
}

static enum tb_status solve(struct solver *solver, struct tb_thread_pool *pool, struct tb_error *error)
{
	TB_TRY(for_each_box(solver, survey_box, pool, error));
	flood(solver);
	for (int round = 0; round < ROUNDS; round++) {
		if (round > 0)
			TB_TRY(for_each_box(solver, route_box, pool, error));
		accumulate(solver);
		build_heights(solver, round > 0 && round + 1 < ROUNDS ? DAMPING : 0);
	}
	for (size_t i = 0; i < solver->cols * solver->rows; i++)
		solver->basins->flow[i] = tb_rough_log2(solver->area[i] * solver->cell_m * solver->cell_m);
	tb_basins_rain(solver->basins, &solver->world->macro, solver->area);
	return TB_OK;
}

static uint64_t key_of(const struct tb_recipe *recipe)
{
	const double keys[] = {recipe->mountain_height_m, recipe->erosion.mountain_fraction, recipe->erosion.ruggedness,
	                       recipe->erosion.plateau_fraction};
	uint64_t bits[TB_COUNT(keys)], key = SOLVER_VERSION;
	memcpy(bits, keys, sizeof bits);
	for (size_t i = 0; i < TB_COUNT(bits); i++)
		key = tb_seed_for(key, bits[i]);
	return key;
}

enum tb_status tb_basins_solve(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	struct tb_basins *const basins = &world->basins;
	if (basins->memory && *basins->key == key_of(&world->recipe))
		return TB_OK;
	if (!basins->memory)
		TB_TRY(tb_basins_init(basins, &world->macro, error));
	*basins->key = key_of(&world->recipe);

	const size_t total = basins->shape.cols * basins->shape.rows;
	float *const floats = tb_allocate_large(4 * total * sizeof *floats);
	uint8_t *const bytes = tb_allocate_large(2 * total);
	struct node *const nodes = tb_allocate_large((1 + total) * sizeof *nodes);
	uint64_t *const heap = tb_allocate_large(total * sizeof *heap);
	enum tb_status status = floats && bytes && nodes && heap ? TB_OK : TB_FAIL_MEMORY(error);
	if (status == TB_OK) {
		struct solver solver = {.world = world,
		                        .basins = basins,
		                        .cols = basins->shape.cols,
		                        .rows = basins->shape.rows,
		                        .cell_m = (float)tb_level_cell_m(world, 0),
		                        .min_drop = tb_drainage_min_drop(world, 0),
		                        .per_k = floats,
		                        .per_steepest = floats + total,
		                        .highest_m = floats + 2 * total,
		                        .area = floats + 3 * total,
		                        .donors = bytes,
		                        .coastal = bytes + total,
		                        .order = nodes + 1,
		                        .heap = heap};
		status = solve(&solver, pool, error);
	}
	free(floats);
	free(bytes);
	free(nodes);
	free(heap);
	return status;
}
