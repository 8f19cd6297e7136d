/* habitat.simd.c - where trees and rocks belong, by the same cover that the textures show. */
#include "vector/habitat.h"

#include "paint/cover.h"

/* Steeper ground is a cliff. */
#define STEEPEST_FOR_TREES 1.0f
#define STEEPEST_FOR_ROCKS 0.9f
/* Earthworks have left nothing standing from this value of their field. */
#define ALL_CLEARED 0.2f

/* The yearly means between which trees grow from scrub to their full height, and between which each kind comes in. */
#define STUNTED_C 1, 7.5f
#define TREE_LINE_C 4.5f, 2
#define CONIFER_C 13, 6
#define PALM_C 19, 25
/* The wetness between which trees grow tall, and give way to scrub or to the palms of an oasis. */
#define TALL_WETNESS 0.35f, 0.9f
#define SCRUB_WETNESS 0.52f, 0.35f
/* Palms crowd the coast, between these heights. */
#define COASTAL_M 60, 5

/* The density of rocks on gravel, on bare rock, where ice dropped them, and at most anywhere else. */
#define ON_GRAVEL 0.42f
#define ON_ROCK 0.3f
#define ERRATICS 0.035f
#define FIELDSTONES 0.012f
/* Water has rounded the stones within this distance of a river or the back of a beach. */
#define WORN_M (-14), (-5)

static struct tb_habitat alloc_habitat(const struct tb_window *window, struct tb_scratch *scratch)
{
	struct tb_habitat habitat = {.is_barren = true};
	habitat.density = tb_field_alloc(scratch, window->cols, window->rows);
	habitat.vigour = tb_field_alloc(scratch, window->cols, window->rows);
	for (size_t i = 0; i < TB_COUNT(habitat.shares); i++)
		habitat.shares[i] = tb_field_alloc(scratch, window->cols, window->rows);
	return habitat;
}

TB_INLINE tb_vf tilt_at(const struct tb_style *style, const struct tb_ground *ground, size_t x, size_t y)
{
	const struct slope slope = slope_at(ground->fields[TB_GROUND_HEIGHT], x, y, style->step_m);
	return vf_length(slope.east, slope.south);
}

/* The lanes that are dry, and clear of roads and pads. */
TB_INLINE tb_vi is_free(const struct tb_ground *ground, const struct cover *cover, size_t x, size_t y)
{
	const tb_vi dry = cover->water <= 0;
	if (!ground->fields[TB_GROUND_CLEARED].values)
		return dry;
	return dry & (ground_at(ground, TB_GROUND_ROAD, x, y) <= 0) &
	       (ground_at(ground, TB_GROUND_CLEARED, x, y) < ALL_CLEARED);
}

struct tb_habitat TB_KERNEL(tb_habitat_of_trees)(const struct tb_style *style, const struct tb_ground *ground,
                                                 struct tb_scratch *scratch)
{
	struct tb_habitat habitat = alloc_habitat(&ground->window, scratch);
	for (size_t y = 0; y < ground->window.rows; y++) {
		for (size_t x = 0; x < ground->window.cols; x += TB_LANES) {
			const struct cover cover = cover_at(style, ground, x, y);
			const tb_vf tilt = tilt_at(style, ground, x, y), density = tree_density(&cover);
			const tb_vf dry = vf_ramp(cover.wetness, SCRUB_WETNESS);
			vf_put(habitat.density, x, y,
			       vf_select((tilt < STEEPEST_FOR_TREES) & is_free(ground, &cover, x, y), density,
			                 vf_all(-1)));
			if (!vi_any(density >= TB_LEAST_DENSITY))
				continue;
			habitat.is_barren = false;
			/* The mottle makes stands of different ages, and the edge of a wood is low. */
			vf_put(habitat.vigour, x, y,
			       (0.4f + 0.6f * vf_ramp(cover.warmth_c, STUNTED_C)) *
			               (0.65f + 0.45f * vf_ramp(cover.wetness, TALL_WETNESS)) *
			               (1 - 0.3f * vf_ramp(tilt, 0.3f, STEEPEST_FOR_TREES)) *
			               (0.75f + 0.25f * density + 0.4f * vf_clamp(cover.mottle, -0.4f, 0.4f)));
			vf_put(habitat.shares[TB_TREE_SHRUB], x, y,
			       0.03f + 0.45f * vf_max(vf_ramp(cover.warmth_c, TREE_LINE_C), dry) +
			               0.25f * (1 - density));
			vf_put(habitat.shares[TB_TREE_PALM], x, y,
			       vf_ramp(cover.warmth_c, PALM_C) *
			               (0.1f + 0.7f * vf_max(vf_ramp(cover.height, COASTAL_M), dry)));
			vf_put(habitat.shares[TB_TREE_CONIFER], x, y, vf_ramp(cover.warmth_c, CONIFER_C));
		}
	}
	return habitat;
}

struct tb_habitat TB_KERNEL(tb_habitat_of_rocks)(const struct tb_style *style, const struct tb_ground *ground,
                                                 struct tb_scratch *scratch)
{
	struct tb_habitat habitat = alloc_habitat(&ground->window, scratch);
	for (size_t y = 0; y < ground->window.rows; y++) {
		for (size_t x = 0; x < ground->window.cols; x += TB_LANES) {
			const struct cover cover = cover_at(style, ground, x, y);
			const tb_vf tilt = tilt_at(style, ground, x, y);
			const tb_vf ice =
				has_landforms(ground) ? ground_at(ground, TB_GROUND_GLACIATED, x, y) : vf_all(0);
			const tb_vf strays = (FIELDSTONES + ERRATICS * ice) *
			                     vf_ramp(tilt - cover.mottle, -0.25f, 0.5f) * (1 - cover.sand);
			const tb_vf loose = vf_lerp(strays, vf_all(ON_GRAVEL), cover.gravel);
			const tb_vf density = vf_lerp(loose, vf_all(ON_ROCK), cover.rock) * (1 - cover.snow) *
			                      vf_ramp(cover.grain, -0.6f, 0.25f);
			const tb_vf water_m = vf_max(ground_at(ground, TB_GROUND_RIVER, x, y),
			                             ground_at(ground, TB_GROUND_BEACH, x, y));
			vf_put(habitat.density, x, y,
			       vf_select((tilt < STEEPEST_FOR_ROCKS) & is_free(ground, &cover, x, y), density,
			                 vf_all(-1)));
			habitat.is_barren = false;
			/* Large stones roll to the foot of a slope. */
			vf_put(habitat.vigour, x, y,
			       (1.1f - 0.4f * vf_ramp(tilt, 0.2f, STEEPEST_FOR_ROCKS)) * (1 + 0.3f * ice));
			vf_put(habitat.shares[TB_ROCK_COBBLE], x, y,
			       0.9f * vf_max(vf_ramp(water_m, WORN_M), cover.gravel * cover.floor) *
			               vf_ramp(tilt, 0.5f, 0.2f));
			vf_put(habitat.shares[TB_ROCK_SLAB], x, y, 0.6f * cover.rock);
			vf_put(habitat.shares[TB_ROCK_SCREE], x, y,
			       0.9f * vf_max(cover.gravel, cover.rock) * vf_ramp(tilt, 0.1f, 0.45f));
		}
	}
	return habitat;
}
