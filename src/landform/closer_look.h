/* closer_look.h - runs a terrain's stages, so that even a coarse detail shows the shaping edits. */
#ifndef TB_LANDFORM_CLOSER_LOOK_H
#define TB_LANDFORM_CLOSER_LOOK_H

#include "landform/patch.h"

/* A patch is not in the levels above its own. So over it, the samples of a coarser detail come from its level. */
tb_ground_fn tb_world_run_stages;

/* Whether a patch shows at a detail, but is finer than its level. */
bool tb_patch_needs_closer_look(const struct tb_world *world, const struct tb_patch *patch, double detail_m);

#endif
