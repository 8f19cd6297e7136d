/* network.c - the kernels of relaxation and path cutting against their plain references, on random river networks. */
#include "base/exact_math.h"
#include "base/heap.h"
#include "erosion/reference.h"
#include "support/fields.h"
#include "support/unit.h"

#include <math.h>

#define SEA_RADIUS 3 /* in cells */

/* They lie on both sides of each size at which the kernels change their ways. */
static const float cell_sizes_m[] = {4, 16, 32, 64, 256, 1024};

/* The kernels round to floats, and the references do not. */
#define HEIGHT_TOLERANCE 2e-5 /* of the height, or of a cell if that is more */
#define AREA_TOLERANCE 1e-5

static float uniform(uint64_t *sequence, double least, double most)
{
	return (float)(least + (most - least) * tb_hash_unit(tb_mix64((*sequence)++)));
}

/* Spread evenly over the orders of magnitude, with the same bits on every system. */
static float log_uniform(uint64_t *sequence, float least, float most)
{
	return tb_rough_exp2(uniform(sequence, tb_rough_log2(least), tb_rough_log2(most)));
}

static double cells_from_sea(int x, int y)
{
	const int east = x - COLS / 2, south = y - ROWS / 2;
	return sqrt(east * east + south * south) - SEA_RADIUS;
}

/* Land that rises at random from a round sea, so that water runs in every direction and there is no pit. */
static void grow_land(struct level *level, uint64_t *sequence)
{
	static uint64_t entries[COLS * ROWS];
	struct tb_heap heap = {entries, 0};
	for (int y = 0; y < ROWS; y++) {
		for (int x = 0; x < COLS; x++) {
			const bool sea = cells_from_sea(x, y) < 0;
			level->cells[y][x] = (struct cell){.height_m = sea ? 0 : -1,
			                                   .receiver = TB_NO_RECEIVER,
			                                   .hash = (uint32_t)tb_mix64((*sequence)++)};
			if (sea)
				tb_heap_push(&heap, 0, (uint32_t)(y * COLS + x));
		}
	}
	while (heap.count > 0) {
		const int index = (int)tb_heap_pop(&heap);
		const float below_m = (float)level->cells[index / COLS][index % COLS].height_m;
		for (unsigned direction = 0; direction < TB_DIRECTIONS; direction++) {
			const int x = index % COLS + tb_direction_east(direction),
				  y = index / COLS + tb_direction_south(direction);
			if (x < 0 || y < 0 || x >= COLS || y >= ROWS || level->cells[y][x].height_m >= 0)
				continue;
			const float height_m = below_m + level->cell_m * log_uniform(sequence, 0.03f, 0.8f);
			level->cells[y][x].height_m = height_m;
			level->cells[y][x].receiver = (direction + 4) % TB_DIRECTIONS;
			tb_heap_push(&heap, height_m, (uint32_t)(y * COLS + x));
		}
	}
}

/* Sends each cell's area down to the sea. A few cells get that of a river from far away, and some lose it again. */
static void add_areas(struct level *level, uint64_t *sequence)
{
	for (int i = 0; i < COLS * ROWS; i++) {
		const bool spring = random_between(sequence, 0, 60) == 0;
		const double area_m2 = spring ? log_uniform(sequence, 1e4f, 1e11f) : level->cell_m * level->cell_m;
		int length = spring && i % 3 == 0 ? 3 : COLS * ROWS;
		for (int x = i % COLS, y = i / COLS; length > 0; length--) {
			const unsigned receiver = level->cells[y][x].receiver;
			level->cells[y][x].area_m2 += area_m2;
			length = receiver == TB_NO_RECEIVER ? 0 : length;
			x += tb_direction_east(receiver);
			y += tb_direction_south(receiver);
		}
	}
}

/* Every value in it is one that the kernels' fields hold exactly. */
static void make_level(struct level *level, float cell_m, uint64_t *sequence)
{
	*level = (struct level){.cols = COLS, .rows = ROWS, .cell_m = cell_m, .min_drop = 0x1p-12f};
	grow_land(level, sequence);
	add_areas(level, sequence);
	for (int y = 0; y < ROWS; y++) {
		for (int x = 0; x < COLS; x++) {
			struct cell *const cell = &level->cells[y][x];
			cell->area_m2 = tb_rough_exp2(tb_rough_log2((float)cell->area_m2));
			cell->river = cell->area_m2 >= 48 * cell_m * cell_m;
			for (int axis = 0; axis < 2; axis++)
				cell->node[axis] = (double)random_between(sequence, -7000, 7000) / TB_NODE_STEPS;
		}
	}
}

