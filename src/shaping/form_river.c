/* form_river.c - the valley of an edit's own river. */
#include "shaping/forms.h"

#include <math.h>

/* In radii: how far its floor and its valley reach, and how deep it may cut. Its walls have about this slope. */
#define FLOOR_RADII 0.1f
#define VALLEY_RADII 1.4f
#define DEEPEST_RADII 1.2f
#define WALL_SLOPE 0.5f
#define STEEP_CELLS 12
#define LEAST_RIVER_SLOPE 5e-4f
#define RIVER_INCISION_M 1.0f

/* Sets each cell's `cells` to the level of the lowest stream beside it. A river must be as low, to take it in. */
static void note_streams(struct tb_site *site)
{
	TB_EACH_CELL (site)
		cell->cells = cell->cost = INFINITY;
	for (const struct tb_reach *reach = site->old.list; reach < site->old.list + site->old.count; reach++) {
		const uint32_t at = tb_site_cell_of(site, reach->x, reach->y);
		for (unsigned way = 0;
		     reach->flags & TB_REACH_WET && site->cells[at].out < 1 && way < 2 * TB_DIRECTIONS; way++) {
			const uint32_t near = tb_site_neighbour(site, at, way % TB_DIRECTIONS);
			struct tb_site_cell *const cell =
				&site->cells[way < TB_DIRECTIONS ? near
			                                         : tb_site_neighbour(site, near, way % TB_DIRECTIONS)];
			cell->cells = TB_MIN(cell->cells, TB_MAX(reach->to.bed_m, reach->pool_m));
		}
	}
}

enum tb_status tb_form_river(struct tb_site *site, struct tb_error *error)
{
	const float radius_m = site->patch->radius_m;
	const size_t count = tb_site_trace_line(site);
	note_streams(site);
	float bed_m = INFINITY, wall = WALL_SLOPE;
	for (size_t i = 0; i < count; i++) {
		struct tb_site_cell *const cell = &site->cells[site->path[i]];
		const float ground_m = TB_MAX(TB_MIN(cell->height_m - RIVER_INCISION_M, cell->cells), cell->water_m);
		cell->cost = bed_m = TB_MAX(TB_MIN(bed_m - LEAST_RIVER_SLOPE * site->cell_m, ground_m), 0.1f);
		/* Walls that are gentler than the river itself would cut a bowl around its source. */
		if (i >= STEEP_CELLS)
			wall = TB_MAX(wall, (site->cells[site->path[i - STEEP_CELLS]].cost - bed_m) /
			                            (STEEP_CELLS * site->cell_m));
		const struct tb_vector at = tb_site_middle(site, site->path[i]);
		if (ground_m - bed_m > DEEPEST_RADII * radius_m)
			return TB_REFUSE(error,
			                 "near %.0f,%.0f the ground is %.0f m above the river, which falls from its "
			                 "first point; lead it around, or reverse its points",
			                 tb_metres(site->patch->rect.x_um) + (double)(at.east * site->cell_m),
			                 tb_metres(site->patch->rect.y_um) + (double)(at.south * site->cell_m),
			                 (double)(ground_m - bed_m));
	}
	tb_site_spread_costs(site, wall * site->cell_m);
	TB_EACH_CELL (site) {
		/* The walls are gentler at their feet, and have bays and spurs. */
		const float floor_m = cell->cost - 0.8f * wall * radius_m * TB_MIN(cell->out, FLOOR_RADII);
		const float wall_m = floor_m + WALL_SLOPE * radius_m * TB_MAX(cell->out - FLOOR_RADII, 0) *
		                                       (0.7f * cell->broad + 0.5f * cell->fine + 0.4f * cell->out);
		if (cell->out < VALLEY_RADII && (wall_m < cell->height_m || cell->out < 2 * FLOOR_RADII))
			tb_site_blend(site, cell, TB_MIN(cell->height_m, wall_m),
			              tb_site_ease(cell->out, VALLEY_RADII, 0.7f));
		cell->weight *= tb_site_ease(cell->out, 4 * FLOOR_RADII, FLOOR_RADII);
		cell->own = cell->weight * cell->weight * cell->weight;
	}
	return TB_OK;
}
