/* lead.c - the streams of a site, largest first: all that enter, an edit's own river, and a lake's outflow. */
#include "shaping/streams.h"

#include <math.h>
#include <stdlib.h>

/* The runoff that sizes an edit's own water, and the least catchment of a lake's outflow, in its own areas. */
#define OWN_RUNOFF 0.6f
#define LAKE_AREAS 10.0f
/* A river's way on may turn back by so many cells. */
#define LOOP_CELLS 4
/* A line that goes on for so many radii past the river's mouth is cut short. */
#define UNUSED_RADII 0.3f
/* The walls of a gorge. */
#define GORGE_SLOPE 0.6f
/* They leave this much of a lake's shore above its water. */
#define BAR_M 0.5f
/* A mountain's foot keeps this fraction of its height where a river has cut it off. */
#define OUTLIER_HEIGHT 0.1f

static struct tb_site_cell *start_of(const struct tb_site *site, const struct tb_reach *reach)
{
	return &site->cells[tb_site_cell_of(site, reach->x, reach->y)];
}

/* The cell in which a reach that stays now ends in mid-air, or TB_NO_CELL. */
static uint32_t entry_of(const struct tb_site *site, const struct tb_reach *reach)
{
	const uint32_t end = tb_site_cell_of(site, reach->x + reach->dx, reach->y + reach->dy);
	const bool enters = !(reach->flags & TB_REACH_OXBOW) && end != TB_NO_CELL &&
	                    !tb_site_replaces(start_of(site, reach)) && tb_site_replaces(&site->cells[end]);
	return enters ? end : TB_NO_CELL;
}

static void mark_course(const struct tb_site *site, const struct tb_reach *reach)
{
	for (int quarters = 0; quarters < 4; quarters++) {
		const uint32_t at = tb_site_cell_of(site, reach->x + reach->dx * quarters / 4 + TB_REACH_UNITS / 2,
		                                    reach->y + reach->dy * quarters / 4 + TB_REACH_UNITS / 2);
		if (at != TB_NO_CELL)
			site->cells[at].marks |= TB_SITE_COURSE;
	}
}

/* Of the reaches that stay in a cell, streams may join the largest. */
static void note_exits(const struct tb_site *site)
{
	for (size_t i = site->old.count; i-- > 0;) {
		const struct tb_reach *const reach = &site->old.list[i];
		if (reach->flags & TB_REACH_OXBOW)
			continue;
		if (!tb_site_replaces(start_of(site, reach)))
			start_of(site, reach)->reach = (uint32_t)i;
		else if (reach->flags & TB_REACH_WET && reach->to.bed_m >= reach->pool_m)
			mark_course(site, reach);
	}
}

static float lowest_exit_m(const struct tb_site *site)
{
	float lowest_m = INFINITY;
	for (const struct tb_site_cell *cell = site->cells; cell < site->cells + site->cols * site->rows; cell++)
		if (cell->out < site->radii && !(cell->marks & TB_SITE_CHANGED))
			lowest_m = TB_MIN(lowest_m, TB_MAX(cell->height_m, cell->water_m));
	return lowest_m;
}

