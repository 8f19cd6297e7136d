/* relief.simd.c - what a level adds before it is eroded: unevenness, crags, ledges and terraces. */
#include "landform/hardness.h"
#include "landform/scars.h"

/* In a level's cells. */
static const struct tb_pattern uneven_pattern = {TB_STAGE_RELIEF, TB_NOISE_SIMPLEX, .wavelength = 8, .octaves = 2,
                                                 .persistence = 0.45};
static const struct tb_pattern sway_pattern = {TB_STAGE_SWAY, TB_NOISE_SIMPLEX, .wavelength = 13, .octaves = 1};
static const struct tb_pattern patch_pattern = {TB_STAGE_OUTCROPS, TB_NOISE_SIMPLEX, .wavelength = 22, .octaves = 1};
static const struct tb_pattern stretch_pattern = {TB_STAGE_YOUTH, TB_NOISE_SIMPLEX, .wavelength = 70, .octaves = 1};

/* Heights, as fractions of the rise across a cell: of the unevenness that seeds gullies, and of crags. */
#define UNEVENNESS 0.55f
#define CRAGS 0.2f

/* Seen from near, hillsides are so many times as steep as their country, but never reach that slope. */
#define HILLSIDE_GAIN 4.2f
#define STEEPEST_HILLSIDE 1.1f
/* The doublings of the area at a gully's head, for a slope of 1. Slides keep steep ground plain. */
#define STEEP_SOIL_LOG2 3
/* Ground that ice has scoured has hummocks as if it had this much more slope. */
#define SCOURED_SLOPE 0.1f
/* The noise moves the ground sideways by up to about this many cells, so that no crest runs along the grid. */
#define SWAY_CELLS 0.9f

/* Beds come in sets, each this many times as thick as the last. A level shapes the three that its cells can show. */
#define THINNEST_BED_M 1.5f
#define BED_RATIO 3.1f
#define BED_SETS 3
#define LEDGES 0.7f

/* Noise moves the shore of a lake by up to about so many cells. */
#define LAKE_FRAY_CELLS 1.7f

/* Each level lets streams cut this fraction of a cell into the land, up to about that many metres. */
#define INCISION 0.3f
#define MOST_INCISION_M 7.0f
/* An old surface gets all of that, and in some stretches other land gets this much. A tract keeps its open ground. */
#define RENEWED 0.85f
#define TRACT_RENEWED 0.35f
#define RISER_AT 0.03f /* of the way in from a floor's edge */

/* So many cells' worth stays in the first cache. */
#define RUN_VECTORS (96 / TB_LANES)

TB_INLINE tb_vf country_at(const struct tb_draft *draft, size_t plane, const struct cells *c)
{
	return vf_at(draft->country.planes[plane], c->x, c->y);
}

static struct scale scale_of(const struct tb_draft *draft)
{
	const struct tb_recipe *const recipe = &draft->world->recipe;
	const float cell_m = draft->cell_m, fine = tb_level_ramp(cell_m, 200, 50);
	const uint32_t seed =
		(uint32_t)tb_seed_for(tb_stage_seed(recipe, TB_STAGE_JOINTS), (uint64_t)draft->region.level);
	struct scale scale = {
		.cell_m = cell_m,
		.cell_log2 = tb_rough_log2(cell_m * cell_m),
		.fine = fine,
		.regional = tb_level_ramp(cell_m, 100, 200),
		.resolved = TB_CLAMP(1.2f * tb_rough_log2(2048 / cell_m), 1, HILLSIDE_GAIN),
		.stature = tb_land_stature(recipe),
		.broken = tb_level_ramp(cell_m, 80, 14),
		.renewed = (draft->world->tract ? TRACT_RENEWED : RENEWED) * tb_level_ramp(cell_m, 2, 6),
		.faulted = tb_level_ramp(cell_m, 10, 16) * tb_land_stature(recipe),
		.slumped = tb_level_ramp(cell_m, 8, 24) * tb_level_ramp(cell_m, 90, 45),
		.gorged = tb_level_ramp(cell_m, 3, 6) * tb_level_ramp(cell_m, 32, 12),
		.sharpened = tb_level_ramp(cell_m, 4, 16),
		.across_faults = tb_heading(tb_chance(seed, 0), tb_chance(seed, 1)),
		.thinnest_m = THINNEST_BED_M,
		.joint_seed = seed,
		.bed_seed = (uint32_t)tb_stage_seed(recipe, TB_STAGE_BEDDING),
		.frame = frame_of(draft->world, &draft->window, TB_MAX(30000, 500 * cell_m), &draft->worker->scratch)};
	for (; scale.thinnest_m < 0.5f * cell_m; scale.bed_seed++)
		scale.thinnest_m *= BED_RATIO;
	return scale;
}

