/* brush.h - what painters share: colours, slopes and storing pixels. For *.simd.c files. */
#ifndef TB_PAINT_BRUSH_H
#define TB_PAINT_BRUSH_H

#include "grid/field_vector.h"
#include "paint/layer.h"

/* Channels run from 0 to 255. */
struct rgb {
	tb_vf r, g, b;
};

/* The rise of the ground per metre. */
struct slope {
	tb_vf east, south;
};

TB_INLINE struct rgb rgb_all(struct tb_rgb color)
{
	return (struct rgb){vf_all(color.r), vf_all(color.g), vf_all(color.b)};
}

TB_INLINE struct rgb rgb_select(tb_vi mask, struct rgb yes, struct rgb no)
{
	return (struct rgb){vf_select(mask, yes.r, no.r), vf_select(mask, yes.g, no.g), vf_select(mask, yes.b, no.b)};
}

TB_INLINE struct rgb rgb_lerp(struct rgb from, struct rgb to, tb_vf t)
{
	return (struct rgb){vf_lerp(from.r, to.r, t), vf_lerp(from.g, to.g, t), vf_lerp(from.b, to.b, t)};
}

/* Central differences, so the field needs a halo of one sample. */
TB_INLINE struct slope slope_at(struct tb_field height, size_t x, size_t y, float step_m)
{
	const float *const at = tb_field_row(height, y) + x;
	const float per_two_steps = 0.5f / step_m;
	return (struct slope){(vf_load(at + 1) - vf_load(at - 1)) * per_two_steps,
	                      (vf_load(at + height.stride) - vf_load(at - height.stride)) * per_two_steps};
}

/* The upward part of the unit normal is 1 over this. */
TB_INLINE tb_vf slope_secant(struct slope slope)
{
	return vf_sqrt(slope.east * slope.east + slope.south * slope.south + 1);
}

/* A slope on the image, as it is on the ground. */
TB_INLINE struct slope slope_scaled(struct slope slope, struct tb_slope_scale scale)
{
	return (struct slope){slope.east * scale.east, slope.south * scale.south};
}

TB_INLINE tb_vi byte_from(tb_vf value)
{
	return vi_truncate(vf_clamp(value, 0, 255) + 0.5f);
}

TB_INLINE void canvas_put_rgb(struct tb_canvas canvas, size_t x, size_t y, struct rgb color)
{
	vu_store_u24(canvas.pixels + y * canvas.stride + 3 * x,
	             (tb_vu)(byte_from(color.r) | byte_from(color.g) << 8 | byte_from(color.b) << 16));
}

/* The first stop past the lowest that some lane does not lie above. */
TB_INLINE size_t first_stop_reached(const struct tb_palette *palette, tb_vf height)
{
	size_t low = 1, high = palette->count - 1;
	while (low < high) {
		const size_t middle = (low + high) / 2;
		if (vi_any(height <= palette->stops[middle].height_m))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/* A lane's colour comes from the last stop below it and the next, so stops far from every lane can be skipped. */
TB_INLINE struct rgb palette_color(const struct tb_palette *palette, tb_vf height)
{
	struct rgb color = rgb_all(palette->stops[0].color);
	for (size_t i = first_stop_reached(palette, height); i < palette->count; i++) {
		const struct tb_stop from = palette->stops[i - 1], to = palette->stops[i];
		const tb_vi above = height > from.height_m;
		if (!vi_any(above))
			break;
		const tb_vf t = to.height_m > from.height_m ? vf_ramp(height, from.height_m, to.height_m) : vf_all(1);
		color = rgb_select(above, rgb_lerp(rgb_all(from.color), rgb_all(to.color), t), color);
	}
	return color;
}

#endif
