/*
 * pond.c - puts a lake on a reach: a hollow in its bed, which the valley's floor follows, and a basin around it.
 *
 * The lake stands at the level of the reach's lower end, so the network above and below is as it was.
 */
#include "water/curve.h"
#include "water/divide.h"

/* The chance for a reach with --lakes 1, where there was no ice and where there was. */
#define PLAIN_CHANCE 0.004f
#define GLACIAL_CHANCE 0.12f
#define LEAST_LENGTH_M 120
#define STEEPEST 0.22f

/* In lengths of the reach: where the hollow begins and ends, the radius of the basin, and where the outlet begins. */
#define HOLLOW_FROM 0.38f
#define HOLLOW_TO 0.6f
#define BASIN_RADIUS 0.35f
#define OUTLET_FROM 0.88f
/* The half-width of the lake's valley, at the least and at the most; and its depth and bowl over that. */
#define LEAST_VALLEY 0.13f
#define MOST_VALLEY 0.27f
#define DEEPEST 0.16f
#define SHALLOWEST 0.03f

bool tb_division_pond(struct tb_division *division, const struct tb_reach *reach)
{
	const float chance = (float)division->recipe->landforms.lakes * (PLAIN_CHANCE + GLACIAL_CHANCE * reach->ice);
	const float length_m = tb_reach_length(reach) * division->cell_m, level_m = reach->to.bed_m;
	const float slope = tb_reach_slope(reach, division->cell_m);
	if (tb_chance(reach->hash, 40) <= 1 - 2 * chance || reach->flags & (TB_REACH_MEANDERED | TB_REACH_OPEN) ||
	    reach->pool_m > 0 || level_m < 1 || length_m < LEAST_LENGTH_M || length_m < 40 * reach->from.half_width_m ||
	    length_m < 0.8f * reach->valley_m || tb_reach_length(reach) > 4 || slope > STEEPEST * (0.15f + reach->ice))
		return false;

	struct tb_reach rest = *reach;
	rest.pool_m = level_m;
	rest.valley_m =
		length_m * (LEAST_VALLEY + (MOST_VALLEY - LEAST_VALLEY) * (0.5f + 0.5f * tb_chance(reach->hash, 41)));
	const float depth_m = TB_MIN(rest.valley_m * TB_MIN(SHALLOWEST + slope, DEEPEST), 0.8f * level_m);
	rest.bowl = 1.3f * depth_m / rest.valley_m;
	struct tb_cut cuts[] = {tb_cut_at(reach, HOLLOW_FROM), tb_cut_at(reach, HOLLOW_TO),
	                        tb_cut_at(reach, OUTLET_FROM)};
	cuts[0].end.bed_m = cuts[1].end.bed_m = level_m - depth_m;
	cuts[2].end.bed_m = level_m;
	for (size_t i = 0; i < TB_COUNT(cuts); i++) {
		struct tb_reach part = tb_cut_off(&rest, reach, cuts[i]);
		tb_division_add(division, &part);
		if (i == 1) {
			/* Even a stream that dries in summer keeps a lake full, except in a desert. */
			part.flags = TB_REACH_BASIN | (reach->flags & TB_REACH_ARID ? 0 : TB_REACH_WET) |
			             (reach->flags & TB_REACH_WET);
			part.from.half_width_m = part.to.half_width_m = BASIN_RADIUS * length_m;
			division->wide.list[division->wide.count++] = part;
		}
	}
	rest.valley_m = TB_MIN(reach->valley_m, 0.3f * rest.valley_m);
	tb_division_add(division, &rest);
	return true;
}
