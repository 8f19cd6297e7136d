/* pyramid.c - gathers and interpolates the cells of a level from its blocks. */
#include "world/pyramid.h"

#include <math.h>
#include <string.h>

/*
 * Large blocks waste less on halos, but even the smallest bake needs a few blocks of every level. So a level gets
 * large ones only if the work spans many of its cells. The samples are the same either way.
 */
static const struct tb_size small_block = {96, 64};
#define MANY_CELLS 900

/* With the usual halo added, rows of this length are whole vectors. */
#define LARGE_BLOCK_COLS 268

/*
 * Images are baked in strips, so the cache must hold a few rows of blocks of each level across the image. That takes
 * SWEPT_BYTES for each cell in one row of the finest level's blocks. So a wider image gets blocks with fewer rows.
 */
#define SWEPT_BYTES 100
#define FINE_SWEPT_BYTES 200 /* samples finer than the cells read all their planes */
#define NEW_LAND_SWEPT_BYTES 340
#define MOST_BLOCK_ROWS 160
#define LEAST_BLOCK_ROWS 40

/* The new land reads wide halos. A few levels up, one small block thus rests on so many, which must stay at hand. */
#define KEPT_NEW_LAND_BLOCKS 30

/* Blocks start so many cells north and west of the work, which leaves room for the halos of all finer levels. */
#define LEAD_CELLS 36
#define NEW_LAND_LEAD_CELLS 64

/* How far east a thread looks for other work while its block is being made by another. */
#define LOOK_AHEAD_BLOCKS 16

/* How a level is cut along one axis. Block 0 starts at `first_cell`. */
struct cuts {
	int64_t first_cell, side;
	int64_t period; /* 0 for rows */
};

struct blocks {
	struct cuts across, down;
};

/* Neighbouring cells of one block, along one axis, and where they go. */
struct run {
	int64_t block;
	size_t from, count, to;
};

struct runs {
	struct run *list;
	size_t count, cells;
	struct cuts cuts;
};

int tb_level_for(const struct tb_world *world, double least_m)
{
	int level = 0;
	while (tb_level_cell_m(world, level + 1) >= least_m)
		level++;
	return level;
}

struct tb_region tb_region_parents(struct tb_region region)
{
	const struct tb_box box = {region.box.col / 2, region.box.row / 2, region.box.cols / 2, region.box.rows / 2};
	return (struct tb_region){region.level - 1, tb_box_grown(box, TB_UPSAMPLE_HALO)};
}

struct tb_window tb_region_window(const struct tb_world *world, struct tb_region region, struct tb_scratch *scratch)
{
	const struct tb_grid grid = tb_macro_grid_at_level(&world->macro, region.level);
	return tb_window_compute(scratch, &grid, region.box);
}

struct tb_field tb_level_compute_noise(const struct tb_world *world, int level, struct tb_pattern pattern,
                                       const struct tb_window *window, struct tb_worker *worker)
{
	struct tb_noise noise = tb_world_noise(world, pattern, tb_level_cell_m(world, level));
	noise.seed = tb_seed_for(noise.seed, (uint64_t)level);
	return tb_noise_compute(&noise, window, worker);
}

static int64_t level_cols(const struct tb_world *world, int level)
{
	return (int64_t)world->macro.cols << level;
}

struct tb_size tb_pyramid_large_block(const struct tb_world *world, double finest_cell_m)
{
	const bool fine = 2 * world->workload.detail_m <= finest_cell_m;
	const double swept_bytes = world->terrain->land ? NEW_LAND_SWEPT_BYTES : fine ? FINE_SWEPT_BYTES : SWEPT_BYTES;
	const double row_bytes = swept_bytes * TB_MAX(world->workload.sweep_m / finest_cell_m, 1);
	const double rows =
		TB_CLAMP((double)world->workload.cache_bytes / row_bytes, LEAST_BLOCK_ROWS, MOST_BLOCK_ROWS);
	return (struct tb_size){LARGE_BLOCK_COLS, (int64_t)rows / 4 * 4};
}

enum tb_status tb_world_forget(struct tb_world *world, struct tb_error *error)
{
	tb_cache_destroy(world->cache);
	struct tb_cache *const cache = world->cache = tb_cache_create(
		world->workload.cache_bytes, (size_t)(world->large_block.cols * world->large_block.rows));
	if (cache && world->terrain->land)
		tb_cache_keep(cache, KEPT_NEW_LAND_BLOCKS * (size_t)(small_block.cols * small_block.rows));
	return cache ? TB_OK : TB_FAIL_MEMORY(error);
}

/* The cell of a level that lies so far east or south of the macro grid's corner. */
static int64_t cell_at(const struct tb_world *world, int level, int64_t offset_um)
{
	return (int64_t)floor(tb_metres(offset_um) / tb_level_cell_m(world, level));
}