/* It holds water if there is a river for it to join. Otherwise it is a dry spillway. */
static enum tb_status lead_outflow(struct tb_site *site, struct tb_error *error)
{
	const float level_m = site->patch->level_m;
	uint32_t deepest = 0;
	for (uint32_t i = 0; i < site->cols * site->rows; i++)
		if (site->cells[i].marks & TB_SITE_LAKE &&
		    (deepest == 0 || site->cells[i].height_m < site->cells[deepest].height_m))
			deepest = i;
	if (deepest == 0)
		return TB_REFUSE(error, "it lies within a wide river or a lake of another level, which no edit moves");
	if (site->has_outflow || site->crossed_by)
		return TB_OK;
	const struct tb_reach *largest = site->old.list, *const end = site->old.list + site->old.count;
	while (largest < end && (entry_of(site, largest) == TB_NO_CELL || largest->to.bed_m < level_m))
		largest++;
	const float own_m2 = LAKE_AREAS * site->patch->radius_m * site->patch->radius_m;
	const bool fed = largest < end && largest->flags & TB_REACH_WET;
	for (int wet = 1; wet >= (int)fed; wet--) {
		struct tb_reach stream =
			tb_stream_spring(site, deepest, level_m,
		                         (struct tb_catchment){fed ? largest->area_m2 : own_m2, OWN_RUNOFF, 0}, wet);
		stream.pool_m = level_m;
		const size_t count = tb_stream_find_way(site, &stream, deepest);
		size_t last = 0;
		for (size_t i = 0; i < count; i++)
			last = site->cells[site->path[i]].marks & TB_SITE_LAKE ? i : last;
		if (count == 0)
			continue;
		/* It starts well within the lake, so that no fraying of the shore parts the two. */
		const size_t first = last - TB_MIN(last, 3);
		const struct tb_reach spring = tb_stream_spring(
			site, site->path[first], level_m, (struct tb_catchment){stream.area_m2, OWN_RUNOFF, 0}, wet);
		stream.x = spring.x;
		stream.y = spring.y;
		stream.river = spring.river;
		stream.to.half_width_m = fed ? largest->to.half_width_m : stream.to.half_width_m;
		return tb_stream_lay(site, stream, site->path + first, count - first, error);
	}
	/* Without any stream near, it overflows onto the lower ground beside it. */
	if (!fed && lowest_exit_m(site) < level_m + 0.05f * site->patch->radius_m)
		return TB_OK;
	return tb_edit_has(site->edit, TB_EDIT_LEVEL) ? TB_REFUSE(error,
	                                                          "at a level of %.1f m its water cannot leave; the "
	                                                          "ground around it is %.0f m high or more",
	                                                          (double)level_m, (double)ceilf(lowest_exit_m(site)))
	                                              : TB_OK;
}

/* The catchment whose river has the edit's width. */
static struct tb_reach own_river(const struct tb_site *site, uint32_t source)
{
	const struct tb_site_cell *const cell = &site->cells[source];
	const float half_m = 0.5f * (float)tb_edit_value_or(site->edit, TB_EDIT_WIDTH, TB_USUAL_RIVER_M),
		    bed_m = TB_MAX(cell->height_m, cell->water_m);
	const float unit_m2 = 1e4f,
		    ratio = half_m /
	                    tb_stream_spring(site, source, bed_m, (struct tb_catchment){unit_m2, OWN_RUNOFF, 0}, true)
	                            .to.half_width_m;
	struct tb_reach stream = tb_stream_spring(site, source, bed_m,
	                                          (struct tb_catchment){unit_m2 * ratio * ratio, OWN_RUNOFF, 0}, true);
	stream.from.half_width_m = stream.to.half_width_m = half_m;
	stream.pool_m = cell->marks & TB_SITE_OPEN ? cell->water_m : 0;
	return stream;
}

/* Where the way on comes back to the river's line, the loop is cut out. Returns how many cells of the way that drops.
 */
static size_t cut_back(const struct tb_site *site, const uint32_t *line, size_t *count, size_t more)
{
	for (size_t i = 0; i < *count; i++) {
		const struct tb_vector at = tb_site_middle(site, line[i]);
		for (size_t j = more; j-- > 0;) {
			const struct tb_vector way = tb_site_middle(site, site->path[j]);
			if (i + LOOP_CELLS < *count && i > 0 &&
			    tb_length(way.east - at.east, way.south - at.south) < 2) {
				*count = i + 1;
				return j;
			}
		}
	}
	return 0;
}

