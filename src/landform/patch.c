/* patch.c - lays patches over the levels of the new land. */
#include "landform/patch.h"

#include <math.h>
#include <stdlib.h>

/* Finer levels will raise a summit by about so many of this one's cells times its slope. */
#define UNMADE_CELLS 0.2f
/* The ground falls from the summit by at least about this fraction of the slope. */
#define LEAST_FALL 0.9f
/* And within so many cells, by no more than that fraction. */
#define TIP_CELLS 2.5f
#define MOST_FALL 1.3f

void tb_patch_clear(struct tb_patch *patch)
{
	free(patch->planes[0]);
	free(patch->narrow.list);
	free(patch->basins.list);
	free(patch->mouths);
	*patch = (struct tb_patch){patch->edit, .radius_m = patch->radius_m};
}

void tb_patches_destroy(struct tb_patches *patches)
{
	for (size_t i = 0; patches && i < patches->count; i++)
		tb_patch_clear(&patches->items[i]);
	free(patches);
}

/* The cells of a level that hold a box of another. */
static struct tb_box box_at_level(struct tb_region region, int level)
{
	const struct tb_box box = region.box;
	const int64_t finer = INT64_C(1) << TB_MAX(level - region.level, 0),
		      coarser = INT64_C(1) << TB_MAX(region.level - level, 0);
	const int64_t col = tb_divide_floor((tb_int128)box.col * finer, coarser),
		      row = tb_divide_floor((tb_int128)box.row * finer, coarser);
	return (struct tb_box){
		col, row, (size_t)(tb_divide_ceil((tb_int128)(box.col + (int64_t)box.cols) * finer, coarser) - col),
		(size_t)(tb_divide_ceil((tb_int128)(box.row + (int64_t)box.rows) * finer, coarser) - row)};
}

/* One copy of a patch around the world, where it overlaps a region. */
struct overlap {
	const struct tb_patch *patch;
	struct tb_region region;
	int64_t shift;       /* of the copy, in the region's columns */
	struct tb_box cells; /* of the region, from its corner */
};

typedef void overlap_fn(void *context, const struct overlap *overlap);

static void each_overlap(const struct tb_world *world, const struct tb_patch *patch, struct tb_region region,
                         overlap_fn *visit, void *context)
{
	const struct tb_box box = region.box, own = box_at_level(patch->region, region.level);
	const int64_t north = TB_MAX(own.row - box.row, 0),
		      south = TB_MIN(own.row + (int64_t)own.rows - box.row, (int64_t)box.rows);
	const int64_t width = (int64_t)world->macro.cols << region.level, cols = (int64_t)own.cols;
	for (int64_t first = tb_wrap(own.col - box.col + cols - 1, width) - cols + 1;
	     north < south && first < (int64_t)box.cols; first += width) {
		const int64_t west = TB_MAX(first, 0), east = TB_MIN(first + cols, (int64_t)box.cols);
		visit(context, &(struct overlap){patch,
		                                 region,
		                                 box.col + first - own.col,
		                                 {west, north, (size_t)(east - west), (size_t)(south - north)}});
	}
}

/* The patch's cell under the middle of one of the region's, or SIZE_MAX. */
static size_t cell_under(const struct overlap *o, int64_t x, int64_t y)
{
	const struct tb_box own = o->patch->region.box;
	const int finer = o->patch->region.level - o->region.level;
	const int64_t at[] = {o->region.box.col + x - o->shift, o->region.box.row + y};
	const int64_t times = INT64_C(1) << TB_MAX(finer, 0), parts = INT64_C(1) << TB_MAX(-finer, 0);
	int64_t cell[2];
	for (size_t i = 0; i < 2; i++)
		cell[i] = parts > 1 ? tb_divide_floor(at[i], parts) : at[i] * times + times / 2;
	const uint64_t col = (uint64_t)(cell[0] - own.col), row = (uint64_t)(cell[1] - own.row);
	return col < own.cols && row < own.rows ? row * own.cols + col : SIZE_MAX;
}

static struct tb_reaches with_more(struct tb_reaches reaches, struct tb_reaches more, const struct overlap *o,
                                   struct tb_scratch *scratch)
{
	/* The region, as the patch's own reaches count its columns. */
	struct tb_box box = o->region.box;
	box.col -= o->shift;
	size_t total = reaches.count;
	for (size_t i = 0; i < more.count; i++)
		total += tb_reach_starts_in(&more.list[i], box);
	struct tb_reaches all = {TB_SCRATCH_ARRAY(scratch, struct tb_reach, total), reaches.count};
	for (size_t i = 0; i < reaches.count; i++)
		all.list[i] = reaches.list[i];
	for (size_t i = 0; i < more.count; i++) {
		if (tb_reach_starts_in(&more.list[i], box)) {
			all.list[all.count] = more.list[i];
			all.list[all.count++].x += o->shift * TB_REACH_UNITS;
		}
	}
	return all;
}

struct applying {
	struct tb_land_part *part;
	struct tb_scratch *scratch;
	float cell_m;
};

