/* slope_law.simd.c - the slope law of each cell, from the geology, the rock and the valley floors. */
#include "erosion/slope_law.h"

#include "base/vector_math.h"
#include "grid/extremes.h"
#include "grid/field_vector.h"

#include <float.h>

/* The vigour: a noise that varies the uplift from one massif to the next. */
static const struct tb_pattern vigour_pattern = {TB_STAGE_VIGOUR, TB_NOISE_PERLIN, .wavelength = 14000, .octaves = 3,
                                                 .persistence = 0.6};
/* Bodies of hard rock, from a whole mountain down to a crag. */
static const struct tb_pattern hardness_pattern = {TB_STAGE_HARDNESS, TB_NOISE_PERLIN,     .wavelength = 2600,
                                                   .octaves = 5,      .persistence = 0.66, .lacunarity = 2.9};
/* Where higher beds are left on a tableland. */
static const struct tb_pattern remnant_pattern = {TB_STAGE_MESAS, TB_NOISE_PERLIN, .wavelength = 6000, .octaves = 4};
/* Octaves shorter than this many cells would only alias. */
#define FINEST_CELLS 1.5

/* log2 of k, the steepness index: on a plain, what the highest range adds, and what a vigour of 1 adds. */
#define PLAIN_K_LOG2 2.15f
#define RANGE_K_LOG2 6.45f
#define VIGOUR_K_LOG2 1.6f
#define USUAL_MOUNTAIN_M 4800 /* the mountain height that those give */
/* k grows faster at low uplift, by this fraction, so that there are hills between the plains and the ranges. */
#define HILL_BOOST 0.45f
/* In the ranges hard rock withstands streams too, and is left standing as horns above the crests. */
#define HORN_K_LOG2 5.0f

/* Smax on a plain. It is twice that in the ranges. */
#define STEEPEST 0.61f
/* What the hardness adds to log2 of Smax. CRAGGY_FRACTION of that applies only in ranges and tablelands. */
#define HARDNESS_LOG2 3.6f
#define CRAGGY_FRACTION 0.7f
/* What else adds to it: rock beds (ledges in ranges, stairs in canyons), a tableland's caprock, and --ruggedness. */
#define RANGE_BEDS_LOG2 0.22f
#define CANYON_BEDS_LOG2 1.2f
#define CAP_LOG2 0.5f
#define RUGGED_LOG2 1.4f
/* Outside tablelands, the vigour folds the beds up and down by this. */
#define FOLD_M 260
/* Larger cells than these cannot show the beds. */
#define THICK_BED_CELL_M 100
#define THIN_BED_CELL_M 24
#define BED_UNEVENNESS 0.3f /* turns of the thin beds that the thick ones add */

/*
 * Small cells drain small areas, where the law is steep, so each level would lift the land above the last. To keep the
 * mean height, log2 of the slope falls by EASING_LOG2 for each halving of the cells below EASED_CELL_M.
 */
#define EASED_CELL_M 260
#define EASING_LOG2 0.12f
#define MOST_EASING_LOG2 0.47f

/* The square root of R: large on a plain, for broad domes. Uplift, hard rock and --ruggedness shrink it to a crest. */
#define PLAIN_ROUNDING_M 170.0f
#define RANGE_ROUNDING_LOG2 5.5f
#define HARD_SHARPENING 0.8f
#define RUGGED_ROUNDING_LOG2 4

/* The ceiling, in mountain heights. It keeps summits within the range of heights, and few come near it. */
#define CEILING_FRACTION 1.18f
/* The vigour tilts a tableland's caprock by this fraction of its height, and cuts bays into its rim. */
#define CAP_TILT 0.12f
#define RIM_FRAY 6
/* The height of a mesa, as a fraction of the mountain height. */
#define MESA_FRACTION 0.016f

/* A floor is level enough to build on, and still sheds its water toward the river. */
#define FLOOR_SLOPE 0.035f
#define WATER_SLOPE 0.001f

