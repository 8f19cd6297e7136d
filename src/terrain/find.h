/* find.h - searches a world for places of some kind. */
#ifndef TB_TERRAIN_FIND_H
#define TB_TERRAIN_FIND_H

#include "world/world.h"

/* The world is searched in squares of this side, and each gives at most one place. */
#define TB_FIND_SQUARE_M 4096
#define TB_WIDE_STEP_M 32

/* A square view of the ground, in scratch memory. */
struct tb_search_window {
	const struct tb_world *world;
	int step_m;
	/* Of the sizes of landforms: 1, but a small tract is searched as a scale model, with a shorter wide step. */
	float scale;
	struct tb_ground ground;
};

struct tb_spot {
	size_t x, y;
};

/* How good a place a sample is; 0 or less if it is none. It may read the view's whole margin. */
typedef float tb_score_fn(const struct tb_search_window *view, struct tb_spot spot);

/* What is known of a macro cell before its ground is made. */
struct tb_prospect {
	struct tb_range heights; /* of it and its neighbours */
	float flow;
	/* On the new land: */
	float ice;
	unsigned marks; /* TB_SHED bits */
	bool volcano;
};

/* A wide view at 32 m chooses a spot; then a close view at full detail moves it to a sample that truly fits. */
struct tb_finder {
	const char *name;
	bool coastal;
	unsigned wanted;
	tb_score_fn *wide;
	/* May be NULL. Tests the best spot in a way too slow for all of them. */
	bool (*confirm)(const struct tb_search_window *view, struct tb_spot spot, struct tb_scratch *scratch);
	tb_score_fn *close;
	/* May be NULL. Rules out a macro cell, where a terrain has basins. */
	bool (*promising)(const struct tb_prospect *cell);
	int close_step_m; /* of the close view; 0 stands for 1 */
};

#define TB_WIDE_MARGIN 64 /* samples */
#define TB_CLOSE_MARGIN 32

/* Ends with NULL. */
extern const struct tb_finder *const tb_finders[];

extern const struct tb_finder tb_find_beach, tb_find_cliff, tb_find_bay, tb_find_island, tb_find_shore;
extern const struct tb_finder tb_find_peak, tb_find_valley, tb_find_plain, tb_find_river, tb_find_site;
extern const struct tb_finder tb_find_lake, tb_find_fjord, tb_find_trough, tb_find_volcano, tb_find_dunes,
	tb_find_canyon, tb_find_ridges, tb_find_delta, tb_find_estuary;

static inline float tb_search_window_at(const struct tb_search_window *view, enum tb_ground_field field,
                                        struct tb_spot spot)
{
	return tb_field_row(view->ground.fields[field], spot.y)[spot.x];
}

/*
 * Finds up to *count places, in whole metres, in the squares nearest to a point, and lowers *count if there are
 * fewer. It gives up after a long run of squares without one. A tract's places lie within its rectangle.
 */
enum tb_status tb_find(const struct tb_world *world, const struct tb_finder *finder, struct tb_point near,
                       struct tb_point *places, size_t *count, struct tb_thread_pool *pool, struct tb_error *error);

#endif
