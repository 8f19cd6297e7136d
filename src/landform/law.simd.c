/*
 * law.simd.c - the slopes that erosion tends to at one level, and its base level.
 *
 * They are multiples of the slopes that the level above had. So erosion deepens whatever shape it is given, be that a
 * range, a plain, a volcano or a survey, and leaves level ground alone.
 */
#include "base/vector_math.h"
#include "grid/field_vector.h"
#include "landform/draft.h"
#include "water/promote.h"
#include "world/d8.h"

#include <float.h>

/* A hillside may be this many times as steep as at the level above; more in coarse cells, and there under ice. */
#define GAIN 1.1f
#define COARSE_GAIN 0.35f
#define GLACIAL_GAIN 0.4f
/* Soil stands at this slope; hard rock and bare rock add so much. */
#define REPOSE 0.56f
#define HARD_SLOPE 0.16f
#define BARE_SLOPE 0.5f
/*
 * Where rivers alone have cut all the land up, every hillside has one slope: so many times the country's, short of a
 * limit. A level gets there by a gain between the next two figures. The last gullies may steepen it by a fraction.
 */
#define GRADED_PER_VIGOUR 7.5f
#define STEEPEST_GRADED 0.9f
#define GRADED_GAINS 0.85f, 1.7f
#define LAST_GULLY_GAIN 0.65f

/* A gully that drains one cell would have this many times the old slope. Valleys are deeper by that, glaciers more. */
#define GULLY_GAIN 1.6f
#define VALLEY_DEEPENING 0.6f
#define GLACIAL_DEEPENING 0.5f
/* In a face steeper than this, gullies stay shallow, or each level would steepen it further. */
#define CLIFF_SLOPE 0.7f
/* At each scale, some stretches of land are whole faces that have only shallow gullies, and so this much more gain. */
#define FACE_GAIN 2.2f
/* A gully must drain at least so many cells, that many more on a floor, and that many times more in bare rock. */
#define LEAST_GULLY_CELLS 4
#define FLOOR_CELLS 12
#define BARE_RESISTANCE 3

/*
 * In each round, hillsides may rise by this fraction of their fall across a cell. Creep moves them toward the mean of
 * their neighbours by at most that one, and a fraction of a cell: enough to round a crest, but not a rim.
 */
#define UPLIFT 0.22f
#define CREEP 0.008f
#define SOFT_CREEP 0.15f /* more where there is no hard rock */
#define LEAST_CREEP 0.0015f

/* A cell so far within a wide channel is held at its height. */
#define OPEN_CELLS 0.5f
#define ROUNDING_CELLS 0.9f
#define LEAST_ROUNDING_M 1.5f
#define HAIR_M 0.02f
#define NO_CEILING_M 1e6f

/* What is the same for a whole level. */
struct scale {
	float coarse;        /* 1 in cells that show whole valleys, 0 in those that show their sides */
	float graded, faced; /* 1 at the levels that have graded hillsides, and faces */
	float repose, top_m, phase;
};

/* A vector of cells. */
struct site {
	tb_vf slope, bare, patch, floor, floored;
	tb_vf rock, ice, youth, beds, vigour, warp_a, warp_b;
	tb_vf soil_cells; /* that must drain to a gully's head; small cells need less, and cut rills */
	tb_vf last;       /* 1 from the level that cuts the smallest gullies, in the stretches where those are deep */
};

static struct scale scale_of(const struct tb_draft *draft)
{
	const struct tb_recipe *const recipe = &draft->world->recipe;
	return (struct scale){tb_level_ramp(draft->cell_m, 48, 384),
	                      tb_level_ramp(draft->cell_m, 6, 24),
	                      tb_level_ramp(draft->cell_m, 900, 450),
	                      REPOSE + 0.2f * ((float)recipe->erosion.ruggedness - 0.5f),
	                      draft->world->tract ? NO_CEILING_M : (float)recipe->mountain_height_m,
	                      0.17f * (float)draft->region.level};
}

TB_INLINE struct site site_at(const struct tb_draft *draft, size_t x, size_t y)
{
	const struct tb_field *const country = draft->country.planes;
	const tb_vf floor = vf_at(draft->floor, x, y), soil_log2 = vf_at(country[TB_COUNTRY_SOIL], x, y);
	const tb_vf warp_a = vf_at(country[TB_COUNTRY_WARP_A], x, y);
	return (struct site){vf_at(draft->slope, x, y),
	                     vf_at(draft->bare, x, y),
	                     vf_at(draft->patch, x, y),
	                     floor,
	                     vf_ramp(floor, -0.05f, 0.1f),
	                     vf_at(country[TB_COUNTRY_ROCK], x, y),
	                     vf_at(country[TB_COUNTRY_ICE], x, y),
	                     vf_at(country[TB_COUNTRY_YOUTH], x, y),
	                     vf_at(country[TB_COUNTRY_BEDS], x, y),
	                     vf_at(country[TB_COUNTRY_VIGOUR], x, y),
	                     warp_a,
	                     vf_at(country[TB_COUNTRY_WARP_B], x, y),
	                     vf_rough_exp2(vf_clamp(vf_min(soil_log2, 3.6f + 0.3f * soil_log2), -8, 12)),
	                     vf_ramp(soil_log2, -0.5f, 2.5f) * vf_ramp(warp_a, -600, 200)};
}

