/* estimate.c - how large a bake will be, judged by a few patches of it. */
#include "bake/pass.h"
#include "base/hash.h"
#include "vector/source.h"
#include "world/pyramid.h"

/* Together less than half a default tile. Smaller patches would compress worse than tiles do. */
#define PATCH_SIDE 128
#define PATCH_COUNT 24
#define MOST_PATCH_SIDE 512 /* a strip costs as much as the whole row of cached blocks that it crosses */

/* Points cost by the area that they cover, and not by the samples. */
#define MOST_POINTS_PATCH_M 1024

static int64_t patch_side(const struct tb_layout *layout)
{
	for (const struct tb_product *product = layout->products; product < layout->products + layout->product_count;
	     product++)
		if (tb_layer_is_vector(product->layer) &&
		    tb_feature_source_of(product->layer)->geometry == TB_GEOMETRY_POINTS)
			return (int64_t)TB_CLAMP(MOST_POINTS_PATCH_M / tb_grid_step_m(&layout->levels[0].grid), 16,
			                         PATCH_SIDE);
	return PATCH_SIDE;
}

/* The same ground in tiles no larger than a patch. */
static enum tb_status cut_into_patches(struct tb_layout *layout, struct tb_error *error)
{
	const struct tb_size tile = layout->levels[0].tile;
	const int64_t side = patch_side(layout);
	const int64_t cols = TB_MIN(TB_MIN(tile.cols, MOST_PATCH_SIDE), side * side / TB_MIN(tile.rows, side));
	const struct tb_size patch = {cols, TB_MIN(TB_MIN(tile.rows, MOST_PATCH_SIDE), side * side / cols)};
	const int64_t across = tile.cols / patch.cols, down = tile.rows / patch.rows;
	for (size_t i = 0; i < layout->level_count; i++) {
		struct tb_level *const level = &layout->levels[i];
		const struct tb_box first = tb_level_tile_box(level, level->kept.x, level->kept.y);
		level->grid.corner.x_um += tb_grid_edge_um(&level->grid, first.col);
		level->grid.corner.y_um += tb_grid_edge_um(&level->grid, first.row);
		level->tile = patch;
		level->kept = (struct tb_tile_range){0, 0, level->kept.across * across, level->kept.down * down};
	}
	layout->tile_count *= (size_t)(across * down);
	for (size_t i = 0; i < layout->product_count; i++)
		TB_TRY(tb_product_set_size(&layout->products[i], patch, error));
	return TB_OK;
}

static enum tb_status drop(void *context, size_t file, struct tb_outfile *out, const struct tb_record *record,
                           struct tb_error *error)
{
	(void)context;
	(void)file;
	(void)out;
	(void)record;
	(void)error;
	return TB_OK;
}

static double samples_in(struct tb_size size)
{
	return (double)size.cols * (double)size.rows;
}

/* A patch gets its share of a tile's triangles and texels. */
static void share_mesh(struct tb_mesh_request *mesh, struct tb_size tile, struct tb_size patch)
{
	const double triangles = (double)mesh->goal.triangles * samples_in(patch) / samples_in(tile);
	const size_t texels =
		mesh->texture_side * (size_t)TB_MAX(patch.cols, patch.rows) / (size_t)TB_MAX(tile.cols, tile.rows);
	mesh->goal.triangles = (size_t)TB_MAX(triangles, TB_LEAST_TRIANGLES);
	mesh->texture_side = mesh->texture_side ? TB_MAX(texels, 2) : 0;
}

static enum tb_status bake_patches(const struct tb_plan *plan, const struct tb_world *world,
                                   struct tb_thread_pool *pool, double *bytes, struct tb_error *error)
{
	struct tb_plan patches = *plan;
	/* A pyramid computes all the ground between the samples, at a detail that hardly shows in a file's size. */
	if (tb_terrain_has_continents(plan->terrain))
		patches.detail_m = TB_MAX(plan->detail_m, tb_terrain_default_detail_m(plan->terrain, &plan->asked));
	TB_TRY(cut_into_patches(&patches.layout, error));
	share_mesh(&patches.mesh, plan->layout.levels[0].tile, patches.layout.levels[0].tile);
	struct tb_tile_job tile_jobs[PATCH_COUNT];
	const size_t total = patches.layout.tile_count, count = TB_MIN(total, PATCH_COUNT);
	/* Stratified sampling: one patch at a random place in each of equal runs, or all might fall in one column. */
	for (size_t i = 0; i < count; i++)
		tile_jobs[i] = (struct tb_tile_job){i * total / count + tb_mix64(i) % (total / count), TB_ALL_PRODUCTS};

	struct tb_pass pass = {
		.plan = &patches, .world = world, .pool = pool, .tile_jobs = tile_jobs, .tile_job_count = count};
	if (plan->auto_range)
		TB_TRY(tb_pass_pin_range(&pass, &patches, error));
	struct tb_outcome outcome = {0};
	TB_TRY(tb_pass_write(&pass, (struct tb_sink){.open = tb_sink_open_trial, .close = drop}, &outcome, error));
	const double per_sample = (double)outcome.bytes / (double)count / samples_in(patches.layout.levels[0].tile);
	*bytes = per_sample * samples_in(plan->layout.levels[0].tile) * (double)tb_plan_shard_tiles(plan).count;
	return TB_OK;
}

/*
 * The world was started for a sweep over the whole rectangle, in which it pays to make large blocks, and for a waiting
 * thread to make the next ones. Scattered patches would use almost none of that, so they get small blocks and one
 * thread.
 */
enum tb_status tb_bake_estimate(const struct tb_plan *plan, const struct tb_world *world, struct tb_thread_pool *pool,
                                double *bytes, struct tb_error *error)
{
	struct tb_thread_pool alone = *pool;
	alone.size = 1;
	if (!world->cache)
		return bake_patches(plan, world, &alone, bytes, error);
	struct tb_world sparse = *world;
	sparse.workload.span_m = 0;
	sparse.cache = NULL;
	TB_TRY(tb_world_forget(&sparse, error));
	const enum tb_status status = bake_patches(plan, &sparse, &alone, bytes, error);
	tb_cache_destroy(sparse.cache);
	return status;
}
