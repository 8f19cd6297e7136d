/*
 * earthworks.h - pads and roads, solved once when a world opens and then dug into every window of ground.
 *
 * Both are lines of stakes, as a surveyor sets them out: along the middle of a road, or around a pad. Each stake gives
 * the height of the level surface beside it, and the slopes that lead from there to the natural ground.
 */
#ifndef TB_EDIT_EARTHWORKS_H
#define TB_EDIT_EARTHWORKS_H

#include "edit/plane.h"
#include "world/world.h"

/* The level ground goes on for this far beyond a road's width, or a pad's edge. */
#define TB_VERGE_M 0.6

struct tb_stake {
	struct tb_xy at;
	double height_m;
	double cut, fill;  /* rise over run */
	double daylight_m; /* from the verge to where those slopes have met the ground */
};

/* Beyond its daylight a stake's slopes steepen without bound. From this far off the verge, it changes nothing. */
static inline double tb_stake_extent_m(const struct tb_stake *stake)
{
	return 1.25 * stake->daylight_m + 4;
}

struct tb_earthwork {
	size_t edit; /* its place in the recipe's list */
	uint64_t id; /* from its own text, and small enough for any JSON reader */
	bool is_pad;
	bool is_round;          /* a pad whose stakes lie on a circle about its origin */
	bool causeway;          /* a road that may fill a lake */
	bool blocks_river;      /* a pad that lies on one */
	struct tb_point origin; /* of its stakes: the edit's first point */
	/* Owned; at least two. A road's are about 2 m apart. A pad's run clockwise, and the last repeats the first. */
	struct tb_stake *stakes;
	size_t stake_count;
	double half_width_m;      /* of a road; of a pad, how far it goes beyond its stakes */
	struct tb_rect footprint; /* outside which it changes no height */

	/* For tb_edits_reach: */
	size_t awaited;       /* the later pad that it was dug after, by its place in the list; or else its own place */
	struct tb_rect bound; /* holds the footprint that it would have on any ground */
	struct tb_rect
		surveyed; /* where it looked at the earthworks before it; the land it saw anywhere in its bound */
};

/* The world's y is cut into bands, which repeat. */
#define TB_EARTHWORK_BANDS 256

struct tb_earthworks {
	struct tb_earthwork *items;            /* in the order in which they are dug */
	size_t count, capacity;                /* the same, once all are solved */
	int64_t period_um;                     /* the width of a world that wraps, or 0 */
	uint64_t *in_band[TB_EARTHWORK_BANDS]; /* for each, a bit for every item whose footprint touches it */
};

static inline struct tb_point tb_stake_point(const struct tb_earthwork *work, size_t stake)
{
	return tb_xy_point(work->stakes[stake].at, work->origin);
}

/* From the first stake to the last. */
double tb_earthwork_length_m(const struct tb_earthwork *work);

/* The last stage of opening a world: it sets world->earthworks, if the recipe has pads or roads. */
tb_open_fn tb_earthworks_solve;

/* NULL when memory runs out. */
struct tb_earthworks *tb_earthworks_create(size_t capacity, int64_t period_um);

/* Harmless on NULL. */
void tb_earthworks_destroy(struct tb_earthworks *works);

/* Due when the items have changed places. */
void tb_earthworks_reindex(struct tb_earthworks *works);

/* The first item from `first` on whose footprint touches a rectangle, or the count. */
size_t tb_earthworks_next(const struct tb_earthworks *works, size_t first, struct tb_rect rect);

/*
 * Runs the terrain's stages, and digs the world's earthworks into the result. The fields of TB_EARTHWORK_FIELDS stay
 * absent where there is none near.
 */
tb_ground_fn tb_earthworks_fill;

#endif
