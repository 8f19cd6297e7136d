/* solve.c - makes a patch of each shaping edit, coarsest first, on the land as those before it have left it. */
#include "coast/coast.h"
#include "edit/notation.h"
#include "landform/land.h"
#include "shaping/shaping.h"
#include "shaping/streams.h"

#include <math.h>
#include <stdlib.h>

/*
 * A change spreads by up to 29 cells of each level, and so by 58 of its patch's; by 66 where levels follow an import.
 * With this many cells to a radius, an edit may change those within so many radii, and yet stay within four.
 */
#define SPREAD_CELLS 58
#define FOLLOWING_SPREAD_CELLS 66
#define RADIUS_CELLS 36
#define SITE_RADII 2.05f
/* A stream may leave those by a few. */
#define STRAY_CELLS 4
#define REACH_RADII 4
#define COARSEST_LEVEL 2
#define LEAST_RADIUS_M 25
#define MOST_SITE_CELLS (2400 * 2400)
/* A later edit buries an earlier one that is less than half its size, and lies wholly within so many radii of it. */
#define BURIED_RADII 0.6

/* A river goes on from its last point to other water, which is sought so many cells around, on a site of this radius.
 */
#define SOUGHT_RADIUS_M 900
#define SOUGHT_RADII 4.4f
#define MOST_SOUGHT_POINTS 4096

struct order {
	int level;
	size_t edit;
};

static int level_for(const struct tb_world *world, double radius_m)
{
	const int level = tb_level_for(world, radius_m / RADIUS_CELLS) + 1;
	return TB_MIN(TB_MAX(level, COARSEST_LEVEL), tb_shore_level(world, 0));
}

static int compare_orders(const void *first, const void *second)
{
	const struct order *const a = first, *const b = second;
	return a->level != b->level ? a->level - b->level : (a->edit > b->edit) - (a->edit < b->edit);
}

static struct tb_rect bounds_of(const struct tb_point *points, size_t count)
{
	return tb_edit_bounds(&(struct tb_edit){.points = (struct tb_point *)points, .point_count = count});
}

/* How far the finer levels spread a change to one. */
static double spread_m(const struct tb_world *world, int level)
{
	const int cells = world->terrain->land->follows ? FOLLOWING_SPREAD_CELLS : SPREAD_CELLS;
	return cells * tb_level_cell_m(world, level);
}

/* Gives a patch the cells within so many radii of some points. */
static enum tb_status place(const struct tb_world *world, struct tb_patch *patch, struct tb_rect bounds, double radii,
                            struct tb_error *error)
{
	const int level = level_for(world, patch->radius_m);
	const struct tb_grid grid = tb_macro_grid_at_level(&world->macro, level);
	const struct tb_rect rect =
		tb_rect_grown(bounds, tb_micrometres(radii * patch->radius_m + 5 * tb_level_cell_m(world, level)));
	const int64_t col = tb_divide_floor((tb_int128)(rect.x_um - grid.corner.x_um) * grid.divisions, grid.span_um),
		      row = tb_divide_floor((tb_int128)(rect.y_um - grid.corner.y_um) * grid.divisions, grid.span_um);
	const int64_t cols = tb_divide_ceil((tb_int128)rect.width_um * grid.divisions, grid.span_um) + 1,
		      rows = tb_divide_ceil((tb_int128)rect.height_um * grid.divisions, grid.span_um) + 1;
	if ((tb_int128)cols * rows > MOST_SITE_CELLS)
		return TB_REFUSE(error, "it is too long or too large for its radius; the limit is about 30 radii each "
		                        "way, so split it");
	if (2 * cols > grid.size.cols)
		return TB_REFUSE(error, "it spans more than half of the world");
	patch->region = (struct tb_region){level, {col, row, (size_t)cols, (size_t)rows}};
	patch->rect =
		(struct tb_rect){grid.corner.x_um + tb_divide_floor((tb_int128)col * grid.span_um, grid.divisions),
	                         grid.corner.y_um + tb_divide_floor((tb_int128)row * grid.span_um, grid.divisions),
	                         tb_divide_ceil((tb_int128)cols * grid.span_um, grid.divisions),
	                         tb_divide_ceil((tb_int128)rows * grid.span_um, grid.divisions)};
	patch->reach = patch->rivers = tb_rect_grown(
		bounds, tb_micrometres(TB_MIN(radii * patch->radius_m + STRAY_CELLS * tb_level_cell_m(world, level) +
	                                              spread_m(world, level),
	                                      REACH_RADII * patch->radius_m)));
	return TB_OK;
}

static uint64_t with_reaches(uint64_t key, struct tb_reaches reaches)
{
	for (const struct tb_reach *reach = reaches.list; reach < reaches.list + reaches.count; reach++) {
		/* Padding follows the flags. */
		uint32_t words[offsetof(struct tb_reach, flags) / sizeof(uint32_t) + 1];
		memcpy(words, reach, sizeof words);
		for (size_t i = 0; i < TB_COUNT(words); i++)
			key = tb_hash_word(key, words[i]);
		key = tb_hash_word(key, (int64_t)reach->river);
	}
	return key;
}