/* Blocks that start at the work's own corner overhang it on two sides, and not on four. Imports follow 4 x 4 cells. */
static struct blocks blocks_of(const struct tb_world *world, int level)
{
	const struct tb_workload *const work = &world->workload;
	const struct tb_size size =
		work->span_m > MANY_CELLS * tb_level_cell_m(world, level) ? world->large_block : small_block;
	struct blocks blocks = {{0, size.cols, level_cols(world, level)}, {0, size.rows, 0}};
	const int64_t lead = world->terrain->land ? NEW_LAND_LEAD_CELLS : LEAD_CELLS;
	const struct tb_point corner = tb_macro_grid_at_level(&world->macro, level).corner;
	const int64_t west_um = tb_wrap(work->corner.x_um - corner.x_um, tb_world_width_um(world));
	blocks.across.first_cell = (cell_at(world, level, west_um) - lead) / 4 * 4;
	blocks.down.first_cell = (cell_at(world, level, work->corner.y_um - corner.y_um) - lead) / 4 * 4;
	return blocks;
}

static int64_t block_start(struct cuts cuts, int64_t block)
{
	return cuts.first_cell + block * cuts.side;
}

static int64_t block_of(struct cuts cuts, int64_t cell)
{
	const int64_t offset = cell - cuts.first_cell;
	return (offset - tb_wrap(offset, cuts.side)) / cuts.side;
}

static enum tb_status make_block(const struct tb_world *world, struct tb_block *block, struct tb_worker *worker,
                                 struct tb_error *error)
{
	const struct tb_pyramid *const pyramid = block->key.pyramid;
	const struct blocks blocks = blocks_of(world, block->key.level);
	const struct tb_region region = {block->key.level,
	                                 {block_start(blocks.across, block->key.x),
	                                  block_start(blocks.down, block->key.y), (size_t)blocks.across.side,
	                                  (size_t)blocks.down.side}};
	const size_t mark = worker->scratch.used;
	struct tb_field planes[TB_MAX_PLANES] = {0};
	enum tb_status status =
		tb_worker_is_cancelled(worker) ? TB_CANCELLED : pyramid->fill(world, region, planes, worker, error);
	if (status == TB_OK)
		status = tb_cache_publish(world->cache, block, planes,
		                          block->key.first_plane_only ? 1 : pyramid->plane_count, error);
	else
		tb_cache_abandon(world->cache, block);
	tb_scratch_rewind(&worker->scratch, mark);
	return status;
}

/* The last block of a row that a thread at block `x` may expect to be wanted. */
static int64_t last_wanted(const struct tb_world *world, int level, int64_t x)
{
	const struct cuts across = blocks_of(world, level).across;
	const int64_t last = block_of(across, across.period - 1);
	if (world->workload.sweep_m == 0)
		return last;
	const int64_t west_um = tb_macro_grid_at_level(&world->macro, level).corner.x_um,
		      east_um = tb_wrap(world->workload.east_um - west_um, tb_world_width_um(world));
	const int64_t edge = TB_MIN(block_of(across, cell_at(world, level, east_um)), last);
	/* A halo may reach one block past the edge. Further on, the work must wrap before it gets there. */
	return x <= edge + 1 ? edge : last;
}

/*
 * Threads on neighbouring strips want the same blocks in the same order. Rather than wait, one makes a later block of
 * that level. A thread thus only ever waits for a level coarser than any that it is making, so none wait in a circle.
 */
static enum tb_status work_ahead(const struct tb_world *world, struct tb_block_key key, struct tb_worker *worker,
                                 struct tb_error *error)
{
	const int64_t last = TB_MIN(key.x + LOOK_AHEAD_BLOCKS, last_wanted(world, key.level, key.x));
	while (++key.x <= last) {
		struct tb_block *block;
		const enum tb_claim claim = tb_cache_claim(world->cache, key, false, &block);
		if (claim == TB_CLAIM_YOURS)
			TB_TRY(make_block(world, block, worker, error));
		if (claim == TB_CLAIM_YOURS || claim == TB_CLAIM_READY)
			tb_cache_release(world->cache, block);
		if (claim == TB_CLAIM_YOURS)
			break;
	}
	return TB_OK;
}

static enum tb_status acquire(const struct tb_world *world, struct tb_block_key key, struct tb_block **block,
                              struct tb_worker *worker, struct tb_error *error)
{
	enum tb_claim claim = tb_cache_claim(world->cache, key, false, block);
	if (claim == TB_CLAIM_BUSY) {
		TB_TRY(work_ahead(world, key, worker, error));
		claim = tb_cache_claim(world->cache, key, true, block);
	}
	if (claim != TB_CLAIM_YOURS)
		return claim == TB_CLAIM_READY ? TB_OK : TB_FAIL_MEMORY(error);
	return make_block(world, *block, worker, error);
}

