/* sky.h - how much of the sky the landscape leaves open: ambient occlusion. */
#ifndef TB_TERRAIN_SKY_H
#define TB_TERRAIN_SKY_H

#include "world/pyramid.h"

/* Levels with cells of these many details see what lies beyond the halo that a painter can read. */
#define TB_NEAR_SKY_DETAILS 8
#define TB_FAR_SKY_DETAILS 64
#define TB_FINEST_SKY_DETAIL_M 0.5 /* so that no level has cells under 4 m */

/* Once the height is set, this sets TB_GROUND_SKY. */
TB_KERNEL_DECLARE(tb_ground_fn, tb_sky_fill);

/* How much of the sky each level's own relief leaves open, from 0 to 1. */
extern const struct tb_pyramid tb_pyramid_sky;

#endif
