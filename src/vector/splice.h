/*
 * splice.h - the rivers of shaping edits that are finer than a detail's level.
 *
 * The rasters take the ground of such an edit from its own level; see landform/closer_look.c. So must the lines.
 */
#ifndef TB_VECTOR_SPLICE_H
#define TB_VECTOR_SPLICE_H

#include "vector/channel.h"

/* Adds the narrow channels that touch a rectangle at a query's detail: near such edits, those of their levels. */
enum tb_status tb_channels_add_spliced(const struct tb_feature_query *query, struct tb_rect rect,
                                       struct tb_list *channels, struct tb_worker *worker, struct tb_error *error);

#endif
