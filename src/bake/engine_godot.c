/* engine_godot.c - Godot's two terrains: Terrain3D on the cell grid, and HTerrain on the vertex grid. */
#include "bake/engine.h"

/* In samples: the regions that Terrain3D offers, and the largest image that Godot loads. */
#define LEAST_REGION 64
#define USUAL_REGION 1024
#define MOST_IMAGE_SIDE 16384

/* From Terrain3D's origin: how far its map reaches, and the positions that its importer takes. */
#define REACH_REGIONS 16
#define MOST_POSITION_M 8192

static bool is_whole_regions(int64_t side)
{
	return side >= LEAST_REGION && side <= MOST_IMAGE_SIDE && (side & (side - 1)) == 0;
}

/* Terrain3D cuts one image into regions itself. */
static bool also_takes(const struct tb_plan *plan, struct tb_size size)
{
	return !plan->tile_set && plan->asked.kind == TB_GRID_CELL && is_whole_regions(size.cols) &&
	       is_whole_regions(size.rows);
}

static enum tb_status arrange(struct tb_plan *plan, struct tb_error *error)
{
	(void)error;
	for (size_t i = 0; i < plan->layout.product_count; i++)
		plan->layout.products[i].image.grey_as_rgb = true;
	return TB_OK;
}

static int64_t region_side(const struct tb_plan *plan)
{
	const struct tb_size tile = plan->layout.levels[0].tile;
	return plan->tile_set ? tile.cols : TB_MIN(TB_MIN(tile.cols, tile.rows), USUAL_REGION);
}

/* Along one axis. Regions lie on a grid from Terrain3D's origin, and positions are whole metres. */
static bool fits_regions(const struct tb_plan *plan, int64_t corner_um, int64_t samples, int64_t tile_samples)
{
	const struct tb_grid *const grid = &plan->layout.levels[0].grid;
	const int64_t region_um = tb_grid_edge_um(grid, region_side(plan));
	const int64_t first = corner_um / region_um,
		      last_um = corner_um + tb_grid_edge_um(grid, samples - tile_samples);
	return corner_um == 0 || (corner_um % region_um == 0 && corner_um % TB_UM_PER_M == 0 &&
	                          first >= -REACH_REGIONS && first + samples / region_side(plan) <= REACH_REGIONS &&
	                          TB_MAX(-corner_um, last_um) <= MOST_POSITION_M * TB_UM_PER_M);
}

static bool keeps_place(const struct tb_plan *plan)
{
	const struct tb_level *const level = &plan->layout.levels[0];
	return fits_regions(plan, level->grid.corner.x_um, level->grid.size.cols, level->tile.cols) &&
	       fits_regions(plan, level->grid.corner.y_um, level->grid.size.rows, level->tile.rows);
}

static void explain_move(const struct tb_plan *plan, struct tb_value_text *reason)
{
	if (plan->asked.kind == TB_GRID_CELL && !keeps_place(plan))
		tb_value_append(
			reason,
			"Terrain3D needs a corner at multiples of %.15g m, within %d regions and %d m of the origin",
			(double)region_side(plan) * tb_grid_step_m(&plan->asked), REACH_REGIONS, MOST_POSITION_M);
}

static json_t *describe_terrain3d(const struct tb_plan *plan, struct tb_footprint at)
{
	const json_int_t region = region_side(plan);
	const struct tb_point corner = keeps_place(plan) ? plan->layout.levels[0].grid.corner : (struct tb_point){0, 0};
	json_t *import = json_pack("{ss sI sf sf sf s[ff]}", "Plugin", "Terrain3D", "Region Size", region,
	                           "Vertex Spacing", at.step_m, "Import Scale", 1.0, "Height Offset", 0.0,
	                           "Import Position", tb_metres(corner.x_um), tb_metres(corner.y_um));
	if (plan->tile_set)
		import = tb_json_merged(import, json_pack("{s[ff] s[ff]}", "Import Position per x", at.pitch_m, 0.0,
		                                          "Import Position per y", 0.0, at.pitch_m));
	if (!tb_plan_coded_product(plan))
		return import;
	const struct tb_range range = plan->settings.range.range;
	return tb_json_merged(
		import, json_pack("{s[ff] s[II]}", "R16 Range", range.min, range.max, "R16 Size", at.cols, at.rows));
}

static json_t *describe_hterrain(const struct tb_plan *plan, struct tb_footprint at)
{
	json_t *import = json_pack("{ss sI s[fff] s[fff]}", "Plugin", "HTerrain", "Resolution", at.cols, "Map Scale",
	                           at.step_m, 1.0, at.step_m, "Position", at.west_m, 0.0, at.north_m);
	if (plan->tile_set)
		import = tb_json_merged(import, json_pack("{s[fff] s[fff]}", "Position per x", at.pitch_m, 0.0, 0.0,
		                                          "Position per y", 0.0, 0.0, at.pitch_m));
	if (!tb_plan_coded_product(plan))
		return import;
	const struct tb_range range = plan->settings.range.range;
	return tb_json_merged(import, json_pack("{sf sf ss}", "Min Height", range.min, "Max Height", range.max,
	                                        "Byte Order", "Little Endian"));
}

static json_t *describe(const struct tb_plan *plan)
{
	const struct tb_footprint at = tb_engine_footprint(plan);
	return plan->asked.kind == TB_GRID_CELL ? describe_terrain3d(plan, at) : describe_hterrain(plan, at);
}

const struct tb_engine tb_engine_godot = {
	.name = "godot",
	.formats = {&tb_format_exr, &tb_format_r16},
	.texture_format = &tb_format_png,
	.layers = "height,normal,color,splat",
	.has_own_grid = true,
	.own_grid = TB_GRID_CELL,
	.grids[TB_GRID_VERTEX] = {true, (const int64_t[]){65, 129, 257, 513, 1025, 2049, 4097, 0}, 1025,
                                  "for HTerrain a square whose side is a power of two plus 1, from 65 to 4097"},
	.grids[TB_GRID_CELL] = {true, (const int64_t[]){64, 128, 256, 512, 1024, 2048, 0}, USUAL_REGION,
                                "for Terrain3D powers of two, from 64 to 2048 for a tile and to 16384 for one image "
                                "(HTerrain's sizes need --grid vertex)"},
	.also_takes = also_takes,
	.arrange = arrange,
	.explain_move = explain_move,
	.describe = describe,
};
