/* planner.c - lays out the grid, the tiles and the levels of a bake. */
#include "planner/planner.h"

#include "base/integer.h"
#include "coast/coast.h"
#include "options/preset.h"
#include "plan/engine.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define DEFAULT_TILE_CELLS 1024 /* a size that most engines take */
#define LEAST_SAVING 0.01       /* of the area, for which smaller tiles are taken */
#define DEFAULT_GLOBE_SIDE 1024

/* Any two of rect, step and size fix the third. Of three, one from a recipe gives way. */
static enum tb_status drop_third(struct tb_settings *settings, struct tb_error *error)
{
	enum tb_source *const sources[] = {&TB_SOURCE(settings, grid.size), &TB_SOURCE(settings, grid.step_um),
	                                   &TB_SOURCE(settings, grid.rect)};
	if (!*sources[0] || !*sources[1] || !*sources[2])
		return TB_OK;
	if (*sources[0] == *sources[1] && *sources[1] == *sources[2])
		return TB_REFUSE(error, "--rect, --step and --size were all given; any two fix the third");
	for (size_t i = 0; i < TB_COUNT(sources); i++) {
		if (*sources[i] == TB_SOURCE_FILE) {
			*sources[i] = TB_SOURCE_DEFAULT;
			break;
		}
	}
	return TB_OK;
}

enum tb_status tb_plan_grid(struct tb_grid *grid, struct tb_settings *settings, struct tb_error *error)
{
	struct tb_grid_request *const request = &settings->grid;
	TB_TRY(drop_third(settings, error));
	request->kind = tb_settings_grid_kind(settings);
	request->has_rect = TB_GIVEN(settings, grid.rect);
	request->has_size = TB_GIVEN(settings, grid.size);
	request->has_center =
		TB_GIVEN(settings, grid.center) && TB_SOURCE(settings, grid.center) >= TB_SOURCE(settings, grid.rect);
	return tb_grid_init(grid, request, error);
}

static enum tb_status plan_samples(struct tb_plan *plan, struct tb_settings *settings, struct tb_error *error)
{
	TB_TRY(tb_plan_grid(&plan->asked, settings, error));
	plan->detail_m = TB_GIVEN(settings, detail_m) ? settings->detail_m
	                                              : tb_terrain_default_detail_m(plan->terrain, &plan->asked);
	return TB_OK;
}

static enum tb_status keep_around(struct tb_plan *plan, struct tb_point point, struct tb_error *error)
{
	const struct tb_rect rect = tb_grid_rect(&plan->layout.levels[0].grid);
	if (point.x_um < rect.x_um || point.x_um > rect.x_um + rect.width_um || point.y_um < rect.y_um ||
	    point.y_um > rect.y_um + rect.height_um)
		return TB_REFUSE(
			error,
			"--around: the point lies outside the rectangle; give a --rect or --center that holds it");
	for (size_t i = 0; i < plan->layout.level_count; i++)
		tb_level_keep_around(&plan->layout.levels[i], point);
	return TB_OK;
}

/* A map or an eroded image has an edge, so it gets the tiles, of at least half the usual side, that overhang it least.
 */
static int64_t usual_tile_side(const struct tb_plan *plan, const struct tb_settings *settings)
{
	const int64_t shared = tb_grid_shared(plan->asked.kind), cols = TB_MAX(plan->asked.size.cols - shared, 1),
		      rows = TB_MAX(plan->asked.size.rows - shared, 1),
		      most = TB_MIN(TB_MAX(cols, rows), DEFAULT_TILE_CELLS);
	int64_t best = most;
	double least_area = INFINITY;
	for (int64_t side = most; tb_recipe_is_tract(&settings->recipe) && side >= DEFAULT_TILE_CELLS / 2; side--) {
		const double area =
			(double)(tb_divide_ceil(cols, side) * side) * (double)(tb_divide_ceil(rows, side) * side);
		if (area < (1 - LEAST_SAVING) * least_area) {
			best = side;
			least_area = area;
		}
	}
	return best + shared;
}

