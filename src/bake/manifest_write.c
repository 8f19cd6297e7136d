/* manifest_write.c - describes a finished tile set in JSON. */
#include "bake/manifest.h"
#include "bake/option.h"
#include "base/version.h"

#include <stdlib.h>
#include <string.h>

/* Enough for a micrometre up to 10^9 m, without the noise of binary fractions. "options" holds the exact text. */
#define REAL_DIGITS JSON_REAL_PRECISION(15)

static json_t *describe_settings(const struct tb_settings *settings, enum tb_group first, enum tb_group last,
                                 const struct tb_option *left_out)
{
	json_t *const object = json_object();
	for (const struct tb_option *option = tb_options; option->name; option++) {
		struct tb_value_text value;
		if (option->group < first || option->group > last || option == left_out ||
		    !tb_option_print(settings, option, &value))
			continue;
		if (json_object_set_new(object, option->name, json_string(value.text)) != 0) {
			json_decref(object);
			return NULL;
		}
	}
	return object;
}

/* The options that bake the same again: a rectangle in its final place, and the range that `auto` came to. */
static json_t *describe_options(const struct tb_plan *plan, struct tb_range range)
{
	struct tb_settings settings = plan->settings;
	struct tb_grid_request *const request = &settings.grid;
	const bool size_sets_step = request->has_size && request->has_rect;
	if (request->has_size && !request->has_rect) {
		request->rect = tb_grid_rect(&plan->asked);
		request->rect.width_um += request->rect.width_um == 0;
		request->rect.height_um += request->rect.height_um == 0;
		TB_SOURCE(&settings, grid.size) = TB_SOURCE_DEFAULT;
	}
	request->rect.x_um = plan->asked.corner.x_um;
	request->rect.y_um = plan->asked.corner.y_um;
	TB_SOURCE(&settings, grid.center) = TB_SOURCE_DEFAULT;
	TB_SOURCE(&settings, grid.kind) = TB_SOURCE(&settings, range) = TB_SOURCE_FILE;
	settings.range = (struct tb_range_choice){.range = range};
	return describe_settings(&settings, TB_GROUP_GRID, TB_GROUP_OUTPUT,
	                         size_sets_step ? tb_option_find("step") : NULL);
}

static json_t *describe_grid(const struct tb_plan *plan)
{
	const struct tb_level *const level = &plan->levels[0];
	const struct tb_rect rect = tb_grid_rect(&level->grid);
	return json_pack("{ss s[IIII] s[II] s[ffff] sf sI}", "kind",
	                 tb_option_choice(tb_option_find("grid"), level->grid.kind), "rect_um", (json_int_t)rect.x_um,
	                 (json_int_t)rect.y_um, (json_int_t)rect.width_um, (json_int_t)rect.height_um, "size",
	                 (json_int_t)level->grid.size.cols, (json_int_t)level->grid.size.rows, "rect",
	                 tb_metres(rect.x_um), tb_metres(rect.y_um), tb_metres(rect.width_um),
	                 tb_metres(rect.height_um), "step", tb_grid_step_m(&level->grid), "tile_size",
	                 (json_int_t)level->tile.cols);
}

static json_t *describe_layers(const struct tb_plan *plan)
{
	static const char *const types[] = {"uint8", "uint16", "float32"};
	json_t *const layers = json_object();
	for (size_t i = 0; i < plan->product_count; i++) {
		const struct tb_product *const product = &plan->products[i];
		json_t *const layer =
			json_pack("{ss ss si}", "format", product->format->name, "sample",
		                  types[product->image.pixel.type], "channels", (int)product->image.pixel.channels);
		if (json_object_set_new(layers, product->layer->name, layer) != 0) {
			json_decref(layers);
			return NULL;
		}
	}
	return layers;
}

static json_t *describe_head(const struct tb_plan *plan, struct tb_range range)
{
	return json_pack("{ss si ss so so so sf si s[ff] so}", "format", TB_MANIFEST_FORMAT, "version",
	                 TB_MANIFEST_VERSION, "generator", "terrabake " TB_VERSION, "recipe",
	                 describe_settings(&plan->settings, TB_GROUP_RECIPE, TB_GROUP_RECIPE, NULL), "options",
	                 describe_options(plan, range), "grid", describe_grid(plan), "detail", plan->detail_m, "levels",
	                 (int)plan->level_count - 1, "range", range.min, range.max, "layers", describe_layers(plan));
}

static bool agree(const json_t *a, const json_t *b, const char *key)
{
	return json_equal(json_object_get(a, key), json_object_get(b, key));
}

enum tb_likeness tb_manifest_compare(const json_t *manifest, const struct tb_plan *plan)
{
	json_t *const head = describe_head(plan, plan->settings.range.range);
	const json_t *const old = json_object_get(manifest, "grid"), *const new = json_object_get(head, "grid");
	enum tb_likeness likeness = TB_UNLIKE;
	if (agree(old, new, "kind") && agree(old, new, "rect_um") && agree(old, new, "size") &&
	    agree(old, new, "tile_size"))
		likeness = TB_SAME_RECTANGLE;
	if (likeness == TB_SAME_RECTANGLE && agree(manifest, head, "recipe") && agree(manifest, head, "options") &&
	    !plan->settings.range.automatic)
		likeness = TB_SAME_FILES;
	json_decref(head);
	return likeness;
}

static json_t *describe_file(const struct tb_plan *plan, size_t index, const struct tb_digest *digest)
{
	const struct tb_product *const product = &plan->products[index % plan->product_count];
	const struct tb_tile tile = tb_plan_tile(plan, index / plan->product_count);
	char hex[TB_DIGEST_HEX_SIZE];
	tb_digest_to_hex(digest, hex);
	return json_pack("{ss ss si sI sI ss}", "path", tb_product_file_name(product, tile).text, "layer",
	                 product->layer->name, "level", tile.level, "x", (json_int_t)tile.x, "y", (json_int_t)tile.y,
	                 "sha256", hex);
}

/* Writes a value, but for the last `cut` bytes of its text, and releases it. */
static bool put(struct tb_outfile *file, const char *before, json_t *value, size_t flags, size_t cut)
{
	char *const text = json_dumps(value, flags | REAL_DIGITS);
	json_decref(value);
	if (!text)
		return false;
	tb_outfile_print(file, before);
	tb_outfile_write(file, text, strlen(text) - cut);
	free(text);
	return true;
}

enum tb_status tb_manifest_write(const struct tb_plan *plan, struct tb_range range, const struct tb_digest *digests,
                                 const char *path, struct tb_error *error)
{
	struct tb_outfile file;
	TB_TRY(tb_outfile_open(&file, path, error));
	/* A million files would take a gigabyte as one tree, so the head is left open and they follow a line each. */
	bool whole = put(&file, "", describe_head(plan, range), JSON_INDENT(2), strlen("\n}"));
	for (size_t i = 0; whole && i < plan->tile_count * plan->product_count; i++)
		whole = put(&file, i ? ",\n    " : ",\n  \"files\": [\n    ", describe_file(plan, i, &digests[i]), 0,
		            0);
	tb_outfile_print(&file, "\n  ]\n}\n");
	if (whole)
		return tb_outfile_commit(&file, error);
	tb_outfile_abandon(&file);
	return TB_FAIL_MEMORY(error);
}
