/* nest.c - which pages the camera needs, and how far each level can be trusted. */
#include "view/nest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The coarsest level reaches this far, which is the horizon from 16 km up. */
#define VIEW_M 450e3

/* Less than all of the height above the ground counts, since hillsides nearby are closer than the ground below. */
#define CLEARANCE_SHARE 0.7

/* Interpolation reads this far past a point. */
#define FILTER_CELLS 2

/* A reach grows back from nothing in this time. */
#define REGROW_S 0.6

/* The diagonal of four chunks, by which a level's triangles may pass its reach. */
#define OVERHANG_CELLS (2.85 * TB_CHUNK_CELLS)

static size_t slot_count(const struct tb_nest *nest)
{
	return (size_t)nest->level_count * (size_t)(nest->quality->pages * nest->quality->pages);
}

enum tb_status tb_nest_init(struct tb_nest *nest, const struct tb_grid *grid, const struct tb_quality *quality,
                            struct tb_error *error)
{
	*nest = (struct tb_nest){.quality = quality};
	for (double reach_m = 0; reach_m < VIEW_M && nest->level_count < TB_NEST_LEVELS; nest->level_count++) {
		struct tb_nest_level *const level = &nest->levels[nest->level_count];
		level->paged = tb_level_paged(grid, nest->level_count);
		level->step_m = tb_grid_step_m(&level->paged.grid);
		reach_m = level->step_m * quality->mesh_cells;
	}
	nest->slots = calloc(slot_count(nest), sizeof *nest->slots);
	if (nest->slots)
		return TB_OK;
	*nest = (struct tb_nest){0};
	return TB_FAIL_MEMORY(error);
}

void tb_nest_release(struct tb_nest *nest)
{
	free(nest->slots);
	*nest = (struct tb_nest){0};
}

void tb_nest_mark_stale(struct tb_nest *nest)
{
	for (size_t i = 0; i < slot_count(nest); i++)
		nest->slots[i].stale = true;
}

static struct tb_slot *slot_for(const struct tb_nest *nest, struct tb_page_key key)
{
	const int64_t pages = nest->quality->pages;
	return &nest->slots[(key.depth * pages + tb_wrap(key.y, pages)) * pages + tb_wrap(key.x, pages)];
}

static const struct tb_slot *find(const struct tb_nest *nest, struct tb_page_key key)
{
	const struct tb_slot *const slot = slot_for(nest, key);
	return slot->filled && tb_page_key_equals(slot->key, key) ? slot : NULL;
}

static int64_t page_of(int64_t cell)
{
	return (cell - tb_wrap(cell, TB_PAGE_CELLS)) / TB_PAGE_CELLS;
}

const struct tb_slot *tb_nest_slot_at(const struct tb_nest *nest, int depth, int64_t col, int64_t row)
{
	return find(nest, (struct tb_page_key){depth, page_of(col), page_of(row)});
}

bool tb_nest_store(struct tb_nest *nest, struct tb_page_key key, const struct tb_page *page)
{
	const struct tb_tile_range kept = nest->levels[key.depth].paged.kept;
	if (key.x < kept.x || key.x >= kept.x + kept.across || key.y < kept.y || key.y >= kept.y + kept.down)
		return false;
	struct tb_slot *const slot = slot_for(nest, key);
	float lowest = INFINITY, highest = -INFINITY;
	uint8_t forest = 0;
	for (size_t y = 0; y < TB_PAGE_SIDE; y++) {
		memcpy(slot->heights[y], page->planes[TB_PLANE_HEIGHT][y], sizeof *slot->heights);
		for (size_t x = 0; x < TB_PAGE_SIDE; x++) {
			lowest = TB_MIN(lowest, slot->heights[y][x]);
			highest = TB_MAX(highest, slot->heights[y][x]);
			forest |= page->planes[TB_PLANE_COVER][y][x].bytes[0];
		}
	}
	slot->key = key;
	slot->filled = true;
	slot->stale = false;
	slot->wooded = forest != 0;
	slot->lowest_m = TB_MAX(lowest, 0);
	slot->highest_m = TB_MAX(highest, 0);
	return true;
}

double tb_nest_distance_m(const struct tb_nest *nest, int depth, int64_t col, int64_t row, int64_t side)
{
	const double scale = (double)(INT64_C(1) << depth), half = (double)side / 2,
		     step_m = nest->levels[depth].step_m;
	const double east = fabs(nest->col / scale - (double)col - half) - half;
	const double south = fabs(nest->row / scale - (double)row - half) - half;
	const double east_m = TB_MAX(east, 0) * step_m, south_m = TB_MAX(south, 0) * step_m;
	return sqrt(east_m * east_m + south_m * south_m + nest->clearance_m * nest->clearance_m);
}

/* Leaves *surface_m alone if the level lacks the page. */
static void probe(const struct tb_nest *nest, int depth, double east_m, double south_m, double *surface_m)
{
	const double col = ldexp(nest->col, -depth) + east_m / nest->levels[depth].step_m;
	const double row = ldexp(nest->row, -depth) + south_m / nest->levels[depth].step_m;
	const int64_t west = (int64_t)floor(col), north = (int64_t)floor(row);
	const struct tb_slot *const slot = tb_nest_slot_at(nest, depth, west, north);
	if (!slot)
		return;
	const float *const upper = &slot->heights[tb_wrap(north, TB_PAGE_CELLS)][tb_wrap(west, TB_PAGE_CELLS)];
	const float *const lower = &slot->heights[tb_wrap(north, TB_PAGE_CELLS) + 1][tb_wrap(west, TB_PAGE_CELLS)];
	const double east = col - floor(col), south = row - floor(row);
	/* As drawn: two triangles that meet from the north-west corner to the south-east. */
	const double height_m = upper[0] * (1 - fmax(east, south)) + lower[1] * fmin(east, south) +
	                        (east > south ? upper[1] : lower[0]) * fabs(east - south);
	*surface_m = TB_MAX(height_m, 0);
}

