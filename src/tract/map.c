/* map.c - a map's keys, its world, and its sketch. */
#include "tract/map.h"

#include "base/exact_math.h"
#include "io/number.h"
#include "tract/tract.h"

#include <math.h>
#include <stdlib.h>

#define WORLD_CELLS 176
#define FIRST_MAP_CELL ((WORLD_CELLS - TB_MAP_CELLS) / 2)

/* These grow with the side, to these powers. A small map gets more rain, or it would have no streams. */
#define SUMMIT_POWER 0.8
#define RAINFALL_POWER (-1.3)
#define HIGHEST_SUMMIT_M 9000
/* Erosion has little room on a smaller map than this, so that needs a higher summit for its steep ground. */
#define SMALL_MAP_M 2048
/* Ravines and knolls have their full size under a summit of this height. */
#define FULL_STATURE_M 1500
/* A smaller map than this has smaller cliffs and beaches than its keys say. */
#define FULL_COAST_M 6000
#define ROCKY_BEACH 0.25
#define USUAL_LAPSE_C 0.0058
/* A small map has room only for the lowest dunes, and a large one for the broadest. Both are mostly gentle. */
#define HIGH_DUNES_SIDE_M 880
#define BROAD_DUNES_SIDE_M 4500
static const struct tb_range low_dune_flats = {0.86, 0.92}, broad_dune_flats = {0.64, 0.8};

enum { BEND_U, BEND_V, BROAD, MIDDLING, FINE, NOISES };
/* In sides. The first two bend the axes by the fraction below. */
static const struct tb_pattern patterns[] = {
	[BEND_U] = {TB_STAGE_LAYOUT + BEND_U, TB_NOISE_SIMPLEX, 1.3, 3, 0.42, 2.2},
	[BEND_V] = {TB_STAGE_LAYOUT + BEND_V, TB_NOISE_SIMPLEX, 1.3, 3, 0.42, 2.2},
	[BROAD] = {TB_STAGE_LAYOUT + BROAD, TB_NOISE_SIMPLEX, 1.7, 2, 0.4, 2.1},
	[MIDDLING] = {TB_STAGE_LAYOUT + MIDDLING, TB_NOISE_SIMPLEX, 0.55, 2, 0.5, 2.1},
	[FINE] = {TB_STAGE_LAYOUT + FINE, TB_NOISE_SIMPLEX, 0.22, 2, 0.6, 1.9},
};
#define BEND 0.13f

static double by_side(const struct tb_tract_recipe *keys, double power)
{
	return tb_exp(power * tb_log(tb_metres(keys->size_um) / TB_USUAL_MAP_M));
}

static struct tb_range flats_of(const struct tb_tract_recipe *keys)
{
	const struct tb_map_kind *const kind = &tb_map_kinds[keys->map];
	const double side_m = tb_metres(keys->size_um);
	if (kind->relief == TB_RELIEF_DUNES && side_m < HIGH_DUNES_SIDE_M)
		return low_dune_flats;
	return kind->relief == TB_RELIEF_DUNES && side_m > BROAD_DUNES_SIDE_M ? broad_dune_flats : kind->flats;
}

double tb_map_usual_flat(const struct tb_tract_recipe *keys)
{
	const struct tb_range flats = flats_of(keys);
	return TB_CLAMP(tb_map_kinds[keys->map].flat, flats.min, flats.max);
}

static struct tb_range summits_m(const struct tb_tract_recipe *keys, double flat)
{
	const struct tb_range limits = tb_map_kinds[keys->map].summits;
	const double side_m = tb_metres(keys->size_um);
	return (struct tb_range){ceil(limits.min * TB_MAX(side_m, sqrt(SMALL_MAP_M * side_m))),
	                         floor(TB_MIN(limits.max * side_m * sqrt(1 - flat), HIGHEST_SUMMIT_M))};
}

double tb_map_usual_summit_m(const struct tb_tract_recipe *keys)
{
	const struct tb_map_kind *const kind = &tb_map_kinds[keys->map];
	const struct tb_range flats = flats_of(keys),
			      limits = summits_m(keys, TB_CLAMP(keys->flat, flats.min, flats.max));
	const double summit_m =
		TB_MAX(kind->summit_m * by_side(keys, SUMMIT_POWER), kind->least_usual * tb_metres(keys->size_um));
	return TB_CLAMP(10 * rint(summit_m / 10), limits.min, limits.max);
}

void tb_map_limit(struct tb_tract_recipe *keys)
{
	const struct tb_range flats = flats_of(keys);
	keys->flat = TB_CLAMP(keys->flat, flats.min, flats.max);
	const struct tb_range limits = summits_m(keys, keys->flat);
	keys->summit_m = TB_CLAMP(keys->summit_m, limits.min, limits.max);
}

enum tb_status tb_map_settle(struct tb_tract_recipe *keys, struct tb_error *error)
{
	const struct tb_map_kind *const kind = &tb_map_kinds[keys->map];
	struct tb_tract_recipe nearest = *keys;
	tb_map_limit(&nearest);
	const double flat = nearest.flat, summit_m = nearest.summit_m;
	if (flat != keys->flat || summit_m != keys->summit_m)
		return TB_REFUSE(error,
		                 "--map %s, %s m across, cannot have --summit %s with --flat %s; the nearest that it "
		                 "can have is --summit %s --flat %s",
		                 kind->name, tb_number_millionths_text(keys->size_um).text,
		                 tb_number_real_text(keys->summit_m).text, tb_number_real_text(keys->flat).text,
		                 tb_number_real_text(summit_m).text, tb_number_real_text(flat).text);
	keys->cell_um = tb_divide_nearest(keys->size_um, TB_MAP_CELLS);
	keys->stature = TB_MIN(summit_m / FULL_STATURE_M, 1);
	keys->rainfall = TB_MAX(kind->rainfall * by_side(keys, RAINFALL_POWER), 1);
	keys->lapse_gain = kind->summit_cooling_c / (USUAL_LAPSE_C * TB_MAX(tb_map_usual_summit_m(keys), summit_m));
	return TB_OK;
}

