/* features.h - the part of a pass that writes vector layers. */
#ifndef TB_BAKE_FEATURES_H
#define TB_BAKE_FEATURES_H

#include "bake/pass.h"

/* Refuses tiles that are too large for a vector layer. The world need not have been started. */
enum tb_status tb_features_check_size(const struct tb_plan *plan, const struct tb_world *world, struct tb_error *error);

/* Writes the pass's files of points, lines and outlines, and adds them to *outcome. */
enum tb_status tb_pass_write_features(const struct tb_pass *pass, struct tb_sink sink, struct tb_outcome *outcome,
                                      struct tb_error *error);

#endif
