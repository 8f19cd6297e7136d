/* map.h - the tract of --map: the kinds of map, and how one is drawn. */
#ifndef TB_TRACT_MAP_H
#define TB_TRACT_MAP_H

#include "tract/sketch.h"

#define TB_LEAST_MAP_M 512
#define TB_USUAL_MAP_M 4096
#define TB_MOST_MAP_M 65536
/* Macro cells across a map. */
#define TB_MAP_CELLS 32

/* How a kind's features make ground that is not gentle. */
enum tb_map_relief { TB_RELIEF_MOUNTAINS, TB_RELIEF_CANYON, TB_RELIEF_VOLCANO, TB_RELIEF_DUNES };

/* Where a kind's tuning usually ends. A good start saves trials. */
struct tb_map_guess {
	float height, rugged; /* the dials, over the summit and over the share that is not gentle */
	/* What a fine survey adds to a coarse one: a fraction of the summit, and a share at the usual side or more. */
	float unseen_summit, unseen_flat;
};

struct tb_map_kind {
	const char *name;
	tb_plan_fn *plan;
	tb_sketch_fn *sketch;
	enum tb_map_relief relief;
	float ice;             /* how much ice has scoured its heights */
	double summit_m, flat; /* the defaults, for a side of 4096 m */
	struct tb_range flats; /* the limits */
	/* The lowest summit over the side; and the highest, over the side of the ground that is not gentle. */
	struct tb_range summits;
	double rainfall; /* for a side of 4096 m */
	/* How far its climate is from a mild one, and how much colder its usual summit is than the sea. */
	double warmth_c, moisture, summit_cooling_c;
	double least_usual; /* the default summit is at least this fraction of the side */
	double ruggedness;  /* added to the key's */
	float least_cover;  /* its features cover this fraction, or more, of what is not to be gentle */
	float meadows;      /* the share of its open ground that streams have levelled */
	bool is_rocky;      /* its shores have hardly any beach */
	bool is_parted;     /* by water, into two sides with no way between them */
	struct tb_map_guess guess;
};

/* Ends with a row whose name is NULL. */
extern const struct tb_map_kind tb_map_kinds[];

double tb_map_usual_flat(const struct tb_tract_recipe *keys);
double tb_map_usual_summit_m(const struct tb_tract_recipe *keys);

/* Moves the summit and the flat share to the nearest that are within the kind's limits. */
void tb_map_limit(struct tb_tract_recipe *keys);

/* Completes the tract's recipe. Refuses a summit and flat share that cannot be met, and names the nearest that can. */
enum tb_status tb_map_settle(struct tb_tract_recipe *keys, struct tb_error *error);

tb_open_fn tb_map_lay_out;

/* A map's layout, which the seed and the size decide. */
struct tb_map_sketch {
	struct tb_plan_of_map plan;
	struct tb_sketched *cells;                 /* owned; one for each macro cell */
	float ranked[TB_MAP_CELLS * TB_MAP_CELLS]; /* the ruggedness of the map's dry cells, greatest first */
	size_t dry_count;
};

/* A seed has many layouts, numbered from 0. On failure there is nothing to free. */
enum tb_status tb_map_sketch(const struct tb_world *world, uint32_t layout, struct tb_map_sketch *sketch,
                             struct tb_worker *worker, struct tb_error *error);

/* What is turned until the land has the summit and the flat share that were asked for. */
struct tb_map_dials {
	float height_m; /* of the guide's top */
	/* The fraction of the dry cells that the features cover. Near 0 and below it, the open ground is lowered
	 * instead. */
	float rugged;
};

#define TB_LEAST_RUGGED (-0.3f)

/* Sets and drains the tract. It may be called again, once the world's cache has been emptied. */
enum tb_status tb_map_draw(struct tb_world *world, const struct tb_map_sketch *sketch, struct tb_map_dials dials,
                           struct tb_thread_pool *pool, struct tb_error *error);

#endif
