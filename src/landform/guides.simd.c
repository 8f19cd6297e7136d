/* guides.simd.c - guides of a planet: its archipelagos, its tablelands, and the parallel ridges of its fold belts. */
#include "coast/coast.h"
#include "erosion/drainage.h"
#include "grid/field_vector.h"
#include "landform/land.h"
#include "landform/rock.h"

/* Land that only the coast's own pyramid has rises at this many times the country's slope. */
#define ISLAND_STEEPNESS 1.6f
#define ISLAND_SHELF 0.3f /* of that slope, under water */

/* Down to cells of this size, tablelands regain this fraction of what they lost, but low coasts at most so many times
 * their height. */
#define LAST_TABLE_CELL_M 200
#define RESTORED 0.9f
#define MOST_TABLE_GAIN 3
#define TABLE_RETREAT 0.5f
/* Down to these, each level goes this fraction of the way to a stair of cliffs and benches. */
#define LAST_STAIR_CELL_M 25
#define LAST_STAIR_LEVEL 4 /* on a map */
#define MOST_PLANED 0.06f  /* of the caprock's height, at each of those */
#define STAIR_GAIN 0.55f

/* As fractions of the mountain height: where summits begin to wear, and the most that they can stand above that. */
#define WORN_FROM 0.6f
#define WORN_SPAN 1.3f

/* A ridge for each so many metres of the pile of beds. They are raised at the levels that have these cells to one. */
#define RIDGE_PILE_M 1150.0f
#define FIRST_RIDGE_CELLS 2.5f
#define LAST_RIDGE_CELLS 22.0f
#define RIDGE_SLOPE 0.15f /* the height that they gain in all, over their spacing */
#define WIDEST_RIDGE_M 14000.0f

enum tb_status TB_KERNEL(tb_guide_islands)(const struct tb_world *world, struct tb_region region,
                                           struct tb_field height, struct tb_worker *worker, struct tb_error *error)
{
	if (region.level < 1 || region.level > TB_ISLAND_LEVEL)
		return TB_OK;
	struct tb_reading shore = {&tb_pyramid_shore, TB_PLANES_BEFORE(TB_SHORE_PLANES), {{0}}};
	struct tb_reading country = {&tb_pyramid_country, 1u << TB_COUNTRY_VIGOUR, {{0}}};
	TB_TRY(tb_pyramid_read(world, &shore, region, worker, error));
	TB_TRY(tb_pyramid_read(world, &country, region, worker, error));
	const float cell_m = (float)tb_level_cell_m(world, region.level);
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf inland_m = vf_at(shore.planes[TB_SHORE_DISTANCE], x, y), was = vf_at(height, x, y);
			const tb_vf island =
				inland_m * vf_at(country.planes[TB_COUNTRY_VIGOUR], x, y) * ISLAND_STEEPNESS;
			const tb_vi apart = (inland_m > vf_at(shore.planes[TB_SHORE_MAINLAND], x, y) + 0.1f * cell_m) &
			                    (inland_m > -2 * cell_m);
			vf_put(height, x, y, vf_select(apart, vf_max(was, vf_max(island, ISLAND_SHELF * island)), was));
		}
	}
	return TB_OK;
}

/* How far a height is below the next bench, as fractions of the caprock's. It is 0 at the foot of each of three cliffs.
 */
TB_INLINE tb_vf below_bench(tb_vf up)
{
	const tb_vf to_top = vf_select(up > 0.8f, 1 - up, vf_select(up > 0.53f, 0.8f - up, 0.53f - up));
	const tb_vf from_foot = vf_select(up > 0.8f, up - 0.8f, vf_select(up > 0.53f, up - 0.53f, up - 0.27f));
	return vf_max(vf_min(2.2f * from_foot, 0.7f * to_top), vf_all(0));
}

/*
 * Coarse cells can only show a canyon as a broad valley. So each level gets its caprock back, and the rivers, whose
 * beds stay where they are, cut through it anew. Nothing is lowered, as that would leave streams on embankments.
 */
