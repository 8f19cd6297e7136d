/* measure.c - how far each cell of a site lies from its edit's point, line or outline. */
#include "shaping/site.h"

#include <math.h>

void tb_site_spread_costs(struct tb_site *site, float per_cell)
{
	for (size_t pass = 0; pass < 2; pass++) {
		for (size_t n = 0; n < (site->rows - 2) * site->cols - 2; n++) {
			const size_t at = pass == 0 ? site->cols + 1 + n : site->cols * (site->rows - 1) - 2 - n;
			for (unsigned way = 4 * (pass == 0); way < 4 + 4 * (pass == 0) && (at + 1) % site->cols > 1;
			     way++)
				site->cells[at].cost =
					TB_MIN(site->cells[at].cost,
				               site->cells[tb_site_neighbour(site, (uint32_t)at, way)].cost +
				                       per_cell * (way % 2 ? TB_DIAGONAL : 1));
		}
	}
}

typedef void visit_fn(struct tb_site *site, struct tb_vector at, size_t *count);

/* Visits places half a cell apart along the edit. */
static size_t walk(struct tb_site *site, visit_fn *visit)
{
	const size_t sides = site->edit->form == TB_EDIT_OUTLINE ? site->point_count : site->point_count - 1;
	size_t count = 0;
	visit(site, site->points[0], &count);
	for (size_t i = 0; i < sides; i++) {
		const struct tb_vector from = site->points[i], to = site->points[(i + 1) % site->point_count];
		const size_t steps = (size_t)(2 * tb_length(to.east - from.east, to.south - from.south)) + 1;
		for (size_t step = 1; step <= steps; step++) {
			const float t = (float)step / (float)steps;
			visit(site,
			      (struct tb_vector){from.east + t * (to.east - from.east),
			                         from.south + t * (to.south - from.south)},
			      &count);
		}
	}
	return count;
}

/* In radii. A river winds more tightly than a crest. */
static float wiggle_at(const struct tb_site *site, struct tb_vector at)
{
	const struct tb_site_cell *const cell = &site->cells[tb_site_nearest(site, at)];
	return TB_WIGGLE_RADII *
	       TB_CLAMP(0.8f * cell->broad + (site->edit->kind == TB_EDIT_RIVER ? 0.8f : 0.5f) * cell->fine, -1, 1);
}

/* Extends the path to a place, cell by cell. Where it meets itself, the loop is cut out. */
static void extend_path(struct tb_site *site, struct tb_vector at, size_t *count)
{
	const float radius = site->patch->radius_m / site->cell_m;
	const struct tb_vector aside = {at.east + radius, at.south + radius};
	const struct tb_vector moved = {at.east + radius * wiggle_at(site, at),
	                                at.south + radius * wiggle_at(site, aside)};
	const struct tb_vector goal = tb_site_middle(site, tb_site_nearest(site, moved));
	for (struct tb_vector here = *count ? tb_site_middle(site, site->path[*count - 1]) : goal;;) {
		here.east += TB_CLAMP(goal.east - here.east, -1, 1);
		here.south += TB_CLAMP(goal.south - here.south, -1, 1);
		const uint32_t cell = tb_site_nearest(site, here);
		while (site->cells[cell].marks & TB_SITE_MET)
			site->cells[site->path[--*count]].marks &= (uint16_t)~TB_SITE_MET;
		site->cells[site->path[(*count)++] = cell].marks |= TB_SITE_MET;
		if (here.east == goal.east && here.south == goal.south)
			return;
	}
}

size_t tb_site_trace_line(struct tb_site *site)
{
	const size_t count = walk(site, extend_path);
	for (size_t i = 0; i < count; i++)
		site->cells[site->path[i]].marks &= (uint16_t)~TB_SITE_MET;
	return site->line_cells ? site->line_cells : count;
}

static void seed_distance(struct tb_site *site, struct tb_vector at, size_t *count)
{
	const uint32_t cell = tb_site_nearest(site, at);
	site->cells[cell].from = cell;
	++*count;
}

static float distance_to(const struct tb_site *site, uint32_t cell, uint32_t seed)
{
	const struct tb_vector a = tb_site_middle(site, cell), b = tb_site_middle(site, seed);
	return seed == TB_NO_CELL ? INFINITY : tb_length(a.east - b.east, a.south - b.south);
}

/* Danielsson's transform: each cell takes the nearest seed that a neighbour knows. */
static void spread_seeds(struct tb_site *site)
{
	const size_t inner = (site->rows - 2) * site->cols - 2;
	for (size_t n = 0; n < 2 * inner; n++) {
		const uint32_t at = (uint32_t)(site->cols + 1 + (n < inner ? n : 2 * inner - 1 - n));
		struct tb_site_cell *const cell = &site->cells[at];
		cell->out = distance_to(site, at, cell->from);
		for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
			const uint32_t seed = site->cells[tb_site_neighbour(site, at, way)].from;
			const float distance = seed == cell->from ? INFINITY : distance_to(site, at, seed);
			cell->from = distance < cell->out ? seed : cell->from;
			cell->out = TB_MIN(cell->out, distance);
		}
	}
}

/* The even-odd rule: each side turns the sign of all the cells east of it. */
static void turn_inside(struct tb_site *site)
{
	for (size_t i = 0; i < site->point_count; i++) {
		const struct tb_vector a = site->points[i], b = site->points[(i + 1) % site->point_count];
		for (size_t row = (size_t)ceilf(TB_MIN(a.south, b.south)); (float)row < TB_MAX(a.south, b.south); row++)
			site->cells[row * site->cols +
			            (size_t)ceilf(a.east +
			                          (b.east - a.east) * ((float)row - a.south) / (b.south - a.south))]
				.marks ^= TB_SITE_MET;
	}
	bool inside = false;
	for (struct tb_site_cell *cell = site->cells; cell < site->cells + site->cols * site->rows; cell++) {
		inside ^= (cell->marks & TB_SITE_MET) != 0;
		cell->marks &= (uint16_t)~TB_SITE_MET;
		cell->out = 1 + (inside ? -cell->out : cell->out);
	}
}

enum tb_status tb_site_measure(struct tb_site *site, struct tb_error *error)
{
	(void)error;
	const size_t total = site->cols * site->rows;
	for (size_t i = 0; i < total; i++) {
		site->cells[i].from = TB_NO_CELL;
		site->cells[i].out = INFINITY;
	}
	if (site->edit->form == TB_EDIT_LINE) {
		for (size_t i = tb_site_trace_line(site); i-- > 0;)
			site->cells[site->path[i]].from = site->path[i];
	} else {
		walk(site, seed_distance);
	}
	spread_seeds(site);
	for (size_t i = 0; i < total; i++)
		site->cells[i].out *= site->cell_m / site->patch->radius_m;
	if (site->edit->form == TB_EDIT_OUTLINE)
		turn_inside(site);
	return TB_OK;
}
