/*
 * upstream.c - how far the rivers run whose mouths a patch may change.
 *
 * A river's line tells what it flows into, and the area at its mouth. So it may change far upstream of an edit.
 */
#include "shaping/upstream.h"

#include "water/promote.h"

#include <stdlib.h>

/* A river that a finer level than the watershed's has made lies within so many cells of its mouth's. */
#define GULLY_CELLS (TB_MOST_GULLY_STEPS + 4)
/* Finer levels move a river by less than so many cells of the level that made it. */
#define WANDER_CELLS 3
#define PART_SIDE 128

struct tracing {
	const struct tb_world *world;
	struct tb_patch *patch;
	struct tb_worker *worker;
	int64_t period_um;
};

static struct tb_rect rect_of(const struct tb_world *world, struct tb_river_cell cell, int64_t margin_cells)
{
	const struct tb_grid cells = tb_macro_grid_at_level(&world->macro, cell.level);
	const struct tb_point middle = {cells.corner.x_um + tb_grid_sample_um(&cells, cell.col),
	                                cells.corner.y_um + tb_grid_sample_um(&cells, cell.row)};
	return tb_rect_grown(tb_rect_at(middle), margin_cells * (world->macro.cell_um >> cell.level));
}

static struct tb_box box_of(const struct tb_world *world, struct tb_rect rect, int level)
{
	const struct tb_grid cells = tb_macro_grid_at_level(&world->macro, level);
	const int64_t col = tb_divide_floor((tb_int128)(rect.x_um - cells.corner.x_um) * cells.divisions,
	                                    cells.span_um),
		      row = tb_divide_floor((tb_int128)(rect.y_um - cells.corner.y_um) * cells.divisions,
	                                    cells.span_um);
	const int64_t cols = tb_divide_ceil((tb_int128)rect.width_um * cells.divisions, cells.span_um) + 1,
		      rows = tb_divide_ceil((tb_int128)rect.height_um * cells.divisions, cells.span_um) + 1;
	return (struct tb_box){col, row, (size_t)cols, (size_t)rows};
}

static bool ends_in_reach(const struct tracing *t, uint64_t river)
{
	for (size_t i = 0; i < t->patch->mouth_count; i++)
		if (t->patch->mouths[i].river == river)
			return true;
	const struct tb_river_cell named = tb_river_last_cell(&t->world->macro, river);
	struct tb_river_cell moved = named;
	tb_patches_move_mouth(t->world, river, &moved);
	return tb_rects_touch(rect_of(t->world, named, WANDER_CELLS), t->patch->reach, t->period_um) ||
	       tb_rects_touch(rect_of(t->world, moved, WANDER_CELLS), t->patch->reach, t->period_um);
}

/* Takes in the reaches of such rivers. `shift_um` moves them to the copy of the world that the patch is in. */
static void take_in(const struct tracing *t, struct tb_reaches reaches, int level, int64_t shift_um)
{
	for (const struct tb_reach *reach = reaches.list; reach < reaches.list + reaches.count; reach++) {
		if (!reach->river || reach->flags & TB_REACH_BASIN || !ends_in_reach(t, reach->river))
			continue;
		const struct tb_river_cell start = {level, tb_reach_cell(reach->x), tb_reach_cell(reach->y)};
		struct tb_rect rect = rect_of(t->world, start, WANDER_CELLS + 2);
		rect.x_um += shift_um;
		t->patch->rivers = tb_rect_union(t->patch->rivers, rect);
	}
}

static enum tb_status search_level(const struct tracing *t, struct tb_rect rect, int level, struct tb_error *error)
{
	const struct tb_box box = box_of(t->world, rect, level);
	const size_t mark = t->worker->scratch.used;
	for (size_t y = 0; y < box.rows; y += PART_SIDE) {
		for (size_t x = 0; x < box.cols; x += PART_SIDE) {
			const struct tb_region part = {level,
			                               {box.col + (int64_t)x, box.row + (int64_t)y,
			                                TB_MIN(PART_SIDE, box.cols - x),
			                                TB_MIN(PART_SIDE, box.rows - y)}};
			for (size_t plane = TB_LAND_NARROW; plane <= TB_LAND_WIDE; plane++) {
				struct tb_reaches reaches;
				TB_TRY(tb_reaches_read(t->world, plane, part, &reaches, t->worker, error));
				take_in(t, reaches, level, 0);
				tb_scratch_rewind(&t->worker->scratch, mark);
			}
		}
	}
	return TB_OK;
}

/* Those that other edits have made, or led aside. */
static void search_patches(const struct tracing *t)
{
	const struct tb_patches *const patches = t->world->patches;
	for (const struct tb_patch *other = patches->items; other < patches->items + patches->count; other++)
		if (tb_rects_touch(other->rect, t->patch->rivers, t->period_um))
			take_in(t, other->narrow, other->region.level,
			        t->period_um * tb_divide_nearest(t->patch->rect.x_um - other->rect.x_um, t->period_um));
}

enum tb_status tb_patch_trace_rivers(const struct tb_world *world, struct tb_patch *patch, struct tb_worker *worker,
                                     struct tb_error *error)
{
	const struct tracing t = {world, patch, worker, tb_world_width_um(world)};
	const int64_t cell_um = world->macro.cell_um;
	/* The gullies of a level become reaches in the next. Those of the last few are too short to be worth reading.
	 */
	const int finest = patch->region.level - 1;
	patch->rivers = tb_rect_grown(patch->reach, GULLY_CELLS * (cell_um >> finest));
	for (int level = finest; level > 0; level--)
		TB_TRY(search_level(&t, tb_rect_grown(patch->reach, GULLY_CELLS * (cell_um >> (level - 1))), level,
		                    error));
	/* The watershed's rivers are followed for as long as they go on. */
	for (struct tb_rect was = {0}; memcmp(&was, &patch->rivers, sizeof was) != 0 && was.width_um < t.period_um;) {
		was = patch->rivers;
		TB_TRY(search_level(&t, tb_rect_grown(was, GULLY_CELLS * cell_um), 0, error));
	}
	search_patches(&t);
	return TB_OK;
}
