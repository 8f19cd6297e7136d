/* plan.c - lays out the grid, the tiles and the levels of a bake. */
#include "bake/plan.h"

#include "bake/open_world.h"
#include "base/integer.h"

#include <inttypes.h>
#include <stdio.h>

#define DEFAULT_TILE_CELLS 1024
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

static enum tb_status plan_grid(struct tb_plan *plan, struct tb_error *error)
{
	struct tb_settings *const settings = &plan->settings;
	struct tb_grid_request *const request = &settings->grid;
	TB_TRY(drop_third(settings, error));
	if (!TB_GIVEN(settings, grid.kind))
		request->kind = settings->command == TB_COMMAND_NOISE ? TB_GRID_CELL : TB_GRID_VERTEX;
	request->has_rect = TB_GIVEN(settings, grid.rect);
	request->has_size = TB_GIVEN(settings, grid.size);
	request->has_center =
		TB_GIVEN(settings, grid.center) && TB_SOURCE(settings, grid.center) >= TB_SOURCE(settings, grid.rect);
	TB_TRY(tb_grid_init(&plan->asked, request, error));
	plan->detail_m = TB_GIVEN(settings, detail_m) ? settings->detail_m : tb_grid_default_detail_m(&plan->asked);
	return TB_OK;
}

static enum tb_status keep_around(struct tb_plan *plan, struct tb_error *error)
{
	const struct tb_point point = plan->settings.around;
	const struct tb_rect rect = tb_grid_rect(&plan->levels[0].grid);
	if (point.x_um < rect.x_um || point.x_um > rect.x_um + rect.width_um || point.y_um < rect.y_um ||
	    point.y_um > rect.y_um + rect.height_um)
		return TB_REFUSE(
			error,
			"--around: the point lies outside the rectangle; give a --rect or --center that holds it");
	for (size_t i = 0; i < plan->level_count; i++)
		tb_level_keep_around(&plan->levels[i], point);
	return TB_OK;
}

static enum tb_status plan_levels(struct tb_plan *plan, struct tb_error *error)
{
	const struct tb_settings *const settings = &plan->settings;
	const struct tb_grid *const grid = &plan->asked;
	const int64_t least = 1 + tb_grid_shared(grid->kind), longer = TB_MAX(grid->size.cols, grid->size.rows);
	const int64_t side = TB_GIVEN(settings, tile_size) ? settings->tile_size
	                                                   : TB_CLAMP(longer, least, DEFAULT_TILE_CELLS + least - 1);
	if (side < least)
		return TB_REFUSE(error, "--tile-size 1: tiles of the vertex grid share their edges, so the least is 2");

	for (int depth = 0; depth <= settings->levels; depth++) {
		plan->levels[plan->level_count++] = tb_level_tiled(grid, side, depth);
		if (tb_grid_check_limits(&plan->levels[depth].grid, error) != TB_OK) {
			tb_error_prepend(error, depth ? "--levels: at level %d, " : "in whole tiles at level %d, ",
			                 depth);
			return TB_REFUSED;
		}
	}
	return TB_GIVEN(settings, around) ? keep_around(plan, error) : TB_OK;
}

static enum tb_status count_tiles(struct tb_plan *plan, struct tb_error *error)
{
	tb_int128 tiles = 0;
	for (size_t i = 0; i < plan->level_count; i++)
		tiles += (tb_int128)plan->levels[i].kept.across * plan->levels[i].kept.down;
	if (tiles * plan->product_count > TB_MAX_FILES)
		return TB_REFUSE(error,
		                 "this bake would write %.0f files; the limit is %d. Raise --tile-size or --step, or "
		                 "shrink --rect",
		                 (double)tiles * (double)plan->product_count, TB_MAX_FILES);
	plan->tile_count = (size_t)tiles;
	return TB_OK;
}

static enum tb_status size_product(struct tb_product *product, struct tb_size size, struct tb_error *error)
{
	const struct tb_format *const format = product->format;
	product->image.cols = (size_t)size.cols;
	product->image.rows = (size_t)size.rows;
	tb_error_set(error, "an image would be %" PRId64 "x%" PRId64 " samples; the limit for %s is ", size.cols,
	             size.rows, format->name);
	if (TB_MAX(product->image.cols, product->image.rows) > format->max_side)
		tb_error_append(error, "%zu a side", format->max_side);
	else if (format->max_samples && product->image.cols * product->image.rows > format->max_samples)
		tb_error_append(error, "%zu in all, as it is held in memory", format->max_samples);
	else
		return TB_OK;
	tb_error_append(error, ". Lower --size or --tile-size, or raise --step");
	return TB_REFUSED;
}

