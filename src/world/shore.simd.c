/*
 * shore.simd.c - the levels of the shore pyramid.
 *
 * Each level interpolates the signed distance of the one above, adds noise of about a cell, and measures the distance
 * to the new zero line afresh. So the shore is as broken at 10 m as at 10 km, and beaches get a true distance to
 * work from. The stages are those of Charack (Bevilacqua and Pozzer): a broken line, beaches and archipelagos.
 */
#include "grid/distance.h"
#include "grid/field_vector.h"
#include "grid/survey.h"
#include "world/coast.h"

/* The noise that breaks the line, in a level's cells. TB_SURE_SEA_CELLS rests on its bound. */
#define WOBBLE_WAVELENGTH 3.1
#define WOBBLE_CELLS 1.9f
#define MOST_WOBBLE_CELLS 1.5f

/* Waves smooth a sandy shore at scales below this, and leave so much of its wobble. */
#define SMOOTHED_CELL_M 200.0f
#define SANDY_WOBBLE 0.5f

/* The shore's move, in macro cells, from the least granularity to the most. */
#define GRANULARITY_CELLS 1.5f

/* Archipelagos, in macro cells. They end well short of the open sea. */
#define ISLAND_WAVELENGTH 1.7
#define ISLAND_STEEPNESS 1.5f
#define OFFSHORE_CELLS 3.2f

/* Rocks that stand up to this many of a level's cells off a rocky shore. */
#define SKERRY_WAVELENGTH 2.3
#define SKERRY_CELLS 2.5f

struct level {
	const struct tb_world *world;
	int number;
	float cell_m, macro_m;
	struct tb_window window;
	struct tb_field archipelago, rock;
	struct tb_worker *worker;
};

static struct tb_field take_noise(const struct level *level, enum tb_stage stage, double wavelength_cells)
{
	struct tb_noise noise = tb_world_noise(level->world, stage, wavelength_cells * level->cell_m, 1);
	noise.seed = tb_seed_for(noise.seed, (uint64_t)level->number);
	noise.type = TB_NOISE_SIMPLEX;
	return tb_noise_take(&noise, &level->window, level->worker);
}

static struct tb_field measure(const struct level *level, struct tb_field line, struct tb_field far)
{
	return TB_KERNEL(tb_distance_take)(line, far, level->cell_m, &level->worker->scratch);
}

static struct tb_field break_line(const struct level *level, struct tb_field smooth)
{
	const struct tb_coast_recipe *const keys = &level->world->recipe.coast;
	const struct tb_field line = take_noise(level, TB_STAGE_SHORELINE, WOBBLE_WAVELENGTH);
	const struct tb_field skerries = take_noise(level, TB_STAGE_SKERRIES, SKERRY_WAVELENGTH);
	const float cell_m = level->cell_m, roughness = (float)keys->roughness;
	const float sandy = cell_m < SMOOTHED_CELL_M ? SANDY_WOBBLE : 1;
	const float rocks = level->number > TB_ISLAND_LEVEL ? TB_MIN(2 * (float)keys->island_density, 1) : 0;
	for (size_t y = 0; y < line.rows; y++) {
		for (size_t x = 0; x < line.cols; x += TB_LANES) {
			const tb_vf rock = vf_at(level->rock, x, y), from = vf_at(smooth, x, y);
			const tb_vf wobble = vf_at(line, x, y) * vf_lerp(vf_all(sandy), vf_all(1), rock) *
			                     (0.5f * WOBBLE_CELLS * roughness);
			const tb_vf broken = from + vf_clamp(wobble, -MOST_WOBBLE_CELLS, MOST_WOBBLE_CELLS) * cell_m;
			const tb_vf chance = rocks * rock * (0.6f + 0.4f * vf_at(level->archipelago, x, y)) *
			                     vf_ramp(from, -(SKERRY_CELLS + 1.5f) * cell_m, -SKERRY_CELLS * cell_m);
			const tb_vf skerry = (vf_at(skerries, x, y) - 1 + 0.4f * chance) * (2 * cell_m);
			vf_put(line, x, y, vf_select(chance > 0, vf_max(broken, skerry), broken));
		}
	}
	return measure(level, line, smooth);
}

/* The same islands at each level down to TB_ISLAND_LEVEL, with one more octave each time. */
static struct tb_field raise_islands(const struct level *level, struct tb_field mainland, struct tb_field offshore)
{
	struct tb_noise noise =
		tb_world_noise(level->world, TB_STAGE_ISLANDS, ISLAND_WAVELENGTH * level->macro_m, TB_ISLAND_LEVEL + 1);
	noise.persistence = 0.62;
	noise.finest_m = 1.5 * level->cell_m;
	const struct tb_field line = tb_noise_take(&noise, &level->window, level->worker);
	const float density = (float)level->world->recipe.coast.island_density, macro_m = level->macro_m;
	const float threshold = 0.36f - 0.44f * density;
	for (size_t y = 0; y < line.rows; y++) {
		for (size_t x = 0; x < line.cols; x += TB_LANES) {
			const tb_vf out = vf_at(offshore, x, y) * (-1 / macro_m);
			const tb_vf welcome = vf_smoothstep(vf_at(level->archipelago, x, y), 0, 0.7f) *
			                      vf_ramp(out, OFFSHORE_CELLS, OFFSHORE_CELLS - 1);
			const tb_vf island =
				(vf_at(line, x, y) - vf_lerp(vf_all(1), vf_all(threshold), welcome)) * ISLAND_STEEPNESS;
			const tb_vf main = vf_at(mainland, x, y);
			const tb_vf parted = vf_min(island * macro_m, -main - TB_STRAIT_CELLS * macro_m);
			vf_put(line, x, y, density > 0 ? vf_max(main, parted) : main);
		}
	}
	return measure(level, line, mainland);
}