/* Coarse cells cannot show the ravines of an old surface, so there it counts for less. */
TB_INLINE tb_vf youth_of(const struct scale *scale, const struct site *s)
{
	return s->youth * (1 - 0.6f * scale->coarse);
}

TB_INLINE tb_vf steepest_of(const struct scale *scale, const struct site *s)
{
	return vf_max(scale->repose + HARD_SLOPE * s->rock + BARE_SLOPE * (1 - scale->coarse) * s->bare +
	                      0.15f * s->patch,
	              1.02f * s->slope);
}

/* The slope where all is hillside. */
TB_INLINE tb_vf hillside_of(const struct scale *scale, const struct site *s)
{
	const tb_vf gained = vf_min(s->slope * (GAIN + scale->coarse * (COARSE_GAIN + GLACIAL_GAIN * s->ice)),
	                            steepest_of(scale, s));
	const tb_vf wished = GRADED_PER_VIGOUR * s->vigour;
	const tb_vf graded = vf_min(wished * (1 + LAST_GULLY_GAIN * s->last) / (1 + wished * (1 / STEEPEST_GRADED)),
	                            vf_all(scale->repose + 0.15f));

	return vf_lerp(gained, vf_clamp(graded / s->slope, GRADED_GAINS) * s->slope,
	               (1 - s->ice) * (1 - s->youth) * (1 - s->floored) * scale->graded);
}

/* In an old surface or a floor, walls are a ravine's. */
TB_INLINE tb_vf wall_of(const struct scale *scale, const struct site *s, tb_vf hillside)
{
	const tb_vf ravine = vf_min(steepest_of(scale, s), 3 * hillside + 0.2f * (1 - scale->coarse));
	return vf_lerp(hillside, ravine, vf_max(youth_of(scale, s), s->floored * vf_ramp(s->soil_cells, 2, 12)));
}

TB_INLINE tb_vf gully_of(const struct scale *scale, const struct site *s)
{
	const tb_vf wave = s->warp_a * (1 / 1900.0f) + s->warp_b * (1 / 2700.0f) + scale->phase;
	const tb_vf face =
		vf_ramp(vf_abs(wave - vf_floor(wave) - 0.5f) + 0.3f * s->patch +
	                        0.35f * vf_min(s->slope, vf_all(0.8f)) + (0.2f - 1.2f * scale->coarse) * s->ice,
	                0.27f, 0.55f) *
		scale->faced * (1 - s->last);
	/* An old surface without beds, such as a volcano's flank, has no deep valleys yet. */
	const tb_vf deepening = VALLEY_DEEPENING * (1 - 4 * s->youth * (1 - s->beds));
	return (GULLY_GAIN - scale->coarse * deepening) * (1 - GLACIAL_DEEPENING * scale->coarse * s->ice) * s->slope *
	       vf_clamp(vf_max(s->slope * (1 / CLIFF_SLOPE), FACE_GAIN * face), 1, 4);
}

TB_INLINE tb_vf threshold_of(const struct scale *scale, const struct site *s, tb_vf inflow)
{
	return s->soil_cells * (1 + BARE_RESISTANCE * (1 - scale->coarse) * s->bare) / inflow +
	       LEAST_GULLY_CELLS * (1 + 2 * youth_of(scale, s)) +
	       FLOOR_CELLS * vf_max(s->floored, s->ice * vf_ramp(s->floor, -0.97f, -0.6f));
}

TB_INLINE tb_vf creep_of(const struct scale *scale, const struct site *s)
{
	const tb_vf soft = vf_ramp(s->rock - s->warp_b * (1 / 1500.0f), -0.15f, -0.4f);
	const tb_vf mantled = vf_ramp(s->soil_cells, 2, 20) * (1 - s->bare) * (1 - 0.9f * youth_of(scale, s));
	return (LEAST_CREEP + (CREEP + SOFT_CREEP * soft) * s->slope) * vf_max(mantled, vf_all(0.02f));
}