/* It ends where it first meets larger water, or else goes on from its last point. */
static enum tb_status lead_own_river(struct tb_site *site, struct tb_error *error)
{
	const size_t traced = tb_site_trace_line(site);
	const struct tb_reach stream = own_river(site, site->path[0]);
	struct tb_reach so_far = stream;
	size_t count = 1;
	for (; count < traced; count++) {
		const struct tb_site_cell *const cell = &site->cells[site->path[count]];
		if (tb_stream_may_end_in(site, &so_far, site->path[count])) {
			if ((float)(traced - count) * site->cell_m > UNUSED_RADII * site->patch->radius_m)
				site->line_cells = count + 1;
			return tb_stream_lay(site, stream, site->path, count + 1, error);
		}
		so_far.to.bed_m = TB_MIN(so_far.to.bed_m, TB_MAX(cell->height_m, cell->water_m) + 1);
	}
	uint32_t *const whole = malloc((site->cols * site->rows + count) * sizeof *whole);
	if (!whole)
		return TB_FAIL_MEMORY(error);
	memcpy(whole, site->path, count * sizeof *whole);
	/* The way on may run as low as the ground does, or as high as the river has stayed. */
	size_t more = tb_stream_find_way(site, &so_far, whole[count - 1]);
	if (more == 0)
		more = tb_stream_find_way(site, &stream, whole[count - 1]);
	const size_t skipped = cut_back(site, whole, &count, more);
	more -= skipped;
	memcpy(whole + count - 1, site->path + skipped, more * sizeof *whole);
	const enum tb_status status = more ? tb_stream_lay(site, stream, whole, count - 1 + more, error)
	                                   : TB_REFUSE(error, "it finds no lower river, lake or sea to flow into");
	free(whole);
	return status;
}

/* The ground beside a stream or a wide river is cut back. Where the edit has not raised it, that takes nothing. */
static void cut_gorges(struct tb_site *site)
{
	const size_t total = site->cols * site->rows;
	for (struct tb_site_cell *cell = site->cells; cell < site->cells + total; cell++)
		cell->cost = cell->marks & TB_SITE_STREAM ? cell->height_m
		             : cell->marks & TB_SITE_WIDE ? cell->water_m
		                                          : INFINITY;
	tb_site_spread_costs(site, GORGE_SLOPE * site->cell_m);
	for (size_t i = 0; i < total; i++) {
		struct tb_site_cell *const cell = &site->cells[i];
		const float old_m = site->patch->planes[TB_LAND_HEIGHT][i],
			    summit_m = site->patch->summit.slope > 0 ? TB_MAX(1 - 3 * cell->out, 0) : 0;
		const float cut_m = TB_MAX(cell->height_m - cell->cost, 0),
			    raised_m = TB_MAX(cell->height_m - old_m, 0);
		const float least_m =
			cell->marks & TB_SITE_SHORE ? TB_MIN(cell->height_m, site->patch->level_m + BAR_M) : -INFINITY;
		if (cell->marks & TB_SITE_CHANGED && !(cell->marks & (TB_SITE_STREAM | TB_SITE_OPEN)))
			cell->height_m = TB_MAX(
				cell->height_m - TB_MIN(cut_m, raised_m + cell->own * cut_m) * (1 - summit_m) *
							 (0.8f + 0.3f * cell->fine - 0.35f * fabsf(cell->winding)),
				least_m);
	}
}

/* What is left of a mountain beyond a river would look like the bank of a canal. */
static void wear_outliers(struct tb_site *site)
{
	size_t count = 0;
	for (uint32_t at = 0; at < site->cols * site->rows; at++)
		if (site->cells[at].out < 0.1f)
			site->cells[site->path[count++] = at].marks |= TB_SITE_MET;
	for (size_t n = 0; n < count; n++) {
		for (unsigned way = 0; way < TB_DIRECTIONS; way += 2) {
			const uint32_t next = tb_site_neighbour(site, site->path[n], way);
			if (site->cells[next].own > 0 &&
			    !(site->cells[next].marks & (TB_SITE_MET | TB_SITE_WET | TB_SITE_WIDE)))
				site->cells[site->path[count++] = next].marks |= TB_SITE_MET;
		}
	}
	TB_EACH_CELL (site) {
		const float old_m = TB_MAX(tb_site_old_m(site, cell), cell->water_m);
		if (cell->own > 0 && !(cell->marks & (TB_SITE_MET | TB_SITE_STREAM)) && cell->height_m > old_m) {
			cell->height_m = old_m + OUTLIER_HEIGHT * (cell->height_m - old_m);
			cell->own *= OUTLIER_HEIGHT;
		}
		cell->marks &= (uint16_t)~TB_SITE_MET;
	}
}

/* The reach of a river that starts at a node and stays, or NULL. */
static const struct tb_reach *kept_reach_at(const struct tb_site *site, uint64_t river, int64_t x, int64_t y)
{
	const struct tb_reaches lists[] = {site->old, site->wide};
	for (size_t list = 0; list < TB_COUNT(lists); list++)
		for (const struct tb_reach *reach = lists[list].list; reach < lists[list].list + lists[list].count;
		     reach++)
			if (reach->x == x && reach->y == y && reach->river == river && !(reach->flags & TB_REACH_OXBOW))
				return list > 0 || !tb_site_replaces(start_of(site, reach)) ? reach : NULL;
	return NULL;
}

