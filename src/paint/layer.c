/* layer.c - the table of layers, and how painting suits the scale. */
#include "paint/layer.h"

#include "base/exact_math.h"
#include "grid/occlusion.h"

#include <math.h>

#define PAINT(name)                                 \
	{                                           \
		TB_KERNEL_VARIANTS(tb_paint_##name) \
	}

const struct tb_layer tb_layers[] = {
	[TB_LAYER_HEIGHT] = {"height", 0, TB_WANT(SURFACE), 0, PAINT(height), false},
	[TB_LAYER_SHADE] = {"shade", 3, TB_WANT(HEIGHT), 1, PAINT(shade), true},
	[TB_LAYER_SHORE] = {"shore", 3, TB_WANT(SHORE), 0, PAINT(shore), false},
	{"normal", 3, TB_WANT(HEIGHT) | TB_WANT(SURFACE), 1, PAINT(normal), false},
	{"color", 3, TB_WANT(HEIGHT), 1, PAINT(color), true},
	{"splat", 4, TB_WANT(HEIGHT), 1, PAINT(splat), true},
	{"slope", 1, TB_WANT(HEIGHT) | TB_WANT(SURFACE), 1, PAINT(slope), false},
	{"flow", 1, TB_WANT(HEIGHT) | TB_WANT(FLOW), 0, PAINT(flow), false},
	{"water", 1, TB_WANT(HEIGHT) | TB_WANT(RIVER), 0, PAINT(water), false},
	{"biome", 1, TB_WANT(HEIGHT), 1, PAINT(biome), true},
	{"ao", 1, TB_WANT(SURFACE) | TB_WANT(SKY), TB_OCCLUSION_BORDER, PAINT(ao), false},
	{"land", 1, TB_WANT(HEIGHT), 0, PAINT(land), false},
	{"distance", 0, TB_WANT(DISTANCE), 0, PAINT(distance), false},
	{"class", 3, TB_WANT(CELL), 0, PAINT(class), false},
	{0},
};

_Static_assert(TB_COUNT(tb_layers) - 1 <= TB_MAX_LAYERS, "raise TB_MAX_LAYERS");

void tb_style_set_scale(struct tb_style *style, double step_m, double detail_m, bool has_flow)
{
	style->step_m = (float)step_m;
	style->detail_m = (float)detail_m;
	style->steepening = (float)sqrt(sqrt(TB_MAX(step_m / 24, 1)));
	style->softness = (float)TB_CLAMP(0.022 * sqrt(detail_m), 0.03, 0.16);
	/* A hillside drains about four of the cells that were routed. */
	const float cell_m = TB_MAX(style->detail_m, 14);
	style->hillside_flow = has_flow ? tb_rough_log2(4 * cell_m * cell_m) : TB_NO_FLOW;
}