static struct runs runs_alloc(struct tb_scratch *scratch, size_t most_cells, struct cuts cuts)
{
	return (struct runs){TB_SCRATCH_ARRAY(scratch, struct run, most_cells), .cuts = cuts};
}

/* Adds `count` cells from `first` to those that will be gathered. */
static void runs_add(struct runs *runs, int64_t first, size_t count)
{
	const struct cuts cuts = runs->cuts;
	while (count > 0) {
		const int64_t cell = cuts.period ? tb_wrap(first, cuts.period) : first;
		const int64_t block = block_of(cuts, cell), from = cell - block_start(cuts, block);
		const int64_t room = TB_MIN(cuts.side - from, cuts.period ? cuts.period - cell : INT64_MAX);
		const size_t taken = TB_MIN(count, (size_t)room);
		struct run *const last = runs->count ? &runs->list[runs->count - 1] : NULL;
		if (last && last->block == block && last->from + last->count == (size_t)from)
			last->count += taken;
		else
			runs->list[runs->count++] = (struct run){block, (size_t)from, taken, runs->cells};
		runs->cells += taken;
		first += (int64_t)taken;
		count -= taken;
	}
}

/* The runs from `first` on that lie in one block. */
static struct runs runs_in_block(const struct runs *runs, size_t first)
{
	struct runs group = {.list = runs->list + first, .count = 1};
	while (first + group.count < runs->count && group.list[group.count].block == group.list[0].block)
		group.count++;
	return group;
}

/* Of a plane that a level leaves out, nothing is copied. */
static void copy_plane(struct tb_field from, const struct runs *across, const struct runs *down, struct tb_field to)
{
	for (const struct run *rows = down->list; from.values && rows < down->list + down->count; rows++)
		for (size_t y = 0; y < rows->count; y++)
			for (const struct run *cols = across->list; cols < across->list + across->count; cols++)
				memcpy(tb_field_row(to, rows->to + y) + cols->to,
				       tb_field_row(from, rows->from + y) + cols->from, cols->count * sizeof(float));
}

static enum tb_status gather(const struct tb_world *world, struct tb_reading *reading, int level,
                             const struct runs *across, const struct runs *down, struct tb_worker *worker,
                             struct tb_error *error)
{
	for (size_t i = 0; i < reading->pyramid->plane_count; i++)
		if (reading->wanted >> i & 1)
			reading->planes[i] = tb_field_alloc(&worker->scratch, across->cells, down->cells);
	/* No finer level will be made from the finest, so its other planes need not be kept for that. */
	const bool first_only = !reading->pyramid->keeps_all && reading->wanted == 1 &&
	                        level == tb_level_for(world, world->workload.detail_m);
	for (size_t y = 0; y < down->count;) {
		const struct runs rows = runs_in_block(down, y);
		for (size_t x = 0; x < across->count;) {
			const struct runs cols = runs_in_block(across, x);
			const struct tb_block_key key = {reading->pyramid, level, cols.list->block, rows.list->block,
			                                 first_only};
			struct tb_block *block;
			TB_TRY(acquire(world, key, &block, worker, error));
			for (size_t i = 0; i < reading->pyramid->plane_count; i++)
				if (reading->wanted >> i & 1)
					copy_plane(block->planes[i], &cols, &rows, reading->planes[i]);
			tb_cache_release(world->cache, block);
			x += cols.count;
		}
		y += rows.count;
	}
	return TB_OK;
}

enum tb_status tb_pyramid_read(const struct tb_world *world, struct tb_reading *reading, struct tb_region region,
                               struct tb_worker *worker, struct tb_error *error)
{
	const struct blocks blocks = blocks_of(world, region.level);
	struct runs across = runs_alloc(&worker->scratch, region.box.cols, blocks.across);
	struct runs down = runs_alloc(&worker->scratch, region.box.rows, blocks.down);
	runs_add(&across, region.box.col, region.box.cols);
	runs_add(&down, region.box.row, region.box.rows);
	return gather(world, reading, region.level, &across, &down, worker, error);
}