static enum tb_status plan_levels(struct tb_plan *plan, struct tb_settings *settings, struct tb_error *error)
{
	const struct tb_grid *const grid = &plan->asked;
	const int64_t least = 1 + tb_grid_shared(grid->kind), longer = TB_MAX(grid->size.cols, grid->size.rows);
	const int64_t side = TB_GIVEN(settings, tile_size)
	                             ? settings->tile_size
	                             : tb_engine_tile_side(plan, longer, usual_tile_side(plan, settings));
	TB_TRY(tb_engine_check_size(plan, (struct tb_size){side, side}, "--tile-size", error));
	if (side < least)
		return TB_REFUSE(error, "--tile-size 1: tiles of the vertex grid share their edges, so the least is 2");

	if (plan->engine && plan->engine->usual_levels && TB_SOURCE(settings, levels) < TB_SOURCE(settings, engine))
		settings->levels = TB_MAX(settings->levels, plan->engine->usual_levels(longer, side));
	for (int depth = 0; depth <= settings->levels; depth++) {
		plan->layout.levels[plan->layout.level_count++] = tb_level_tiled(grid, side, depth);
		if (tb_grid_check_limits(&plan->layout.levels[depth].grid, error) != TB_OK) {
			tb_error_prepend(error, depth ? "--levels: at level %d, " : "in whole tiles at level %d, ",
			                 depth);
			return TB_REFUSED;
		}
	}
	return TB_GIVEN(settings, around) ? keep_around(plan, settings->around, error) : TB_OK;
}

static enum tb_status plan_whole(struct tb_plan *plan, struct tb_settings *settings, struct tb_error *error)
{
	struct tb_size *const size = &plan->asked.size;
	/* Where no extent was asked for, the default one gives way to the engine. */
	if (plan->engine && !TB_GIVEN(settings, grid.rect) && !TB_GIVEN(settings, grid.size)) {
		const int64_t side = tb_engine_image_side(plan, size->cols);
		settings->grid.size = (struct tb_size){side, side};
		TB_SOURCE(settings, grid.size) = TB_SOURCE_FILE;
		TB_TRY(plan_samples(plan, settings, error));
	}
	plan->layout.levels[plan->layout.level_count++] = tb_level_whole(&plan->asked);
	/* An engine from a recipe limits the size of a heightmap, but not that of a picture of the same ground. */
	if ((!TB_TYPED(settings, engine) && !tb_layout_heights(&plan->layout)) ||
	    tb_layout_vector_products(&plan->layout))
		return TB_OK;
	return tb_engine_check_size(plan, *size, "--size", error);
}

static void add_input(struct tb_plan_input *input, const char *option, const char *path, bool recorded)
{
	input->option = option;
	input->recorded = recorded;
	snprintf(input->path, sizeof input->path, "%s", path);
}

/* The settings that a bake takes as they are. */
static void copy_choices(struct tb_plan *plan, const struct tb_settings *settings)
{
	plan->edits = settings->recipe.edits;
	plan->setup = tb_settings_world_setup(settings);
	plan->look = tb_settings_look(settings);
	plan->range = settings->range.range;
	plan->auto_range = settings->range.automatic;
	plan->shore_reach_m = (float)tb_shore_reach_m(&settings->recipe);
	plan->globe_center = settings->grid.center;
	plan->force = settings->force;
	plan->sharded = TB_GIVEN(settings, shard);
	plan->shard = settings->shard;
	memcpy(plan->output, settings->output, sizeof plan->output);
	memcpy(plan->url, settings->url, sizeof plan->url);
	add_input(&plan->inputs[0], "from", settings->input.from_path, TB_GIVEN(settings, input.from_path));
	add_input(&plan->inputs[1], "mask", settings->input.mask_path, TB_GIVEN(settings, input.mask_path));
	add_input(&plan->inputs[2], "world", settings->world_path, TB_GIVEN(settings, world_path));
	add_input(&plan->inputs[3], "palette", settings->texture.palette.path, false);
}

