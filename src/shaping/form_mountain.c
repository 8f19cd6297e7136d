/* form_mountain.c - peaks and ridges: spurs that run down from a crest. */
#include "shaping/forms.h"

#include <math.h>

/* A mountain stands at least this fraction of its radius above its foot, and its crest may dip by that of its height.
 */
#define LEAST_RISE 0.15f
#define SADDLES 0.2f
/* Distances count so much along a spur, and that much more in a valley. Spurs bend by up to about so many radians. */
#define SPUR_REACH 0.72f
#define VALLEY_RECESS 0.62f
#define SPUR_BEND 0.55f
#define SPUR_RADII 0.8f
/* Beyond so many radii they bend no further, or they would curl up into rings. */
#define BENDING_RADII 0.5f
/* Old ground within so many radii is brought below the summit. */
#define COMMANDED_RADII 0.8f
/* No flank is heaped up by more than so many times what the crest lacks. */
#define MOST_HEAP 1.4f
/* Within so many radii of the crest, the ground keeps that fraction of its mean height. More would flatten its tops. */
#define CREST_RADII 0.2f
#define KEPT_HEIGHT 0.76f
#define MOST_STRETCH 2.0f
/* What the summit still lacks then fades out over so many radii. */
#define TIP_RADII 0.65f

/* The crest is highest at the line's middle point. */
static struct tb_vector summit_of(const struct tb_site *site)
{
	const struct tb_vector a = site->points[(site->point_count - 1) / 2], b = site->points[site->point_count / 2];
	const uint32_t middle =
		tb_site_nearest(site, (struct tb_vector){0.5f * (a.east + b.east), 0.5f * (a.south + b.south)});
	return site->edit->form == TB_EDIT_POINT ? a : tb_site_middle(site, site->cells[middle].from);
}

/* 0 on a spur and about 1 in a valley. The noise is read where a bent fall line ends, so both run down the flank. */
static float recess_at(const struct tb_site *site, const struct tb_site_cell *cell)
{
	const struct tb_vector at = tb_site_middle(site, (uint32_t)(cell - site->cells)),
			       crest = tb_site_middle(site, cell->from);
	const struct tb_vector down = tb_heading(at.east - crest.east, at.south - crest.south);
	const float turn = SPUR_BEND * (cell->broad + 0.3f * cell->fine) / TB_MAX(cell->out / BENDING_RADII, 1),
		    cells = SPUR_RADII * site->patch->radius_m / site->cell_m;
	const struct tb_vector way = tb_heading(down.east - turn * down.south, down.south + turn * down.east);
	const struct tb_site_cell *const end = &site->cells[tb_site_nearest(
		site, (struct tb_vector){crest.east + cells * way.east, crest.south + cells * way.south})];
	return TB_MIN(2.6f * fabsf(end->broad + 0.45f * end->fine), 1.3f);
}

static float cells_from(const struct tb_site *site, const struct tb_site_cell *cell, struct tb_vector place)
{
	const struct tb_vector at = tb_site_middle(site, (uint32_t)(cell - site->cells));
	return tb_length(at.east - place.east, at.south - place.south);
}

/* Old ground that would overtop the summit sinks as a whole, and so keeps its spurs. The valleys around sink less. */
static void lower_old_mountain(struct tb_site *site, float top_m)
{
	const float base_m = tb_site_height_between(site, 0, site->radii, 0.02f);
	TB_EACH_CELL (site) {
		const float most_m = top_m - LEAST_RISE * site->patch->radius_m * TB_MIN(3 * cell->out, 1);
		cell->cost = cell->out < COMMANDED_RADII ? TB_MAX(cell->height_m - most_m, 0) : 0;
	}
	tb_site_ease_moves(site);
	TB_EACH_CELL (site) {
		const float room_m = TB_MAX(cell->height_m - TB_MAX(base_m, cell->water_m), 0);
		tb_site_move(site, cell, -cell->cost * room_m / (tb_length(room_m, cell->cost) + 1e-3f));
	}
}

