/* normal.simd.c - normal maps: red east, green north or south, blue up. */
#include "paint/brush.h"

void TB_KERNEL(tb_paint_normal)(const struct tb_style *style, const struct tb_ground *ground, struct tb_canvas canvas,
                                struct tb_scratch *scratch)
{
	(void)scratch;
	const struct tb_field height = ground->fields[TB_GROUND_SURFACE];
	/* Ground that rises to the south faces north. */
	const float green = style->normal_y == TB_NORMAL_Y_UP ? 1.0f : -1.0f;
	const float step_m = style->step_m;
	for (size_t y = 0; y < height.rows; y++) {
		const struct tb_slope_scale scale = tb_style_slope_scale(style, ground->window.y_um[y]);
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const struct slope slope = slope_scaled(slope_at(height, x, y, step_m), scale);
			const tb_vf up = 127.5f / slope_secant(slope);
			canvas_put_rgb(
				canvas, x, y,
				(struct rgb){127.5f - slope.east * up, 127.5f + green * slope.south * up, 127.5f + up});
		}
	}
}
