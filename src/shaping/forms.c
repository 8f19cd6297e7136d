/* forms.c - gives the ground an edit's form, before water has its way with it. */
#include "shaping/forms.h"

#include <math.h>

/* In radii: the least move of the ground, and one that the guides may no longer undo. */
#define LEAST_MOVE 0.002f
#define FIRM_MOVE 0.02f
/* A move falls off at no less than this slope, is blurred over so many radii, and then gets back what it lost.
 */
#define LEAST_EASING 0.03f
#define BLUR_RADII 0.17f
#define BLUR_GAIN 1.3f
/* The ground that holds an old lake may be lowered to so many radii above it, and fall away at that slope. */
#define SILL_HEIGHT 0.02f
#define SILL_SLOPE 0.16f
#define BANK_SLOPE 0.25f
/* Within this distance, a plain fills an old lake. */
#define FILLED_EDGE 1.15f

void tb_site_blend(const struct tb_site *site, struct tb_site_cell *cell, float height_m, float weight)
{
	weight *= tb_site_fade(site, cell);
	if (weight > 0) {
		cell->height_m += weight * (height_m - cell->height_m);
		cell->weight = TB_MAX(cell->weight, weight);
		cell->marks |= TB_SITE_CHANGED;
	}
}

void tb_site_move(const struct tb_site *site, struct tb_site_cell *cell, float rise_m)
{
	const float radius_m = site->patch->radius_m,
		    move_m = fabsf(rise_m) * tb_site_fade(site, cell) - LEAST_MOVE * radius_m;
	if (move_m > 0) {
		cell->height_m += copysignf(move_m, rise_m);
		cell->weight = TB_MAX(cell->weight, TB_MIN(move_m / (FIRM_MOVE * radius_m), 1));
		cell->marks |= TB_SITE_CHANGED;
	}
}

/* A running mean of the costs along one row or column. Beyond the site they are 0. */
static void blur_line(struct tb_site_cell *first, size_t count, size_t stride, size_t reach)
{
	double sum = 0;
	for (size_t i = 0; i < count + reach; i++) {
		if (i < count)
			sum += first[i * stride].cells = first[i * stride].cost;
		if (i > 2 * reach)
			sum -= first[(i - 2 * reach - 1) * stride].cells;
		if (i >= reach)
			first[(i - reach) * stride].cost = (float)(sum / (double)(2 * reach + 1));
	}
}

static void blur_costs(struct tb_site *site)
{
	const size_t reach = (size_t)(BLUR_RADII * site->patch->radius_m / site->cell_m);
	for (int pass = 0; pass < 2; pass++) {
		for (size_t row = 0; row < site->rows; row++)
			blur_line(site->cells + row * site->cols, site->cols, 1, reach);
		for (size_t col = 0; col < site->cols; col++)
			blur_line(site->cells + col, site->rows, site->cols, reach);
	}
}

void tb_site_ease_moves(struct tb_site *site)
{
	float easing = LEAST_EASING;
	TB_EACH_CELL (site) {
		if (cell->cost > 0)
			easing = TB_MAX(easing,
			                cell->cost / (site->patch->radius_m * (0.93f * site->radii - cell->out)));
		cell->cost = -cell->cost;
	}
	tb_site_spread_costs(site, easing * site->cell_m);
	blur_costs(site);
	TB_EACH_CELL (site)
		cell->cost *= -BLUR_GAIN;
}

float tb_site_height_between(struct tb_site *site, float nearest, float furthest, float fraction)
{
	for (uint32_t i = 0; i < site->cols * site->rows; i++)
		if (site->cells[i].out >= nearest && site->cells[i].out <= furthest)
			tb_heap_push(&site->heap, TB_MAX(site->cells[i].height_m, site->cells[i].water_m), i);
	uint32_t cell = 0;
	for (size_t rest = site->heap.count - (size_t)(fraction * (float)site->heap.count);
	     site->heap.count >= rest && site->heap.count > 0;)
		cell = tb_heap_pop(&site->heap);
	site->heap.count = 0;
	return TB_MAX(site->cells[cell].height_m, site->cells[cell].water_m);
}

/* An old lake keeps its shores, or the finer levels would hold it in with a bare dyke. */
static void keep_sills(struct tb_site *site)
{
	const float joined_m = site->edit->kind == TB_EDIT_LAKE ? site->patch->level_m : 0;
	TB_EACH_CELL (site)
		cell->cost = cell->marks & TB_SITE_BASIN && !(cell->marks & TB_SITE_LAKE) && cell->water_m != joined_m
		                     ? -cell->water_m
		                     : INFINITY;
	tb_site_spread_costs(site, SILL_SLOPE * site->cell_m);
	TB_EACH_CELL (site) {
		const float sill_m = SILL_HEIGHT * site->patch->radius_m * (1 + cell->fine) - cell->cost;
		if (!(cell->marks & TB_SITE_LAKE))
			cell->height_m = TB_MAX(cell->height_m, TB_MIN(tb_site_old_m(site, cell), sill_m));
	}
}

/* Raised ground slopes down to wide rivers, and to the lakes around the edit. */
static void keep_waters(struct tb_site *site)
{
	TB_EACH_CELL (site) {
		const bool is_lake = cell->marks & TB_SITE_BASIN && tb_site_old_m(site, cell) < cell->water_m &&
		                     (cell->edge > FILLED_EDGE || cell->marks & TB_SITE_DROWNED);
		cell->cost = cell->marks & TB_SITE_WIDE || (is_lake && !(cell->marks & TB_SITE_LAKE)) ? 0 : INFINITY;
	}
	tb_site_spread_costs(site, BANK_SLOPE * site->cell_m);
	TB_EACH_CELL (site)
		if (cell->cost == 0 || !(cell->marks & TB_SITE_SHORE))
			cell->height_m = TB_MIN(cell->height_m,
			                        tb_site_old_m(site, cell) + cell->cost * (1 + 0.6f * cell->fine));
}

enum tb_status tb_site_shape(struct tb_site *site, struct tb_error *error)
{
	static tb_site_fn *const forms[] = {[TB_EDIT_PEAK] = tb_form_mountain,
	                                    [TB_EDIT_RIDGE] = tb_form_mountain,
	                                    [TB_EDIT_PLAIN] = tb_form_plain,
	                                    [TB_EDIT_LAKE] = tb_form_lake,
	                                    [TB_EDIT_RIVER] = tb_form_river};
	TB_TRY(forms[site->edit->kind](site, error));
	if (site->edit->kind == TB_EDIT_PLAIN || site->edit->kind == TB_EDIT_LAKE) {
		keep_sills(site);
		keep_waters(site);
	}
	tb_site_find_water(site);
	return TB_OK;
}
