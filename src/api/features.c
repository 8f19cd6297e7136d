/* features.c - collects the features of a vector layer into a list for the caller. */
#include "api/argument.h"
#include "api/call.h"
#include "api/handle.h"
#include "vector/join.h"

#include <stdlib.h>

struct entry {
	struct tb_traits traits;
	size_t first_vertex, first_part, part_count;
};

struct terrabake_features {
	struct tb_list entries, vertices, part_ends;
};

static void keep(void *context, const struct tb_feature *feature)
{
	terrabake_features *const list = context;
	const struct entry entry = {feature->traits, list->vertices.count, list->part_ends.count, feature->part_count};
	TB_LIST_ADD(&list->entries, &entry);
	tb_list_add(&list->part_ends, feature->part_ends, feature->part_count, sizeof *feature->part_ends);
	for (size_t i = 0; i < tb_feature_vertex_count(feature); i++) {
		const struct tb_feature_vertex ours = feature->vertices[i];
		const terrabake_vertex vertex = {tb_nearest_metres(ours.at.x_um), tb_nearest_metres(ours.at.y_um),
		                                 ours.z_m, ours.width_m};
		TB_LIST_ADD(&list->vertices, &vertex);
	}
}

static enum tb_status search_blocks(const struct tb_feature_query *query, terrabake_features *list,
                                    struct tb_worker *worker, struct tb_error *error)
{
	struct tb_finds finds = {.points = {keep, list}};
	struct tb_joiner joiner = {0};
	enum tb_status status = TB_OK;
	for (size_t block = 0; status == TB_OK && block < query->across * query->down; block++) {
		status = tb_features_search(query, block, &finds, worker, error);
		if (status == TB_OK)
			status = tb_joiner_add(&joiner, query, block, &finds, finds.points, error);
		if (list->entries.failed || list->vertices.failed || list->part_ends.failed)
			status = TB_FAIL_MEMORY(error);
	}
	tb_joiner_release(&joiner);
	tb_finds_release(&finds);
	return status;
}

static enum tb_status make_query(struct tb_feature_query *query, const terrabake_world *world, const char *name,
                                 const terrabake_grid *given, struct tb_error *error)
{
	const struct tb_layer *layer;
	terrabake_grid asked;
	struct tb_grid grid;
	double detail_m;
	TB_TRY(tb_handle_choose_layer(world, name, true, &layer, error));
	TB_TRY(tb_struct_read(&tb_struct_grid, &asked, given, error));
	TB_TRY(tb_argument_grid(&grid, &asked, error));
	TB_TRY(tb_handle_choose_detail(world, asked.detail, tb_terrain_default_detail_m(world->world.terrain, &grid),
	                               &detail_m, error));
	return tb_feature_query_init(query, &world->world, layer, tb_grid_rect(&grid), detail_m, error);
}

static enum tb_status collect(terrabake_world *world, const char *layer, const terrabake_grid *grid,
                              terrabake_features **features, struct tb_error *error)
{
	TB_REQUIRE(features, error);
	struct tb_feature_query query;
	TB_TRY(make_query(&query, world, layer, grid, error));
	struct tb_lent_worker *lent;
	TB_TRY(tb_handle_borrow_worker(world, &lent, error));
	terrabake_features *const list = calloc(1, sizeof *list);
	const enum tb_status status = list ? search_blocks(&query, list, &lent->worker, error) : TB_FAIL_MEMORY(error);
	tb_handle_return_worker(world, lent);
	if (status == TB_OK)
		*features = list;
	else
		terrabake_free_features(list);
	return status;
}

terrabake_status terrabake_collect(terrabake_world *world, const char *layer, const terrabake_grid *grid,
                                   terrabake_features **features, terrabake_error *error)
{
	if (features)
		*features = NULL;
	struct tb_call call;
	return TB_CALL(&call, collect(world, layer, grid, features, &call.error), error);
}

size_t terrabake_feature_count(const terrabake_features *features)
{
	return features ? features->entries.count : 0;
}

static enum tb_status get_feature(const terrabake_features *features, size_t index, terrabake_feature *feature,
                                  struct tb_error *error)
{
	TB_REQUIRE(features, error);
	if (index >= features->entries.count)
		return TB_REFUSE(error, "index is %zu, but there are %zu features", index, features->entries.count);
	const struct entry *const entry = (const struct entry *)features->entries.items + index;
	const size_t *const part_ends = (const size_t *)features->part_ends.items + entry->first_part;
	const terrabake_feature ours = {.vertices = (const terrabake_vertex *)features->vertices.items +
	                                            entry->first_vertex,
	                                .vertex_count = part_ends[entry->part_count - 1],
	                                .part_ends = part_ends,
	                                .part_count = entry->part_count,
	                                .kind = entry->traits.kind ? entry->traits.kind : "",
	                                .id = entry->traits.id,
	                                .into = entry->traits.into,
	                                .size = entry->traits.size_m,
	                                .rotation = entry->traits.rotation,
	                                .area = entry->traits.area_m2,
	                                .level = entry->traits.level_m,
	                                .depth = entry->traits.depth_m};
	return tb_struct_write(&tb_struct_feature, feature, &ours, error);
}

terrabake_status terrabake_get_feature(const terrabake_features *features, size_t index, terrabake_feature *feature,
                                       terrabake_error *error)
{
	struct tb_call call;
	return TB_CALL(&call, get_feature(features, index, feature, &call.error), error);
}

void terrabake_free_features(terrabake_features *features)
{
	if (!features)
		return;
	tb_list_release(&features->entries);
	tb_list_release(&features->vertices);
	tb_list_release(&features->part_ends);
	free(features);
}
