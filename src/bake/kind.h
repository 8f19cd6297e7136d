/* kind.h - the types of value that options have. */
#ifndef TB_BAKE_KIND_H
#define TB_BAKE_KIND_H

#include "bake/option.h"

extern const struct tb_kind tb_kind_switch;  /* bool */
extern const struct tb_kind tb_kind_choice;  /* int, or an enum */
extern const struct tb_kind tb_kind_integer; /* int */
extern const struct tb_kind tb_kind_real;    /* double */
extern const struct tb_kind tb_kind_length;  /* int64_t micrometres, written in metres */
extern const struct tb_kind tb_kind_path;    /* char[PATH_MAX] */
extern const struct tb_kind tb_kind_seed;    /* struct tb_seed */

extern const struct tb_kind tb_kind_point;  /* struct tb_point */
extern const struct tb_kind tb_kind_rect;   /* struct tb_rect */
extern const struct tb_kind tb_kind_size;   /* struct tb_size */
extern const struct tb_kind tb_kind_range;  /* struct tb_range_choice */
extern const struct tb_kind tb_kind_layers; /* struct tb_layer_list */
extern const struct tb_kind tb_kind_curve;  /* struct tb_curve */

extern const struct tb_kind tb_kind_colors;  /* struct tb_colors */
extern const struct tb_kind tb_kind_palette; /* struct tb_palette_choice */
extern const struct tb_kind tb_kind_extent;  /* struct tb_rect */

extern const struct tb_kind tb_kind_span;    /* struct tb_range, within the option's limits */
extern const struct tb_kind tb_kind_spacing; /* struct tb_point: one length, or one across and one down */
extern const struct tb_kind tb_kind_digest;  /* struct tb_digest */

extern const struct tb_kind tb_kind_shard; /* struct tb_shard */
extern const struct tb_kind tb_kind_url;   /* char[TB_MAX_URL_BYTES + 1] */

extern const struct tb_kind tb_kind_camera; /* struct tb_camera */

#endif
