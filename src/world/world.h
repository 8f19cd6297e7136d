/* world.h - a recipe made ready to give the ground of any window. */
#ifndef TB_WORLD_WORLD_H
#define TB_WORLD_WORLD_H

#include "base/crew.h"
#include "world/ground.h"
#include "world/recipe.h"

struct tb_range {
	double min, max;
};

struct tb_world;

/* What a stage is asked for. The answer depends on the recipe, the detail and each position, and on nothing else. */
struct tb_query {
	struct tb_window window;
	double detail_m;
	unsigned wanted; /* TB_WANT bits */
};

struct tb_terrain {
	const char *name;
	unsigned fields; /* TB_WANT bits of those that it has */
	/* Bounds that no height passes. */
	struct tb_range (*range)(const struct tb_recipe *recipe);
	/* Sets the height, and any other wanted field that is the terrain's to give. Called from many threads. */
	enum tb_status (*fill)(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
	                       struct tb_worker *worker, struct tb_error *error);
};

/* The choices of --terrain, then NULL. */
extern const struct tb_terrain *const tb_terrains[];

extern const struct tb_terrain tb_terrain_classic;

/* The field of `terrabake noise`, whose heights are -1..1. */
extern const struct tb_terrain tb_terrain_noise;

struct tb_world {
	const struct tb_terrain *terrain;
	struct tb_recipe recipe;
};

/* On failure *world is zeroed. */
enum tb_status tb_world_open(struct tb_world *world, const struct tb_terrain *terrain, const struct tb_recipe *recipe,
                             struct tb_crew *crew, struct tb_error *error);

/* Harmless on a zeroed world. */
void tb_world_close(struct tb_world *world);

/* Any number of threads may call this at once. */
enum tb_status tb_world_fill(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                             struct tb_worker *worker, struct tb_error *error);

#endif
