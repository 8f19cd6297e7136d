/* world.h - what the stages of a terrain work on. terrain/terrain.h opens a world, and asks it for ground. */
#ifndef TB_WORLD_WORLD_H
#define TB_WORLD_WORLD_H

#include "base/thread_pool.h"
#include "continent/seeds.h"
#include "world/basins.h"
#include "world/ground.h"

struct tb_range {
	double min, max;
};

/* The minimum for a share of 0, and the maximum for 1. */
static inline double tb_range_at(struct tb_range range, double share)
{
	return range.min + (range.max - range.min) * share;
}

struct tb_world;
struct tb_pyramid;
struct tb_coast_model;
struct tb_land_model;
struct tb_earthworks;

/* What a stage is asked for. The answer depends on the recipe, the detail and each position, and on nothing else. */
struct tb_query {
	struct tb_window window;
	double detail_m;
	unsigned wanted; /* TB_WANT bits */
};

/* A stage of opening a world: work on the whole of it, after its macro grid is made. */
typedef enum tb_status tb_open_fn(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error);

/* A stage of answering a query: it sets or changes fields of the ground. Many threads call it at once. */
typedef enum tb_status tb_ground_fn(const struct tb_world *world, const struct tb_query *query,
                                    struct tb_ground *ground, struct tb_worker *worker, struct tb_error *error);

/* A terrain is two lists of stages, and the tables that they read. Each list ends early at a NULL. */
struct tb_terrain {
	const char *name;
	unsigned fields; /* TB_WANT bits of those that it has */
	/* Bounds that no height passes. */
	struct tb_range (*range)(const struct tb_recipe *recipe);
	tb_open_fn *lay_out; /* makes the macro grid; NULL if that comes from the seed, a mask or a dump */
	tb_open_fn *opening[3];
	tb_ground_fn *stages[2]; /* the first sets the height */

	/* Each of these is NULL for a terrain that has no such thing. */
	const struct tb_coast_model *coast;
	const struct tb_pyramid *drainage; /* its first two planes are the height and the flow */
	const struct tb_land_model *land;  /* of the new land */
};

/* The new land draws a stream a sample and a half wide, so its detail must follow the step exactly. */
static inline double tb_terrain_default_detail_m(const struct tb_terrain *terrain, const struct tb_grid *grid)
{
	return terrain->land ? tb_grid_step_m(grid) : tb_grid_default_detail_m(grid);
}

static inline bool tb_terrain_has_continents(const struct tb_terrain *terrain)
{
	return terrain->fields & TB_WANT(CELL);
}

/* What a world will be used for. It changes speed and memory, and never a sample. */
struct tb_workload {
	double span_m;          /* of the ground that will be asked for */
	double detail_m;        /* the finest */
	double sweep_m;         /* the width of images that will be made from north to south, or 0 */
	int64_t east_um;        /* where the last of those ends */
	struct tb_point corner; /* the north-west one of that ground */
	size_t cache_bytes;
};

struct tb_world {
	const struct tb_terrain *terrain;
	struct tb_recipe recipe;
	struct tb_earthworks *earthworks; /* owned; the solved pads and roads, or NULL */
	/* For a terrain with continents: */
	struct tb_macro_grid macro;
	struct tb_basins basins;        /* of a terrain with drainage */
	struct tb_watershed *watershed; /* of the new land; owned, and one allocation */
	struct tb_tract *tract;         /* of a map or an eroded import; the same */
	struct tb_patches *patches;     /* of its shaping edits, or NULL; owned */
	bool hides_fine_patches; /* it shows only those that its detail resolves, which keeps a wide view in their reach
	                          */
	float highest_edit_m;    /* the ground may pass the terrain's range, up to this */
	struct tb_workload workload;
	struct tb_size large_block;
	struct tb_cache *cache; /* owned */
};

/* A view of a world without its pads and roads, for what would otherwise carry their effect beyond their slopes. */
static inline struct tb_world tb_world_natural(const struct tb_world *world)
{
	struct tb_world natural = *world;
	natural.earthworks = NULL;
	return natural;
}

static inline int64_t tb_world_width_um(const struct tb_world *world)
{
	return (int64_t)world->macro.cols * world->macro.cell_um;
}

/* One of the noises that shape a world. A persistence or lacunarity of 0 stands for the usual one. */
struct tb_pattern {
	enum tb_stage stage;
	enum tb_noise_type type;
	double wavelength; /* in metres, unless its user says otherwise */
	int octaves;
	double persistence, lacunarity;
};

/* A pattern as noise that wraps with the world. Its wavelength is in units of `unit_m`. */
struct tb_noise tb_world_noise(const struct tb_world *world, struct tb_pattern pattern, double unit_m);

/* A pattern in metres over a window, without the octaves that are shorter than `finest_m`. */
struct tb_field tb_pattern_compute(const struct tb_world *world, struct tb_pattern pattern, double finest_m,
                                   const struct tb_window *window, struct tb_worker *worker);

/* The same, where only some samples are wanted; see tb_noise_fill_where. */
struct tb_field tb_pattern_compute_where(const struct tb_world *world, struct tb_pattern pattern, double finest_m,
                                         const struct tb_window *window, struct tb_field wanted,
                                         struct tb_worker *worker);

/* A field that is 1 at the origin and falls to 0 some way off. Terrains favour mountains by it, for the first bake. */
struct tb_field tb_world_compute_origin_bias(const struct tb_world *world, const struct tb_window *window,
                                             struct tb_scratch *scratch);

#endif
