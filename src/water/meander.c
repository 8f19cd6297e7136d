/*
 * meander.c - gives a slow river its bends, and leaves some as oxbow lakes.
 *
 * A pair of bends is about 12 widths long, as in real rivers, so each river meanders at the one level where its reaches
 * are two to four bends long.
 */
#include "base/exact_math.h"
#include "water/curve.h"
#include "water/divide.h"

#define BEND_HALF_WIDTHS 13.0f
#define LEAST_BEND_M 20 /* added, since roots and stones hold the banks of a small stream */
#define MOST_BENDS 3
/* The swing of a bend over its length. It is halved at the first slope, and there is none past the second. */
#define SWING 1.0f
#define HALVING_SLOPE 0.012f
#define STEEPEST 0.03f
#define LEAST_HALF_WIDTH_M 0.1f
/* Some stretches are nearly straight. */
#define SWING_VARIETY 0.85f
/* Between two bends a river may run back up its valley, at up to this angle from its way. */
#define WIDEST_RADIANS 2.1f

/* A river with a swing of at least this, and a half-width of that, leaves an oxbow beside so many of its reaches. */
#define OXBOW_SWING 0.6f
#define OXBOW_HALF_WIDTH_M 4
#define OXBOW_SLOPE 0.004f
#define OXBOW_CHANCE 0.5f
#define OXBOW_PIECES 7
#define OXBOW_RADIANS 4.2f

/* An arc of still water at the river's level, open toward it. `left` is in cells. */
static void add_oxbow(struct tb_division *division, const struct tb_reach *reach, float t, float left, float radius)
{
	const struct tb_cut centre = tb_cut_swung(tb_cut_at(reach, t), left, (struct tb_vector){1, 0});
	const float side = left > 0 ? 1 : -1, lean = 0.7f * tb_chance(reach->hash, 31);
	const float radians = OXBOW_RADIANS * (0.8f + 0.3f * tb_chance(reach->hash, 32)),
		    stretch = 0.25f + 0.2f * tb_chance(reach->hash, 33);
	const float slim = 0.95f + 0.3f * tb_chance(reach->hash, 34);
	struct tb_reach rest = *reach;
	rest.flags = TB_REACH_WET | TB_REACH_MEANDERED | TB_REACH_OXBOW;
	rest.valley_m = 0;
	for (int i = 0; i <= OXBOW_PIECES; i++) {
		const float along = (float)i / OXBOW_PIECES - 0.5f, angle = radians * along + lean;
		const float sine = (float)tb_sin(angle), cosine = (float)tb_cos(angle);
		const float out = radius * (1 + stretch * cosine + 0.5f * lean * along);
		struct tb_cut cut = tb_cut_swung(centre, side * out * cosine, (struct tb_vector){cosine, -side * sine});
		cut.at.east += centre.end.heading.east * sine * out * slim * TB_REACH_UNITS;
		cut.at.south += centre.end.heading.south * sine * out * slim * TB_REACH_UNITS;
		cut.end.half_width_m *= 0.95f - 2.4f * along * along;
		cut.end.bend = 0;
		const struct tb_reach piece = tb_cut_off(&rest, reach, cut);
		if (i > 0)
			tb_division_add(division, &piece);
	}
}

bool tb_reach_may_meander(const struct tb_reach *reach, float cell_m)
{
	return !(reach->flags & TB_REACH_MEANDERED) && reach->from.half_width_m > LEAST_HALF_WIDTH_M &&
	       reach->to.bed_m > reach->pool_m && tb_reach_slope(reach, cell_m) <= STEEPEST;
}

bool tb_division_meander(struct tb_division *division, const struct tb_reach *reach)
{
	const float length = tb_reach_length(reach), slope = tb_reach_slope(reach, division->cell_m);
	const float room = length * division->cell_m / (BEND_HALF_WIDTHS * reach->from.half_width_m + LEAST_BEND_M);
	if (room > MOST_BENDS + 1.4f || room < 1.5f || !tb_reach_may_meander(reach, division->cell_m))
		return false;
	const int bends = TB_CLAMP((int)(room - 0.3f + 1.1f * tb_chance(reach->hash, 1)), 1, MOST_BENDS);
	const float span = 1 / (float)(bends + 1);
	const float swing = SWING * (reach->flags & TB_REACH_WET ? 1 : 0.5f) / (1 + slope / HALVING_SLOPE) *
	                    TB_MIN(1 + SWING_VARIETY * tb_chance(reach->hash, 3), 1.1f);
	const float first_side = tb_chance(reach->hash, 2) > 0 ? 1 : -1;
	struct tb_reach rest = *reach;
	rest.flags |= TB_REACH_MEANDERED;
	float was_t = 0, was_left = 0;
	for (int i = 1; i <= bends + 1; i++) {
		const bool last = i > bends;
		const float side = i % 2 ? first_side : -first_side;
		const float t = last ? 1 : span * ((float)i + 0.25f * tb_chance(reach->hash, 10 + (uint32_t)i));
		const float size = 0.75f + 0.5f * tb_chance(reach->hash, 20 + (uint32_t)i);
		const float left = last ? 0 : side * swing * size * span * length;
		const float across = 1.25f * (left - was_left) / ((t - was_t) * length);
		const float angle = TB_CLAMP(across, -WIDEST_RADIANS, WIDEST_RADIANS);
		struct tb_cut cut = tb_cut_swung(tb_cut_at(reach, (t + was_t) / 2), (left + was_left) / 2,
		                                 (struct tb_vector){(float)tb_cos(angle), (float)tb_sin(angle)});
		struct tb_reach part = tb_cut_off(&rest, reach, cut);
		tb_division_add(division, &part);
		cut = tb_cut_swung(tb_cut_at(reach, t), left, (struct tb_vector){1, 0});
		cut.end.bend = -side * TB_MIN(1.4f * swing * size, 1);
		part = last ? rest : tb_cut_off(&rest, reach, cut);
		tb_division_add(division, &part);
		was_t = t;
		was_left = left;
	}
	const float lakes = (float)division->recipe->landforms.lakes, bend = span * length;
	if (reach->flags & TB_REACH_WET && swing > OXBOW_SWING && reach->from.half_width_m > OXBOW_HALF_WIDTH_M &&
	    reach->flags & TB_REACH_INSET && slope < OXBOW_SLOPE &&
	    tb_chance(reach->hash, 30) > 1 - 2 * OXBOW_CHANCE * lakes)
		add_oxbow(division, reach, bends > 2 ? 2 * span : span, (bends > 2 ? 1.2f : -1.2f) * first_side * bend,
		          0.55f * bend);
	return true;
}