struct terms {
	struct tb_reading geology;
	struct tb_field vigour, hardness, remnant;
	bool has_tables; /* without them, there is neither a remnant nor a cap */
};

/* The recipe, as it bears on one level. */
struct keys {
	float cell_m, top_m, rugged, contrast, easing_log2;
};

/* The terms at one vector of cells. */
struct rock {
	tb_vf uplift, table, vigour, hardness;
};

static enum tb_status compute_terms(const struct tb_world *world, struct tb_region region,
                                    const struct tb_window *window, struct terms *terms, struct tb_worker *worker,
                                    struct tb_error *error)
{
	terms->geology = (struct tb_reading){&tb_pyramid_geology, TB_PLANES_BEFORE(TB_GEOLOGY_CAP), {{0}}};
	TB_TRY(tb_pyramid_sample(world, &terms->geology, 0, TB_SPLINE_SMOOTH, window, worker, error));
	const double finest_m = FINEST_CELLS * tb_level_cell_m(world, region.level);
	terms->vigour = tb_pattern_compute(world, vigour_pattern, finest_m, window, worker);
	terms->hardness = tb_pattern_compute(world, hardness_pattern, finest_m, window, worker);
	const struct tb_field tables = terms->geology.planes[TB_GEOLOGY_PLATEAU];
	terms->has_tables = tables.values[0] > 0 || !tb_field_is_uniform(tables);
	if (!terms->has_tables)
		return TB_OK;
	terms->remnant = tb_pattern_compute(world, remnant_pattern, finest_m, window, worker);
	terms->geology.wanted = 1u << TB_GEOLOGY_CAP;
	return tb_pyramid_sample(world, &terms->geology, 0, TB_SPLINE_SMOOTH, window, worker, error);
}

TB_INLINE struct rock rock_at(const struct terms *terms, size_t x, size_t y)
{
	const tb_vf vigour = vf_at(terms->vigour, x, y), table = vf_at(terms->geology.planes[TB_GEOLOGY_PLATEAU], x, y);
	/* Unfrayed, the rim would be one straight scarp. 0 and 1 stay as they are. */
	const tb_vf frayed =
		terms->has_tables ? vf_clamp(table + RIM_FRAY * table * (1 - table) * vigour, 0, 1) : vf_all(0);
	return (struct rock){vf_at(terms->geology.planes[TB_GEOLOGY_UPLIFT], x, y), frayed, vigour,
	                     vf_at(terms->hardness, x, y)};
}

TB_INLINE tb_vf per_k_of(struct keys keys, struct rock rock)
{
	const tb_vf lift = rock.uplift * (1 + HILL_BOOST - HILL_BOOST * rock.uplift);
	const tb_vf k_log2 = PLAIN_K_LOG2 + RANGE_K_LOG2 * lift + VIGOUR_K_LOG2 * rock.vigour +
	                     HORN_K_LOG2 * keys.rugged * rock.hardness * rock.uplift * rock.uplift;
	return vf_exp2(keys.easing_log2 - k_log2) * (USUAL_MOUNTAIN_M / keys.top_m);
}

/*
 * One row of the beds, from -1 in soft ones to 1 in hard ones. Each sine is a long chain of steps. In loops of their
 * own, the CPU overlaps those of many vectors.
 */
TB_INLINE void find_beds(struct keys keys, const struct terms *terms, struct tb_field heights, size_t y, float *beds)
{
	float unfolded_m[TB_WINDOW_MAX_COLS + TB_MAX_LANES];
	for (size_t x = 0; x < heights.cols; x += TB_LANES) {
		const struct rock rock = rock_at(terms, x, y);
		vf_store(unfolded_m + x, vf_at(heights, x, y) + FOLD_M * rock.vigour * (1 - rock.table));
	}
	for (size_t x = 0; x < heights.cols; x += TB_LANES)
		vf_store(beds + x, vf_sin_turns(vf_load(unfolded_m + x) * (1 / TB_THICK_BED_M)));
	const float thin_weight = keys.cell_m < THIN_BED_CELL_M ? 0.5f : 0;
	for (size_t x = 0; x < heights.cols; x += TB_LANES) {
		const tb_vf thick = vf_load(beds + x);
		const tb_vf thin = vf_sin_turns(vf_load(unfolded_m + x) * (1 / TB_THIN_BED_M) + BED_UNEVENNESS * thick);
		vf_store(beds + x, 0.5f * thick + thin_weight * thin);
	}
}

