/*
 * form_plain.c - plains, and the bench that a lake lies in.
 *
 * Ground within a tolerance of the level becomes flat, and the rest moves toward the level by that tolerance. As the
 * tolerance is smooth, the slopes around keep their own spurs and gullies, and the flat ends along their contours.
 */
#include "io/number.h"
#include "shaping/forms.h"

#include <math.h>

/* Around a point, the edge runs up to so many radii out along ground that lies at the level, and shuns the rest. */
#define FURTHEST_EDGE 1.45f
#define LIE_GAIN 0.32f

/* A plain keeps this fraction of the old relief, up to that of its radius. It rolls by the last. */
#define KEPT_RELIEF 0.25f
#define MOST_KEPT 0.04f
#define PLAIN_SWELL 0.008f
#define PLAIN_CORE 0.8f

static float off_level_m(const struct tb_site_cell *cell, float level_m)
{
	return fabsf(TB_MAX(cell->height_m, cell->water_m) - level_m);
}

/* Scales the edge, so that it holds as many cells as the edit's circle. */
static void keep_area(struct tb_site *site)
{
	size_t count = 0;
	TB_EACH_CELL (site) {
		count += cell->out < 1;
		if (cell->out < FURTHEST_EDGE)
			tb_heap_push(&site->heap, cell->edge, (uint32_t)(cell - site->cells));
	}
	float last = 1;
	while (count-- > 0)
		last = site->cells[tb_heap_pop(&site->heap)].edge;
	site->heap.count = 0;
	TB_EACH_CELL (site)
		cell->edge = TB_MAX(cell->edge / last, cell->out + 1 - FURTHEST_EDGE + 0.3f * fabsf(cell->fine) +
		                                               0.1f * fabsf(cell->winding));
}

void tb_site_draw_edge(struct tb_site *site, float level_m)
{
	if (site->edit->form == TB_EDIT_OUTLINE) {
		TB_EACH_CELL (site)
			cell->edge = cell->out + 0.16f * (cell->broad + cell->fine) * TB_CLAMP(cell->out, 0, 1);
		return;
	}
	float sum_m = 0;
	size_t count = 0;
	TB_EACH_CELL (site) {
		sum_m += cell->out < FURTHEST_EDGE ? off_level_m(cell, level_m) : 0;
		count += cell->out < FURTHEST_EDGE;
	}
	const float usual_m = sum_m / (float)count + 0.005f * site->patch->radius_m;
	TB_EACH_CELL (site) {
		const float lie = TB_MIN(off_level_m(cell, level_m) / usual_m, 2) - 1;
		cell->edge = cell->out * TB_MAX(1 + LIE_GAIN * lie + 0.5f * cell->broad + 0.3f * cell->fine, 0.4f);
	}
	keep_area(site);
}

/* `side` is 1 for the ground above the level, and -1 for that below. */
static void flatten_side(struct tb_site *site, float level_m, float core, float side)
{
	TB_EACH_CELL (site)
		cell->cost =
			cell->edge < core ? TB_MAX(side * (TB_MAX(cell->height_m, cell->water_m) - level_m), 0) : 0;
	tb_site_ease_moves(site);
	TB_EACH_CELL (site) {
		const float off_m = side * (cell->height_m - level_m), tolerance_m = cell->cost;
		if (off_m <= 0 || tolerance_m < 1e-3f)
			continue;
		/* The lesser of the two, with the corner rounded. */
		const float ratio = off_m / tolerance_m, taken = 1 / sqrtf(tb_length(1, ratio * ratio));
		tb_site_move(site, cell, -side * off_m * taken);
	}
}

void tb_site_flatten(struct tb_site *site, float level_m, float core)
{
	flatten_side(site, level_m, core, 1);
	flatten_side(site, level_m, core, -1);
}

/* The level of a lake that the median of the old ground lies in, or else that of the sea. */
static float covered_water_m(const struct tb_site *site, float middle_m)
{
	TB_EACH_CELL (site)
		if (cell->out < 1 && cell->marks & TB_SITE_BASIN && cell->water_m == middle_m)
			return middle_m;
	return 0;
}

enum tb_status tb_form_plain(struct tb_site *site, struct tb_error *error)
{
	const float radius_m = site->patch->radius_m, middle_m = tb_site_height_between(site, -INFINITY, 1, 0.5f);
	const float level_m = site->patch->level_m =
		(float)tb_edit_value_or(site->edit, TB_EDIT_HEIGHT,
	                                TB_MAX(middle_m, covered_water_m(site, middle_m) + 2 + PLAIN_SWELL * radius_m));
	const float lowest_m = tb_site_height_between(site, 0.9f * site->radii, site->radii, 0);
	if (tb_edit_has(site->edit, TB_EDIT_HEIGHT) && level_m < lowest_m)
		return TB_REFUSE(error,
		                 "at a height of %s m it would be a hollow that water cannot leave; the least is about "
		                 "%.0f m, or make it a lake",
		                 tb_number_real_text(level_m).text, (double)ceilf(lowest_m));
	const float core = site->edit->form == TB_EDIT_OUTLINE ? 1 : PLAIN_CORE, most_m = MOST_KEPT * radius_m;
	tb_site_draw_edge(site, level_m);
	tb_site_flatten(site, level_m, core);
	TB_EACH_CELL (site) {
		const float kept_m = KEPT_RELIEF * (tb_site_old_m(site, cell) - middle_m);
		const float plain_m = level_m + kept_m * most_m / (fabsf(kept_m) + most_m) +
		                      PLAIN_SWELL * radius_m * (cell->broad + 0.3f * cell->fine);
		/* What is left of the hills is evened out in the core, and on the flat around it. */
		const float flat = tb_site_ease(fabsf(cell->height_m - level_m), 1.5f * most_m, 0) *
		                   tb_site_ease(cell->edge, core + 0.7f, core);
		cell->own = TB_MAX(flat, tb_site_ease(cell->edge, core + 0.15f, core - 0.25f));
		tb_site_blend(site, cell, TB_MAX(plain_m, 0.3f * level_m), cell->own);
		cell->own *= cell->own * tb_site_fade(site, cell);
	}
	return TB_OK;
}
