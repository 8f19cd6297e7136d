/* earthlike.c - the earthlike terrain: the new land, guided by a planet's continents and drainage. */
#include "erosion/drainage.h"
#include "erosion/slope_law.h"
#include "landform/land.h"
#include "landform/planet.h"
#include "terrain/survey.h"
#include "terrain/terrain.h"
#include "water/watershed.h"

/* The first rectangle is to have this gentle share and relief, with room for what a coarse survey overlooks. */
#define HOME_SIDE_UM (4096 * TB_UM_PER_M)
#define HOME_SAMPLES 128
#define LEAST_HOME_FLAT 0.3f
#define LEAST_HOME_RELIEF 0.09f /* of the mountain height */
/* A smaller world opens in less time than the survey takes, and goes without. */
#define LEAST_SURVEYED_CELLS 65536
/* Its valley is tried at these multiples of its width, or for more relief at their inverses. */
static const float widenings[] = {1.1f, 1.18f, 1.3f, 1.45f, 1.6f};

/* Each is at least 1 if there is enough. */
struct fitness {
	float flat, relief;
};

static float least_of(struct fitness fitness)
{
	return TB_MIN(fitness.flat, fitness.relief);
}

static enum tb_status judge_home(const struct tb_world *world, struct fitness *fitness, struct tb_thread_pool *pool,
                                 struct tb_error *error)
{
	const struct tb_recipe *const recipe = &world->recipe;
	struct tb_survey found;
	TB_TRY(tb_survey(world, HOME_SIDE_UM, HOME_SAMPLES, &found, pool, error));
	*fitness = (struct fitness){
		found.flat / (LEAST_HOME_FLAT * (float)TB_CLAMP(recipe->erosion.valley_width, 0.01, 1)),
		(found.summit_m - found.foot_m) / (LEAST_HOME_RELIEF * (float)recipe->mountain_height_m)};
	return TB_OK;
}

/* Now and then fans bury the valley at home, or its sides are low. A survey tells, and its width is changed. */
static enum tb_status fit_home(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	float *const valley_m = &world->watershed->home_valley_m;
	const float usual_m = *valley_m;
	if (usual_m == 0 || world->macro.cols * world->macro.rows < LEAST_SURVEYED_CELLS)
		return TB_OK;
	struct fitness best, tried;
	TB_TRY(judge_home(world, &best, pool, error));
	const bool widen = best.flat < best.relief;
	float best_m = usual_m;
	for (size_t i = 0; i < TB_COUNT(widenings) && least_of(best) < 1; i++) {
		*valley_m = widen ? usual_m * widenings[i] : usual_m / widenings[i];
		TB_TRY(tb_world_forget(world, error));
		TB_TRY(judge_home(world, &tried, pool, error));
		if (least_of(tried) > least_of(best)) {
			best = tried;
			best_m = *valley_m;
		}
	}
	if (*valley_m == best_m)
		return TB_OK;
	*valley_m = best_m;
	return tb_world_forget(world, error);
}

static const struct tb_land_model land = {
	.guides = {{TB_KERNEL_VARIANTS(tb_guide_islands)},
                   {TB_KERNEL_VARIANTS(tb_guide_tables)},
                   {TB_KERNEL_VARIANTS(tb_guide_folds)},
                   {TB_KERNEL_VARIANTS(tb_guide_summits)},
                   {TB_KERNEL_VARIANTS(tb_guide_volcanoes)}},
	.geology = &tb_pyramid_geology,
};

const struct tb_terrain tb_terrain_earthlike = {
	.name = "earthlike",
	.fields = TB_LAND_FIELDS,
	.range = tb_coast_range,
	.opening = {tb_basins_solve, tb_planet_open, fit_home},
	.stages = {tb_coast_fill, tb_land_settle_water},
	.coast = &tb_land_coast,
	.drainage = &tb_pyramid_land,
	.land = &land,
};
