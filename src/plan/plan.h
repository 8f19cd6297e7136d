/* plan.h - all that a bake needs to know: which files it writes, and what is in them. planner/planner.h makes one. */
#ifndef TB_PLAN_PLAN_H
#define TB_PLAN_PLAN_H

#include "plan/keys.h"
#include "plan/layout.h"
#include "plan/look.h"
#include "plan/mesh_files.h"
#include "plan/start_world.h"

#include <limits.h>

#define TB_MAX_URL_BYTES 1000
#define TB_MAX_PLAN_INPUTS 4 /* --from, --mask, --world and --palette */

struct tb_engine;

/* Something that is painted for a product. */
struct tb_render_target {
	const struct tb_layer *layer;
	struct tb_pixel pixel;
	size_t product;
};

/* Each product but the companions of a lean mesh has the target of its own number. Then come a mesh's normals and
 * colours. */
#define TB_MAX_TARGETS (TB_MAX_LAYERS + 2)

/* Part `number`, counted from 1, of a tile set that is baked in `count` parts. */
struct tb_shard {
	int number, count;
};

/* A file that the bake reads, and so must not replace. */
struct tb_plan_input {
	const char *option;  /* the one that names it */
	char path[PATH_MAX]; /* empty if there is none */
	bool recorded;       /* in the manifest, for which the path has been made relative to the tile set */
};

/* It owns nothing, and may be copied. */
struct tb_plan {
	/* The ground: */
	const struct tb_terrain *terrain;
	struct tb_edit_list edits;
	struct tb_world_setup setup;
	struct tb_grid asked; /* the grid before it grew to whole tiles */
	double detail_m;      /* of level 0 */

	/* How it is painted: */
	struct tb_look look;
	struct tb_range range; /* the heights that 0 and the largest integer stand for; see tb_plan_set_range */
	double shore_reach_m;  /* the largest distance that the distance layer holds */
	bool auto_range;       /* a first pass over the heights will fit the range to them */
	bool globe;
	struct tb_point globe_center; /* the place that faces the eye */
	struct tb_render_target targets[TB_MAX_TARGETS];
	size_t target_count;

	/* The files: */
	char output[PATH_MAX]; /* an image, "-" for standard output, or the directory of a tile set */
	struct tb_layout layout;
	struct tb_mesh_request mesh;
	const struct tb_engine *engine; /* or NULL */
	struct tb_plan_input inputs[TB_MAX_PLAN_INPUTS];
	bool tile_set;

	/* For a tile set only: */
	bool force, sharded;
	struct tb_shard shard;
	char url[TB_MAX_URL_BYTES + 1];
	struct tb_keys keys;
};

/* Whether the output is standard output. */
bool tb_plan_streams(const struct tb_plan *plan);

/* Returned by value, so that a call can stand among the arguments of another. */
struct tb_plan_path {
	char text[PATH_MAX + sizeof(struct tb_file_name)];
};

/* Where a file goes, by its number in the layout. */
struct tb_plan_path tb_plan_file_path(const struct tb_plan *plan, size_t file);

/* Starts a prepared world, with a cache and blocks that suit the plan. */
enum tb_status tb_plan_start_world(const struct tb_plan *plan, struct tb_world *world, struct tb_thread_pool *pool,
                                   struct tb_error *error);

/* Tiles by number. Neighbours stay together, as they share coarse ground. */
struct tb_tile_span {
	size_t first, count;
};

/* Those that this run is to bake: all, or a shard's. */
struct tb_tile_span tb_plan_shard_tiles(const struct tb_plan *plan);

/* An edit's footprint, grown by as far as the samples of a level look around them, whatever their layer. */
struct tb_rect tb_plan_edit_reach(const struct tb_plan *plan, size_t depth, struct tb_rect footprint);

/* Pins the range of heights. */
void tb_plan_set_range(struct tb_plan *plan, struct tb_range range);

/* The product that holds metres as integer codes, to which the range applies, or NULL. */
const struct tb_product *tb_plan_coded_product(const struct tb_plan *plan);

#endif
