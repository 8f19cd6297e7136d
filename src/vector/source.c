/* source.c - the table of vector layers, their blocks and their lattice. */
#include "vector/source.h"

#include "terrain/terrain.h"
#include "vector/scatter.h"

#include <assert.h>
#include <stdlib.h>

/* With its last corners and a halo, a row of so many cells fills whole vectors. */
#define BLOCK_CELLS 189
/* This bounds the points of a block, and so the memory: 511 m at the usual density. */
#define MOST_BLOCK_DART_CELLS 213
#define MOST_BLOCKS_A_SIDE 8192

#define POINT_PROPERTIES (TB_HAS(KIND) | TB_HAS(SIZE) | TB_HAS(ROTATION))

static const struct tb_feature_source sources[] = {
	[TB_FEATURES_TREES] = {TB_GEOMETRY_POINTS, POINT_PROPERTIES, tb_search_trees},
	[TB_FEATURES_ROCKS] = {TB_GEOMETRY_POINTS, POINT_PROPERTIES, tb_search_rocks},
	[TB_FEATURES_SHORELINE] = {TB_GEOMETRY_LINES, 0, tb_search_shoreline},
	[TB_FEATURES_LAKES] = {TB_GEOMETRY_OUTLINES, TB_HAS(ID) | TB_HAS(LEVEL) | TB_HAS(DEPTH), tb_search_lakes},
	[TB_FEATURES_RIVERS] = {TB_GEOMETRY_LINES,
                                TB_HAS(ID) | TB_HAS(INTO) | TB_HAS(MOUTH) | TB_HAS(AREA) | TB_HAS(WIDTH),
                                tb_search_rivers},
	[TB_FEATURES_ROADS] = {TB_GEOMETRY_LINES, TB_HAS(ID) | TB_HAS(WIDTH), tb_search_roads},
};

const struct tb_feature_source *tb_feature_source_of(const struct tb_layer *layer)
{
	assert(tb_layer_is_vector(layer));
	return &sources[layer->features];
}

static int64_t block_side_um(const struct tb_feature_query *query)
{
	const struct tb_scatter_recipe keys = query->world->recipe.scatter;
	const double density = query->source == &sources[TB_FEATURES_TREES] ? keys.tree_density : keys.rock_density;
	if (query->source->geometry == TB_GEOMETRY_POINTS)
		return TB_MIN(BLOCK_CELLS * query->pitch_um, MOST_BLOCK_DART_CELLS * tb_dart_cell_um(density));
	/* Reaches lie in cells that are no larger than those of the macro grid, once the world has one. */
	if (query->source == &sources[TB_FEATURES_RIVERS] && query->world->macro.cell_um > 0)
		return BLOCK_CELLS * TB_MIN(query->pitch_um, query->world->macro.cell_um);
	return BLOCK_CELLS * query->pitch_um;
}

static size_t count_blocks(const struct tb_feature_query *query, int64_t start_um, int64_t length_um)
{
	const int64_t before_um = tb_wrap(start_um, TB_MIN(query->pitch_um, query->block_um));
	return (size_t)TB_MAX(tb_divide_ceil(before_um + length_um, query->block_um), 1);
}

enum tb_status tb_feature_query_init(struct tb_feature_query *query, const struct tb_world *world,
                                     const struct tb_layer *layer, struct tb_rect rect, double detail_m,
                                     struct tb_error *error)
{
	*query = (struct tb_feature_query){world, tb_feature_source_of(layer), rect, detail_m,
	                                   .pitch_um = (int64_t)(TB_MAX(detail_m, TB_FINEST_LATTICE_M) * TB_UM_PER_M)};
	query->block_um = block_side_um(query);
	query->across = count_blocks(query, rect.x_um, rect.width_um);
	query->down = count_blocks(query, rect.y_um, rect.height_um);
	if (TB_MAX(query->across, query->down) > MOST_BLOCKS_A_SIDE)
		return TB_REFUSE(error, "at a detail of %g m, the limit for one rectangle of %s is %.0f m a side",
		                 detail_m, layer->name, (MOST_BLOCKS_A_SIDE - 1) * tb_metres(query->block_um));
	return TB_OK;
}

/* Narrows one axis of the rectangle to its block number `index`. */
static void narrow(const struct tb_feature_query *query, size_t index, int64_t *start_um, int64_t *length_um)
{
	const int64_t end_um = *start_um + *length_um;
	const int64_t edge_um = *start_um - tb_wrap(*start_um, TB_MIN(query->pitch_um, query->block_um)) +
	                        (int64_t)index * query->block_um;
	*start_um = TB_MAX(*start_um, edge_um);
	*length_um = TB_MIN(end_um, edge_um + query->block_um) - *start_um;
}

struct tb_rect tb_feature_block(const struct tb_feature_query *query, size_t index)
{
	struct tb_rect block = query->rect;
	narrow(query, index % query->across, &block.x_um, &block.width_um);
	narrow(query, index / query->across, &block.y_um, &block.height_um);
	return block;
}

enum tb_status tb_features_search(const struct tb_feature_query *query, size_t index, struct tb_finds *finds,
                                  struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_rect block = tb_feature_block(query, index);
	finds->segments.count = finds->soundings.count = 0;
	if (block.width_um == 0 || block.height_um == 0)
		return TB_OK;
	const size_t mark = worker->scratch.used;
	const enum tb_status status = query->source->search(query, block, finds, worker, error);
	tb_scratch_rewind(&worker->scratch, mark);
	TB_TRY(status);
	TB_TRY(tb_list_check(&finds->segments, error));
	return tb_list_check(&finds->soundings, error);
}

void tb_finds_release(struct tb_finds *finds)
{
	tb_list_release(&finds->segments);
	tb_list_release(&finds->soundings);
}

enum tb_status tb_lattice_fill(const struct tb_feature_query *query, struct tb_rect block, size_t halo, unsigned wanted,
                               struct tb_ground *ground, struct tb_worker *worker, struct tb_error *error)
{
	const int64_t pitch_um = query->pitch_um;
	const struct tb_grid lattice = {TB_GRID_VERTEX, {0, 0}, pitch_um, 1, {1, 1}};
	struct tb_box box = {.col = tb_divide_floor(block.x_um, pitch_um),
	                     .row = tb_divide_floor(block.y_um, pitch_um)};
	box.cols = (size_t)(tb_divide_ceil(block.x_um + block.width_um, pitch_um) - box.col) + 1;
	box.rows = (size_t)(tb_divide_ceil(block.y_um + block.height_um, pitch_um) - box.row) + 1;
	const struct tb_query asked = {tb_window_compute(&worker->scratch, &lattice, tb_box_grown(box, halo)),
	                               query->detail_m, wanted};
	TB_TRY(tb_world_fill(query->world, &asked, ground, worker, error));
	*ground = tb_ground_inner(ground, halo);
	return TB_OK;
}
