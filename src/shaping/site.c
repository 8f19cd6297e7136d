/* site.c - reads the land around an edit: its cells, its reaches, and where water stands on it. */
#include "shaping/site.h"

#include "coast/coast.h"
#include "landform/country.h"
#include "water/view.h"

#include <math.h>
#include <stdlib.h>

#define PART_SIDE 192
#define PUDDLE_CELLS 150

/* In radii. */
static const struct tb_pattern broad_pattern = {TB_STAGE_EDITS, TB_NOISE_SIMPLEX, 1.9, 2, 0.45, 2.1};
static const struct tb_pattern fine_pattern = {TB_STAGE_EDITS_FINE, TB_NOISE_SIMPLEX, 0.7, 2, 0.45, 2.2};
static const struct tb_pattern winding_pattern = {TB_STAGE_EDITS_FINE, TB_NOISE_SIMPLEX, .wavelength = 0.3,
                                                  .octaves = 1};

enum tb_status tb_reaches_append(struct tb_reaches *reaches, size_t *room, const struct tb_reach *reach,
                                 struct tb_error *error)
{
	if (reaches->count == *room) {
		struct tb_reach *const list = realloc(reaches->list, (2 * *room + 64) * sizeof *list);
		if (!list)
			return TB_FAIL_MEMORY(error);
		reaches->list = list;
		*room = 2 * *room + 64;
	}
	reaches->list[reaches->count++] = *reach;
	return TB_OK;
}

uint32_t tb_site_cell_of(const struct tb_site *site, int64_t x, int64_t y)
{
	const struct tb_box box = site->patch->region.box;
	const uint64_t col = (uint64_t)(tb_reach_cell(x) - box.col), row = (uint64_t)(tb_reach_cell(y) - box.row);
	return col < box.cols && row < box.rows ? (uint32_t)(row * box.cols + col) : TB_NO_CELL;
}

/* Puts the upper end of a reach of a coarser level in the site's units. */
static struct tb_reach rescaled(const struct tb_site *site, struct tb_reach reach, int level)
{
	const int64_t scale = INT64_C(1) << (site->patch->region.level - level),
		      centring = (scale - 1) * TB_REACH_UNITS / 2;
	reach.x = reach.x * scale + centring;
	reach.y = reach.y * scale + centring;
	return reach;
}

/* Floods the cells of a part that a basin or a wide river covers. The reach is rescaled. */
static void flood_under(const struct tb_site *site, struct tb_box part, const struct tb_reach *reach, int level)
{
	const int64_t scale = INT64_C(1) << (site->patch->region.level - level);
	const struct tb_box box = site->patch->region.box;
	const float unit = 1.0f / TB_REACH_UNITS, radius = tb_reach_half_width_m(reach) / site->cell_m;
	const struct tb_vector from = {(float)(reach->x - box.col * TB_REACH_UNITS) * unit,
	                               (float)(reach->y - box.row * TB_REACH_UNITS) * unit};
	const struct tb_vector way = {(float)(reach->dx * scale) * unit, (float)(reach->dy * scale) * unit};
	const float near = radius + tb_length(way.east, way.south) + 1;
	const int64_t west = TB_MAX(part.col - box.col, (int64_t)(from.east - near)),
		      east = TB_MIN(part.col - box.col + (int64_t)part.cols, (int64_t)(from.east + near));
	const int64_t north = TB_MAX(part.row - box.row, (int64_t)(from.south - near)),
		      south = TB_MIN(part.row - box.row + (int64_t)part.rows, (int64_t)(from.south + near));
	for (int64_t y = north; y < south; y++) {
		for (int64_t x = west; x < east; x++) {
			const struct tb_vector off = {(float)x - from.east, (float)y - from.south};
			const float t = TB_CLAMP((off.east * way.east + off.south * way.south) /
			                                 (way.east * way.east + way.south * way.south + 1e-9f),
			                         0, 1);
			struct tb_site_cell *const cell = &site->cells[(size_t)y * site->cols + (size_t)x];
			if (tb_length(off.east - t * way.east, off.south - t * way.south) > radius ||
			    reach->flags & TB_REACH_OXBOW)
				continue;
			const bool is_basin = reach->flags & TB_REACH_BASIN;
			const float bed_m =
				is_basin ? 0 : reach->from.bed_m + t * (reach->to.bed_m - reach->from.bed_m);
			cell->water_m = TB_MAX(cell->water_m, TB_MAX(bed_m, reach->pool_m));
			cell->marks |= reach->flags & TB_REACH_WET ? TB_SITE_AFLOAT : 0;
			cell->marks |= is_basin                 ? TB_SITE_BASIN
			               : bed_m <= reach->pool_m ? TB_SITE_DROWNED
			                                        : TB_SITE_WIDE;
		}
	}
}