static enum tb_status plan_files(struct tb_plan *plan, struct tb_error *error)
{
	const struct tb_settings *const settings = &plan->settings;
	TB_TRY(tb_plan_products(plan, error));
	if (plan->products[0].format->write_world)
		return TB_OK;
	if (plan->tile_set)
		TB_TRY(plan_levels(plan, error));
	else
		plan->levels[plan->level_count++] = tb_level_whole(&plan->asked);
	TB_TRY(count_tiles(plan, error));
	for (size_t i = 0; i < plan->product_count; i++)
		TB_TRY(size_product(&plan->products[i], plan->levels[0].tile, error));

	if (!TB_GIVEN(settings, range)) {
		const struct tb_product *const coded = tb_plan_coded_product(plan);
		plan->settings.range.automatic = !plan->tile_set && coded && coded->image.pixel.type == TB_SAMPLE_U8;
		plan->settings.range.range = plan->terrain->range(&settings->recipe);
	}
	return TB_OK;
}

enum tb_status tb_plan_init(struct tb_plan *plan, const struct tb_settings *settings, struct tb_error *error)
{
	*plan = (struct tb_plan){.settings = *settings, .terrain = tb_settings_terrain(settings)};
	TB_TRY(plan_grid(plan, error));
	return plan_files(plan, error);
}

enum tb_status tb_plan_init_map(struct tb_plan *plan, const struct tb_settings *settings,
                                const struct tb_matrix *matrix, struct tb_error *error)
{
	const bool globe = settings->projection == TB_PROJECTION_ORTHOGRAPHIC;
	if (TB_TYPED(settings, grid.size) && settings->grid.size.rows)
		return TB_REFUSE(
			error, "--size: give one number, the width of the picture; --macro sets the size of the world");
	if (TB_TYPED(settings, grid.center) && !globe)
		return TB_REFUSE(error, "--center turns the globe, so it needs --projection orthographic");
	const int64_t usual = globe ? DEFAULT_GLOBE_SIDE : (int64_t)matrix->cols;
	*plan = (struct tb_plan){.settings = *settings, .terrain = tb_settings_terrain(settings)};
	plan->asked = tb_matrix_map_grid(matrix, TB_TYPED(settings, grid.size) ? settings->grid.size.cols : usual);
	plan->detail_m = tb_grid_step_m(&plan->asked);
	TB_TRY(plan_files(plan, error));
	if (!globe || plan->products[0].format->write_world)
		return TB_OK;
	/* The range is fitted to the flat map, so only now does the picture become square. */
	plan->globe = true;
	return size_product(&plan->products[0], (struct tb_size){plan->asked.size.cols, plan->asked.size.cols}, error);
}

struct tb_tile tb_plan_tile(const struct tb_plan *plan, size_t index)
{
	int64_t rest = (int64_t)index;
	for (int level = 0;; level++) {
		const struct tb_tile_range kept = plan->levels[level].kept;
		if (rest < kept.across * kept.down)
			return (struct tb_tile){level, kept.x + rest % kept.across, kept.y + rest / kept.across};
		rest -= kept.across * kept.down;
	}
}

bool tb_plan_has_tile(const struct tb_plan *plan, struct tb_tile tile)
{
	if (tile.level < 0 || (size_t)tile.level >= plan->level_count)
		return false;
	const struct tb_tile_range kept = plan->levels[tile.level].kept;
	return tile.x >= kept.x && tile.x < kept.x + kept.across && tile.y >= kept.y && tile.y < kept.y + kept.down;
}

struct tb_file_name tb_file_name(struct tb_tile tile, const char *layer, const char *extension)
{
	struct tb_file_name name;
	const int used = tile.level ? snprintf(name.text, sizeof name.text, "L%d/", tile.level) : 0;
	snprintf(name.text + used, sizeof name.text - (size_t)used, "%s_x%" PRId64 "_y%" PRId64 ".%s", layer, tile.x,
	         tile.y, extension);
	return name;
}

const struct tb_product *tb_plan_coded_product(const struct tb_plan *plan)
{
	for (size_t i = 0; i < plan->product_count; i++) {
		const struct tb_product *const product = &plan->products[i];
		if (product->layer == &tb_layers[TB_LAYER_HEIGHT] && product->image.pixel.type != TB_SAMPLE_F32)
			return product;
	}
	return NULL;
}
