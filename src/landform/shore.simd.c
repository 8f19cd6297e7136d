/*
 * shore.simd.c - the shore of the new land, which is where its ground crosses 0.
 *
 * Drowned valleys thus make its bays, and no river is ever cut off by an inlet. The distance from the shore at one
 * level shapes the beaches and cliffs of the next.
 */
#include "coast/beach.h"
#include "grid/distance.h"
#include "grid/extremes.h"
#include "landform/draft.h"
#include "landform/patch.h"

/* Noise in a level's cells, which moves a rocky shore by about a cell, and a sandy one by this fraction of that. */
static const struct tb_pattern fray_pattern = {TB_STAGE_SHORELINE, TB_NOISE_SIMPLEX, .wavelength = 4.5, .octaves = 1};
#define FRAY_CELLS 1.5f
#define IMPORT_FRAY_CELLS 1.1f /* less, to stay near the user's shore */
#define SANDY_FRAY 0.2f
#define SMOOTHED_CELL_M 300.0f /* waves smooth sand only in smaller cells */

/* Behind a beach the ground may rise at this slope, and soon ever more steeply. A level cuts at most so many cells
 * down. */
#define BACKSHORE_SLOPE 0.08f
#define BACKSHORE_M 130.0f
#define MOST_CUT_CELLS 0.6f
/* A cliff rises by this fraction of a cell at each level, and the ground behind it falls away over that distance. */
#define CLIFF_RISE 0.6f
#define HEADLAND_M 700.0f
#define HEADLAND_CELLS 25 /* if that is less */

#define HAIR_M 0.02f

TB_INLINE tb_vf shape_at(const struct tb_draft *draft, const struct tb_coast_recipe *keys,
                         const struct tb_coast_kind *kind, tb_vf noise, size_t x, size_t y)
{
	const float cell_m = draft->cell_m, reach_m = (float)tb_shore_reach_m(&draft->world->recipe);
	const tb_vf distance = vf_at(draft->shore, x, y), rock = vf_at(kind->rock, x, y),
		    beach_m = vf_at(kind->beach_m, x, y), slope = vf_at(draft->slope, x, y);
	const tb_vf sandy = (1 - rock) * TB_CLAMP(SMOOTHED_CELL_M / cell_m - 1, 0, 1);
	const float fray_cells = draft->world->terrain->land->follows ? IMPORT_FRAY_CELLS : FRAY_CELLS;
	tb_vf height = vf_at(draft->height, x, y);
	height += noise * vf_min(slope, vf_all(0.8f)) * vf_lerp(vf_all(1), vf_all(SANDY_FRAY), sandy) *
	          vf_ramp(vf_abs(distance), 4 * cell_m, 2 * cell_m) * (fray_cells * cell_m * (float)keys->roughness);

	const tb_vf behind_m = vf_max(distance - beach_m, vf_all(0));
	const tb_vf beach = beach_height(keys, distance, beach_m) +
	                    behind_m * (BACKSHORE_SLOPE + behind_m * (1 / BACKSHORE_M)) + HAIR_M;
	const tb_vf on_beach = sandy * vf_ramp(beach_m, 0, 0.5f * cell_m) * vf_ramp(distance, reach_m, 0.8f * reach_m);
	/* Waves both cut and fill a beach, out to the low-water line. */
	const tb_vf fill_m = vf_ramp(behind_m, cell_m, 0) * 0.05f * cell_m,
		    sloped = vf_select(distance > 0, beach, distance * 0.03f);
	const tb_vf moved = vf_min(vf_max(sloped - height, vf_all(-MOST_CUT_CELLS * cell_m)), fill_m);
	height += moved * on_beach * vf_ramp(distance, -3 * cell_m, -cell_m);

	/* The levels whose cells are smaller than a cliff each raise it by a step, and these add up to about its
	 * height. */
	const tb_vf cliff_m = vf_at(kind->cliff_m, x, y),
		    step_m = CLIFF_RISE * cell_m * vf_clamp(cliff_m * (1.6f / cell_m) - 0.7f, 0, 1);
	/* Erosion must let the face stand, and the water at its foot deepens so that the shore stays put. */
	const tb_vf face = step_m * (1 / cell_m) * vf_ramp(vf_abs(distance), 2.2f * cell_m, 1.2f * cell_m);
	vf_put(draft->slope, x, y, slope + 2 * face);
	vf_put(draft->bare, x, y, vf_max(vf_at(draft->bare, x, y), face * (1 / CLIFF_RISE)));
	return height +
	       step_m * vf_clamp(distance * (1 / cell_m), -0.5f, 1) * vf_ramp(distance, -3 * cell_m, -cell_m) *
	               vf_smoothstep(distance, TB_MIN(TB_MIN(HEADLAND_M, HEADLAND_CELLS * cell_m), reach_m), 0);
}

