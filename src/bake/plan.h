/* plan.h - settings, checked against each other and turned into a list of files. */
#ifndef TB_BAKE_PLAN_H
#define TB_BAKE_PLAN_H

#include "bake/settings.h"
#include "grid/tiling.h"

#define TB_MAX_FILES 1000000

/* One layer in one format. Every tile gets a file of each product. */
struct tb_product {
	const struct tb_layer *layer;
	const struct tb_format *format;
	struct tb_image image;
};

/* A single image is planned as one level of one tile. */
struct tb_plan {
	struct tb_settings settings; /* with what depends on other options filled in */
	const struct tb_terrain *terrain;
	bool tile_set, globe;
	struct tb_grid asked; /* before it grew to whole tiles */
	double detail_m;      /* of level 0 */

	struct tb_product products[TB_MAX_LAYERS];
	size_t product_count;
	struct tb_level levels[TB_MAX_LEVELS + 1];
	size_t level_count, tile_count;
};

struct tb_tile {
	int level;
	int64_t x, y;
};

/* A file's path within its tile set. */
struct tb_file_name {
	char text[96];
};

/* Refuses settings that contradict each other or pass a limit. It touches no file. */
enum tb_status tb_plan_init(struct tb_plan *plan, const struct tb_settings *settings, struct tb_error *error);

/* The same for a map or globe of a whole world. Only the matrix's size and origin are read. */
enum tb_status tb_plan_init_map(struct tb_plan *plan, const struct tb_settings *settings,
                                const struct tb_matrix *matrix, struct tb_error *error);

/* Tiles are numbered level by level, and row by row from the north-west. */
struct tb_tile tb_plan_tile(const struct tb_plan *plan, size_t index);
bool tb_plan_has_tile(const struct tb_plan *plan, struct tb_tile tile);

struct tb_file_name tb_file_name(struct tb_tile tile, const char *layer, const char *extension);

static inline struct tb_file_name tb_product_file_name(const struct tb_product *product, struct tb_tile tile)
{
	return tb_file_name(tile, product->layer->name, product->format->extensions[0]);
}

/* The product that holds metres as integer codes, to which the range applies, or NULL. */
const struct tb_product *tb_plan_coded_product(const struct tb_plan *plan);

/* For plan.c: decides what the output path is, and the products but for their size. */
enum tb_status tb_plan_products(struct tb_plan *plan, struct tb_error *error);

#endif