TB_INLINE tb_vf per_steepest_of(struct keys keys, struct rock rock, tb_vf beds)
{
	const tb_vf craggy = vf_max(rock.uplift * rock.uplift, rock.table);
	const tb_vf resistance = (1 - CRAGGY_FRACTION + CRAGGY_FRACTION * craggy) * HARDNESS_LOG2 * rock.hardness +
	                         beds * (RANGE_BEDS_LOG2 * craggy + CANYON_BEDS_LOG2 * rock.table) +
	                         CAP_LOG2 * rock.table;
	return vf_exp2(keys.easing_log2 - (resistance * keys.contrast + RUGGED_LOG2 * (keys.rugged - 0.5f))) /
	       (STEEPEST * (1 + rock.uplift));
}

/* Adds what valley floors and wide rivers add to a row of 1/Smax. A floor's edge is soft, and a river's is a cell wide.
 */
TB_INLINE void flatten(const struct tb_slope_law_inputs *inputs, struct tb_field per_steepest, size_t y, float cell_m)
{
	for (size_t x = 0; x < per_steepest.cols; x += TB_LANES) {
		const tb_vf floor_m = vf_at(inputs->floor, x, y), bank_m = vf_at(inputs->bank, x, y);
		if (!vi_any(vf_max(floor_m, bank_m) > -0.5f * cell_m))
			continue;
		const tb_vf inside = vf_ramp(floor_m, -0.5f * cell_m, 1.5f * cell_m);
		const tb_vf water = vf_ramp(bank_m, -0.5f * cell_m, 0.5f * cell_m);
		vf_put(per_steepest, x, y,
		       vf_at(per_steepest, x, y) + (inside * inside * (1 / FLOOR_SLOPE) + water * (1 / WATER_SLOPE)));
	}
}

TB_INLINE tb_vf rounding_m2_of(struct keys keys, struct rock rock)
{
	const tb_vf worn_log2 =
		-RANGE_ROUNDING_LOG2 * vf_max(rock.uplift, rock.table) * (1 + HARD_SHARPENING * rock.hardness);
	const tb_vf round_m = PLAIN_ROUNDING_M * vf_exp2(worn_log2 + RUGGED_ROUNDING_LOG2 * (0.5f - keys.rugged));
	return round_m * round_m;
}

/* The top of a tableland swells a little, and bears the remnants of two higher beds. In steps of MESA_FRACTION. */
TB_INLINE tb_vf mesas(tb_vf remnant, tb_vf hardness)
{
	const float fray = 0.2f, swell = 0.35f;
	const tb_vf frayed = remnant + fray * hardness;
	const tb_vf lower = vf_ramp(frayed, 0.03f, 0.05f), upper = vf_ramp(frayed, 0.25f, 0.27f);
	return lower + upper + swell * hardness;
}

TB_INLINE tb_vf highest_m_of(struct keys keys, struct rock rock, tb_vf cap_m, tb_vf remnant)
{
	const tb_vf top_m =
		cap_m * (1 + CAP_TILT * rock.vigour) + keys.top_m * MESA_FRACTION * mesas(remnant, rock.hardness);
	const tb_vf soft = 1 - rock.table;
	return vf_lerp(vf_all(CEILING_FRACTION * keys.top_m), top_m, 1 - soft * soft);
}