enum tb_status TB_KERNEL(tb_draft_shape_shore)(struct tb_draft *draft, struct tb_error *error)
{
	(void)error;
	if (!draft->shore.values)
		return TB_OK;
	const size_t mark = draft->worker->scratch.used;
	const struct tb_coast_recipe keys = beach_from_zero(&draft->world->recipe);
	const struct tb_coast_kind kind = TB_KERNEL(tb_coast_kind_compute)(draft->world, &draft->window, draft->worker);
	const struct tb_field noise =
		tb_level_compute_noise(draft->world, draft->region.level, fray_pattern, &draft->window, draft->worker);
	field_clamp(kind.beach_m, 0, tb_widest_beach_m(draft->world));
	for (size_t y = 0; y < noise.rows; y++)
		for (size_t x = 0; x < noise.cols; x += TB_LANES)
			vf_put(draft->height, x, y, shape_at(draft, &keys, &kind, vf_at(noise, x, y), x, y));
	tb_scratch_rewind(&draft->worker->scratch, mark);
	return TB_OK;
}

enum tb_status TB_KERNEL(tb_land_shore_fill)(const struct tb_world *world, struct tb_region region,
                                             struct tb_field *planes, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_region wide = tb_region_grown(region, TB_DISTANCE_HALO);
	const float cell_m = (float)tb_level_cell_m(world, region.level),
		    limit_m = tb_shore_limit_m(world, region.level);
	const float moves_m = TB_SHORE_MOVE_CELLS * cell_m, clear_m = moves_m + TB_DISTANCE_HALO * cell_m;
	struct tb_reading above = {&tb_pyramid_land_shore, 1, {{0}}},
			  land = {&tb_pyramid_land, 1u << TB_LAND_HEIGHT, {{0}}};
	struct tb_field distance;
	if (region.level > 0) {
		TB_TRY(tb_pyramid_read(world, &above, tb_region_parents(wide), worker, error));
		distance = TB_KERNEL(tb_upsample)(above.planes[0], &worker->scratch);
	} else {
		distance = tb_field_alloc_constant(&worker->scratch, wide.box.cols, wide.box.rows, 0);
	}
	/* Measuring changes no cell that is further from the old shore than the new one can be, and its reach. */
	const struct tb_extremes extremes = TB_KERNEL(tb_extremes_of_field)(distance, 0, 0);
	const struct tb_field edited = tb_patches_weigh(world, wide, region.level, &worker->scratch);
	if (edited.values || (extremes.lowest <= clear_m && extremes.highest >= -clear_m)) {
		TB_TRY(tb_pyramid_read(world, &land, wide, worker, error));
		const struct tb_field height = land.planes[TB_LAND_HEIGHT];
		for (size_t y = 0; y < height.rows; y++) {
			for (size_t x = 0; x < height.cols; x += TB_LANES) {
				/* Only an edit makes land far out at sea. */
				const tb_vi settled = (vf_abs(vf_at(distance, x, y)) > moves_m) &
				                      ((edited.values ? vf_at(edited, x, y) : vf_all(0)) <= 0);
				vf_put(height, x, y, vf_select(settled, vf_at(distance, x, y), vf_at(height, x, y)));
			}
		}
		distance = TB_KERNEL(tb_distance_compute)(height, distance, cell_m, &worker->scratch);
	}
	planes[TB_SHORE_DISTANCE] = tb_field_inner(distance, TB_DISTANCE_HALO);
	field_clamp(planes[TB_SHORE_DISTANCE], -limit_m, limit_m);
	return TB_OK;
}
