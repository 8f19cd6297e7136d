/* footprints.c - writes and reads the footprints of a manifest, and lays them over its tiles. */
#include "tileset/footprints.h"

#include "base/hash.h"
#include "edit/footprint.h"
#include "io/json_build.h"
#include "io/number.h"

#include <inttypes.h>
#include <stdlib.h>

#define KEY_DIGITS 16

/* Its copies lie a period apart, unless that is 0. */
struct entry {
	struct tb_edit_footprint footprint;
	int64_t period_um;
};

static json_t *describe_rect(struct tb_rect rect)
{
	return json_pack("[IIII]", (json_int_t)rect.x_um, (json_int_t)rect.y_um, (json_int_t)rect.width_um,
	                 (json_int_t)rect.height_um);
}

static json_t *describe(struct tb_edit_footprint footprint, int64_t period_um)
{
	char key[KEY_DIGITS + 1];
	snprintf(key, sizeof key, "%016" PRIx64, footprint.key);
	json_t *object = json_pack("{ss sI}", "key", key, "period_um", (json_int_t)period_um);
	object = tb_json_with_key(object, "rect_um", describe_rect(footprint.rect));
	return tb_json_with_key(object, "rivers_um", describe_rect(footprint.rivers));
}

json_t *tb_footprints_record(json_t *head, const struct tb_world *world)
{
	if (world->recipe.edits.count == 0)
		return head;
	struct tb_edit_footprint *const footprints = tb_edits_footprints(world);
	json_t *array = footprints ? json_array() : NULL;
	for (size_t i = 0; array && i < world->recipe.edits.count; i++)
		array = tb_json_appended(array, describe(footprints[i], tb_world_width_um(world)));
	free(footprints);
	return tb_json_with_key(head, "footprints", array);
}

static bool is_within(json_int_t value, int64_t least)
{
	return value >= least && value <= 2 * TB_MAX_COORDINATE_UM;
}

static bool read_rect(const json_t *array, struct tb_rect *rect)
{
	json_int_t sides[4];
	for (size_t i = 0; i < TB_COUNT(sides); i++) {
		sides[i] = json_integer_value(json_array_get(array, i));
		if (!json_is_integer(json_array_get(array, i)) ||
		    !is_within(sides[i], i < 2 ? -2 * TB_MAX_COORDINATE_UM : 0))
			return false;
	}
	*rect = (struct tb_rect){sides[0], sides[1], sides[2], sides[3]};
	return true;
}

/* It allocates nothing, so a lack of memory cannot pass for damage. */
static bool read_entry(const json_t *object, struct entry *entry)
{
	const char *const key = json_string_value(json_object_get(object, "key"));
	if (!key || strlen(key) != KEY_DIGITS || strspn(key, TB_HEX_DIGITS) != KEY_DIGITS)
		return false;
	*entry = (struct entry){{.key = strtoull(key, NULL, 16)},
	                        json_integer_value(json_object_get(object, "period_um"))};
	return read_rect(json_object_get(object, "rect_um"), &entry->footprint.rect) &&
	       read_rect(json_object_get(object, "rivers_um"), &entry->footprint.rivers) &&
	       is_within(entry->period_um, 0);
}

bool tb_footprints_are_sound(const json_t *head)
{
	const json_t *const array = json_object_get(head, "footprints");
	const json_t *const edits = json_object_get(json_object_get(head, "recipe"), "edit");
	struct entry entry;
	for (size_t i = 0; i < json_array_size(array); i++)
		if (!read_entry(json_array_get(array, i), &entry))
			return false;
	return json_array_size(array) == json_array_size(edits) && (!edits || json_is_array(edits));
}

uint32_t tb_footprints_seal(const json_t *head)
{
	const json_t *const array = json_object_get(head, "footprints");
	uint64_t hash = 0;
	struct entry entry;
	for (size_t i = 0; read_entry(json_array_get(array, i), &entry); i++) {
		const struct tb_rect rect = entry.footprint.rect, rivers = entry.footprint.rivers;
		const int64_t words[] = {rect.x_um,   rect.y_um,       rect.width_um,    rect.height_um, rivers.x_um,
		                         rivers.y_um, rivers.width_um, rivers.height_um, entry.period_um};
		hash = tb_mix64(hash ^ entry.footprint.key);
		for (size_t word = 0; word < TB_COUNT(words); word++)
			hash = tb_hash_word(hash, words[word]);
	}
	return (uint32_t)hash;
}

/* Of the tiles that a level keeps, counted from the first. */
static struct tb_rect rect_of_tiles(const struct tb_level *level, int64_t x, int64_t y, int64_t across)
{
	const struct tb_grid *const grid = &level->grid;
	const struct tb_box first = tb_level_tile_box(level, level->kept.x + x, level->kept.y + y),
			    end = tb_level_tile_box(level, level->kept.x + x + across, level->kept.y + y + 1);
	const int64_t x_um = tb_grid_edge_um(grid, first.col), y_um = tb_grid_edge_um(grid, first.row);
	return (struct tb_rect){grid->corner.x_um + x_um, grid->corner.y_um + y_um,
	                        tb_grid_edge_um(grid, end.col) - x_um, tb_grid_edge_um(grid, end.row) - y_um};
}

static void mark_level(uint64_t *hashes, const struct tb_level *level, struct tb_rect reach, const struct entry *entry)
{
	for (int64_t y = 0; y < level->kept.down; y++) {
		if (!tb_rects_touch(rect_of_tiles(level, 0, y, level->kept.across), reach, entry->period_um))
			continue;
		uint64_t *const row = hashes + y * level->kept.across;
		for (int64_t x = 0; x < level->kept.across; x++)
			if (tb_rects_touch(rect_of_tiles(level, x, y, 1), reach, entry->period_um))
				row[x] = tb_mix64(row[x] ^ entry->footprint.key);
	}
}

uint64_t *tb_footprints_by_tile(const json_t *head, const struct tb_plan *plan)
{
	const json_t *const array = json_object_get(head, "footprints");
	uint64_t *const hashes = calloc(2 * plan->layout.tile_count, sizeof *hashes);
	struct entry entry;
	for (size_t i = 0; hashes && read_entry(json_array_get(array, i), &entry); i++) {
		uint64_t *first = hashes;
		for (size_t depth = 0; depth < plan->layout.level_count; depth++) {
			const struct tb_level *const level = &plan->layout.levels[depth];
			mark_level(first, level, tb_plan_edit_reach(plan, depth, entry.footprint.rect), &entry);
			mark_level(first + plan->layout.tile_count, level,
			           tb_plan_edit_reach(plan, depth, entry.footprint.rivers), &entry);
			first += level->kept.across * level->kept.down;
		}
	}
	return hashes;
}

uint64_t tb_footprints_of_file(const uint64_t *hashes, const struct tb_layout *layout, size_t file)
{
	const bool has_rivers = layout->products[file % layout->product_count].layer->features == TB_FEATURES_RIVERS;
	return hashes[(has_rivers ? layout->tile_count : 0) + file / layout->product_count];
}
