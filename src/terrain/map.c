/*
 * map.c - the terrain of --map: the new land, guided by a sketch that is tuned until it meets the order.
 *
 * No formula gives the summit or the gentle share of eroded land. So the map is drawn, surveyed at fixed details,
 * and drawn again. Nothing but the recipe takes part, and its edits do not.
 */
#include "tract/map.h"
#include "io/number.h"
#include "landform/land.h"
#include "terrain/survey.h"
#include "terrain/terrain.h"
#include "tract/tract.h"

#include <math.h>
#include <stdlib.h>

/* Samples across the map, for the trials. After a few of those, a fine survey tells what they overlook. */
#define COARSE_SIDE 256
#define MOST_TRIALS 4
/* The errors that are aimed for: a fraction of the summit, and a share of the dry land. */
#define SUMMIT_ERROR 0.015f
#define FLAT_ERROR 0.02f
/* Each fine survey takes as long as a preview, so less is asked of later ones. A worse miss than the last is refused.
 */
#define MOST_MISS 3
static const float good_misses[] = {1.7f, 2.4f, 2.7f, MOST_MISS, MOST_MISS, MOST_MISS, MOST_MISS, MOST_MISS};
#define MOST_OFFERS 4
/* If less of the gentle ground is connected, or the order is missed, the seed's next layout is tried. */
#define LEAST_CONNECTED 0.815f
#define MOST_LAYOUTS 3

#define HEADROOM 1.25

static struct tb_range range_of(const struct tb_recipe *recipe)
{
	return (struct tb_range){-1.25 * TB_TRACT_SEA_M, ceil(HEADROOM * recipe->tract.summit_m)};
}

/* Dials, and the land that they give. */
struct trial {
	struct tb_map_dials dials;
	float summit_m, flat, connected;
};

struct tuning {
	struct tb_world *world;
	const struct tb_map_sketch *sketch;
	struct tb_thread_pool *pool;
	struct tb_map_dials drawn;
	float unseen_m, unseen_flat; /* what a fine survey adds to a coarse one */
};

static enum tb_status draw(struct tuning *t, struct tb_map_dials dials, struct tb_error *error)
{
	if (dials.height_m == t->drawn.height_m && dials.rugged == t->drawn.rugged)
		return TB_OK;
	t->drawn = dials;
	TB_TRY(tb_world_forget(t->world, error));
	TB_TRY(tb_map_draw(t->world, t->sketch, dials, t->pool, error));
	/* Drawing has read the geology of ground that draining then changed. */
	return tb_world_forget(t->world, error);
}

static enum tb_status survey(struct tuning *t, size_t side, struct trial *trial, struct tb_error *error)
{
	struct tb_survey found;
	TB_TRY(draw(t, trial->dials, error));
	TB_TRY(tb_survey(t->world, t->world->recipe.tract.size_um, side, &found, t->pool, error));
	*trial = (struct trial){trial->dials, found.summit_m, found.flat, found.connected};
	return TB_OK;
}

/* In units of the errors that are aimed for. */
static float miss_of(const struct tuning *t, struct trial trial)
{
	const struct tb_tract_recipe *const order = &t->world->recipe.tract;
	return TB_MAX(fabsf(trial.summit_m / (float)order->summit_m - 1) / SUMMIT_ERROR,
	              fabsf(trial.flat - (float)order->flat) / FLAT_ERROR);
}

static struct tb_map_dials turned(const struct tuning *t, struct trial trial, float gain)
{
	const struct tb_tract_recipe *const order = &t->world->recipe.tract;
	const struct tb_map_dials dials = trial.dials;
	const float height_m = dials.height_m - gain * (trial.summit_m - (float)order->summit_m) *
	                                                TB_MIN(1.5f * dials.height_m / trial.summit_m, 1);
	/* Much of a dune is gentle, so sand must spread further than mountains would. */
	const float steer = tb_map_kinds[order->map].relief == TB_RELIEF_DUNES ? 2.6f : 1.3f;
	const float rugged = dials.rugged + steer * gain * (trial.flat - (float)order->flat);
	return (struct tb_map_dials){TB_MAX(height_m, 0.3f * dials.height_m),
	                             TB_CLAMP(rugged, TB_LEAST_RUGGED, 0.995f)};
}

/* Tries dials from these on with coarse surveys, and gives the best, with what a fine survey is expected to find. */
static enum tb_status tune(struct tuning *t, struct tb_map_dials dials, struct trial *best, struct tb_error *error)
{
	*best = (struct trial){dials, .summit_m = INFINITY};
	for (int count = 0; count < MOST_TRIALS && miss_of(t, *best) > 1; count++) {
		struct trial trial = {.dials = dials};
		TB_TRY(survey(t, COARSE_SIDE, &trial, error));
		trial.summit_m += t->unseen_m;
		trial.flat += t->unseen_flat;
		*best = miss_of(t, trial) < miss_of(t, *best) ? trial : *best;
		/* Erosion is chaotic, so later steps are shorter. */
		dials = turned(t, trial, count < 2 ? 1 : 0.7f);
	}
	return TB_OK;
}

