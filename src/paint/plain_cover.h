/* plain_cover.h - what lies on the ground, by its climate, slope and water. For *.simd.c files. */
#ifndef TB_PAINT_PLAIN_COVER_H
#define TB_PAINT_PLAIN_COVER_H

#include "paint/brush.h"

/* Each of the first five is laid over those before it, and hides that share of them. Under all lies dirt. */
struct cover {
	tb_vf plants, sand, gravel, rock, snow;
	tb_vf forest; /* the share of the plants that is trees */
	tb_vf water;  /* the share of the sample under a river or the sea */
	tb_vf height, warmth_c, wetness, mottle, grain;
	tb_vf worn; /* the share that is the packed gravel of a road, which lies over all but snow */
	/* Only the new land has these. */
	tb_vf depth_m;     /* of the water */
	tb_vf dunes, salt; /* the shares of the sand that are */
	tb_vf floor;       /* 1 on a valley's floor */
};

/* Most vectors have only a few kinds of cover. Whatever follows from a share of 0 changes no bit, and is skipped. */
TB_INLINE bool shows(tb_vf share)
{
	return vi_any(share != 0);
}

TB_INLINE tb_vf ground_at(const struct tb_ground *ground, enum tb_ground_field field, size_t x, size_t y)
{
	return vf_at(ground->fields[field], x, y);
}

/* The share of a sample that lies in a river, from how far inside its edge it is. */
TB_INLINE tb_vf river_fraction(const struct tb_style *style, tb_vf inside_m)
{
	return vf_clamp(inside_m / style->detail_m + 0.5f, 0, 1);
}

TB_INLINE tb_vf water_at(const struct tb_style *style, const struct tb_ground *ground, size_t x, size_t y)
{
	const tb_vf river = river_fraction(style, ground_at(ground, TB_GROUND_RIVER, x, y));
	return vf_select(ground_at(ground, TB_GROUND_HEIGHT, x, y) > 0, river, vf_all(1));
}

/* The lie of the land at a vector of samples. */
struct lie {
	tb_vf tilt;   /* rise over run */
	tb_vf steep;  /* the same, mottled */
	tb_vf crest;  /* how sharply the ground bends down, as a slope */
	tb_vf hollow; /* from 1 where water gathers on a slope to a little below 0 on a spur */
	tb_vf shady;  /* above 0 where it faces north */
	tb_vf bare;   /* 1 where cold or drought leaves no soil */
};

/* A sharp crest is level, but as bare as its sides. */
#define CREST_BARENESS 1.6f
/* So much of a hollow comes with each doubling of the flow. A spur has at most so much less than none. */
#define HOLLOW_PER_LOG2 0.16f
#define SPUR (-0.25f)
#define SHADIEST_SLOPE 0.6f

/* The slopes between which scree gathers on bare ground, rock comes through, and snow slides off. */
#define SCREE_SLOPES 0.3f, 0.55f
#define ROCK_SLOPES 0.78f, 1.0f
#define SNOW_SLOPES 1.05f, 0.75f
/* The wetness between which plants cover the ground, and sand does instead; and that at the edge of a forest. */
#define PLANT_WETNESS 0.13f, 0.33f
#define SAND_WETNESS 0.22f, 0.07f
#define SOIL_WETNESS 0.4f, 0.1f
#define FOREST_WETNESS 0.66f
/* The noises, which lie within -1..1, carry no sand this far behind a beach. */
#define BEYOND_SAND_M 100
/* The yearly means between which each of these comes in. */
#define PLANT_C (-4.5f), 0.5f
#define TREE_C 2, 4
#define DUNE_C 2, 10
#define BARE_C 5, (-2)
#define FROST_RUBBLE_C (-2), (-5)
#define SNOW_C (-2.6f), (-3.6f)
#define ICE_C (-3), (-9)

/*
 * Below, a factor of the mottle or the grain is how far that noise moves a threshold, so that no boundary follows a
 * contour. A factor of the lie is what that adds, in the units of the sum.
 */