enum tb_status tb_map_lay_out(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	(void)pool;
	struct tb_recipe *const recipe = &world->recipe;
	const int64_t corner_um = -FIRST_MAP_CELL * recipe->tract.cell_um;
	recipe->climate.temperature_c += tb_map_kinds[recipe->tract.map].warmth_c;
	recipe->climate.moisture += tb_map_kinds[recipe->tract.map].moisture;
	recipe->erosion.ruggedness += tb_map_kinds[recipe->tract.map].ruggedness;
	const double coast_scale = TB_MIN(tb_metres(recipe->tract.size_um) / FULL_COAST_M, 1);
	recipe->coast.cliff_height_m *= coast_scale;
	recipe->coast.beach_width_m *= sqrt(coast_scale) * (tb_map_kinds[recipe->tract.map].is_rocky ? ROCKY_BEACH : 1);
	return tb_tract_create(world, (struct tb_size){WORLD_CELLS, WORLD_CELLS},
	                       (struct tb_point){corner_um, corner_um}, true, error);
}

static int compare_descending(const void *a, const void *b)
{
	return (*(const float *)a < *(const float *)b) - (*(const float *)a > *(const float *)b);
}

/* The seed's axes: the way of u on the map, and whether v is to its right. */
struct axes {
	struct tb_vector u;
	float handedness;
};

static struct tb_sketch_place place_of(const struct tb_field *noises, struct axes axes, size_t x, size_t y)
{
	const float east = ((float)x + 0.5f - 0.5f * WORLD_CELLS) / TB_MAP_CELLS,
		    south = ((float)y + 0.5f - 0.5f * WORLD_CELLS) / TB_MAP_CELLS;
	float noise[NOISES];
	for (size_t i = 0; i < NOISES; i++)
		noise[i] = tb_field_row(noises[i], y)[x];
	const struct tb_uv at = {east * axes.u.east + south * axes.u.south + BEND * noise[BEND_U],
	                         axes.handedness * (south * axes.u.east - east * axes.u.south) + BEND * noise[BEND_V]};
	return (struct tb_sketch_place){at, 0.5f - TB_MAX(fabsf(east), fabsf(south)), noise[BROAD], noise[MIDDLING],
	                                noise[FINE]};
}

enum tb_status tb_map_sketch(const struct tb_world *world, uint32_t layout, struct tb_map_sketch *sketch,
                             struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_tract_recipe *const keys = &world->recipe.tract;
	const struct tb_map_kind *const kind = &tb_map_kinds[keys->map];
	*sketch = (struct tb_map_sketch){
		.plan.hash =
			(uint32_t)tb_seed_for(tb_stage_seed(&world->recipe, TB_STAGE_LAYOUT_LAST), (uint64_t)keys->map),
		.cells = malloc((size_t)WORLD_CELLS * WORLD_CELLS * sizeof *sketch->cells)};
	if (!sketch->cells)
		return TB_FAIL_MEMORY(error);
	struct tb_plan_of_map *const plan = &sketch->plan;
	const float radians = tb_roll(plan, 0, 2 * (float)TB_PI);
	const struct axes axes = {{(float)tb_cos(radians), (float)tb_sin(radians)}, tb_roll(plan, -1, 1) > 0 ? 1 : -1};
	plan->side = tb_roll(plan, -1, 1) > 0 ? 1 : -1;
	plan->hash += layout;
	kind->plan(plan);

	const size_t mark = worker->scratch.used;
	const struct tb_window window =
		tb_region_window(world, (struct tb_region){0, {0, 0, WORLD_CELLS, WORLD_CELLS}}, &worker->scratch);
	struct tb_field noises[NOISES];
	for (size_t i = 0; i < NOISES; i++) {
		const struct tb_noise noise = tb_world_noise(world, patterns[i], tb_metres(keys->size_um));
		noises[i] = tb_noise_compute(&noise, &window, worker);
	}
	for (size_t i = 0; i < (size_t)WORLD_CELLS * WORLD_CELLS; i++) {
		const struct tb_sketch_place place = place_of(noises, axes, i % WORLD_CELLS, i / WORLD_CELLS);
		struct tb_sketched *const cell = &sketch->cells[i];
		*cell = kind->sketch(plan, place);
		cell->land = TB_MIN(cell->land, TB_BACKDROP_SIDES - 0.5f + place.edge -
		                                        0.25f * TB_MAX(place.broad + place.middling + 0.4f, 0) + 0.1f);
		cell->at = place.at;
		cell->edge = place.edge;
		if (place.edge > 0 && cell->land > 0 && cell->lake <= 0)
			sketch->ranked[sketch->dry_count++] = cell->ruggedness;
	}
	tb_scratch_rewind(&worker->scratch, mark);
	qsort(sketch->ranked, sketch->dry_count, sizeof *sketch->ranked, compare_descending);
	return TB_OK;
}