static void replace(void *context, const struct overlap *o)
{
	const struct applying *const a = context;
	struct tb_land_part *const part = a->part;
	for (int64_t y = o->cells.row; y < o->cells.row + (int64_t)o->cells.rows; y++) {
		for (int64_t x = o->cells.col; x < o->cells.col + (int64_t)o->cells.cols; x++) {
			const size_t cell = cell_under(o, x, y);
			for (size_t i = 0; o->patch->marks[cell] & TB_PATCH_GROUND && i < TB_PATCH_PLANES; i++)
				if (part->planes[i].values)
					tb_field_row(part->planes[i], (size_t)y)[x] = o->patch->planes[i][cell];
		}
	}
	size_t kept = 0;
	for (size_t i = 0; i < part->narrow.count; i++) {
		const struct tb_reach *const reach = &part->narrow.list[i];
		const size_t cell = cell_under(o, tb_reach_cell(reach->x) - o->region.box.col,
		                               tb_reach_cell(reach->y) - o->region.box.row);
		if (cell == SIZE_MAX || !(o->patch->marks[cell] & TB_PATCH_REACHES))
			part->narrow.list[kept++] = *reach;
	}
	part->narrow.count = kept;
	part->narrow = with_more(part->narrow, o->patch->narrow, o, a->scratch);
	if (o->patch->basins.count > 0)
		part->wide = with_more(part->wide, o->patch->basins, o, a->scratch);
}

static void hold_summit(void *context, const struct overlap *o)
{
	const struct applying *const a = context;
	const struct tb_summit summit = o->patch->summit;
	const int64_t scale = INT64_C(1) << (o->region.level - o->patch->region.level);
	const int64_t west =
		summit.x * scale + (scale - 1) * TB_REACH_UNITS / 2 + (o->shift - o->region.box.col) * TB_REACH_UNITS;
	const int64_t north = summit.y * scale + (scale - 1) * TB_REACH_UNITS / 2 - o->region.box.row * TB_REACH_UNITS;
	const float fall_m = summit.slope * a->cell_m, top_m = summit.height_m - UNMADE_CELLS * fall_m;
	for (int64_t y = o->cells.row; y < o->cells.row + (int64_t)o->cells.rows; y++) {
		float *const heights = tb_field_row(a->part->planes[TB_LAND_HEIGHT], (size_t)y);
		for (int64_t x = o->cells.col; x < o->cells.col + (int64_t)o->cells.cols; x++) {
			const float cells =
				tb_length((float)(x * TB_REACH_UNITS - west), (float)(y * TB_REACH_UNITS - north)) /
				TB_REACH_UNITS;
			if (cells < TIP_CELLS)
				heights[x] += TB_MAX(top_m - MOST_FALL * fall_m * cells - heights[x], 0) *
				              TB_MIN(2 - 2 * cells / TIP_CELLS, 1);
			/* What stands above the cone is squeezed and not cut off, so that it keeps its shape. */
			const float room_m = TB_MIN(LEAST_FALL * fall_m * cells, summit.room_m),
				    over_m = heights[x] - (top_m - room_m);
			const size_t cell = over_m > 0 ? cell_under(o, x, y) : SIZE_MAX;
			if (cell != SIZE_MAX)
				heights[x] -= o->patch->weight[cell] * over_m * over_m / (over_m + 0.6f * room_m);
		}
	}
}

void tb_patches_apply(const struct tb_world *world, size_t first, size_t end, struct tb_land_part *part,
                      struct tb_scratch *scratch)
{
	struct applying applying = {part, scratch, (float)tb_level_cell_m(world, part->region.level)};
	for (const struct tb_patch *patch = world->patches->items + first; patch < world->patches->items + end;
	     patch++) {
		if (patch->region.level == part->region.level)
			each_overlap(world, patch, part->region, replace, &applying);
		if (patch->region.level <= part->region.level && patch->summit.slope > 0 &&
		    part->planes[TB_LAND_HEIGHT].values)
			each_overlap(world, patch, part->region, hold_summit, &applying);
	}
}

struct weighing {
	struct tb_field weights;
	struct tb_scratch *scratch;
};

static void weigh(void *context, const struct overlap *o)
{
	struct weighing *const w = context;
	if (!w->weights.values) {
		w->weights = tb_field_alloc(w->scratch, o->region.box.cols, o->region.box.rows);
		tb_field_clear(w->weights);
	}
	for (int64_t y = o->cells.row; y < o->cells.row + (int64_t)o->cells.rows; y++) {
		float *const weights = tb_field_row(w->weights, (size_t)y);
		for (int64_t x = o->cells.col; x < o->cells.col + (int64_t)o->cells.cols; x++) {
			const size_t cell = cell_under(o, x, y);
			weights[x] = cell == SIZE_MAX ? weights[x] : TB_MAX(weights[x], o->patch->weight[cell]);
		}
	}
}

struct tb_field tb_patches_weigh(const struct tb_world *world, struct tb_region region, int finest,
                                 struct tb_scratch *scratch)
{
	struct weighing weighing = {.scratch = scratch};
	for (size_t i = 0;
	     world->patches && i < world->patches->live_count && world->patches->items[i].region.level <= finest; i++)
		each_overlap(world, &world->patches->items[i], region, weigh, &weighing);
	return weighing.weights;
}

struct tb_moved_mouth tb_patches_mouth(const struct tb_world *world, uint64_t river, float level_m)
{
	struct tb_moved_mouth best = {river, tb_river_last_cell(&world->macro, river), -INFINITY};
	for (size_t i = 0; world->patches && i < world->patches->count; i++) {
		const struct tb_patch *const patch = &world->patches->items[i];
		for (const struct tb_moved_mouth *mouth = patch->mouths; mouth < patch->mouths + patch->mouth_count;
		     mouth++)
			if (mouth->river == river && mouth->above_m <= level_m && mouth->above_m >= best.above_m)
				best = *mouth;
	}
	return best;
}