static uint32_t link_of(const struct cell *cell)
{
	return cell->receiver | (uint32_t)((cell->node[0] + 1) * TB_NODE_STEPS) << TB_LINK_EAST_SHIFT |
	       (uint32_t)((cell->node[1] + 1) * TB_NODE_STEPS) << TB_LINK_SOUTH_SHIFT;
}

static struct tb_network network_of(const struct level *level, struct tb_scratch *scratch)
{
	struct tb_network network = {.cell_m = level->cell_m, .min_drop = level->min_drop};
	struct tb_field *const fields[] = {&network.height, &network.area, &network.receiver, &network.node,
	                                   &network.cell_hash};
	for (size_t i = 0; i < TB_COUNT(fields); i++)
		*fields[i] = uniform_field(scratch, (size_t)level->cols, (size_t)level->rows, 0);
	for (size_t y = 0; y < network.height.rows; y++) {
		for (size_t x = 0; x < network.height.cols; x++) {
			const struct cell *const cell = &level->cells[y][x];
			tb_field_row(network.height, y)[x] = (float)cell->height_m;
			tb_field_row(network.area, y)[x] = (float)(cell->river ? -cell->area_m2 : cell->area_m2);
			tb_field_row(network.receiver, y)[x] = tb_bits_float(cell->receiver);
			tb_field_row(network.node, y)[x] = tb_bits_float(link_of(cell) & ~TB_LINK_RECEIVER);
			tb_field_row(network.cell_hash, y)[x] = tb_bits_float(cell->hash);
		}
	}
	return network;
}

/* Each cell has a law of its own. Some have a low ceiling, a cliff to be raised or a flat floor. */
static struct tb_slope_law random_law(const struct level *level, uint64_t *sequence, struct tb_scratch *scratch)
{
	struct tb_slope_law law;
	struct tb_field *const fields[] = {&law.per_k,    &law.per_steepest, &law.rounding_m2, &law.highest_m,
	                                   &law.lowest_m, &law.lift_m,       &law.inland_cells};
	for (size_t i = 0; i < TB_COUNT(fields); i++)
		*fields[i] = uniform_field(scratch, COLS, ROWS, 0);
	for (size_t y = 0; y < ROWS; y++) {
		for (size_t x = 0; x < COLS; x++) {
			const float height_m = (float)level->cells[y][x].height_m;
			const float values[] = {log_uniform(sequence, 0.002f, 0.2f),
			                        log_uniform(sequence, 0.5f, 50),
			                        log_uniform(sequence, 10, 3e4f),
			                        height_m * log_uniform(sequence, 0.5f, 8),
			                        height_m * uniform(sequence, 0, 1.3),
			                        level->cell_m * uniform(sequence, 0, 0.5),
			                        (float)cells_from_sea((int)x, (int)y) - uniform(sequence, 0, 3)};
			for (size_t i = 0; i < TB_COUNT(fields); i++)
				tb_field_row(*fields[i], y)[x] = values[i];
		}
	}
	return law;
}

static void assert_near(const char *what, size_t x, size_t y, double got, double wanted, double tolerance)
{
	if (!(fabs(got - wanted) <= tolerance))
		fail_msg("%s at %zu,%zu: %.9g, not %.9g", what, x, y, got, wanted);
}

static unsigned receiver_at(const struct tb_network *network, size_t x, size_t y)
{
	return tb_float_bits(tb_field_row(network->receiver, y)[x]);
}

static void assert_matches(const struct tb_network *network, const struct level *wanted, size_t halo)
{
	for (size_t y = halo; y + halo < network->height.rows; y++) {
		for (size_t x = halo; x + halo < network->height.cols; x++) {
			const struct cell *const cell = &wanted->cells[y][x];
			const struct tb_node node = tb_link_node(tb_float_bits(tb_field_row(network->node, y)[x]));
			assert_near("receiver", x, y, receiver_at(network, x, y), cell->receiver, 0);
			assert_near("height", x, y, tb_field_row(network->height, y)[x], cell->height_m,
			            HEIGHT_TOLERANCE * fmax(cell->height_m, wanted->cell_m));
			assert_near("area", x, y, tb_field_row(network->area, y)[x],
			            cell->river ? -cell->area_m2 : cell->area_m2, AREA_TOLERANCE * cell->area_m2);
			assert_near("node's east", x, y, node.east, cell->node[0], 1.5 / TB_NODE_STEPS);
			assert_near("node's south", x, y, node.south, cell->node[1], 1.5 / TB_NODE_STEPS);
		}
	}
}

/* Checks every cell above the sea that lies below `untouched_m`, and returns their number. */
static size_t assert_drains(const struct tb_network *network, size_t halo, float untouched_m)
{
	size_t count = 0;
	for (size_t y = halo + 1; y + halo + 1 < network->height.rows; y++) {
		for (size_t x = halo + 1; x + halo + 1 < network->height.cols; x++) {
			const float *const height = tb_field_row(network->height, y) + x;
			if (*height == 0 || *height >= untouched_m)
				continue;
			const float below =
				height[tb_direction_offset(receiver_at(network, x, y), network->height.stride)];
			if (!(below < *height))
				fail_msg("%zu,%zu at %.9g drains to %.9g", x, y, *height, below);
			count++;
		}
	}
	return count;
}

