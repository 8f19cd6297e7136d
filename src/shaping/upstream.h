/* upstream.h - how far the rivers run whose mouths a patch may change. */
#ifndef TB_SHAPING_UPSTREAM_H
#define TB_SHAPING_UPSTREAM_H

#include "landform/patch.h"

/* Sets a patch's `rivers`, once all are solved. */
enum tb_status tb_patch_trace_rivers(const struct tb_world *world, struct tb_patch *patch, struct tb_worker *worker,
                                     struct tb_error *error);

#endif