static uint64_t key_of(const struct tb_patch *patch)
{
	uint64_t key = 0;
	for (size_t at = 0; at < patch->region.box.cols * patch->region.box.rows; at++)
		for (size_t i = 0; patch->marks[at] && i < TB_PATCH_PLANES; i++)
			key = tb_hash_word(key, tb_float_bits(patch->planes[i][at]));
	return with_reaches(with_reaches(key, patch->narrow), patch->basins);
}

static enum tb_status solve_site(struct tb_site *site, const struct tb_point *points, size_t count,
                                 struct tb_worker *worker, struct tb_error *error)
{
	static tb_site_fn *const steps[] = {tb_site_measure, tb_site_shape, tb_site_lead_streams, tb_site_drain};
	site->radii = SITE_RADII - (site->edit->form == TB_EDIT_LINE ? TB_WIGGLE_RADII : 0);
	const double radii = site->edit->form == TB_EDIT_OUTLINE ? SITE_RADII - 1 : SITE_RADII;
	TB_TRY(place(site->world, site->patch, bounds_of(points, count), radii, error));
	TB_TRY(tb_site_read(site, points, count, worker, error));
	for (size_t i = 0; i < TB_COUNT(steps); i++)
		TB_TRY(steps[i](site, error));
	site->patch->key = key_of(site->patch);
	return TB_OK;
}

/* Adds points from a river's last one down to the nearest other water, as coarser cells show it. */
static enum tb_status seek_water(struct tb_site *site, struct tb_point *points, size_t *count, struct tb_worker *worker,
                                 struct tb_error *error)
{
	const struct tb_point last = points[*count - 1];
	TB_TRY(place(site->world, site->patch, tb_rect_at(last), SOUGHT_RADII, error));
	TB_TRY(tb_site_read(site, &last, 1, worker, error));
	tb_site_find_water(site);
	for (size_t i = site->old.count; i-- > 0;)
		if (!(site->old.list[i].flags & TB_REACH_OXBOW))
			site->cells[tb_site_cell_of(site, site->old.list[i].x, site->old.list[i].y)].reach =
				(uint32_t)i;
	const uint32_t start = tb_site_nearest(site, site->points[0]);
	const struct tb_reach stream =
		tb_stream_spring(site, start, TB_MAX(site->cells[start].height_m, site->cells[start].water_m) + 0.01f,
	                         (struct tb_catchment){1, 1, 0}, true);
	const size_t cells = tb_stream_find_way(site, &stream, start);
	if (cells == 0)
		return TB_REFUSE(
			error,
			"there is no lower river, lake or sea within %.0f m of its last point; lead it nearer to one",
			SOUGHT_RADII * site->patch->radius_m);
	for (size_t i = 1; i < TB_MIN(cells, MOST_SOUGHT_POINTS); i++) {
		const struct tb_vector at = tb_site_middle(site, site->path[i]);
		points[(*count)++] =
			(struct tb_point){site->patch->rect.x_um + tb_micrometres((at.east + 0.5f) * site->cell_m),
		                          site->patch->rect.y_um + tb_micrometres((at.south + 0.5f) * site->cell_m)};
	}
	return TB_OK;
}

/* A river that has met other water before its line ends is made again, or its valley would go on without it. */
static enum tb_status solve_course(struct tb_site *site, const struct tb_point *points, size_t count,
                                   struct tb_worker *worker, struct tb_error *error)
{
	TB_TRY(solve_site(site, points, count, worker, error));
	if (site->line_cells == 0)
		return TB_OK;
	tb_site_release(site);
	tb_patch_clear(site->patch);
	*site = (struct tb_site){site->world, site->edit, site->patch, .line_cells = site->line_cells,
	                         .hash = site->hash};
	return solve_site(site, points, count, worker, error);
}

static enum tb_status solve_river(struct tb_site *site, struct tb_worker *worker, struct tb_error *error)
{
	size_t count = site->edit->point_count;
	struct tb_point *const points = malloc((count + MOST_SOUGHT_POINTS) * sizeof *points);
	if (!points)
		return TB_FAIL_MEMORY(error);
	memcpy(points, site->edit->points, count * sizeof *points);
	struct tb_patch sought = {
		.radius_m = TB_MAX(site->patch->radius_m,
	                           (float)TB_MIN(SOUGHT_RADIUS_M, tb_metres(tb_world_width_um(site->world)) / 24))};
	struct tb_site coarse = {site->world, site->edit, &sought, .radii = SOUGHT_RADII, .hash = site->hash};
	enum tb_status status = seek_water(&coarse, points, &count, worker, error);
	tb_site_release(&coarse);
	if (status == TB_OK)
		status = solve_course(site, points, count, worker, error);
	site->patch->surveyed = sought.rect;
	tb_patch_clear(&sought);
	free(points);
	return status;
}