static enum tb_status read_water(struct tb_site *site, struct tb_region region, struct tb_worker *worker,
                                 struct tb_error *error)
{
	const struct tb_patches *const patches = site->world->patches;
	for (int level = 0; level <= region.level; level++) {
		const struct tb_view view = tb_view_of_region(site->world, region, level, &worker->scratch);
		struct tb_land_part wide = {.region = tb_view_region(&view, TB_WIDE_HALO)};
		TB_TRY(tb_reaches_read(site->world, TB_LAND_WIDE, wide.region, &wide.wide, worker, error));
		if (level == region.level)
			tb_patches_apply(site->world, patches->live_count, patches->count - 1, &wide, &worker->scratch);
		for (size_t i = 0; i < wide.wide.count; i++) {
			const struct tb_reach reach = rescaled(site, wide.wide.list[i], level);
			flood_under(site, region.box, &reach, level);
			if (reach.river && !(reach.flags & (TB_REACH_BASIN | TB_REACH_OXBOW)) &&
			    tb_reach_starts_in(&reach, region.box))
				TB_TRY(tb_reaches_append(&site->wide, &site->wide_room, &reach, error));
		}
	}
	return TB_OK;
}

static void copy_cells(const struct tb_site *site, const struct tb_land_part *part, struct tb_worker *worker)
{
	const struct tb_box box = part->region.box, all = site->patch->region.box;
	const struct tb_window window = tb_region_window(site->world, part->region, &worker->scratch);
	const struct tb_noise noises[] = {tb_world_noise(site->world, broad_pattern, site->patch->radius_m),
	                                  tb_world_noise(site->world, fine_pattern, site->patch->radius_m),
	                                  tb_world_noise(site->world, winding_pattern, site->patch->radius_m)};
	const struct tb_field broad = tb_noise_compute(&noises[0], &window, worker),
			      fine = tb_noise_compute(&noises[1], &window, worker),
			      winding = tb_noise_compute(&noises[2], &window, worker);
	for (size_t y = 0; y < box.rows; y++) {
		const size_t first = ((size_t)(box.row - all.row) + y) * all.cols + (size_t)(box.col - all.col);
		for (size_t i = 0; i < TB_PATCH_PLANES; i++)
			if (part->planes[i].values)
				memcpy(site->patch->planes[i] + first, tb_field_row(part->planes[i], y),
				       box.cols * sizeof(float));
		for (size_t x = 0; x < box.cols; x++)
			site->cells[first + x] = (struct tb_site_cell){
				site->patch->planes[TB_LAND_HEIGHT][first + x], .broad = tb_field_row(broad, y)[x],
				.fine = tb_field_row(fine, y)[x], .winding = tb_field_row(winding, y)[x],
				.reach = TB_NO_CELL};
	}
}

/* Earlier patches of the same level are not yet in the pyramid. The site's own is the last of all. */
static enum tb_status read_part(struct tb_site *site, struct tb_region region, struct tb_worker *worker,
                                struct tb_error *error)
{
	const struct tb_world *const world = site->world;
	const unsigned absent = region.level < tb_shore_level(world, 0) ? 0 : 1u << TB_LAND_LINK;
	struct tb_reading reading = {world->terrain->drainage, TB_PLANES_BEFORE(TB_PATCH_PLANES) & ~absent, {{0}}};
	struct tb_land_part part = {.region = region};
	TB_TRY(tb_pyramid_read(world, &reading, region, worker, error));
	TB_TRY(tb_reaches_read(world, TB_LAND_NARROW, region, &part.narrow, worker, error));
	memcpy(part.planes, reading.planes, sizeof part.planes);
	tb_patches_apply(world, world->patches->live_count, world->patches->count - 1, &part, &worker->scratch);
	copy_cells(site, &part, worker);
	for (size_t i = 0; i < part.narrow.count; i++)
		TB_TRY(tb_reaches_append(&site->old, &site->old_room, &part.narrow.list[i], error));
	return read_water(site, region, worker, error);
}

static enum tb_status read_country(struct tb_site *site, struct tb_point at, struct tb_worker *worker,
                                   struct tb_error *error)
{
	const struct tb_grid grid = {.corner = at, .span_um = 1, .divisions = 1};
	const struct tb_window window = tb_window_compute(&worker->scratch, &grid, (struct tb_box){0, 0, 1, 1});
	struct tb_reading country = {&tb_pyramid_country, 1u << TB_COUNTRY_RUNOFF, {{0}}};
	TB_TRY(tb_pyramid_sample(site->world, &country, 0, TB_SPLINE_SMOOTH, &window, worker, error));
	site->country.runoff = TB_CLAMP(*country.planes[TB_COUNTRY_RUNOFF].values, 0, 1);
	return TB_OK;
}

/* Blocks give reaches in an order that depends on their size. Here the largest come first. */
static int compare_reaches(const void *first, const void *second)
{
	const struct tb_reach *const a = first, *const b = second;
	const int64_t keys[][2] = {{b->flags & TB_REACH_WET, a->flags & TB_REACH_WET},
	                           {tb_float_bits(b->area_m2), tb_float_bits(a->area_m2)},
	                           {a->y, b->y},
	                           {a->x, b->x},
	                           {a->hash, b->hash}};
	for (size_t i = 0; i < TB_COUNT(keys); i++)
		if (keys[i][0] != keys[i][1])
			return keys[i][0] < keys[i][1] ? -1 : 1;
	return 0;
}