static void relaxation_matches_the_reference_and_leaves_no_pit(void **state)
{
	static struct level first, relaxed;
	uint64_t sequence = 0;
	for (size_t trial = 0; trial < 2 * TB_COUNT(cell_sizes_m); trial++) {
		make_level(&first, cell_sizes_m[trial / 2], &sequence);
		struct tb_slope_law law = random_law(&first, &sequence, *state);
		const bool inland = trial % 2;
		if (inland) {
			law.lowest_m = law.lift_m = uniform_field(*state, COLS, ROWS, 0);
			law.inland_cells = uniform_field(*state, COLS, ROWS, 1e9f);
		}
		relaxed = first;
		relax_plainly(&relaxed, &law);
		if (inland)
			law.lowest_m = law.lift_m = law.inland_cells = (struct tb_field){0};
		for (enum tb_isa isa = 0; isa < TB_ISA_COUNT; isa++) {
			if (!tb_isa_supported(isa))
				continue;
			const struct tb_network network = network_of(&first, *state);
			TB_KERNEL_FOR(isa, tb_relax)(&network, &law, *state);
			assert_matches(&network, &relaxed, tb_relax_halo(first.cell_m));
			assert_true(assert_drains(&network, tb_relax_halo(first.cell_m), INFINITY) > 900);
		}
		tb_scratch_rewind(*state, 0);
	}
}

/* Runs the kernel on children that start as `first`. */
static struct tb_network cut_paths(enum tb_isa isa, const struct level *parents, const struct level *first,
                                   struct tb_scratch *scratch)
{
	const struct tb_network above = network_of(parents, scratch), children = network_of(first, scratch);
	for (size_t y = 0; y < ROWS; y++) {
		for (size_t x = 0; x < COLS; x++) {
			tb_field_row(above.area, y)[x] = tb_rough_log2((float)parents->cells[y][x].area_m2);
			tb_field_row(above.node, y)[x] = tb_bits_float(link_of(&parents->cells[y][x]));
		}
	}
	const struct tb_field planes[TB_DRAINAGE_PLANES] = {
		[TB_DRAINAGE_HEIGHT] = above.height, [TB_DRAINAGE_FLOW] = above.area, [TB_DRAINAGE_LINK] = above.node};
	TB_KERNEL_FOR(isa, tb_cut_paths)(planes, above.cell_hash, &children, scratch);
	return children;
}

/* A path that crosses a sink raises it. In a bake, sink_open_sea lowers it again. */
static void sink_sea(struct tb_field height, const struct level *first)
{
	for (size_t y = 0; y < height.rows; y++)
		for (size_t x = 0; x < height.cols; x++)
			if (first->cells[y][x].height_m == 0)
				tb_field_row(height, y)[x] = 0;
}

static void paths_match_the_reference_and_fall_all_the_way(void **state)
{
	static struct level parents, first, cut;
	const float untouched_m = 1e6f;
	uint64_t sequence = 1u << 30;
	for (size_t trial = 0; trial < 2 * TB_COUNT(cell_sizes_m); trial++) {
		const float child_m = cell_sizes_m[trial / 2];
		make_level(&parents, 2 * child_m, &sequence);
		first = (struct level){.cols = 2 * (COLS - 2 * TB_PATH_HALO),
		                       .rows = 2 * (ROWS - 2 * TB_PATH_HALO),
		                       .cell_m = child_m};
		for (int y = 0; y < first.rows; y++)
			for (int x = 0; x < first.cols; x++)
				if (parents.cells[TB_PATH_HALO + y / 2][TB_PATH_HALO + x / 2].height_m > 0)
					first.cells[y][x].height_m = untouched_m;
		cut = first;
		cut_paths_plainly(&parents, &cut);
		for (enum tb_isa isa = 0; isa < TB_ISA_COUNT; isa++) {
			if (!tb_isa_supported(isa))
				continue;
			const struct tb_network children = cut_paths(isa, &parents, &first, *state);
			assert_matches(&children, &cut, 0);
			sink_sea(children.height, &first);
			assert_true(assert_drains(&children, 0, untouched_m) > 3000);
		}
		tb_scratch_rewind(*state, 0);
	}
}

GROUP(network)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(relaxation_matches_the_reference_and_leaves_no_pit),
		cmocka_unit_test(paths_match_the_reference_and_fall_all_the_way),
	};
	return cmocka_run_group_tests_name("network", tests, open_scratch, close_scratch);
}
