/* plan.c - questions that are asked of a finished plan. */
#include "plan/plan.h"

#include "base/integer.h"
#include "vector/source.h"
#include "vector/upstream.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool tb_plan_streams(const struct tb_plan *plan)
{
	return strcmp(plan->output, "-") == 0;
}

struct tb_plan_path tb_plan_file_path(const struct tb_plan *plan, size_t file)
{
	const char *const output = plan->output;
	struct tb_plan_path path;
	if (plan->tile_set)
		snprintf(path.text, sizeof path.text, "%s%s%s", output, output[strlen(output) - 1] == '/' ? "" : "/",
		         tb_layout_file_name(&plan->layout, file).text);
	else if (file == 0)
		snprintf(path.text, sizeof path.text, "%s", output);
	else
		tb_mesh_name_beside(output, tb_layout_file_product(&plan->layout, file), path.text, sizeof path.text);
	return path;
}

struct tb_tile_span tb_plan_shard_tiles(const struct tb_plan *plan)
{
	const struct tb_shard shard = plan->sharded ? plan->shard : (struct tb_shard){1, 1};
	const uint64_t tiles = plan->layout.tile_count;
	const size_t first = tb_groups(tiles * (uint64_t)(shard.number - 1), (size_t)shard.count);
	return (struct tb_tile_span){first, tb_groups(tiles * (uint64_t)shard.number, (size_t)shard.count) - first};
}

/* By at most how many times the step and the detail of a mesh's coarsest texture pass those of the samples. */
static double coarsening(const struct tb_plan *plan)
{
	if (!plan->mesh.products)
		return 1;
	return TB_MAX(M_SQRT2 / tb_mesh_texture(&plan->mesh, plan->layout.levels[0].tile, plan->mesh.lods).per_step, 1);
}

struct tb_rect tb_plan_edit_reach(const struct tb_plan *plan, size_t depth, struct tb_rect footprint)
{
	size_t halo = 0;
	for (const struct tb_layer *layer = tb_layers; layer->name; layer++)
		halo = TB_MAX(halo, layer->halo);
	const double detail_m = plan->detail_m * (double)(INT64_C(1) << depth);
	const double margin_m =
		coarsening(plan) * ((double)halo * tb_grid_step_m(&plan->layout.levels[depth].grid) + detail_m / 2);
	/* A point or a vertex looks at the corners of its cell of the lattice, and at their neighbours. */
	const double lattice_m =
		tb_layout_vector_products(&plan->layout) ? 2.5 * TB_MAX(detail_m, TB_FINEST_LATTICE_M) : 0;
	return tb_rect_grown(footprint,
	                     tb_micrometres(TB_MIN(TB_MAX(margin_m, lattice_m), tb_metres(TB_MAX_COORDINATE_UM))));
}

void tb_plan_set_range(struct tb_plan *plan, struct tb_range range)
{
	const double reach_m = plan->shore_reach_m;
	plan->range = range;
	for (size_t i = 0; i < plan->layout.product_count; i++) {
		struct tb_product *const product = &plan->layout.products[i];
		product->range = tb_layer_range(product->layer, range, reach_m);
	}
}

const struct tb_product *tb_plan_coded_product(const struct tb_plan *plan)
{
	const struct tb_product *const heights = tb_layout_heights(&plan->layout);
	return heights && tb_product_is_coded(heights) ? heights : NULL;
}

static bool has_rivers(const struct tb_plan *plan)
{
	for (size_t i = 0; i < plan->layout.product_count; i++)
		if (plan->layout.products[i].layer->features == TB_FEATURES_RIVERS)
			return true;
	return false;
}

enum tb_status tb_plan_start_world(const struct tb_plan *plan, struct tb_world *world, struct tb_thread_pool *pool,
                                   struct tb_error *error)
{
	const struct tb_level *const finest = &plan->layout.levels[0];
	const struct tb_rect rect = tb_grid_rect(&finest->grid);
	const struct tb_workload workload = {.span_m = tb_metres(TB_MIN(rect.width_um, rect.height_um)),
	                                     .detail_m = plan->detail_m,
	                                     .sweep_m = (double)finest->tile.cols * tb_grid_step_m(&finest->grid),
	                                     .east_um = rect.x_um + rect.width_um,
	                                     .corner = {rect.x_um, rect.y_um}};
	TB_TRY(tb_world_start(world, plan->setup, workload, pool, error));
	return has_rivers(plan) ? tb_patches_trace_rivers(world, pool, error) : TB_OK;
}
