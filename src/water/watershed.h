/* watershed.h - the top of the new land's pyramid: a guide's heights, and where its water runs and stands. */
#ifndef TB_WATER_WATERSHED_H
#define TB_WATER_WATERSHED_H

#include "water/reach.h"
#include "world/d8.h"

#include <assert.h>

/* What is known of a cell, as bits. */
enum {
	TB_SHED_WET = 1,        /* its river runs all year */
	TB_SHED_LAKE = 2,       /* it lies under a lake */
	TB_SHED_DELTA = 4,      /* the guide's mark: a river may fork here */
	TB_SHED_HOME = 8,       /* the guide's mark: it must have a river, with a floor to build on */
	TB_SHED_FORCED = 16,    /* it lies at or below such a cell */
	TB_SHED_FULL = 32,      /* its lake holds water, and is no dry pan */
	TB_SHED_SEEN = 64,      /* the flood has passed it */
	TB_SHED_SAND = 128,     /* the guide's marks, for finders: dunes may lie here */
	TB_SHED_CANYON = 256,   /* and so may a canyon */
	TB_SHED_FJORD = 512,    /* the guide's mark: only its river's bed lies deep under the sea */
	TB_SHED_SINK = 1024,    /* the guide's mark: rivers may end here, though land is near */
	TB_SHED_STILL = 2048,   /* the guide's mark: water stands here, even in a desert */
	TB_SHED_ESTUARY = 4096, /* the guide's mark: the tide has drowned a great river's valley */
	TB_SHED_FOLDS = 8192,   /* the guide's mark, for finders: ridges may run side by side */
	TB_SHED_FORK = 16384,   /* its river sends out an arm to each side */
	TB_SHED_MEADOW = 32768, /* the guide's mark: it is a floor, which no level raises into hills */
};

/* A volcano, in the positions of reaches at level 0. */
struct tb_volcano {
	int64_t x, y;
	float foot_m, height_m, radius_m;
	float crater_m; /* its radius */
	uint32_t hash;
	float hills_m; /* of its foot's height, which the first levels add as they raise the hills around */
};

/* One allocation holds it all. The arrays have an item for each cell of `shape`, which is that of the basins. */
struct tb_watershed {
	struct tb_macro_grid shape;
	/* The guide sets these, and any marks. Hollows too shallow for lakes are then filled. */
	float *height, *runoff, *ice;
	uint16_t *marks;
	const float *ground; /* the top of the pyramid; by default `height`, which is then more than the rivers' beds */
	float least_lake_m;  /* a shallower hollow is filled with sediment */
	float least_river_m2;
	float home_valley_m; /* the half-width of the floor through cells marked TB_SHED_HOME; 0 if there are none */
	/* tb_watershed_drain sets these, and makes the runoff that of each cell's whole catchment. */
	float *pool; /* the height at which its water spills */
	float *area_m2;
	uint8_t *receiver, *main_donor;
	/* What lies off the tree of receivers: the arms of deltas, and lakes in craters. */
	struct tb_reaches extras;
	struct tb_volcano *volcanoes;
	size_t volcano_count, room; /* each list has room for so many */
};

/* Gives the world a watershed with unset heights. */
enum tb_status tb_watershed_create(struct tb_world *world, struct tb_error *error);

/* The cells that have receivers, each after its own. */
struct tb_flood_order {
	const uint32_t *cells;
	size_t count;
};

typedef void tb_reshape_fn(void *context, struct tb_watershed *shed, struct tb_flood_order order);

/* Sets the pools and the receivers, and lets a guide change the heights along them. */
enum tb_status tb_watershed_reshape(const struct tb_world *world, tb_reshape_fn *reshape, void *context,
                                    struct tb_error *error);

/* The last step. */
enum tb_status tb_watershed_drain(struct tb_world *world, struct tb_error *error);

/* The reaches of level 0: those of the tree, and the extras. */
void tb_watershed_fill(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                       struct tb_scratch *scratch);

/* Adds the arms of deltas to the extras. */
void tb_watershed_fork_deltas(const struct tb_world *world);

/* The sea is at least so deep where the network ends. */
#define TB_SHED_SEA_M (-30.0f)

/* The first and last rows are open sea, so every cell that has a receiver has all its neighbours. */
static inline size_t tb_watershed_step(const struct tb_watershed *shed, size_t cell, int east, int south)
{
	assert(shed->shape.cols > 0);
	const int64_t cols = (int64_t)shed->shape.cols, col = (int64_t)((uint32_t)cell % (uint32_t)cols) + east;
	return (size_t)((int64_t)cell + east + (south + (col < 0) - (col >= cols)) * cols);
}

static inline size_t tb_watershed_neighbour(const struct tb_watershed *shed, size_t cell, unsigned way)
{
	return tb_watershed_step(shed, cell, tb_direction_east(way), tb_direction_south(way));
}

static inline size_t tb_watershed_receiver(const struct tb_watershed *shed, size_t cell)
{
	return tb_watershed_neighbour(shed, cell, shed->receiver[cell]);
}

#endif