static void heap_up(const struct tb_site *site, struct tb_site_cell *cell, struct tb_vector summit, float top_m,
                    float rise_m)
{
	const struct tb_site_cell *const crest = &site->cells[cell->from];
	const float away =
		tb_site_ease(cells_from(site, crest, summit) * site->cell_m, 0, 0.8f * site->patch->radius_m);
	const float crest_m = top_m - rise_m * away * SADDLES * (0.15f + fabsf(crest->broad + crest->fine));
	const float heap_m = TB_MIN(crest_m - cell->height_m, TB_MAX(MOST_HEAP * (crest_m - crest->cost), 0));
	/* Spurs die out at the foot, and a ridge is not equally broad. */
	const float out = cell->out * (SPUR_REACH + VALLEY_RECESS * recess_at(site, cell) + 0.2f * cell->fine +
	                               0.35f * away * cell->broad) +
	                  0.3f * tb_site_ease(cell->out, 0.6f, 1.4f);
	const float up = TB_MAX(1 - out, 0);
	cell->weight = cell->own = tb_site_ease(out, 1.1f, 0.6f);
	if (cell->own > 0) {
		cell->height_m += heap_m * up * (0.3f + up * (1.1f - 0.4f * up));
		cell->marks |= TB_SITE_CHANGED;
	}
}

static float heaped_m(const struct tb_site *site, const struct tb_site_cell *cell)
{
	return cell->own * TB_MAX(cell->height_m - tb_site_old_m(site, cell), 0);
}

static float heaped_on_crest_m(const struct tb_site *site)
{
	float sum_m = 1e-3f;
	TB_EACH_CELL (site)
		sum_m += cell->out < CREST_RADII ? heaped_m(site, cell) : 0;
	return sum_m;
}

/* The valleys lower the whole mountain. Stretching it again keeps them, where a dome would drown them. */
static void dissect(struct tb_site *site)
{
	const float uncut_m = heaped_on_crest_m(site);
	tb_site_cut_valleys(site);
	const float stretch = TB_CLAMP(KEPT_HEIGHT * uncut_m / heaped_on_crest_m(site), 1, MOST_STRETCH);
	TB_EACH_CELL (site)
		cell->height_m += (stretch - 1) * heaped_m(site, cell);
}

static void raise_tip(struct tb_site *site, struct tb_vector summit, float top_m)
{
	const float lack_m = top_m - site->cells[tb_site_nearest(site, summit)].height_m,
		    tip_cells = TIP_RADII * site->patch->radius_m / site->cell_m;
	TB_EACH_CELL (site) {
		const float near = TB_MAX(1 - cells_from(site, cell, summit) / tip_cells, 0);
		cell->height_m += lack_m * cell->own * near * near;
	}
}

enum tb_status tb_form_mountain(struct tb_site *site, struct tb_error *error)
{
	const float radius_m = site->patch->radius_m, top_m = (float)site->edit->values[TB_EDIT_HEIGHT];
	const float lowest_m = tb_site_height_between(site, 0.9f * site->radii, site->radii, 0.15f);
	if (top_m < lowest_m)
		return TB_REFUSE(error, "its top would lie in a hollow; the least height is about %.0f m",
		                 (double)ceilf(lowest_m));
	lower_old_mountain(site, top_m);
	const float rise_m = TB_MAX(top_m - tb_site_height_between(site, 0.9f, 1.1f, 0.5f), LEAST_RISE * radius_m),
		    slope = TB_MIN(rise_m / radius_m, 1.5f);
	const struct tb_vector summit = summit_of(site);
	/* The costs keep the ground that it stands on. */
	TB_EACH_CELL (site)
		cell->cost = cell->height_m;
	TB_EACH_CELL (site)
		if (cell->out < site->radii)
			heap_up(site, cell, summit, top_m, rise_m);
	const struct tb_box box = site->patch->region.box;
	site->patch->summit =
		(struct tb_summit){box.col * TB_REACH_UNITS + (int64_t)(summit.east * TB_REACH_UNITS),
	                           box.row * TB_REACH_UNITS + (int64_t)(summit.south * TB_REACH_UNITS), top_m,
	                           rise_m * (site->edit->kind == TB_EDIT_PEAK ? 0.3f : 0.14f), slope};
	dissect(site);
	raise_tip(site, summit, top_m - slope * site->cell_m); /* finer levels add the rest */
	return TB_OK;
}
