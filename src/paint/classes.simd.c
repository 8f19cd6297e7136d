/* classes.simd.c - maps with one colour for each class, and masks. */
#include "base/integer.h"
#include "paint/brush.h"

static const struct tb_rgb shore_colors[] = {
	[TB_SHORE_CLASS_DEEP] = {28, 72, 132},    [TB_SHORE_CLASS_SHALLOWS] = {96, 176, 208},
	[TB_SHORE_CLASS_BEACH] = {240, 220, 160}, [TB_SHORE_CLASS_CLIFF] = {120, 72, 56},
	[TB_SHORE_CLASS_LAND] = {96, 148, 80},    [TB_SHORE_CLASS_ISLAND] = {152, 184, 72},
};

static const struct tb_rgb cell_colors[] = {
	[TB_CELL_WATER] = {28, 72, 132},
	[TB_CELL_LAND] = {96, 148, 80},
	[TB_CELL_COAST] = {240, 220, 160},
	[TB_CELL_ISLANDS] = {232, 128, 56},
};

static void paint_classes(struct tb_field classes, const struct tb_rgb *colors, size_t count, struct tb_canvas canvas)
{
	for (size_t y = 0; y < classes.rows; y++) {
		for (size_t x = 0; x < classes.cols; x += TB_LANES) {
			struct rgb color = rgb_all(colors[0]);
			for (size_t i = 1; i < count; i++)
				color = rgb_select(vf_at(classes, x, y) == (float)i, rgb_all(colors[i]), color);
			canvas_put_rgb(canvas, x, y, color);
		}
	}
}

void TB_KERNEL(tb_paint_shore)(const struct tb_style *style, const struct tb_ground *ground, struct tb_canvas canvas,
                               struct tb_scratch *scratch)
{
	(void)style;
	(void)scratch;
	paint_classes(ground->fields[TB_GROUND_SHORE], shore_colors, TB_COUNT(shore_colors), canvas);
}

void TB_KERNEL(tb_paint_class)(const struct tb_style *style, const struct tb_ground *ground, struct tb_canvas canvas,
                               struct tb_scratch *scratch)
{
	(void)style;
	(void)scratch;
	paint_classes(ground->fields[TB_GROUND_CELL], cell_colors, TB_COUNT(cell_colors), canvas);
}

void TB_KERNEL(tb_paint_land)(const struct tb_style *style, const struct tb_ground *ground, struct tb_canvas canvas,
                              struct tb_scratch *scratch)
{
	(void)style;
	(void)scratch;
	const struct tb_field height = ground->fields[TB_GROUND_HEIGHT];
	for (size_t y = 0; y < height.rows; y++)
		for (size_t x = 0; x < height.cols; x += TB_LANES)
			vi_store_u8(canvas.pixels + y * canvas.stride + x, vf_at(height, x, y) > 0);
}