static void limit(struct tb_field plane, float most)
{
	for (size_t y = 0; y < plane.rows; y++)
		for (size_t x = 0; x < plane.cols; x += TB_LANES)
			vf_put(plane, x, y, vf_clamp(vf_at(plane, x, y), -most, most));
}

static void shift(struct tb_field plane, float by)
{
	for (size_t y = 0; y < plane.rows; y++)
		for (size_t x = 0; x < plane.cols; x += TB_LANES)
			vf_put(plane, x, y, vf_at(plane, x, y) + by);
}

static enum tb_status fill_top(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                               struct tb_worker *worker, struct tb_error *error)
{
	struct tb_reading macro = {&tb_pyramid_macro, 1u << TB_MACRO_ALTITUDE, {{0}}};
	TB_TRY(tb_pyramid_read(world, &macro, tb_region_grown(region, TB_DISTANCE_BORDER), worker, error));
	const struct tb_field altitude = macro.planes[TB_MACRO_ALTITUDE];
	const struct tb_field none = tb_field_take(&worker->scratch, altitude.cols, altitude.rows);
	tb_field_clear(none);
	const struct tb_field distance =
		TB_KERNEL(tb_distance_take)(altitude, none, (float)tb_level_cell_m(world, 0), &worker->scratch);
	planes[TB_SHORE_DISTANCE] = planes[TB_SHORE_MAINLAND] = tb_field_inner(distance, TB_DISTANCE_BORDER);
	return TB_OK;
}

/* Measuring again changes nothing if every cell is further from the shore than the noise and the reach together. */
static bool is_far_from_shore(struct tb_field distance, float cell_m)
{
	const struct tb_survey survey = TB_KERNEL(tb_survey_field)(distance, 0, 0);
	const float clear_m = (TB_DISTANCE_REACH + SKERRY_CELLS + 2.5f) * cell_m;
	return survey.lowest > clear_m || survey.highest < -clear_m;
}

enum tb_status TB_KERNEL(tb_shore_fill)(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                                        struct tb_worker *worker, struct tb_error *error)
{
	if (region.level == 0)
		return fill_top(world, region, planes, worker, error);

	/* Where islands rise, the mainland is measured first and then all land. */
	const bool islands = region.level <= TB_ISLAND_LEVEL;
	const size_t border = islands ? 2 * TB_DISTANCE_BORDER : TB_DISTANCE_BORDER;
	const struct tb_region wide = tb_region_grown(region, border);
	const size_t source = islands ? TB_SHORE_MAINLAND : TB_SHORE_DISTANCE;
	struct tb_reading parents = {&tb_pyramid_shore, 1u << source, {{0}}};
	TB_TRY(tb_pyramid_read(world, &parents, tb_region_parents(wide), worker, error));
	struct level level = {world, region.level, (float)tb_level_cell_m(world, region.level),
	                      (float)tb_level_cell_m(world, 0), .worker = worker};
	struct tb_field distance = TB_KERNEL(tb_upsample)(parents.planes[source], &worker->scratch), mainland = {0};

	if (islands || !is_far_from_shore(distance, level.cell_m)) {
		level.window = tb_region_window(world, wide, &worker->scratch);
		struct tb_reading macro = {&tb_pyramid_macro, 1u << TB_MACRO_ARCHIPELAGO, {{0}}};
		struct tb_reading top = {&tb_pyramid_shore, 1u << TB_SHORE_MAINLAND, {{0}}};
		TB_TRY(tb_pyramid_sample(world, &macro, 0, TB_SPLINE_SMOOTH, &level.window, worker, error));
		if (islands)
			TB_TRY(tb_pyramid_sample(world, &top, 0, TB_SPLINE_SMOOTH, &level.window, worker, error));
		level.archipelago = macro.planes[TB_MACRO_ARCHIPELAGO];
		level.rock = TB_KERNEL(tb_coast_kind_take)(world, &level.window, worker).rock;
		if (region.level == 1)
			shift(distance,
			      ((float)world->recipe.coast.granularity - 0.5f) * GRANULARITY_CELLS * level.macro_m);
		distance = break_line(&level, distance);
		if (islands) {
			mainland = distance;
			distance = raise_islands(&level, mainland, top.planes[TB_SHORE_MAINLAND]);
		}
	}
	/* Level values take no room in the cache. */
	const float reach_m = TB_MAX((float)tb_shore_reach_m(&world->recipe), (TB_DISTANCE_REACH + 6) * level.cell_m);
	limit(distance, reach_m);
	planes[TB_SHORE_DISTANCE] = tb_field_inner(distance, border);
	planes[TB_SHORE_MAINLAND] = tb_field_inner(mainland, border);
	return TB_OK;
}