/* Leaves the map drawn with the dials that did best in a fine survey. */
static enum tb_status approach_order(struct tuning t, struct trial *best, struct tb_error *error)
{
	const struct tb_tract_recipe *const order = &t.world->recipe.tract;
	const struct tb_map_guess guess = tb_map_kinds[order->map].guess;
	struct tb_map_dials dials = {guess.height * (float)order->summit_m, guess.rugged * (1 - (float)order->flat)};
	t.unseen_m = guess.unseen_summit * (float)order->summit_m;
	t.unseen_flat = guess.unseen_flat * TB_MIN((float)tb_metres(order->size_um) / TB_USUAL_MAP_M, 1);
	*best = (struct trial){dials, .summit_m = INFINITY};
	for (size_t round = 0; round < TB_COUNT(good_misses); round++) {
		struct trial expected;
		TB_TRY(tune(&t, dials, &expected, error));
		struct trial fine = expected;
		TB_TRY(survey(&t, TB_SURVEY_SIDE, &fine, error));
		const bool stuck = miss_of(&t, fine) > 0.9f * miss_of(&t, *best) && miss_of(&t, *best) > 2 * MOST_MISS;
		*best = miss_of(&t, fine) < miss_of(&t, *best) ? fine : *best;
		if (stuck || miss_of(&t, *best) <= good_misses[round])
			break;
		t.unseen_m += fine.summit_m - expected.summit_m;
		t.unseen_flat += fine.flat - expected.flat;
		dials = turned(&t, fine, 1);
	}
	return draw(&t, best->dials, error);
}

/* Orders what the last order came to, until one is met, so that the pair which is named is sure to be accepted. */
static enum tb_status refuse_order(struct tuning t, struct trial best, struct tb_error *error)
{
	struct tb_tract_recipe *const keys = &t.world->recipe.tract;
	const struct tb_tract_recipe order = *keys;
	for (int count = 0; count < MOST_OFFERS && miss_of(&t, best) > MOST_MISS; count++) {
		keys->summit_m = rintf(best.summit_m);
		keys->flat = rint(100.0 * best.flat) / 100;
		tb_map_limit(keys);
		if (fabs(keys->flat - best.flat) > 2 * MOST_MISS * FLAT_ERROR)
			break; /* the other keys have put all of the kind's range out of reach */
		TB_TRY(tb_map_settle(keys, error));
		TB_TRY(approach_order(t, &best, error));
	}
	const char *const name = tb_map_kinds[order.map].name;
	const struct tb_number_text summit = tb_number_real_text(order.summit_m),
				    flat = tb_number_real_text(order.flat);
	if (miss_of(&t, best) > MOST_MISS)
		return TB_REFUSE(error,
		                 "--map %s: this seed cannot have --summit %s with --flat %s, nor a pair near them; "
		                 "try another --seed, or other keys",
		                 name, summit.text, flat.text);
	return TB_REFUSE(error,
	                 "--map %s: this seed cannot have --summit %s with --flat %s; the nearest that it can "
	                 "have is --summit %s --flat %s",
	                 name, summit.text, flat.text, tb_number_real_text(keys->summit_m).text,
	                 tb_number_real_text(keys->flat).text);
}

/* Leaves the map drawn in that layout. If it is the last resort, a miss is refused. */
static enum tb_status try_layout(struct tuning t, uint32_t layout, bool last_resort, struct trial *best,
                                 struct tb_error *error)
{
	struct tb_map_sketch sketch;
	TB_TRY(tb_map_sketch(t.world, layout, &sketch, t.pool->workers, error));
	t.sketch = &sketch;
	enum tb_status status = approach_order(t, best, error);
	if (status == TB_OK && last_resort && miss_of(&t, *best) > MOST_MISS)
		status = refuse_order(t, *best, error);
	free(sketch.cells);
	return status;
}

/* Takes the first layout that meets the order and is connected, or else the best connected that meets it. */
static enum tb_status open_map(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	const struct tuning t = {world, .pool = pool};
	struct trial tried;
	uint32_t best = 0;
	float most_connected = 0;
	for (uint32_t layout = 0; layout < MOST_LAYOUTS; layout++) {
		TB_TRY(try_layout(t, layout, false, &tried, error));
		if (miss_of(&t, tried) > MOST_MISS)
			continue;
		if (tried.connected >= LEAST_CONNECTED)
			return TB_OK;
		best = tried.connected > most_connected ? layout : best;
		most_connected = TB_MAX(tried.connected, most_connected);
	}
	return try_layout(t, best, true, &tried, error);
}

static const struct tb_land_model land = {
	.guides = {{TB_KERNEL_VARIANTS(tb_guide_tables)}, {TB_KERNEL_VARIANTS(tb_guide_volcanoes)}},
	.geology = &tb_pyramid_tract,
};

const struct tb_terrain tb_terrain_map = {
	.name = "a map from --map",
	.fields = TB_LAND_FIELDS,
	.range = range_of,
	.lay_out = tb_map_lay_out,
	.opening = {open_map},
	.stages = {tb_coast_fill, tb_land_settle_water},
	.coast = &tb_land_coast,
	.drainage = &tb_pyramid_land,
	.land = &land,
};