/* The ground a little to one side, by the quadratic through the nine cells around. */
TB_INLINE tb_vf swayed(const struct cells *c, tb_vf lowland)
{
	const struct shape s = c->shape;
	const tb_vf cells = SWAY_CELLS * (0.22f + 0.78f * c->thin), dx = cells * c->sway,
		    dy = cells * (c->patch + 0.3f * c->uneven);
	/* Smoothing along the contours keeps a bluff steep, and takes the steps of the grid out of its line. */
	const tb_vf contour_bend =
		(s.across * s.south * s.south - 2 * s.twist * s.east * s.south + s.along * s.east * s.east) /
		(s.rise * s.rise + 1e-12f);
	return s.here + 0.45f * contour_bend * lowland +
	       (dx * (s.east + 0.5f * dx * s.across + dy * s.twist) + dy * (s.south + 0.5f * dy * s.along));
}

/* The mean of the eight cells around. */
TB_INLINE tb_vf blurred(struct tb_field height, size_t x, size_t y)
{
	const float *const at = tb_field_row(height, y) + x, *const north = at - height.stride,
			   *const south = at + height.stride;
	return 0.125f * (((vf_load(north - 1) + vf_load(north + 1)) + (vf_load(south - 1) + vf_load(south + 1))) +
	                 ((vf_load(at - 1) + vf_load(at + 1)) + (vf_load(north) + vf_load(south))));
}

/* Rock comes through where it is steep or juts out, and leaves smooth scree below. What was bare mostly stays so. */
TB_INLINE tb_vf bareness(const struct tb_draft *draft, const struct scale *scale, const struct cells *c)
{
	const tb_vf exposure = 0.5f * (c->slope + c->shape.rise * (1 / scale->cell_m)) +
	                       c->rock * (0.45f + 0.35f * c->ice) + (0.3f - 0.14f * scale->fine) * c->patch +
	                       0.05f * c->uneven + vf_clamp(c->shape.convexity * (1.5f / scale->cell_m), -0.3f, 0.2f) -
	                       0.5f * c->floored + 0.5f * scale->fine * (vf_at(draft->bare, c->x, c->y) - 0.5f);
	return vf_smoothstep(exposure, 0.65f + 0.2f * scale->fine, 1.3f);
}

/*
 * The least slope of a hillside. Where streams have cut all the land up, hillsides have much the same slope from foot
 * to crest, and over kilometres. Coarse cells see only a part of it.
 */
TB_INLINE tb_vf country_slope(const struct tb_draft *draft, const struct scale *scale, const struct cells *c)
{
	const tb_vf vigour = country_at(draft, TB_COUNTRY_VIGOUR, c);
	const tb_vf hillside = scale->resolved * vigour / (1 + scale->resolved * vigour * (1 / STEEPEST_HILLSIDE));
	return vf_max(scale->regional * vigour, hillside * (1 - c->youth) * vf_ramp(c->floor, 0, -0.2f));
}