TB_INLINE struct lie lie_at(const struct tb_style *style, const struct tb_ground *ground, const struct cover *cover,
                            size_t x, size_t y)
{
	const struct tb_field heights = ground->fields[TB_GROUND_HEIGHT];
	const struct slope slope = slope_at(heights, x, y, style->step_m);
	const tb_vf tilt = vf_length(slope.east, slope.south) * style->steepening;
	const tb_vf gathered = (ground_at(ground, TB_GROUND_FLOW, x, y) - style->hillside_flow) * HOLLOW_PER_LOG2;
	const tb_vf sloping = vf_where(cover->height > 0, vf_ramp(tilt, -0.03f, 0.25f));
	return (struct lie){
		.tilt = tilt,
		.steep = tilt * (1 + 0.6f * cover->mottle + 0.35f * cover->grain),
		.crest = CREST_BARENESS * vf_crest_at(heights, x, y) / style->step_m,
		.hollow = vf_clamp(gathered, SPUR, 1) * sloping * (1 / style->steepening),
		.shady = vf_clamp(slope.south * style->steepening, -SHADIEST_SLOPE, SHADIEST_SLOPE),
	};
}

/* Hollows gather water. Slopes that face north are cooler and damper. */
TB_INLINE void set_climate(struct cover *cover, struct lie *lie, tb_vf temperature_c, tb_vf moisture)
{
	cover->warmth_c = temperature_c + 3.5f * cover->mottle + cover->grain - 1.6f * lie->shady;
	cover->wetness =
		moisture + 0.26f * cover->mottle + 0.03f * cover->grain + 0.14f * lie->hollow + 0.17f * lie->shady;
	lie->bare = vf_max(vf_ramp(cover->warmth_c, BARE_C), vf_ramp(cover->wetness, SOIL_WETNESS));
}

/* Where they are sparse, plants grow in tufts. */
TB_INLINE tb_vf tufted_wetness(const struct cover *cover)
{
	return cover->wetness + 0.4f * cover->grain * vf_ramp(cover->wetness, 0, 0.15f);
}

/* Trees favour slopes, and leave level ground to meadows. */
TB_INLINE tb_vf forest_fraction(const struct cover *cover, const struct lie *lie, float softness)
{
	const tb_vf favour =
		cover->wetness + 0.12f * cover->mottle + 0.06f * cover->grain + 0.25f * vf_min(lie->tilt, vf_all(0.4f));
	return vf_smoothstep(favour, FOREST_WETNESS - softness, FOREST_WETNESS + softness) *
	       vf_smoothstep(cover->warmth_c + 2 * cover->grain, TREE_C);
}

/* Deserts have sheets of sand on gentle ground. */
TB_INLINE tb_vf desert_fraction(const struct cover *cover, const struct lie *lie)
{
	const tb_vf dry = vf_smoothstep(tufted_wetness(cover), SAND_WETNESS);
	if (!shows(dry))
		return dry;
	const tb_vf sheets = 1 - 0.6f * vf_smoothstep(cover->mottle + 0.1f * cover->grain, -0.2f, 0.3f);
	return dry * vf_ramp(lie->steep, 0.3f, 0.1f) * vf_ramp(cover->warmth_c, DUNE_C) * sheets;
}

/* A beach has a ragged back, where it is high enough for plants. */
TB_INLINE tb_vf sand_fraction(const struct cover *cover, const struct lie *lie, tb_vf beach_m)
{
	const tb_vf desert = desert_fraction(cover, lie);
	if (!vi_any((beach_m > -BEYOND_SAND_M) | (cover->height <= 0)))
		return desert;
	const tb_vf ragged_m = (22 * cover->grain + 70 * cover->mottle - 4) * vf_ramp(cover->height, 0.3f, 2);
	const tb_vf beach = vf_smoothstep(beach_m + ragged_m, -4, 3);
	const tb_vf sea_floor = vf_ramp(beach_m + 20 * cover->mottle, -TB_SANDY_FLOOR, TB_SANDY_FLOOR / 2);
	return vf_select(cover->height > 0, vf_max(beach, desert), sea_floor);
}

