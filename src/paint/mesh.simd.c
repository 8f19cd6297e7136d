/* mesh.simd.c - the normals of a mesh's vertices. They come from the ground, so they match across tiles. */
#include "paint/mesh.h"

#include "paint/brush.h"

void TB_KERNEL(tb_paint_vertex_normal)(const struct tb_style *style, const struct tb_ground *ground,
                                       struct tb_canvas canvas, struct tb_scratch *scratch)
{
	(void)scratch;
	const struct tb_field height = ground->fields[TB_GROUND_SURFACE];
	for (size_t y = 0; y < height.rows; y++) {
		float *const row = (float *)(void *)(canvas.pixels + y * canvas.stride);
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const struct slope slope = slope_at(height, x, y, style->step_m);
			const tb_vf up = 1 / slope_secant(slope);
			const tb_vf east = -slope.east * up, south = -slope.south * up;
			for (size_t lane = 0; lane < TB_MIN(TB_LANES, height.cols - x); lane++) {
				row[3 * (x + lane)] = east[lane];
				row[3 * (x + lane) + 1] = up[lane];
				row[3 * (x + lane) + 2] = south[lane];
			}
		}
	}
}