static enum tb_status plan_files(struct tb_plan *plan, struct tb_settings *settings, struct tb_error *error)
{
	TB_TRY(tb_plan_products(plan, settings, error));
	copy_choices(plan, settings);
	if (plan->layout.products[0].format->write_world)
		return TB_OK;
	TB_TRY(plan->tile_set ? plan_levels(plan, settings, error) : plan_whole(plan, settings, error));
	for (size_t i = 0; i < plan->layout.product_count; i++)
		TB_TRY(tb_product_set_size(&plan->layout.products[i], plan->layout.levels[0].tile, error));
	TB_TRY(tb_plan_meshes(plan, settings, error));
	TB_TRY(tb_layout_count_tiles(&plan->layout, error));
	if (TB_TYPED(settings, url) && !(plan->engine == &tb_engine_maplibre && plan->tile_set))
		return TB_REFUSE(error, "--url is for a tile set with --engine maplibre");
	TB_TRY(tb_engine_arrange(plan, error));
	for (size_t i = 0; i < plan->layout.product_count; i++)
		plan->layout.products[i].axes = tb_engine_axes(plan, plan->layout.products[i].format);

	if (!TB_GIVEN(settings, range)) {
		const struct tb_product *const coded = tb_plan_coded_product(plan);
		plan->auto_range = !plan->tile_set && coded && coded->image.pixel.type == TB_SAMPLE_U8;
		plan->range = plan->terrain->range(&settings->recipe);
	}
	if (plan->auto_range && plan->sharded)
		return TB_REFUSE(error, "--range auto would give each --shard a range of its own; give MIN,MAX");
	tb_plan_set_range(plan, plan->range);
	return plan->tile_set ? tb_plan_record_keys(plan, settings, error) : TB_OK;
}

enum tb_status tb_plan_init(struct tb_plan *plan, const struct tb_settings *settings, struct tb_error *error)
{
	*plan = (struct tb_plan){.terrain = tb_settings_terrain(settings)};
	plan->engine = tb_engine_named(tb_presets[settings->engine].engine);
	struct tb_settings completed = *settings;
	TB_TRY(tb_settings_apply_preset(&completed, error));
	TB_TRY(plan_samples(plan, &completed, error));
	return plan_files(plan, &completed, error);
}

enum tb_status tb_plan_init_map(struct tb_plan *plan, const struct tb_settings *settings,
                                const struct tb_macro_grid *macro, struct tb_error *error)
{
	const bool globe = settings->projection == TB_PROJECTION_ORTHOGRAPHIC;
	if (TB_TYPED(settings, grid.size) && settings->grid.size.rows)
		return TB_REFUSE(
			error, "--size: give one number, the width of the picture; --macro sets the size of the world");
	if (TB_TYPED(settings, grid.center) && !globe)
		return TB_REFUSE(error, "--center turns the globe, so it needs --projection orthographic");
	const int64_t usual = globe ? DEFAULT_GLOBE_SIDE : (int64_t)macro->cols;
	*plan = (struct tb_plan){.terrain = tb_settings_terrain(settings)};
	plan->asked = tb_macro_grid_as_map(macro, TB_TYPED(settings, grid.size) ? settings->grid.size.cols : usual);
	plan->detail_m = tb_grid_step_m(&plan->asked);
	struct tb_settings completed = *settings;
	TB_TRY(plan_files(plan, &completed, error));
	if (!globe || plan->layout.products[0].format->write_world)
		return TB_OK;
	if (plan->layout.products[0].format->is_mesh)
		return TB_REFUSE(error, "--projection orthographic makes a picture, not a mesh; use png");
	/* The range is fitted to the flat map, so only now does the picture become square. */
	plan->globe = true;
	return tb_product_set_size(&plan->layout.products[0],
	                           (struct tb_size){plan->asked.size.cols, plan->asked.size.cols}, error);
}