/* Scree, the rubble that frost makes, and a metre or two of shingle along rivers. */
TB_INLINE tb_vf gravel_fraction(const struct cover *cover, const struct lie *lie, tb_vf river_m)
{
	const tb_vf scree = vf_smoothstep(lie->steep + 0.1f * lie->hollow, SCREE_SLOPES) * lie->bare * lie->bare;
	const tb_vf shingle = vf_smoothstep(river_m + 4 * cover->grain + 5 * cover->mottle, -1.8f, -0.2f);
	return vf_max(vf_max(0.85f * scree, vf_ramp(cover->warmth_c, FROST_RUBBLE_C)), shingle);
}

TB_INLINE tb_vf rock_fraction(const struct lie *lie)
{
	const tb_vf level = vf_ramp(lie->tilt, 0.9f, 0.3f);
	return vf_smoothstep(lie->steep + lie->crest * level + 0.26f * lie->bare - 0.12f * lie->hollow, ROCK_SLOPES);
}

/* Snow lingers in hollows and on level ground. In deep cold it clings to steeper slopes. */
TB_INLINE tb_vf snow_fraction(const struct cover *cover, const struct lie *lie)
{
	const tb_vf melt_c = cover->warmth_c - 1.5f * lie->hollow + 1.2f * vf_min(lie->tilt, vf_all(1));
	const tb_vf cold = vf_smoothstep(melt_c, SNOW_C);
	return shows(cold) ? cold * vf_smoothstep(lie->steep - 0.35f * vf_ramp(cover->warmth_c, ICE_C), SNOW_SLOPES)
	                   : cold;
}

/* The values of the cleared field between which trees go, plants thin out, and packed earth turns to gravel. */
#define TREELESS_CLEARED 0.02f, 0.2f
#define BARE_CLEARED 0.36f, 0.8f
#define WORN_CLEARED 0.55f, 1

/* Where the earthworks' fields are 0, this changes no bit. */
TB_INLINE void clear_for_earthworks(struct cover *cover, const struct tb_ground *ground, tb_vf grain, size_t x,
                                    size_t y)
{
	if (!ground->fields[TB_GROUND_CLEARED].values)
		return;
	const tb_vf road = ground_at(ground, TB_GROUND_ROAD, x, y),
		    cleared = ground_at(ground, TB_GROUND_CLEARED, x, y);
	const tb_vf patchy = cleared + (0.3f * grain + 0.6f * cover->mottle) * vf_min(2 * cleared, 2 - 2 * cleared);
	const tb_vf open = 1 - road;
	cover->worn = road * vf_smoothstep(patchy, WORN_CLEARED);
	cover->forest *= open * (1 - vf_smoothstep(cleared, TREELESS_CLEARED));
	cover->plants *= (1 - vf_smoothstep(patchy, BARE_CLEARED)) * (1 - cover->worn);
	cover->sand *= 1 - cover->worn;
	cover->gravel *= open;
	cover->rock *= open;
	cover->snow *= 1 - 0.7f * cover->worn;
}

/* From the climate and the slope alone. */
TB_INLINE struct cover plain_cover_at(const struct tb_style *style, const struct tb_ground *ground, size_t x, size_t y)
{
	struct cover cover = {.height = ground_at(ground, TB_GROUND_HEIGHT, x, y),
	                      .mottle = ground_at(ground, TB_GROUND_MOTTLE, x, y),
	                      .grain = ground_at(ground, TB_GROUND_GRAIN, x, y)};
	struct lie lie = lie_at(style, ground, &cover, x, y);
	set_climate(&cover, &lie, ground_at(ground, TB_GROUND_TEMPERATURE, x, y),
	            ground_at(ground, TB_GROUND_MOISTURE, x, y));
	cover.water = water_at(style, ground, x, y);
	cover.plants = vf_smoothstep(tufted_wetness(&cover), PLANT_WETNESS) * vf_smoothstep(cover.warmth_c, PLANT_C);
	cover.forest = forest_fraction(&cover, &lie, style->softness);
	cover.sand = sand_fraction(&cover, &lie, ground_at(ground, TB_GROUND_BEACH, x, y));
	cover.gravel = gravel_fraction(&cover, &lie, ground_at(ground, TB_GROUND_RIVER, x, y));
	cover.rock = rock_fraction(&lie);
	cover.snow = snow_fraction(&cover, &lie);
	clear_for_earthworks(&cover, ground, cover.grain, x, y);
	return cover;
}

#endif
