/* divide.c - halves reaches, bending them by chance: midpoint displacement. */
#include "water/divide.h"

#include "base/exact_math.h"
#include "water/curve.h"

#include <assert.h>

/* A shorter reach waits for a later level. */
#define LONGEST_CELLS 1.7f
/* Drawn reaches are straight, so a wide one is cut into this many to look round. */
#define WIDE_PIECES 3
/* Of one reach, by meandering: eight parts and an oxbow. */
#define MOST_CHILDREN ((8 + 8) * WIDE_PIECES)

/* The middle strays by up to this fraction of the length, but less if the stream is steep, and half at that length. */
#define WANDER 0.25f
#define SMOOTH_LENGTH_M 60
#define STEEP_SLOPE 0.08f
#define MEANDERED_WANDER 0.35f
/* The fall gathers into steps and pools, by this fraction of it, though each half keeps some. */
#define STEPPING 0.08f
#define LEAST_FALL 0.06f
/* Where a valley has been cut from under a stream, the stream sinks by this fraction. The rest is its fan. */
#define SINKING 0.45f
/* It sinks by that one where it runs along the edge of a deeper valley, or it would stay on top of a wall. */
#define LEDGE_SINKING 0.6f
#define BANK_CELLS 1.8f

/* An inner valley is about this fraction of the last, and at least so many times as wide as its stream. */
#define INNER_VALLEY 0.28f
#define INNER_VARIETY 0.17f
#define LEAST_VALLEY_WIDTHS 2.5f

/* Widths and bars vary from node to node while these lie between so many widths apart. */
#define VARIED_WIDTHS 2.5f, 24
#define WIDTH_VARIETY 0.24f
#define BAR_VARIETY 0.7f
/* So does a valley, at the last few levels before it is cut. That gives it narrows and basins. */
#define VARIED_VALLEY_CELLS 0.15f, TB_LEAST_VALLEY_CELLS
#define VALLEY_VARIETY 0.45f

static bool is_between(float value, float low, float high)
{
	return value > low && value < high;
}

struct tb_perch tb_reach_perch(const struct tb_reach *reach, struct tb_banks banks)
{
	const struct tb_vector way = tb_heading((float)reach->dx, (float)reach->dy);
	const int32_t east = (int32_t)(way.south * BANK_CELLS * TB_REACH_UNITS),
		      south = (int32_t)(-way.east * BANK_CELLS * TB_REACH_UNITS);
	const int64_t x = reach->x + reach->dx / 2, y = reach->y + reach->dy / 2;
	const float left_m = tb_plane_at(banks.height, banks.box, x + east, y + south),
		    right_m = tb_plane_at(banks.height, banks.box, x - east, y - south);
	const float bed_m = 0.5f * (reach->from.bed_m + reach->to.bed_m);
	return (struct tb_perch){bed_m - TB_MAX(left_m, right_m), bed_m - TB_MIN(left_m, right_m)};
}

void tb_division_add(struct tb_division *division, const struct tb_reach *reach)
{
	if (tb_reach_half_width_m(reach) <= TB_WIDE_CELLS * division->cell_m) {
		division->narrow.list[division->narrow.count++] = *reach;
		return;
	}
	struct tb_reach rest = *reach;
	for (int i = 1; i < WIDE_PIECES; i++)
		division->wide.list[division->wide.count++] =
			tb_cut_off(&rest, reach, tb_cut_at(reach, (float)i / WIDE_PIECES));
	division->wide.list[division->wide.count++] = rest;
}

/* A steep stream that merely slants across a hillside must not sink, or it would become a flight of steps. */
static float sinking_m(struct tb_perch perch, float fall_m)
{
	const float raised_m = TB_MAX(perch.over_higher_m, 0);
	return SINKING * TB_MAX(raised_m - 0.2f * fall_m, 0) +
	       LEDGE_SINKING * TB_MAX(perch.over_lower_m - raised_m - 1.2f * fall_m, 0);
}