/* Where the old course of a river that enters next leaves the changed cells; NULL if it ends in them. */
static const struct tb_reach *next_exit(const struct tb_site *site, const struct tb_reach *stream)
{
	const struct tb_reach *best = NULL;
	for (const struct tb_reach *gone = site->old.list; gone < site->old.list + site->old.count; gone++) {
		if (gone->river != stream->river || gone->flags & TB_REACH_OXBOW ||
		    !tb_site_replaces(start_of(site, gone)))
			continue;
		const uint32_t end = tb_site_cell_of(site, gone->x + gone->dx, gone->y + gone->dy);
		if (end == TB_NO_CELL || tb_site_replaces(&site->cells[end]))
			continue;
		const struct tb_reach *const kept =
			kept_reach_at(site, stream->river, gone->x + gone->dx, gone->y + gone->dy);
		if (kept && tb_reach_lies_below(kept, stream) &&
		    (!best || TB_MAX(kept->from.bed_m, kept->pool_m) > TB_MAX(best->from.bed_m, best->pool_m)))
			best = kept;
	}
	return best;
}

/* A river rejoins its old course if it can. If not, that keeps the river's number, and the new course gets another. */
static enum tb_status lead_stream(struct tb_site *site, struct tb_reach stream, uint32_t entry, struct tb_error *error)
{
	if (start_of(site, &stream)->marks & TB_SITE_LAKE)
		stream.pool_m = TB_MAX(stream.pool_m, site->patch->level_m);
	const bool is_wet = stream.flags & TB_REACH_WET;
	const struct tb_reach *const old_exit = site->goal = is_wet ? next_exit(site, &stream) : NULL;
	size_t count = old_exit ? tb_stream_find_way(site, &stream, entry) : 0;
	if (count == 0) {
		site->goal = NULL;
		count = tb_stream_find_way(site, &stream, entry);
	}
	if (count == 0)
		return is_wet ? TB_REFUSE(error,
		                          "it would dam a river, which finds no way past; move it, or make it smaller")
		              : TB_OK;
	const struct tb_reach *const trunk = tb_stream_trunk_in(site, &stream, site->path[count - 1]);
	if (old_exit && !(trunk && trunk->river == stream.river)) {
		TB_TRY(tb_stream_note_mouth(site, &stream, TB_MAX(stream.to.bed_m, stream.pool_m), error));
		stream.river = tb_stream_number(site, entry, TB_BRANCH_LEFT_ARM);
	}
	const enum tb_status status = tb_stream_lay(site, stream, site->path, count, error);
	site->goal = NULL;
	return status;
}

enum tb_status tb_site_lead_streams(struct tb_site *site, struct tb_error *error)
{
	note_exits(site);
	bool own_is_due = site->edit->kind == TB_EDIT_RIVER;
	bool rivers_are_led = false;
	const float own_m2 = own_is_due ? own_river(site, tb_site_nearest(site, site->points[0])).area_m2 : 0;
	for (size_t i = 0; i <= site->old.count; i++) {
		const struct tb_reach *const stream = i < site->old.count ? &site->old.list[i] : NULL;
		if (own_is_due && (!stream || !(stream->flags & TB_REACH_WET) || stream->area_m2 < own_m2)) {
			TB_TRY(lead_own_river(site, error));
			own_is_due = false;
		}
		if (!rivers_are_led && (!stream || !(stream->flags & TB_REACH_WET))) {
			if (site->patch->summit.slope > 0)
				wear_outliers(site);
			if (site->edit->kind == TB_EDIT_LAKE)
				TB_TRY(lead_outflow(site, error));
			rivers_are_led = true;
		}
		const uint32_t entry = stream ? entry_of(site, stream) : TB_NO_CELL;
		if (entry != TB_NO_CELL)
			TB_TRY(lead_stream(site, *stream, entry, error));
	}
	cut_gorges(site);
	return TB_OK;
}
