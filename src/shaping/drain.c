/* drain.c - priority-flood over a site's changed cells: valleys by stream power, gullies, and the patch's planes. */
#include "base/exact_math.h"
#include "shaping/streams.h"
#include "water/promote.h"

#define FILL_SLOPE 0.002f
/* A stream that drains one cell may be so many times as steep as the mountain. That falls with the area. */
#define STREAM_GAIN 2.6f
#define CONCAVITY 0.33f
#define HILLSIDE_GAIN 1.45f
#define CUTTING_PASSES 3
/* Between them, soil creeps so many times: by this over a cell's area, but by that for each cell of the radius. */
#define CREEP_M2 130.0f
#define CREEPS_PER_CELL 0.15f
#define MOST_CREEPS 6
/* So many cells start a gully that the next level may make a reach of, or one that is a reach already. */
#define SOURCE_CELLS 10
#define GULLY_CELLS 30

static bool is_outlet(const struct tb_site_cell *cell)
{
	return !(cell->marks & TB_SITE_CHANGED) || cell->marks & (TB_SITE_STREAM | TB_SITE_OPEN);
}

/* Of the neighbours that the flood has passed, the steepest way down. Chance weighs each, so that none runs straight.
 */
static uint32_t receiver_of(const struct tb_site *site, uint32_t at)
{
	uint32_t best = site->cells[at].from;
	float steepest = 0;
	for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
		const uint32_t other = tb_site_neighbour(site, at, way);
		const float fall = (site->cells[at].cost - site->cells[other].cost) *
		                   (1 + 0.3f * tb_chance(site->hash + at, way)) / (way % 2 ? TB_DIAGONAL : 1);
		if (site->cells[other].marks & TB_SITE_MET && fall > steepest) {
			steepest = fall;
			best = other;
		}
	}
	return best;
}

/* Sets each cell's receiver, the cells that it drains, and as its cost the height with hollows filled. Returns how many
 * the path lists, each after its receiver. */
static size_t flood(struct tb_site *site)
{
	const uint32_t total = (uint32_t)(site->cols * site->rows), cols = (uint32_t)site->cols;
	for (uint32_t at = 0; at < total; at++) {
		struct tb_site_cell *const cell = &site->cells[at];
		cell->cells = 1;
		cell->cost = cell->marks & TB_SITE_OPEN ? cell->water_m : cell->height_m;
		cell->marks |= is_outlet(cell) ? TB_SITE_MET : 0;
		if (is_outlet(cell) && cell->out < 1.1f * site->radii && at > cols && at + cols + 1 < total)
			tb_heap_push(&site->heap, cell->cost, at);
	}
	size_t count = 0;
	while (site->heap.count > 0) {
		const uint32_t at = tb_heap_pop(&site->heap);
		if (!is_outlet(&site->cells[at]))
			site->cells[site->path[count++] = at].from = receiver_of(site, at);
		for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
			const uint32_t next = tb_site_neighbour(site, at, way);
			struct tb_site_cell *const cell = &site->cells[next];
			if (cell->marks & TB_SITE_MET)
				continue;
			cell->marks |= TB_SITE_MET;
			cell->from = at;
			cell->cost = TB_MAX(cell->height_m,
			                    site->cells[at].cost + FILL_SLOPE * site->cell_m * (1 + cell->fine));
			tb_heap_push(&site->heap, cell->cost, next);
		}
	}
	for (uint32_t at = 0; at < total; at++)
		site->cells[at].marks &= (uint16_t)~TB_SITE_MET;
	for (size_t n = count; n-- > 0;)
		site->cells[site->cells[site->path[n]].from].cells += site->cells[site->path[n]].cells;
	return count;
}

/* Hillslope diffusion. It fills the rills between valleys, which would otherwise lie a few cells apart. */
static void creep(struct tb_site *site)
{
	TB_EACH_CELL (site)
		cell->cost = cell->height_m;
	for (uint32_t at = 0; at < site->cols * site->rows; at++) {
		struct tb_site_cell *const cell = &site->cells[at];
		for (unsigned way = 0; cell->own > 0 && way < TB_DIRECTIONS; way++)
			cell->height_m += cell->own *
			                  (site->cells[tb_site_neighbour(site, at, way)].cost - cell->cost) /
			                  (TB_DIRECTIONS + 2);
	}
}

void tb_site_cut_valleys(struct tb_site *site)
{
	const float fall_m = site->patch->summit.slope * site->cell_m;
	const int creeps = (int)TB_MIN(
		TB_MIN(CREEP_M2 / site->cell_m, CREEPS_PER_CELL * site->patch->radius_m) / site->cell_m, MOST_CREEPS);
	for (int pass = 0; pass < CUTTING_PASSES; pass++) {
		const size_t count = flood(site);
		for (size_t n = 0; n < count; n++) {
			struct tb_site_cell *const cell = &site->cells[site->path[n]];
			const uint32_t apart =
				cell->from > site->path[n] ? cell->from - site->path[n] : site->path[n] - cell->from;
			const float gain = TB_MIN(STREAM_GAIN * tb_rough_exp2(-CONCAVITY * tb_rough_log2(cell->cells)),
			                          HILLSIDE_GAIN);
			const float held_m = site->cells[cell->from].height_m +
			                     gain * fall_m * (apart == 1 || apart == site->cols ? 1 : TB_DIAGONAL);
			/* Only what the edit has heaped up is cut. */
			const float old_m = site->patch->planes[TB_LAND_HEIGHT][site->path[n]];
			if (cell->own > 0)
				cell->height_m =
					TB_MIN(cell->height_m, TB_MAX(held_m, old_m + 0.3f * (cell->height_m - old_m)));
		}
		for (int i = 0; i < (pass + 1 < CUTTING_PASSES ? creeps : creeps / MOST_CREEPS); i++)
			creep(site);
	}
}