static enum tb_status allocate(struct tb_site *site, struct tb_error *error)
{
	struct tb_patch *const patch = site->patch;
	const size_t total = site->cols * site->rows;
	float *const planes = patch->planes[0] = calloc(total, (TB_PATCH_PLANES + 1) * sizeof(float) + 1);
	site->cells = calloc(total, sizeof *site->cells);
	site->points = calloc(site->point_count, sizeof *site->points);
	site->heap.entries = calloc(total, sizeof *site->heap.entries);
	site->path = calloc(total, sizeof *site->path);
	if (!planes || !site->cells || !site->points || !site->heap.entries || !site->path)
		return TB_FAIL_MEMORY(error);
	for (size_t i = 1; i < TB_PATCH_PLANES; i++)
		patch->planes[i] = planes + i * total;
	patch->weight = planes + TB_PATCH_PLANES * total;
	patch->marks = (uint8_t *)(patch->weight + total);
	return TB_OK;
}

enum tb_status tb_site_read(struct tb_site *site, const struct tb_point *points, size_t point_count,
                            struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_region region = site->patch->region;
	const struct tb_rect rect = site->patch->rect;
	const size_t mark = worker->scratch.used;
	site->cols = region.box.cols;
	site->rows = region.box.rows;
	site->cell_m = (float)tb_level_cell_m(site->world, region.level);
	site->point_count = point_count;
	TB_TRY(allocate(site, error));
	for (size_t i = 0; i < point_count; i++)
		site->points[i] =
			(struct tb_vector){(float)tb_metres(points[i].x_um - rect.x_um) / site->cell_m - 0.5f,
		                           (float)tb_metres(points[i].y_um - rect.y_um) / site->cell_m - 0.5f};
	TB_TRY(read_country(site, points[0], worker, error));
	for (size_t y = 0; y < site->rows; y += PART_SIDE) {
		for (size_t x = 0; x < site->cols; x += PART_SIDE) {
			const struct tb_box part = {region.box.col + (int64_t)x, region.box.row + (int64_t)y,
			                            TB_MIN(PART_SIDE, site->cols - x),
			                            TB_MIN(PART_SIDE, site->rows - y)};
			TB_TRY(read_part(site, (struct tb_region){region.level, part}, worker, error));
			tb_scratch_rewind(&worker->scratch, mark);
		}
	}
	if (site->old.count > 0)
		qsort(site->old.list, site->old.count, sizeof *site->old.list, compare_reaches);
	return TB_OK;
}

void tb_site_release(struct tb_site *site)
{
	free(site->cells);
	free(site->old.list);
	free(site->wide.list);
	free(site->points);
	free(site->heap.entries);
	free(site->path);
}

/* Lists in the path the open cells that are connected to one, and marks them as met. Returns their number. */
static size_t gather_water(struct tb_site *site, uint32_t first)
{
	size_t count = 0;
	site->cells[site->path[count++] = first].marks |= TB_SITE_MET;
	for (size_t n = 0; n < count; n++) {
		for (unsigned way = 0; tb_site_is_inner(site, site->path[n]) && way < TB_DIRECTIONS; way++) {
			const uint32_t next = tb_site_neighbour(site, site->path[n], way);
			if ((site->cells[next].marks & (TB_SITE_OPEN | TB_SITE_MET)) == TB_SITE_OPEN)
				site->cells[site->path[count++] = next].marks |= TB_SITE_MET;
		}
	}
	return count;
}

void tb_site_find_water(struct tb_site *site)
{
	TB_EACH_CELL (site) {
		if (cell->marks & TB_SITE_WIDE)
			cell->height_m = tb_site_old_m(site, cell);
		/* Beside an old lake, a sill would keep the water from ground that the edit has lowered. */
		const bool is_new = cell->marks & TB_SITE_LAKE || cell->water_m == 0;
		if (cell->marks & TB_SITE_WIDE ||
		    TB_MAX(cell->height_m, is_new ? -INFINITY : tb_site_old_m(site, cell)) <= cell->water_m)
			cell->marks |= TB_SITE_OPEN | (is_new ? TB_SITE_AFLOAT : 0);
	}
	for (uint32_t at = 0; at < site->cols * site->rows; at++) {
		const bool is_unseen = (site->cells[at].marks & (TB_SITE_OPEN | TB_SITE_MET)) == TB_SITE_OPEN;
		const size_t count = is_unseen && tb_site_is_inner(site, at) ? gather_water(site, at) : 0;
		for (size_t n = 0; count < PUDDLE_CELLS && n < count; n++)
			if (!(site->cells[site->path[n]].marks & (TB_SITE_LAKE | TB_SITE_WIDE)))
				site->cells[site->path[n]].marks &= (uint16_t)~TB_SITE_AFLOAT;
	}
	TB_EACH_CELL (site)
		cell->marks &= (uint16_t)~TB_SITE_MET;
}