double tb_nest_surface_m(const struct tb_nest *nest, double east_m, double south_m)
{
	double surface_m = 0;
	for (int depth = nest->level_count - 1; depth >= 0; depth--)
		if (nest->levels[depth].mesh_reach_m > hypot(hypot(east_m, south_m), nest->clearance_m))
			probe(nest, depth, east_m, south_m, &surface_m);
	return surface_m;
}

/* The coarsest levels are cut short, but never so far that the finer ones would have to draw in. */
static double full_reach_m(const struct tb_nest *nest, int depth)
{
	const double step_m = nest->levels[depth].step_m;
	return TB_MIN(nest->quality->paint_cells * step_m, TB_MAX(VIEW_M, nest->quality->mesh_cells * step_m));
}

static double page_distance_m(const struct tb_nest *nest, struct tb_page_key key)
{
	return tb_nest_distance_m(nest, key.depth, key.x * TB_PAGE_CELLS - FILTER_CELLS,
	                          key.y * TB_PAGE_CELLS - FILTER_CELLS, TB_PAGE_CELLS + 2 * FILTER_CELLS);
}

/* Keeps the pages from `first` on in order of distance, and drops the farthest when the list is full. */
static void list_missing(struct tb_nest *nest, size_t first, struct tb_page_key key, double distance_m)
{
	size_t at = nest->missing_count;
	nest->missing_count = TB_MIN(at + 1, TB_LOADER_JOBS);
	for (; at > first && page_distance_m(nest, nest->missing[at - 1]) > distance_m; at--)
		if (at < TB_LOADER_JOBS)
			nest->missing[at] = nest->missing[at - 1];
	if (at < TB_LOADER_JOBS)
		nest->missing[at] = key;
}

/* Lists what a level lacks within `wanted_m`, and gives the distance to its nearest hole. */
static double take_stock(struct tb_nest *nest, int depth, double wanted_m)
{
	const struct tb_tile_range kept = nest->levels[depth].paged.kept;
	const size_t first = nest->missing_count;
	double hole_m = INFINITY;
	for (int64_t y = kept.y; y < kept.y + kept.down; y++) {
		for (int64_t x = kept.x; x < kept.x + kept.across; x++) {
			const struct tb_page_key key = {depth, x, y};
			const struct tb_slot *const slot = find(nest, key);
			if (slot && !slot->stale)
				continue;
			const double distance_m = page_distance_m(nest, key);
			if (distance_m < wanted_m)
				list_missing(nest, first, key, distance_m);
			if (!slot)
				hole_m = TB_MIN(hole_m, distance_m);
		}
	}
	return hole_m;
}

/* A level must have ended where the next one starts to morph, or the two would part. */
static void set_reach(struct tb_nest *nest, int depth, double hole_m, double elapsed_s)
{
	struct tb_nest_level *const level = &nest->levels[depth];
	const double full_m = full_reach_m(nest, depth);
	level->paint_reach_m = fmin(fmin(full_m, hole_m), level->paint_reach_m + full_m * elapsed_s / REGROW_S);
	level->mesh_reach_m = level->paint_reach_m;
	nest->complete &= level->paint_reach_m == full_m;
	if (depth + 1 == nest->level_count)
		return;
	level->paint_reach_m = fmin(level->paint_reach_m, TB_MORPH_START * level[1].paint_reach_m);
	level->mesh_reach_m = fmin(fmin(level->paint_reach_m, nest->quality->mesh_cells * level->step_m),
	                           fmax(TB_MORPH_START * level[1].mesh_reach_m - OVERHANG_CELLS * level->step_m, 0));
}

void tb_nest_follow(struct tb_nest *nest, const struct tb_camera *camera, double elapsed_s)
{
	const struct tb_point corner = nest->levels[0].paged.grid.corner;
	const struct tb_point place = {llround(camera->x_m * TB_UM_PER_M), llround(camera->y_m * TB_UM_PER_M)};
	nest->col = (camera->x_m - tb_metres(corner.x_um)) / nest->levels[0].step_m;
	nest->row = (camera->y_m - tb_metres(corner.y_um)) / nest->levels[0].step_m;
	nest->missing_count = 0;
	nest->complete = true;
	nest->clearance_m = 0;
	const int ahead_cells = (nest->quality->pages - 1) * TB_PAGE_CELLS / 2 - nest->quality->paint_cells;
	double surface_m = 0;
	for (int depth = nest->level_count - 1; depth >= 0; depth--) {
		struct tb_nest_level *const level = &nest->levels[depth];
		level->paged.kept = tb_level_tiles_around(&level->paged, place, nest->quality->pages / 2);
		const double wanted_m = full_reach_m(nest, depth) + ahead_cells * level->step_m;
		set_reach(nest, depth, take_stock(nest, depth, wanted_m), elapsed_s);
		if (nest->clearance_m < wanted_m)
			probe(nest, depth, 0, 0, &surface_m);
		nest->clearance_m = CLEARANCE_SHARE * fmax(camera->altitude_m - surface_m, 0);
	}
}