/* Lays the cells beside a channel on its banks, and tells which cells are base level. */
TB_INLINE tb_vu hold(const struct tb_draft *draft, tb_vf wall, size_t x, size_t y)
{
	const float cell_m = draft->cell_m, rounding_m = ROUNDING_CELLS * cell_m + LEAST_ROUNDING_M;
	const tb_vf inside = vf_at(draft->inside, x, y), out = vf_max(-inside, vf_all(0)),
		    bed = vf_at(draft->bed, x, y);
	const tb_vf slope = vf_at(draft->slope, x, y), was = vf_at(draft->height, x, y),
		    water = vf_at(draft->water, x, y);
	/* A V with a rounded bottom, as a sharp one would make beads on the grid. */
	const tb_vf highest = bed + (vf_length(out, vf_all(rounding_m)) - rounding_m) * 1.4f * wall,
		    lowest = bed + out * 0.1f * slope;
	const tb_vf fitted = vf_select(bed < water, vf_min(was, highest), vf_max(vf_min(was, highest), lowest));
	tb_vf height = vf_lerp(was, fitted, vf_ramp(out, 1.6f * cell_m, 0.8f * cell_m));
	/* Far from the last level's shore, land stays land and sea stays sea. So does the bed of a lake. */
	const tb_vf inland = draft->shore.values ? vf_at(draft->shore, x, y) : vf_all(FLT_MAX);
	const float moves_m = (TB_SHORE_MOVE_CELLS - 1) * cell_m;
	height = vf_select((inland > moves_m) | (water > 0), vf_max(height, vf_all(HAIR_M)),
	                   vf_select(inland < -moves_m, vf_min(height, vf_all(-HAIR_M)), height));
	vf_put(draft->height, x, y, height);

	const tb_vu tag = (tb_vu)vf_at(draft->tag, x, y) & (TB_LINK_OPEN | TB_LINK_WET);
	const tb_vi in_channel = inside > vf_select((tag & TB_LINK_OPEN) != 0, vf_all(OPEN_CELLS * cell_m),
	                                            vf_all(-TB_HELD_CELLS * cell_m));
	const tb_vf pan_m = draft->lakes.pan.values ? vf_at(draft->lakes.pan, x, y) : vf_all(TB_FAR_AWAY_M);
	const tb_vf lowest_m = draft->lakes.sill.values ? vf_max(height, vf_at(draft->lakes.sill, x, y)) : height;
	const tb_vi deep = (lowest_m < water - (0.8f * slope + 1e-4f) * cell_m) | (height <= pan_m);
	return vu_select(deep, vu_all(TB_NO_RECEIVER | TB_LINK_OPEN | TB_LINK_WET),
	                 (tag | TB_NO_RECEIVER) & (tb_vu)in_channel);
}

/* The law takes the places of fields that are spent. */
enum tb_status TB_KERNEL(tb_draft_make_law)(struct tb_draft *draft, struct tb_error *error)
{
	(void)error;
	const struct tb_field *const country = draft->country.planes;
	const struct tb_law law = draft->law =
		(struct tb_law){country[TB_COUNTRY_WARP_A], country[TB_COUNTRY_WARP_B], country[TB_COUNTRY_VIGOUR],
	                        country[TB_COUNTRY_BEDS],   country[TB_COUNTRY_DATUM],  draft->tag};
	const struct scale scale = scale_of(draft);
	const float cell_m = draft->cell_m;
	for (size_t y = 0; y < draft->height.rows; y++) {
		for (size_t x = 0; x < draft->height.cols; x += TB_LANES) {
			const struct site s = site_at(draft, x, y);
			const tb_vf height = vf_at(draft->height, x, y), hillside = hillside_of(&scale, &s);
			const tb_vf wall = wall_of(&scale, &s, hillside) * vf_at(draft->hardness, x, y);
			const tb_vf rising = (1 - youth_of(&scale, &s)) * (1 - s.floored) *
			                     vf_ramp(s.slope, 0.9f, 0.5f) *
			                     vf_ramp(height, 1.15f * scale.top_m, 0.8f * scale.top_m) *
			                     vf_clamp((height - vf_at(draft->water, x, y)) / (s.slope * cell_m), 0, 1);
			vf_put(law.wall, x, y, wall * cell_m);
			vf_put(law.gully, x, y, gully_of(&scale, &s) * cell_m);
			vf_put(law.threshold, x, y, threshold_of(&scale, &s, vf_at(draft->inflow, x, y)));
			vf_put(law.uplift, x, y, UPLIFT * hillside * cell_m * rising);
			vf_put(law.creep, x, y, creep_of(&scale, &s) * cell_m);
			vf_put(law.held, x, y, (tb_vf)hold(draft, wall, x, y));
		}
	}
	return TB_OK;
}
