/* layer.c - the table of layers. */
#include "paint/layer.h"

#include "base/integer.h"

const struct tb_layer tb_layers[] = {
	[TB_LAYER_HEIGHT] = {"height", 0, TB_WANT(SURFACE), 0, {TB_KERNEL_VARIANTS(tb_paint_height)}},
	[TB_LAYER_SHADE] = {"shade", 3, TB_WANT(HEIGHT), 1, {TB_KERNEL_VARIANTS(tb_paint_shade)}},
	[TB_LAYER_SHORE] = {"shore", 3, TB_WANT(SHORE), 0, {TB_KERNEL_VARIANTS(tb_paint_shore)}},
	{"normal", 3, TB_WANT(HEIGHT) | TB_WANT(SURFACE), 1, {TB_KERNEL_VARIANTS(tb_paint_normal)}},
	{"color", 3, TB_WANT(HEIGHT), 0, {TB_KERNEL_VARIANTS(tb_paint_color)}},
	{"land", 1, TB_WANT(HEIGHT), 0, {TB_KERNEL_VARIANTS(tb_paint_land)}},
	{"distance", 0, TB_WANT(DISTANCE), 0, {TB_KERNEL_VARIANTS(tb_paint_distance)}},
	{"class", 3, TB_WANT(CELL), 0, {TB_KERNEL_VARIANTS(tb_paint_class)}},
	{0},
};

_Static_assert(TB_COUNT(tb_layers) - 1 <= TB_MAX_LAYERS, "raise TB_MAX_LAYERS");
