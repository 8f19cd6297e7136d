/* layer.c - the table of layers. */
#include "paint/layer.h"

#include "base/integer.h"

const struct tb_layer tb_layers[] = {
	[TB_LAYER_HEIGHT] = {"height", 0, TB_WANT(SURFACE), 0, {TB_KERNEL_VARIANTS(tb_paint_height)}},
	{"normal", 3, TB_WANT(HEIGHT) | TB_WANT(SURFACE), 1, {TB_KERNEL_VARIANTS(tb_paint_normal)}},
	{"color", 3, TB_WANT(HEIGHT), 0, {TB_KERNEL_VARIANTS(tb_paint_color)}},
	{"shade", 3, TB_WANT(HEIGHT), 1, {TB_KERNEL_VARIANTS(tb_paint_shade)}},
	{0},
};

_Static_assert(TB_COUNT(tb_layers) - 1 <= TB_MAX_LAYERS, "raise TB_MAX_LAYERS");