enum tb_status tb_pyramid_visit(const struct tb_world *world, const struct tb_pyramid *pyramid, struct tb_region region,
                                tb_visit_fn *visit, void *context, struct tb_worker *worker, struct tb_error *error)
{
	const struct blocks blocks = blocks_of(world, region.level);
	const size_t mark = worker->scratch.used;
	struct runs across = runs_alloc(&worker->scratch, region.box.cols, blocks.across);
	struct runs down = runs_alloc(&worker->scratch, region.box.rows, blocks.down);
	runs_add(&across, region.box.col, region.box.cols);
	runs_add(&down, region.box.row, region.box.rows);
	for (const struct run *rows = down.list; rows < down.list + down.count; rows++) {
		for (const struct run *cols = across.list; cols < across.list + across.count; cols++) {
			struct tb_block *block;
			TB_TRY(acquire(world,
			               (struct tb_block_key){pyramid, region.level, cols->block, rows->block, false},
			               &block, worker, error));
			const struct tb_box part = {block_start(blocks.across, cols->block) + (int64_t)cols->from,
			                            block_start(blocks.down, rows->block) + (int64_t)rows->from,
			                            cols->count, rows->count};
			visit(context, block->planes, part, region.box.col + (int64_t)cols->to - part.col);
			tb_cache_release(world->cache, block);
		}
	}
	tb_scratch_rewind(&worker->scratch, mark);
	return TB_OK;
}

static struct tb_phases place(const struct tb_grid *grid, int64_t corner_um, int64_t period_um,
                              const int64_t *positions_um, size_t count, struct tb_scratch *scratch)
{
	int64_t *const from_corner_um = TB_SCRATCH_ARRAY(scratch, int64_t, count);
	for (size_t i = 0; i < count; i++)
		from_corner_um[i] =
			period_um ? tb_wrap(positions_um[i] - corner_um, period_um) : positions_um[i] - corner_um;
	struct tb_axis axis = {.offset = UINT32_C(1) << (TB_PHASE_BITS - 1)};
	tb_axis_set_rate(&axis, grid->divisions, (int64_t)grid->span_um);
	const struct tb_phases phases = tb_phases_compute(scratch, &axis, from_corner_um, count);
	for (size_t i = 0; i < tb_round_up(count, TB_MAX_LANES); i++)
		phases.cell[i]--;
	return phases;
}

struct tb_level_positions tb_level_place(const struct tb_world *world, int level, const struct tb_window *window,
                                         struct tb_scratch *scratch)
{
	const struct tb_grid grid = tb_macro_grid_at_level(&world->macro, level);
	struct tb_level_positions placing;
	placing.x = place(&grid, grid.corner.x_um, tb_world_width_um(world), window->x_um, window->cols, scratch);
	placing.y = place(&grid, grid.corner.y_um, 0, window->y_um, window->rows, scratch);
	return placing;
}

/* Lists the four cells around each position, sharing those that neighbours have in common. */
static struct tb_taps plan_taps(struct runs *runs, struct tb_phases phases, size_t count, struct tb_scratch *scratch)
{
	uint32_t *const first = TB_SCRATCH_ARRAY(scratch, uint32_t, count);
	for (size_t i = 0; i < tb_round_up(count, TB_MAX_LANES); i++) {
		const int64_t advance = i > 0 ? phases.cell[i] - phases.cell[i - 1] : 4;
		const int64_t fresh = advance < 0 || advance > 4 ? 4 : advance;
		runs_add(runs, phases.cell[i] + 3 - fresh, (size_t)fresh);
		first[i] = (uint32_t)(runs->cells - 4);
	}
	return (struct tb_taps){first, phases.fraction};
}

enum tb_status tb_pyramid_sample(const struct tb_world *world, struct tb_reading *reading, int level,
                                 enum tb_spline spline, const struct tb_window *window, struct tb_worker *worker,
                                 struct tb_error *error)
{
	struct tb_scratch *const scratch = &worker->scratch;
	struct tb_reading cells = *reading;
	for (size_t i = 0; i < reading->pyramid->plane_count; i++)
		if (reading->wanted >> i & 1)
			reading->planes[i] = tb_field_alloc(scratch, window->cols, window->rows);

	const size_t mark = scratch->used;
	const struct tb_level_positions placing = tb_level_place(world, level, window, scratch);
	const struct blocks blocks = blocks_of(world, level);
	struct runs across = runs_alloc(scratch, 4 * window->cols, blocks.across);
	struct runs down = runs_alloc(scratch, 4 * window->rows, blocks.down);
	const struct tb_taps x_taps = plan_taps(&across, placing.x, window->cols, scratch);
	const struct tb_taps y_taps = plan_taps(&down, placing.y, window->rows, scratch);
	TB_TRY(gather(world, &cells, level, &across, &down, worker, error));
	tb_resample_fn *const resample = TB_KERNEL_FOR(worker->isa, tb_resample);
	for (size_t i = 0; i < reading->pyramid->plane_count; i++)
		if (reading->wanted >> i & 1)
			resample(cells.planes[i], &x_taps, &y_taps, spline, reading->planes[i], scratch);
	tb_scratch_rewind(scratch, mark);
	return TB_OK;
}