/* From its head down to a stream, open water, or the old ground. The path is free by now. */
static enum tb_status lay_gully(struct tb_site *site, uint32_t head, struct tb_error *error)
{
	size_t count = 0;
	for (uint32_t at = head;; at = site->cells[at].from) {
		site->path[count++] = at;
		if (is_outlet(&site->cells[at]))
			break;
	}
	const struct tb_site_cell *const middle = &site->cells[site->path[count / 2 - (count > 1)]];
	const struct tb_catchment catchment = {middle->cells * site->cell_m * site->cell_m, site->country.runoff, 0};
	struct tb_reach stream = tb_stream_spring(site, head, site->cells[head].height_m, catchment, false);
	stream.valley_m = 0;
	const struct tb_site_cell *const end = &site->cells[site->path[count - 1]];
	if (count < 3 || (end->reach != TB_NO_CELL && !tb_stream_may_end_in(site, &stream, site->path[count - 1])))
		return TB_OK;
	return tb_stream_lay(site, stream, site->path, count, error);
}

static bool is_head(const struct tb_site *site, uint32_t at)
{
	if (is_outlet(&site->cells[at]) || site->cells[at].cells < GULLY_CELLS)
		return false;
	for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
		const struct tb_site_cell *const other = &site->cells[tb_site_neighbour(site, at, way)];
		if (!is_outlet(other) && other->from == at && other->cells >= GULLY_CELLS)
			return false;
	}
	return true;
}

static uint32_t link_of(const struct tb_site *site, uint32_t at)
{
	const struct tb_site_cell *const cell = &site->cells[at];
	if (cell->marks & TB_SITE_OPEN)
		return TB_NO_RECEIVER | TB_LINK_OPEN | TB_LINK_WET;
	unsigned way = 0;
	while (way < TB_DIRECTIONS && (is_outlet(cell) || tb_site_neighbour(site, at, way) != cell->from))
		way++;
	return way | (cell->marks & TB_SITE_WET ? TB_LINK_WET : 0) |
	       (way != TB_NO_RECEIVER && cell->cells >= SOURCE_CELLS && cell->own > 0.5f &&
	                        site->patch->summit.slope > 0
	                ? TB_LINK_SOURCE
	                : 0);
}

static void set_planes(const struct tb_site *site, uint32_t at)
{
	/* On a floor the finer levels add no hills. */
	static const float floors[] = {[TB_EDIT_PEAK] = -1,
	                               [TB_EDIT_RIDGE] = -1,
	                               [TB_EDIT_PLAIN] = 0.35f,
	                               [TB_EDIT_LAKE] = -0.2f,
	                               [TB_EDIT_RIVER] = 0.15f};
	const struct tb_site_cell *const cell = &site->cells[at];
	float *const *const planes = site->patch->planes;
	const float area_m2 = cell->marks & TB_SITE_STREAM ? site->patch->narrow.list[cell->reach].area_m2
	                                                   : cell->cells * site->cell_m * site->cell_m;
	const uint32_t country = tb_float_bits(planes[TB_LAND_LINK][at]) >> TB_LINK_RUNOFF_SHIFT
	                                                                            << TB_LINK_RUNOFF_SHIFT;
	planes[TB_LAND_HEIGHT][at] = cell->height_m;
	planes[TB_LAND_FLOW][at] = cell->marks & TB_SITE_WIDE ? planes[TB_LAND_FLOW][at] : tb_rough_log2(area_m2);
	planes[TB_LAND_LINK][at] = tb_bits_float(country | link_of(site, at));
	planes[TB_LAND_FLOOR][at] += cell->own * (floors[site->edit->kind] - planes[TB_LAND_FLOOR][at]);
	planes[TB_LAND_BARE][at] *= 1 - cell->own;
	site->patch->weight[at] = TB_MAX(cell->weight, 1e-3f);
	site->patch->marks[at] = TB_PATCH_GROUND | (tb_site_replaces(cell) ? TB_PATCH_REACHES : 0);
}

enum tb_status tb_site_drain(struct tb_site *site, struct tb_error *error)
{
	const uint32_t total = (uint32_t)(site->cols * site->rows);
	for (size_t n = flood(site); n-- > 0;)
		site->cells[site->path[n]].height_m = site->cells[site->path[n]].cost;
	/* Laying a gully marks its cells, so the heads are found first. */
	for (uint32_t at = 0; at < total; at++)
		if (site->cells[at].marks & TB_SITE_CHANGED && is_head(site, at))
			tb_heap_push(&site->heap, -site->cells[at].height_m, at);
	while (site->heap.count > 0)
		TB_TRY(lay_gully(site, tb_heap_pop(&site->heap), error));
	for (uint32_t at = 0; at < total; at++)
		if (site->cells[at].marks & TB_SITE_CHANGED)
			set_planes(site, at);
	return TB_OK;
}