/* The cells come with their place, and the first two noises. */
TB_INLINE void examine_ground(const struct tb_draft *draft, const struct scale *scale, struct cells *c)
{
	const size_t x = c->x, y = c->y;
	const tb_vf slope = vf_at(draft->slope, x, y), floor = vf_at(draft->floor, x, y);
	c->patch = vf_at(draft->patch, x, y);
	c->stretch = vf_at(draft->hardness, x, y);
	const tb_vf soil_log2 = country_at(draft, TB_COUNTRY_SOIL, c) - scale->cell_log2 + 0.7f * c->patch +
	                        STEEP_SOIL_LOG2 * vf_min(slope, vf_all(0.6f));
	vf_put(draft->country.planes[TB_COUNTRY_SOIL], x, y, soil_log2);
	c->slope = slope;
	c->scars = c->hard_bed = vf_all(0);
	c->thin = vf_ramp(soil_log2, 11, 2.5f);
	c->rock = country_at(draft, TB_COUNTRY_ROCK, c);
	c->ice = country_at(draft, TB_COUNTRY_ICE, c);
	c->youth = country_at(draft, TB_COUNTRY_YOUTH, c);
	c->shape = shape_at(draft->height, x, y);
	c->joints = joints_at(scale->frame, &draft->country.planes[TB_COUNTRY_WARP_A], x, y);
	/* The last level drew a channel in steps. Those are smoothed away, and it will be cut anew along its curve. */
	c->beside = vf_ramp(vf_at(draft->inside, x, y), -TB_BANK_CELLS * scale->cell_m, -1.1f * scale->cell_m);
	c->height = vf_lerp(swayed(c, vf_ramp(floor, -0.8f, -0.3f)), blurred(draft->height, x, y), 0.7f * c->beside);
	c->uneven *= 1 - 0.8f * c->beside;
	c->floor_rise = vf_gradient_at(draft->floor, x, y);
	c->floor = floor + (1.2f * c->patch + 0.3f * c->uneven) * c->floor_rise;
}

TB_INLINE void examine_cover(const struct tb_draft *draft, const struct scale *scale, struct cells *c)
{
	/* Scree covers the lower walls of a trough. */
	c->floored = vf_max(vf_ramp(c->floor, -0.05f, 0.1f), 0.85f * c->ice * vf_ramp(c->floor, -0.95f, -0.6f));
	c->dry = vf_clamp((c->height - vf_at(draft->water, c->x, c->y)) / (2 * c->shape.rise + 0.03f * scale->cell_m),
	                  0, 1);
	c->slope = vf_max(c->slope, country_slope(draft, scale, c) * (1 - c->floored) * c->dry + 1e-5f);
	c->bare = bareness(draft, scale, c);
}

TB_INLINE tb_vf unevenness_at(const struct scale *scale, const struct cells *c)
{
	const tb_vf hummocks = c->dry * scale->stature * scale->fine *
	                       (0.004f + SCOURED_SLOPE * (0.03f + 0.24f * c->rock + c->ice) * (1 - 0.7f * c->floored) *
	                                         vf_ramp(c->patch + 0.6f * c->bare, -0.1f, 0.6f));
	const tb_vf wished =
		vf_min(c->slope, vf_all(0.7f)) * (0.05f + 1.05f * c->thin * c->thin * (1 - c->floored)) + hummocks;
	/* Where water runs off slowly, more than this would dam it. Only ice leaves hollows. */
	const tb_vf drained =
		(1.5f * c->shape.rise + 4.5f * vf_max(c->shape.convexity, vf_all(0))) * (1 / scale->cell_m);
	return c->uneven * vf_min(wished, drained + 0.6f * hummocks * c->ice) * (UNEVENNESS * scale->cell_m);
}

TB_INLINE tb_vf crags_at(const struct scale *scale, const struct cells *c, tb_vf facets)
{
	return facets * c->bare * (0.3f * c->dry + vf_min(c->slope, vf_all(1))) * (1 - 0.8f * c->beside) *
	       (CRAGS * scale->cell_m * (0.4f + 0.6f * scale->fine));
}

/*
 * Ledges follow the beds. Where there are none, bare rock has the same steps, lying anyhow. Beds that dip more than the
 * ground are left to erosion, as ledges would dam its water.
 */
