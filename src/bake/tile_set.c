/* tile_set.c - the directory that a tile set goes into, and what an earlier bake left there. */
#include "bake/tile_set.h"

#include "bake/manifest.h"
#include "base/path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum tb_status tb_tile_set_open(struct tb_tile_set *set, const struct tb_plan *plan, struct tb_error *error)
{
	*set = (struct tb_tile_set){.plan = plan,
	                            .manifest_path = tb_path_join(plan->settings.output, TB_MANIFEST_NAME)};
	if (!set->manifest_path)
		return TB_FAIL_MEMORY(error);
	if (access(set->manifest_path, F_OK) != 0)
		return TB_OK;

	if (tb_manifest_load(&set->old, set->manifest_path, error) == TB_OK) {
		set->likeness = tb_manifest_compare(set->old, plan);
		if (set->likeness >= TB_SAME_RECTANGLE)
			return TB_OK;
		tb_error_set(error, "'%.400s' holds the tiles of another rectangle, step or tile size",
		             plan->settings.output);
	}
	tb_error_append(error, "; choose another -o, or give --force to replace what is there");
	return plan->settings.force ? TB_OK : TB_REFUSED;
}

enum tb_status tb_tile_set_begin(const struct tb_tile_set *set, struct tb_error *error)
{
	enum tb_status status = tb_path_make_directory(set->plan->settings.output, error);
	for (size_t level = 1; level < set->plan->level_count && status == TB_OK; level++) {
		char name[32];
		snprintf(name, sizeof name, "L%zu", level);
		char *const path = tb_path_join(set->plan->settings.output, name);
		status = path ? tb_path_make_directory(path, error) : TB_FAIL_MEMORY(error);
		free(path);
	}
	if (status == TB_OK && set->likeness != TB_SAME_FILES && unlink(set->manifest_path) != 0 && errno != ENOENT)
		return TB_FAIL_SYSTEM(error, "replace", set->manifest_path);
	return status;
}

static bool plan_has_file(const struct tb_plan *plan, struct tb_tile tile, const char *name)
{
	for (size_t i = 0; i < plan->product_count; i++)
		if (strcmp(tb_product_file_name(&plan->products[i], tile).text, name) == 0)
			return tb_plan_has_tile(plan, tile);
	return false;
}

void tb_tile_set_remove_replaced(const struct tb_tile_set *set)
{
	const json_t *const files = json_object_get(set->old, "files");
	for (size_t i = 0; i < json_array_size(files); i++) {
		struct tb_tile tile;
		const char *const name = tb_manifest_file(json_array_get(files, i), &tile);
		char *const path = name && !plan_has_file(set->plan, tile, name)
		                           ? tb_path_join(set->plan->settings.output, name)
		                           : NULL;
		if (path && unlink(path) == 0 && tile.level > 0) {
			*strrchr(path, '/') = '\0';
			rmdir(path); /* succeeds after its last file */
		}
		free(path);
	}
}

void tb_tile_set_close(struct tb_tile_set *set)
{
	free(set->manifest_path);
	json_decref(set->old);
	*set = (struct tb_tile_set){0};
}