enum tb_status TB_KERNEL(tb_guide_tables)(const struct tb_world *world, struct tb_region region, struct tb_field height,
                                          struct tb_worker *worker, struct tb_error *error)
{
	const float cell_m = (float)tb_level_cell_m(world, region.level),
		    restored = cell_m > LAST_TABLE_CELL_M && !world->tract ? RESTORED : 0;
	if (world->tract ? region.level > LAST_STAIR_LEVEL : cell_m < LAST_STAIR_CELL_M)
		return TB_OK;
	const struct tb_window window = tb_region_window(world, region, &worker->scratch);
	struct tb_reading geology = {
		world->terrain->land->geology, 1u << TB_GEOLOGY_PLATEAU | 1u << TB_GEOLOGY_CAP, {{0}}};
	TB_TRY(tb_pyramid_sample(world, &geology, 0, TB_SPLINE_SMOOTH, &window, worker, error));
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf cap = vf_at(geology.planes[TB_GEOLOGY_CAP], x, y);
			/* On a map, what erosion has raised above the caprock is planed off. Mesas stand higher. */
			const tb_vf was = world->tract ? vf_at(height, x, y) -
			                                         vf_min(vf_max(vf_at(height, x, y) - cap, vf_all(0)),
			                                                MOST_PLANED * cap)
			                               : vf_at(height, x, y);
			const tb_vf lost = vf_clamp(vf_min(cap - was, MOST_TABLE_GAIN * was), 0, 1e9f);
			/* What is left of the caprock's edge stands as mesas. */
			const tb_vf capped = vf_smoothstep(vf_at(geology.planes[TB_GEOLOGY_PLATEAU], x, y) -
			                                           TABLE_RETREAT * lost / (cap + 1),
			                                   0.25f, 0.5f);
			const tb_vf raised =
				was + restored * lost * capped * (cell_m > 4 * LAST_TABLE_CELL_M ? 1 : 0.55f);
			const tb_vf stepped = raised + cap * below_bench(raised / (cap + 1e-3f));
			vf_put(height, x, y,
			       vf_lerp(raised, stepped,
			               STAIR_GAIN *
			                       vf_ramp(vf_at(geology.planes[TB_GEOLOGY_PLATEAU], x, y), 0.3f, 0.6f)));
		}
	}
	return TB_OK;
}

/* Each level sharpens the summits and so raises them. This wears the very highest down again, to stay within range. */
enum tb_status TB_KERNEL(tb_guide_summits)(const struct tb_world *world, struct tb_region region,
                                           struct tb_field height, struct tb_worker *worker, struct tb_error *error)
{
	(void)worker;
	(void)error;
	const float top_m = (float)world->recipe.mountain_height_m;
	for (size_t y = 0; tb_level_cell_m(world, region.level) > 0.03f * top_m && y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf over = vf_max(vf_at(height, x, y) - WORN_FROM * top_m, vf_all(0));
			vf_put(height, x, y, vf_at(height, x, y) - over * over / (over + WORN_SPAN * top_m));
		}
	}
	return TB_OK;
}

/* A hard bed that dips stands out as a ridge: a long slope up its back, and a short scarp. */
TB_INLINE tb_vf ridge_at(tb_vf beds, uint32_t seed)
{
	const tb_vi bed = vi_floor(beds);
	const tb_vf up = beds - vf_from_int(bed), chance = lattice_value((tb_vu)bed * TB_COLUMN_STEP, vu_all(seed));
	const tb_vf crest = 0.36f + 0.1f * chance;
	return vf_max(1 - vf_max((crest - up) / (0.8f * crest), (up - crest) / (0.75f - 0.75f * crest)), vf_all(0)) *
	       (0.8f + 0.35f * chance);
}

enum tb_status TB_KERNEL(tb_guide_folds)(const struct tb_world *world, struct tb_region region, struct tb_field height,
                                         struct tb_worker *worker, struct tb_error *error)
{
	const float cell_m = (float)tb_level_cell_m(world, region.level);
	if (region.level == 0 || cell_m < 200 || cell_m > WIDEST_RIDGE_M / FIRST_RIDGE_CELLS)
		return TB_OK;
	struct tb_reading country = {&tb_pyramid_country, 1u << TB_COUNTRY_DATUM, {{0}}};
	TB_TRY(tb_pyramid_read(world, &country, tb_region_grown(region, 1), worker, error));
	const struct tb_field datum = tb_field_inner(country.planes[TB_COUNTRY_DATUM], 1);
	const uint32_t seed = (uint32_t)tb_stage_seed(&world->recipe, TB_STAGE_FOLDS);
	const float scale = TB_MIN((float)world->recipe.mountain_height_m / 4800, 1.5f);
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf cells = RIDGE_PILE_M / (vf_gradient_at(datum, x, y) + 1e-3f),
				    was = vf_at(height, x, y);
			/* The three or so levels that act on a ridge each add a third of it. */
			const tb_vf weight = vf_ramp(cells, FIRST_RIDGE_CELLS, 2 * FIRST_RIDGE_CELLS) *
			                     vf_ramp(cells, LAST_RIDGE_CELLS, LAST_RIDGE_CELLS / 2) *
			                     vf_ramp(cells * cell_m, WIDEST_RIDGE_M, WIDEST_RIDGE_M / 2) *
			                     vf_ramp(was, 0, 40);
			const tb_vf ridge = ridge_at(vf_at(datum, x, y) * (1 / RIDGE_PILE_M), seed);
			vf_put(height, x, y,
			       was + ridge * weight * vf_min(cells * cell_m, vf_all(WIDEST_RIDGE_M / 2)) *
			                       (scale * RIDGE_SLOPE / 2));
		}
	}
	return TB_OK;
}