/* The law overwrites the fields of its terms, which are already in the CPU's cache. */
static struct tb_slope_law make_inland(const struct tb_world *world, const struct tb_slope_law_inputs inputs,
                                       const struct terms terms, struct tb_scratch *scratch)
{
	const float cell_m = (float)tb_level_cell_m(world, inputs.region.level);
	const struct keys keys = {
		.cell_m = cell_m,
		.top_m = (float)world->recipe.mountain_height_m,
		.rugged = (float)world->recipe.erosion.ruggedness,
		.contrast = tb_rock_contrast(&world->recipe),
		.easing_log2 = TB_CLAMP(EASING_LOG2 * tb_rough_log2(EASED_CELL_M / cell_m), 0, MOST_EASING_LOG2),
	};
	const struct tb_field caps = terms.geology.planes[TB_GEOLOGY_CAP];
	const size_t cols = terms.vigour.cols, rows = terms.vigour.rows;
	const struct tb_slope_law law = {
		terms.geology.planes[TB_GEOLOGY_UPLIFT], terms.hardness, terms.vigour,
		.highest_m = terms.has_tables
	                             ? caps
	                             : tb_field_alloc_constant(scratch, cols, rows, CEILING_FRACTION * keys.top_m)};
	const bool refining = inputs.region.level > 0;
	const struct tb_field beds = tb_field_alloc_constant(scratch, cols, 1, 0);
	for (size_t y = 0; y < law.per_k.rows; y++) {
		if (refining && cell_m < THICK_BED_CELL_M)
			find_beds(keys, &terms, inputs.height, y, beds.values);
		for (size_t x = 0; x < law.per_k.cols; x += TB_LANES) {
			const struct rock rock = rock_at(&terms, x, y);
			vf_put(law.per_k, x, y, per_k_of(keys, rock));
			vf_put(law.per_steepest, x, y, per_steepest_of(keys, rock, vf_at(beds, x, 0)));
			vf_put(law.rounding_m2, x, y, rounding_m2_of(keys, rock));
			if (terms.has_tables)
				vf_put(law.highest_m, x, y,
				       highest_m_of(keys, rock, vf_at(caps, x, y), vf_at(terms.remnant, x, y)));
		}
		if (refining)
			flatten(&inputs, law.per_steepest, y, cell_m);
	}
	return law;
}

/* The macro grid knows land from sea and no more, so that the coast keys leave its rivers alone. */
static void set_macro_sea(const struct tb_slope_law_inputs *inputs, const struct tb_slope_law *law)
{
	for (size_t y = 0; y < law->per_k.rows; y++)
		for (size_t x = 0; x < law->per_k.cols; x += TB_LANES)
			vf_put(law->per_steepest, x, y,
			       vf_select(vf_at(inputs->distance, x, y) > 0, vf_at(law->per_steepest, x, y),
			                 vf_all(TB_SEA_GENTLENESS)));
}

enum tb_status TB_KERNEL(tb_slope_law_compute)(const struct tb_world *world, const struct tb_slope_law_inputs *inputs,
                                               struct tb_slope_law *law, struct tb_worker *worker,
                                               struct tb_error *error)
{
	struct tb_scratch *const scratch = &worker->scratch;
	const struct tb_window window = tb_region_window(world, inputs->region, scratch);
	struct terms terms = {0};
	TB_TRY(compute_terms(world, inputs->region, &window, &terms, worker, error));
	*law = make_inland(world, *inputs, terms, scratch);
	if (inputs->region.level == 0) {
		set_macro_sea(inputs, law);
	} else if (TB_KERNEL(tb_extremes_of_field)(inputs->distance, 0, 0).lowest < tb_shore_reach_m(&world->recipe)) {
		if (!terms.has_tables)
			law->highest_m = tb_field_alloc_all(scratch, &window, law->highest_m.values[0]);
		law->lowest_m = terms.geology.planes[TB_GEOLOGY_PLATEAU];
		law->lift_m = tb_field_alloc(scratch, window.cols, window.rows);
		law->inland_cells = tb_field_alloc(scratch, window.cols, window.rows);
		TB_KERNEL(tb_slope_law_set_coast)(world, inputs, &window, law, worker);
	}
	return TB_OK;
}