static void halve(struct tb_division *division, const struct tb_reach *reach, struct tb_perch perch)
{
	const float length = tb_reach_length(reach), from_m = reach->from.bed_m, to_m = reach->to.bed_m;
	const float length_m = length * division->cell_m, widths = length_m / (2 * reach->from.half_width_m);
	/* A river cannot bend within its own width. */
	const float wander = WANDER * tb_ramp(widths, 3, 13) * length_m / (length_m + SMOOTH_LENGTH_M) *
	                     (reach->flags & TB_REACH_MEANDERED ? MEANDERED_WANDER : 1) *
	                     (0.6f + 0.4f / (1 + tb_reach_slope(reach, division->cell_m) / STEEP_SLOPE));
	struct tb_cut middle = tb_cut_at(reach, 0.5f + 0.08f * tb_chance(reach->hash, 1));
	const float chance = tb_chance(reach->hash, 2), away = 0.6f + 0.4f * chance;
	const float left = reach->flags & TB_REACH_FROM_LEFT    ? away
	                   : reach->flags & TB_REACH_FROM_RIGHT ? -away
	                                                        : chance;
	middle = tb_cut_swung(middle, wander * length * left, tb_heading(1, 3 * wander * tb_chance(reach->hash, 3)));
	if (from_m > to_m) {
		const float fall_m = from_m - to_m, bed_m = middle.end.bed_m - sinking_m(perch, fall_m) +
		                                            STEPPING * fall_m * tb_chance(reach->hash, 4);
		middle.end.bed_m = TB_CLAMP(bed_m, to_m + LEAST_FALL * fall_m, from_m - LEAST_FALL * fall_m);
	}
	if (is_between(widths, VARIED_WIDTHS)) {
		middle.end.half_width_m *= 1 + WIDTH_VARIETY * tb_chance(reach->hash, 5);
		middle.end.bend += BAR_VARIETY * tb_chance(reach->hash, 6);
	}
	struct tb_reach rest = *reach;
	struct tb_reach upper = tb_cut_off(&rest, reach, middle);
	if (is_between(reach->valley_m / division->cell_m, VARIED_VALLEY_CELLS) && !(reach->flags & TB_REACH_OPEN)) {
		const float variety = VALLEY_VARIETY * (1 - 0.6f * reach->ice);
		upper.valley_m *= 1 + variety * tb_chance(reach->hash, 8);
		rest.valley_m *= 1 + variety * tb_chance(reach->hash, 9);
	}
	tb_division_add(division, &upper);
	tb_division_add(division, &rest);
}

/*
 * Once a valley has been cut, the stream cuts a narrower one in its floor, and so on. What is left of each floor is a
 * terrace, whose edge the bends have bitten into.
 */
static void narrow_valley(struct tb_reach *reach)
{
	const float inner_m = reach->valley_m * (INNER_VALLEY + INNER_VARIETY * tb_chance(reach->hash, 7));
	reach->valley_m = inner_m > LEAST_VALLEY_WIDTHS * reach->from.half_width_m && reach->to.bed_m > reach->pool_m
	                          ? inner_m
	                          : 0;
	reach->bowl *= 1 - 0.8f * reach->ice;
	reach->ice *= 0.5f;
	reach->flags = (reach->flags & ~(uint32_t)TB_REACH_OPEN) | TB_REACH_INSET;
}

static void divide(struct tb_division *division, const struct tb_reach *parent)
{
	struct tb_reach reach = *parent;
	reach.x = 2 * reach.x + TB_REACH_UNITS / 2;
	reach.y = 2 * reach.y + TB_REACH_UNITS / 2;
	reach.dx *= 2;
	reach.dy *= 2;
	if (reach.valley_m > TB_MOST_VALLEY_CELLS * division->cell_m)
		narrow_valley(&reach);
	if (tb_reach_length(&reach) <= LONGEST_CELLS)
		tb_division_add(division, &reach);
	else if (!tb_division_pond(division, &reach) && !tb_division_meander(division, &reach))
		halve(division, &reach, tb_reach_perch(parent, division->banks));
}

void tb_reaches_divide(struct tb_division *division, struct tb_reaches parents, struct tb_scratch *scratch)
{
	/* Only a reach that meanders can have many children. */
	size_t narrow = 0, wide = 0;
	for (size_t i = 0; i < parents.count; i++) {
		narrow += tb_reach_may_meander(&parents.list[i], 2.01f * division->cell_m) ? 8 + 8 : 4;
		wide += tb_reach_half_width_m(&parents.list[i]) > division->cell_m ? MOST_CHILDREN : 1;
	}
	division->narrow = (struct tb_reaches){TB_SCRATCH_ARRAY(scratch, struct tb_reach, narrow), 0};
	division->wide = (struct tb_reaches){TB_SCRATCH_ARRAY(scratch, struct tb_reach, wide), 0};
	for (size_t i = 0; i < parents.count; i++)
		divide(division, &parents.list[i]);
	assert(division->narrow.count <= narrow && division->wide.count <= wide);
}
