/* draft.h - one level of the new land while it is being made, and the stages that make it. */
#ifndef TB_LANDFORM_DRAFT_H
#define TB_LANDFORM_DRAFT_H

#include "base/exact_math.h"
#include "landform/country.h"
#include "landform/land.h"
#include "water/divide.h"
#include "water/lakes.h"

#define TB_MOST_LEVELS 32

/* What erosion tends to. Rises are in metres across a cell, and areas in cells. */
struct tb_law {
	struct tb_field wall, gully;   /* the rise of a hillside, and of a gully that would drain one cell */
	struct tb_field threshold;     /* the area at which a gully starts */
	struct tb_field uplift, creep; /* the most that each moves the ground in a round */
	struct tb_field held;          /* bits: the link of a cell that is base level, or 0 */
};

/* The fields cover the region, whose halo is spoilt on the way. */
struct tb_draft {
	const struct tb_world *world;
	struct tb_worker *worker;
	struct tb_region region;
	struct tb_window window;
	float cell_m;
	size_t rounds; /* of erosion */

	/* tb_draft_inherit sets these. */
	struct tb_reading country; /* adding relief turns its SOIL into log2 of cells */
	struct tb_field shore;     /* the distance from it, at the level above; absent if it is far away */
	struct tb_field height, area, floor, bare;
	struct tb_field smooth; /* the ground above, with nothing added; only for an --erode-strength other than 1 */
	struct tb_field inflow; /* the area that each cell of a gully stands for, in cells; above 1 in hollows that
	                           drain much */
	struct tb_field slope;  /* of the hillsides around, which does not vanish on a crest */
	struct tb_banks banks;
	struct tb_reaches parents; /* of the level above, with those that it has just promoted */
	struct tb_reaches wide[TB_MOST_LEVELS];
	struct tb_sheet sheet; /* with this level's reaches */
	struct tb_lakes lakes;

	/* The later stages set these. */
	struct tb_field cell_hash, patch;       /* a hash for each cell, and noise some 20 cells long */
	struct tb_field hardness;               /* how many times the usual slope a hillside stands at */
	struct tb_field scars;                  /* metres of relief that is younger than the erosion */
	struct tb_field water;                  /* the level of the lake or the sea that the cell would lie in */
	struct tb_field inside, bed, flow, tag; /* of the nearest channel; the tag holds its TB_LINK bits */
	struct tb_law law;
	struct tb_field link;
};

typedef enum tb_status tb_draft_fn(struct tb_draft *draft, struct tb_error *error);

/* In the order in which they run. */
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_inherit);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_find_channels);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_add_relief);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_shape_shore);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_carve_valleys);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_make_law);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_erode);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_conclude);
TB_KERNEL_DECLARE(tb_draft_fn, tb_draft_follow);

/* How a level keeps the means of the ground above: those of the level `above` it, in so many passes. */
struct tb_following {
	int above;
	size_t passes;
};

/*
 * Errors shrink with the cells, so the first levels need most passes, and the later ones none. Level 1 is too full of
 * channels to follow well, so no level follows it.
 */
static inline struct tb_following tb_following_of(const struct tb_world *world, int level)
{
	static const struct tb_following of_level[] = {{0, 0}, {1, 4}, {2, 4}, {1, 2}, {2, 1}};
	return of_level[world->terrain->land->follows && (size_t)level < TB_COUNT(of_level) ? level : 0];
}

/* A pair of rounds reads one cell further to route, and each of its rounds one more. Relief and grain read one each. */
static inline size_t tb_draft_halo(const struct tb_world *world, int level, size_t rounds)
{
	const struct tb_following following = tb_following_of(world, level);
	const size_t block = following.passes ? (size_t)1 << following.above : 2;
	return tb_round_up(2 + rounds / 2 * 3, block) + following.passes * block;
}

/* As tb_ramp, by the logarithm of a level's cell. */
static inline float tb_level_ramp(float cell_m, float zero_m, float one_m)
{
	return tb_ramp(tb_rough_log2(cell_m), tb_rough_log2(zero_m), tb_rough_log2(one_m));
}

/* A cell this near a narrow channel is held at its height. */
#define TB_HELD_CELLS 0.62f

/* The nearest channel is known to this many cells from its edge. */
#define TB_BANK_CELLS 2.2f

/* The valley of a reach of the level above may matter from this many of its cells away. */
#define TB_VALLEY_HALO 8

#endif
