/*
 * cover.h - what lies on the ground. For *.simd.c files.
 *
 * On the new land it follows the landforms. Slopes of single samples and the finest noise only fray the edges, so the
 * cover comes in patches, as on an aerial photograph.
 */
#ifndef TB_PAINT_COVER_H
#define TB_PAINT_COVER_H

#include "paint/plain_cover.h"

/* Of the grain, this fraction moves the edges of patches. */
#define FRAYING 0.3f
/* The slopes between which loose stone covers bare hillsides, and nothing clings at all. */
#define TALUS_SLOPES 0.42f, 0.62f
#define CLIFF_SLOPES 1.05f, 1.4f
/* The values of the outcrop field between which rubble skirts an outcrop, and the rock itself shows. */
#define RUBBLE_OUTCROP 0.15f, 0.45f
#define ROCK_OUTCROP 0.5f, 0.8f
/* Trees line a river for about this far, even across a meadow. */
#define GALLERY_M 9.0f
/* Its banks are at least this wet, even in a desert. Woods begin at that wetness. */
#define BANK_WETNESS 0.45f
#define WOOD_WETNESS 0.62f
/* Glaciers lie on valley floors where it is this much warmer than at the snow line, and moraine below their snouts. */
#define GLACIER_C 2.5f
#define GLACIER_SLOPES 0.3f, 0.15f
#define MORAINE_C 1.5f, (-1.5f)

/* What the new land says of a vector of samples. */
struct landforms {
	tb_vf outcrop, floor, shingle, glaciated, river_m;
};

/*
 * Woods favour slopes, shade and hollows, and floodplains are meadows with copses, and trees along the water. A wood
 * thins out toward its edge in clumps.
 */
TB_INLINE tb_vf landform_forest(const struct cover *cover, const struct lie *lie, tb_vf gallery, float softness)
{
	const tb_vf favour = cover->wetness + 0.2f * cover->mottle + 0.1f * cover->grain +
	                     0.4f * vf_min(lie->tilt, vf_all(0.3f)) + (0.3f * cover->mottle - 0.06f) * cover->floor +
	                     0.25f * gallery;
	return vf_smoothstep(favour, WOOD_WETNESS - softness, WOOD_WETNESS + softness) *
	       vf_smoothstep(cover->warmth_c + 4 * cover->grain, TREE_C);
}

/* Talus, the rubble around outcrops, moraine, and the bars of rivers and washes. */
TB_INLINE tb_vf landform_gravel(const struct cover *cover, const struct lie *lie, const struct landforms *at)
{
	const tb_vf talus = vf_smoothstep(lie->tilt + 0.3f * cover->mottle + 0.15f * lie->hollow, TALUS_SLOPES) *
	                    lie->bare * lie->bare;
	const tb_vf rubble = vf_smoothstep(at->outcrop + cover->grain, RUBBLE_OUTCROP) * vf_ramp(at->outcrop, 0, 0.1f) *
	                     (0.15f + 0.85f * lie->bare);
	const tb_vf moraine = at->glaciated * cover->floor * vf_smoothstep(cover->warmth_c, MORAINE_C);
	const tb_vf lake_bed = vf_ramp(cover->depth_m, 0, 0.1f);
	return vf_max(vf_max(0.9f * vf_max(talus, rubble), vf_max(moraine, vf_ramp(cover->warmth_c, FROST_RUBBLE_C))),
	              vf_max(vf_smoothstep(at->shingle + 0.9f * cover->mottle + cover->grain, 0.35f, 0.75f) *
	                             vf_ramp(at->shingle, 0, 0.2f),
	                     lake_bed)) *
	       (1 - cover->dunes) * (1 - cover->salt);
}

/* Soil and plants hide gentle outcrops in a mild, wet climate. */
TB_INLINE tb_vf landform_rock(const struct cover *cover, const struct lie *lie, const struct landforms *at)
{
	const tb_vf exposed = at->outcrop *
	                      (0.3f + 0.55f * lie->bare + 0.4f * vf_min(lie->tilt, vf_all(1)) - 0.3f * lie->hollow) *
	                      (1 + cover->mottle);
	return vf_max(vf_smoothstep(exposed, ROCK_OUTCROP), vf_smoothstep(lie->tilt, CLIFF_SLOPES)) *
	       (1 - cover->dunes);
}