TB_INLINE void add_ledges(const struct tb_draft *draft, const struct scale *scale, struct cells *c)
{
	const tb_vf beds = country_at(draft, TB_COUNTRY_BEDS, c);
	const tb_vf slid = scale->fine * c->bare * vf_ramp(0.5f * c->sway - c->patch, -0.35f, 0.35f);
	const tb_vf strength = (1 - c->floored) * c->dry *
	                       vf_lerp(slid, vf_max(c->thin, c->bare) * vf_clamp(0.75f + c->patch, 0, 1), beds);
	if (!vi_any(strength > 0))
		return;
	const tb_vf fall_m = c->slope * scale->cell_m;
	const tb_vf rise_m = vf_max(fall_m, beds * vf_gradient_at(draft->country.planes[TB_COUNTRY_DATUM], c->x, c->y));
	const tb_vf pile_m = c->height + country_at(draft, TB_COUNTRY_DATUM, c) +
	                     (1.15f - beds) * (6 * c->patch + 1.5f * c->sway) * rise_m;
	tb_vf moved_m = vf_all(0);
	float bed_m = scale->thinnest_m;
#pragma GCC unroll 3
	for (uint32_t i = 0; i < BED_SETS; i++, bed_m *= BED_RATIO) {
		const tb_vf shown = vf_ramp(rise_m, bed_m / 2.5f, bed_m / 5);
		if (vi_any(shown > 0))
			moved_m += vf_where(shown > 0, ledge_at(pile_m * (1 / bed_m), scale->bed_seed + i) * shown *
			                                       (bed_m * (i + 1 < BED_SETS ? 0.6f : 1)));
	}
	c->height += vf_where(strength > 0, vf_max(vf_min(moved_m * LEDGES, 0.9f * fall_m), -0.9f * fall_m) * strength);
	c->hard_bed = vf_where(strength > 0,
	                       vf_clamp(moved_m / rise_m, -1, 1) * vf_ramp(rise_m / fall_m, 0.8f, 1.4f) * strength);
}

/* Gives a lake its bays and points. */
TB_INLINE tb_vf lake_fray_at(const struct tb_draft *draft, const struct cells *c)
{
	const tb_vf level = vf_at(draft->water, c->x, c->y),
		    rise_m = vf_min(c->shape.rise, vf_all(0.4f * draft->cell_m)) + 1e-3f;
	const tb_vf near = vf_max(1 - vf_abs(c->height - level) / (5 * rise_m), vf_all(0));
	return vf_where(level > 0, (c->uneven + 0.6f * c->sway + 0.1f) * near * rise_m * LAKE_FRAY_CELLS);
}

/* Raising the land a little lets each stream cut a ravine with a rim, and leaves the old floors as terraces. */
TB_INLINE tb_vf incision_at(const struct tb_draft *draft, const struct scale *scale, const struct cells *c)
{
	const tb_vf renewed =
		vf_max(c->youth, scale->renewed * vf_ramp(country_at(draft, TB_COUNTRY_WARP_B, c), 300, -300));
	const tb_vf terrace = vf_clamp(0.5f + (RISER_AT + 0.3f * c->patch - c->floor) / (c->floor_rise + 1e-4f), 0, 1);
	const float most_m =
		INCISION * scale->cell_m / (1 + INCISION * scale->cell_m / MOST_INCISION_M) * scale->stature;
	return (0.7f + 0.3f * terrace) * (0.2f + 0.8f * renewed) * most_m * (0.75f + 0.15f * c->patch) * c->dry;
}

TB_INLINE void add_rock(const struct scale *scale, struct cells *c)
{
	const tb_vi rocky = c->rock + c->ice + c->bare > 0;
	if (!vi_any(rocky))
		return;
	const tb_vf facets = facets_at(c->joints.a * (1 / (3.1f * scale->cell_m)) + 1.2f * c->patch + 0.4f * c->uneven,
	                               c->joints.b * (1 / (5.5f * scale->cell_m)) + 0.8f * c->sway, scale->joint_seed);
	c->height += vf_where(rocky, crags_at(scale, c, facets));
	c->scars += vf_where(rocky, knolls_at(scale, c, facets));
}

/* A fault is there before the streams too, and steers them. */
TB_INLINE void add_fault(const struct scale *scale, struct cells *c)
{
	const tb_vi rocky = c->rock + c->ice > 0;
	if (!vi_any(rocky))
		return;
	const tb_vf fault = vf_where(rocky, fault_at(scale, c));
	c->height += fault * c->dry * (1 - c->beside);
	c->scars += fault;
}

