/* slope_law.h - how steeply eroded ground rises, and the geology that this follows from. */
#ifndef TB_EROSION_SLOPE_LAW_H
#define TB_EROSION_SLOPE_LAW_H

#include "coast/coast.h"

/* The geology of a region, which the macro grid resolves. It has level 0 only. */
enum {
	TB_GEOLOGY_UPLIFT,  /* 0 on a plain, 1 in the highest ranges */
	TB_GEOLOGY_PLATEAU, /* 1 where a hard cap makes tablelands and canyons */
	TB_GEOLOGY_CAP,     /* the height of that cap, in metres */
	TB_GEOLOGY_PLANES,
};
extern const struct tb_pyramid tb_pyramid_geology;
TB_KERNEL_DECLARE(tb_level_fill_fn, tb_geology_fill);

/*
 * The slope law. With A the area drained, the ground rises from a cell's receiver at a slope S:
 *
 *     1/S = P/k + 1/Smax + (P/k) R/A        P = 1000 m * (A / 1 km^2)^0.42
 *
 * The first term is the steady state of stream power erosion, with k as the steepness index. For that model in terrain
 * generation, see Cordonnier et al., "Large Scale Terrain Generation from Tectonic Uplift and Fluvial Erosion", 2016.
 * The second is the steepest hillside that stands, and the third rounds hilltops, where A is less than R. The exponent,
 * the concavity, measures 0.35 to 0.6 in real rivers; ours is low enough to give tall ranges that are finely cut.
 */
#define TB_CONCAVITY 0.42f
#define TB_POWER_LOG2 1.59f /* log2 of P for an area of 1 */

struct tb_slope_law {
	struct tb_field per_k, per_steepest, rounding_m2;
	struct tb_field highest_m; /* above this slopes nearly vanish */
	/* These three are absent far from any shore. */
	struct tb_field lowest_m, lift_m; /* ground away from rivers is raised to one, by the other from cell to cell */
	struct tb_field inland_cells;     /* how far from the shore; negative at sea */
};

/* Rivers that drain more get no gentler, so that the land keeps rising toward the heart of a range or a continent. */
#define TB_GREATEST_AREA_M2 3e8f

/* The fraction of a slope that is left above `highest_m`. */
#define TB_CAPPED_SLOPE 0.08f

/* The fraction of its area that a cell of coastal sea counts for, so that no river rises there. */
#define TB_SEA_AREA 0.01f

/* 1/Smax of coastal sea. */
#define TB_SEA_GENTLENESS 1e12f

/* No cell rises less above its receiver, so that water finds its way across coastal seas. */
static inline float tb_least_rise_m(float cell_m)
{
	const float slope = 2e-5f, longest_run_m = 4096;
	return slope * TB_MIN(cell_m, longest_run_m);
}

/* What the law of some cells depends on. At level 0, only the first two are set. */
struct tb_slope_law_inputs {
	struct tb_region region;
	struct tb_field distance; /* from the shore */
	struct tb_field height, floor, bank;
};

typedef enum tb_status tb_slope_law_fn(const struct tb_world *world, const struct tb_slope_law_inputs *inputs,
                                       struct tb_slope_law *law, struct tb_worker *worker, struct tb_error *error);
TB_KERNEL_DECLARE(tb_slope_law_fn, tb_slope_law_compute);

/* For slope_law.simd.c: bends an inland law to the shore, and sets its last three fields. */
typedef void tb_slope_law_coast_fn(const struct tb_world *world, const struct tb_slope_law_inputs *inputs,
                                   const struct tb_window *window, const struct tb_slope_law *law,
                                   struct tb_worker *worker);
TB_KERNEL_DECLARE(tb_slope_law_coast_fn, tb_slope_law_set_coast);

/* How strongly differences in the rock show, by --ruggedness: 1 by default. */
static inline float tb_rock_contrast(const struct tb_recipe *recipe)
{
	return 0.4f + 1.2f * (float)recipe->erosion.ruggedness;
}

#endif
