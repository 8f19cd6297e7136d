/*
 * patch.h - what a shaping edit makes of the new land.
 *
 * A patch replaces some cells of one level, and the reaches that start in them. Finer levels erode it as they do any
 * ground. Each reads a halo of the one above, so the change spreads by a bounded number of the patch's cells.
 */
#ifndef TB_LANDFORM_PATCH_H
#define TB_LANDFORM_PATCH_H

#include "water/reach.h"
#include "water/river_id.h"

/* The planes of tb_pyramid_land that hold a value for each cell. */
#define TB_PATCH_PLANES TB_LAND_NARROW

/* What a patch does to a cell, as bits. */
enum {
	TB_PATCH_GROUND = 1,  /* it replaces the cell's planes */
	TB_PATCH_REACHES = 2, /* and the narrow reaches that start there */
};

/* A river whose last reach the patch has moved. */
struct tb_moved_mouth {
	uint64_t river;
	struct tb_river_cell last;
	float above_m; /* a river that has been cut in two ends here only with its part at this level or above */
};

/* A point that every level holds at a height, with nothing around it as high. */
struct tb_summit {
	int64_t x, y; /* as those of the patch's reaches */
	float height_m;
	float room_m; /* about how much lower the rest of the mountain is, at the least */
	float slope;  /* of its flanks; 0 if the patch has no summit */
};

struct tb_patch {
	size_t edit; /* its place in the recipe's list */
	struct tb_region region;
	struct tb_rect rect;     /* of that region */
	struct tb_rect surveyed; /* the ground that it was solved on */
	struct tb_rect reach;    /* outside which no level changes */
	struct tb_rect rivers;   /* holds that; see vector/upstream.h */
	float radius_m;
	uint64_t key; /* a hash of the rest */
	/* Owned, row by row. The weight is 1 where the edit alone decides the ground, and 0 where it has no say. */
	float *planes[TB_PATCH_PLANES], *weight;
	uint8_t *marks;
	/* Owned. */
	struct tb_reaches narrow, basins;
	struct tb_moved_mouth *mouths;
	size_t mouth_count;
	struct tb_summit summit;
	float level_m; /* of a lake or a plain */
};

/* In the order in which they were solved: by level, and then as the recipe lists them. */
struct tb_patches {
	size_t count;
	size_t live_count; /* so many are part of the pyramid; the others, all of one level, are still being solved */
	struct tb_patch items[];
};

/* Frees what it owns, and forgets all but its edit and radius. */
void tb_patch_clear(struct tb_patch *patch);

/* Harmless on NULL. */
void tb_patches_destroy(struct tb_patches *patches);

/* Some cells of a level, and the reaches that start in them. A plane may be absent. */
struct tb_land_part {
	struct tb_region region;
	struct tb_field planes[TB_PATCH_PLANES];
	struct tb_reaches narrow, wide;
};

/* Lays patches `first` to `end` - 1 over a part, if they are of its level. New lists are in scratch memory. */
void tb_patches_apply(const struct tb_world *world, size_t first, size_t end, struct tb_land_part *part,
                      struct tb_scratch *scratch);

/* The greatest weight in each cell of the patches whose levels are `finest` or coarser. Absent if none is near. */
struct tb_field tb_patches_weigh(const struct tb_world *world, struct tb_region region, int finest,
                                 struct tb_scratch *scratch);

/* Where the last reach begins of the part of a river at some level, whether or not a patch has moved it. */
struct tb_moved_mouth tb_patches_mouth(const struct tb_world *world, uint64_t river, float level_m);

#endif
