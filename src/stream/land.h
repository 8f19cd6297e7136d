/* land.h - what is being viewed: a live world, a tile set or a heightmap. */
#ifndef TB_STREAM_LAND_H
#define TB_STREAM_LAND_H

#include "grid/tiling.h"
#include "plan/look.h"
#include "plan/start_world.h"
#include "stream/page.h"

struct tb_land {
	struct tb_look look;
	struct tb_world world;
	struct tb_baked *baked; /* owned; NULL unless the land is a tile set */
	struct tb_grid grid;    /* the finest, a vertex grid; it goes on without end */
	bool bounded;           /* whether the land ends with the grid's size, and sea lies around it */
	bool has_waters;        /* whether lakes and rivers have a level, and are not only a colour */
	bool has_stands;        /* whether its trees are those of the trees layer, and not the viewer's own */
	struct tb_point focus;  /* the place that the first view is of */
	int64_t focus_side_um;  /* the longer side of the rectangle that the user gave, or 0 */
	bool focus_is_map;
};

/* view/open_land.h makes a land, with one of these two. The first is for a world that has been prepared. */
enum tb_status tb_land_start_world(struct tb_land *land, int64_t step_um, struct tb_world_setup setup,
                                   struct tb_thread_pool *pool, struct tb_error *error);

/* The second is for a tile set, once `baked` is open. */
void tb_land_use_baked(struct tb_land *land, const struct tb_recipe *recipe);

/* Frees the land too. Harmless on NULL. */
void tb_land_close(struct tb_land *land);

/* Cuts a grid into pages, with 2^depth times its step. */
static inline struct tb_level tb_level_paged(const struct tb_grid *grid, int depth)
{
	return tb_level_tiled(grid, TB_PAGE_SIDE, depth);
}

/* Any page of any level will do. Any number of threads may call this at once. */
enum tb_status tb_land_paint(const struct tb_land *land, const struct tb_level *level, int64_t x, int64_t y,
                             struct tb_page *page, struct tb_worker *worker, struct tb_error *error);

#endif