static enum tb_status solve_edit(struct tb_world *world, size_t index, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_edit *const edit = &world->recipe.edits.items[index];
	struct tb_patch *const patch = &world->patches->items[world->patches->count++];
	*patch = (struct tb_patch){index, .radius_m = (float)tb_shaping_radius_m(edit)};
	if (patch->radius_m < LEAST_RADIUS_M)
		return TB_REFUSE(error, "its radius is %.1f m, and the least is %d m", (double)patch->radius_m,
		                 LEAST_RADIUS_M);
	const uint64_t place_hash = (uint64_t)tb_wrap(edit->points[0].x_um, tb_world_width_um(world)) ^
	                            tb_mix64((uint64_t)edit->points[0].y_um);
	struct tb_site site = {
		world, edit, patch,
		.hash = (uint32_t)tb_seed_for(tb_stage_seed(&world->recipe, TB_STAGE_EDITS), place_hash)};
	const size_t mark = worker->scratch.used;
	const enum tb_status status = edit->kind == TB_EDIT_RIVER
	                                      ? solve_river(&site, worker, error)
	                                      : solve_site(&site, edit->points, edit->point_count, worker, error);
	tb_scratch_rewind(&worker->scratch, mark);
	tb_site_release(&site);
	patch->surveyed = edit->kind == TB_EDIT_RIVER ? tb_rect_union(patch->surveyed, patch->rect) : patch->rect;
	const double top_m = TB_MAX(tb_edit_value_or(edit, TB_EDIT_HEIGHT, 0), patch->level_m);
	world->highest_edit_m = TB_MAX(world->highest_edit_m, (float)(top_m + 0.05 * patch->radius_m));
	return status;
}

/* Only by an edit of a coarser level. One of its own is made after it, and so lies over it anyway. */
static bool is_buried(const struct tb_world *world, size_t index)
{
	const struct tb_edit_list *const edits = &world->recipe.edits;
	const struct tb_rect own = tb_edit_bounds(&edits->items[index]);
	const double own_m = tb_shaping_radius_m(&edits->items[index]);
	for (const struct tb_edit *later = edits->items + index + 1; later < edits->items + edits->count; later++) {
		if (!tb_edit_is_shaping(later) || later->form != TB_EDIT_POINT ||
		    edits->items[index].kind == TB_EDIT_RIVER)
			continue;
		const struct tb_point middle = later->points[0];
		const double east_m = tb_metres(TB_MAX(middle.x_um - own.x_um, own.x_um + own.width_um - middle.x_um)),
			     south_m =
				     tb_metres(TB_MAX(middle.y_um - own.y_um, own.y_um + own.height_um - middle.y_um));
		const double later_m = later->values[TB_EDIT_RADIUS];
		if (2 * own_m < later_m && sqrt(east_m * east_m + south_m * south_m) < BURIED_RADII * later_m &&
		    level_for(world, later_m) < level_for(world, own_m))
			return true;
	}
	return false;
}

/* The patches of a level join the pyramid together, since the cache must then be emptied. */
static enum tb_status solve_all(struct tb_world *world, const struct order *orders, size_t count,
                                struct tb_worker *worker, struct tb_error *error)
{
	for (size_t i = 0; i < count; i++) {
		const enum tb_status status = solve_edit(world, orders[i].edit, worker, error);
		if (status == TB_REFUSED)
			tb_error_prepend(error, "%s: ", tb_edit_name(&world->recipe.edits, orders[i].edit).text);
		TB_TRY(status);
		if (i + 1 < count && orders[i + 1].level == orders[i].level)
			continue;
		world->patches->live_count = world->patches->count;
		TB_TRY(tb_world_forget(world, error));
	}
	return TB_OK;
}

enum tb_status tb_shaping_solve(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	const struct tb_edit_list *const edits = &world->recipe.edits;
	struct order *const orders = calloc(edits->count + 1, sizeof *orders);
	size_t count = 0;
	for (size_t i = 0; orders && i < edits->count; i++)
		if (tb_edit_is_shaping(&edits->items[i]) && !is_buried(world, i))
			orders[count++] = (struct order){level_for(world, tb_shaping_radius_m(&edits->items[i])), i};
	if (count > 0)
		world->patches = calloc(1, sizeof *world->patches + count * sizeof(struct tb_patch));
	enum tb_status status = orders && (count == 0 || world->patches) ? TB_OK : TB_FAIL_MEMORY(error);
	if (status == TB_OK) {
		qsort(orders, count, sizeof *orders, compare_orders);
		status = solve_all(world, orders, count, pool->workers, error);
	}
	free(orders);
	return status;
}