TB_INLINE struct cover landform_cover_at(const struct tb_style *style, const struct tb_ground *ground, size_t x,
                                         size_t y)
{
	const tb_vf zero = vf_all(0), grain = ground_at(ground, TB_GROUND_GRAIN, x, y),
		    shingle = ground_at(ground, TB_GROUND_SHINGLE, x, y);
	const struct landforms at = {ground_at(ground, TB_GROUND_OUTCROP, x, y),
	                             ground_at(ground, TB_GROUND_FLOOR, x, y), vf_max(shingle, zero),
	                             ground_at(ground, TB_GROUND_GLACIATED, x, y),
	                             ground_at(ground, TB_GROUND_RIVER, x, y)};
	struct cover cover = {.height = ground_at(ground, TB_GROUND_HEIGHT, x, y),
	                      .mottle = ground_at(ground, TB_GROUND_MOTTLE, x, y),
	                      .grain = FRAYING * grain,
	                      .salt = vf_max(-shingle, zero),
	                      .floor = vf_ramp(at.floor, -0.05f, 0.15f)};
	cover.depth_m = ground_at(ground, TB_GROUND_WATER_LEVEL, x, y) - cover.height;
	cover.dunes = vf_smoothstep(ground_at(ground, TB_GROUND_DUNES, x, y) + 0.3f * cover.mottle, 0.15f, 0.4f);
	struct lie lie = lie_at(style, ground, &cover, x, y);
	set_climate(&cover, &lie, ground_at(ground, TB_GROUND_TEMPERATURE, x, y),
	            ground_at(ground, TB_GROUND_MOISTURE, x, y));
	/* Snow and the tree line follow the lie of the land more than chance. */
	cover.warmth_c -= 1.8f * cover.mottle + 1.5f * lie.shady;
	const tb_vf gallery = vf_ramp(at.river_m + 20 * cover.mottle, -GALLERY_M, 0);
	/* On a floor, the ways that floods take stay damp. */
	cover.wetness += 0.03f * cover.floor *
	                 vf_clamp(ground_at(ground, TB_GROUND_FLOW, x, y) - style->hillside_flow - 3, -1, 3);
	cover.wetness = vf_max(cover.wetness, BANK_WETNESS * gallery);
	cover.water = water_at(style, ground, x, y);
	cover.plants = vf_smoothstep(tufted_wetness(&cover), PLANT_WETNESS) * vf_smoothstep(cover.warmth_c, PLANT_C);
	cover.forest = landform_forest(&cover, &lie, gallery, 0.5f * style->softness);
	cover.sand = vf_max(sand_fraction(&cover, &lie, ground_at(ground, TB_GROUND_BEACH, x, y)),
	                    vf_max(cover.dunes, cover.salt));
	cover.gravel = landform_gravel(&cover, &lie, &at);
	cover.rock = landform_rock(&cover, &lie, &at);
	const tb_vf glacier = vf_smoothstep(cover.warmth_c - GLACIER_C * at.glaciated * cover.floor, SNOW_C) *
	                      cover.floor * at.glaciated * vf_ramp(lie.tilt, GLACIER_SLOPES);
	cover.snow = vf_max(snow_fraction(&cover, &lie) * (1 - cover.rock * vf_ramp(lie.tilt, 0.5f, 0.9f)), glacier);
	clear_for_earthworks(&cover, ground, grain, x, y);
	cover.grain = grain * vf_lerp(vf_all(0.55f), vf_all(1), cover.forest * (1 - cover.rock));
	return cover;
}

TB_INLINE bool has_landforms(const struct tb_ground *ground)
{
	return ground->fields[TB_GROUND_OUTCROP].values;
}

/* The height needs a halo of one sample. */
TB_INLINE struct cover cover_at(const struct tb_style *style, const struct tb_ground *ground, size_t x, size_t y)
{
	return has_landforms(ground) ? landform_cover_at(style, ground, x, y) : plain_cover_at(style, ground, x, y);
}

/* The forest layer, from 0 to 1. */
TB_INLINE tb_vf tree_density(const struct cover *cover)
{
	const tb_vf soil = (1 - cover->snow) * (1 - cover->rock) * (1 - cover->gravel) * (1 - cover->sand);
	return vf_where(cover->water < 0.5f, soil * (1 - cover->water) * cover->plants * cover->forest);
}

#endif