/* Each step runs over a few vectors before the next, so that the processor can overlap them. */
static void add_relief(const struct tb_draft *restrict draft, const struct scale *restrict scale, struct cells *first,
                       const struct cells *end)
{
	for (struct cells *c = first; c < end; c++)
		examine_ground(draft, scale, c);
	for (struct cells *c = first; c < end; c++)
		examine_cover(draft, scale, c);
	for (struct cells *c = first; c < end; c++)
		c->height += unevenness_at(scale, c);
	for (struct cells *c = first; c < end; c++)
		add_rock(scale, c);
	for (struct cells *c = first; scale->faulted > 0 && c < end; c++)
		add_fault(scale, c);
	for (struct cells *c = first; scale->slumped > 0 && c < end; c++)
		c->scars += slump_at(scale, c);
	for (struct cells *c = first; c < end; c++)
		c->scars += old_banks_at(scale, c);
	for (struct cells *c = first; c < end; c++)
		add_ledges(draft, scale, c);
	for (struct cells *c = first; draft->lakes.level.values && c < end; c++)
		c->height += lake_fray_at(draft, c);
	for (struct cells *c = first; c < end; c++)
		vf_put(draft->hardness, c->x, c->y, hardness_at(draft, scale, c));
	for (struct cells *c = first; c < end; c++) {
		c->height += incision_at(draft, scale, c);
		vf_put(draft->scars, c->x, c->y, c->scars * c->dry * (1 - c->beside));
		vf_put(draft->bare, c->x, c->y, c->bare);
		vf_put(draft->slope, c->x, c->y, c->slope);
	}
}

static struct tb_field still_water(const struct tb_draft *draft)
{
	const struct tb_field level = draft->lakes.level;
	if (!level.values)
		return tb_field_alloc_constant(&draft->worker->scratch, draft->height.cols, draft->height.rows, 0);
	for (size_t y = 0; y < level.rows; y++)
		for (size_t x = 0; x < level.cols; x += TB_LANES)
			vf_put(level, x, y,
			       vf_max(vf_max(vf_at(level, x, y), vf_at(draft->lakes.pan, x, y)), vf_all(0)));
	return level;
}

static struct tb_field noise_of(const struct tb_draft *draft, struct tb_pattern pattern)
{
	return tb_level_compute_noise(draft->world, draft->region.level, pattern, &draft->window, draft->worker);
}

enum tb_status TB_KERNEL(tb_draft_add_relief)(struct tb_draft *draft, struct tb_error *error)
{
	(void)error;
	/* The height, the floor and the hardness take the places of these. */
	const struct tb_field unevens = noise_of(draft, uneven_pattern), sways = noise_of(draft, sway_pattern);
	draft->hardness = noise_of(draft, stretch_pattern);
	draft->patch = noise_of(draft, patch_pattern);
	draft->scars = tb_field_alloc(&draft->worker->scratch, unevens.cols, unevens.rows);
	draft->cell_hash = tb_region_cell_hash(draft->world, draft->region, TB_STAGE_ROUTING, draft->worker);
	draft->water = still_water(draft);
	const struct scale scale = scale_of(draft);
	for (size_t y = 1; y + 1 < unevens.rows; y++) {
		for (size_t x = 1; x + 1 < unevens.cols;) {
			struct cells run[RUN_VECTORS], *end = run;
			for (; end < run + RUN_VECTORS && x + 1 < unevens.cols; end++, x += TB_LANES) {
				end->x = x;
				end->y = y;
				end->uneven = vf_at(unevens, x, y);
				end->sway = vf_at(sways, x, y);
			}
			add_relief(draft, &scale, run, end);
			for (const struct cells *c = run; c < end; c++) {
				vf_put(unevens, c->x, y, c->height);
				vf_put(sways, c->x, y, c->floor);
			}
		}
	}
	draft->height = unevens;
	draft->floor = sways;
	return TB_OK;
}
