/*
 * schedule.c - the order in which pads and roads are dug, and that in which they are solved.
 *
 * Each is solved on the ground that those before it leave. But a long list jumps about the world, and the cache would
 * make the same land again and again. So they are first solved from north to south. Then, in their true order, any that
 * turns out to have missed an earlier one is solved again. The result is that of the true order alone.
 */
#include "edit/notation.h"
#include "edit/solve.h"

#include <stdlib.h>

#define LEAST_SWEPT 16
/* A slope is rounded by up to this where it meets the ground. */
#define ROUNDED_M 1.0
#define SWEEP_ROW_SHIFT 29 /* about 537 m */

/* Edits that lie further apart than this are guessed not to see each other. */
#define NEAR_UM (120 * TB_UM_PER_M)

/* Something to sort, by two keys and then by itself. */
struct turn {
	int64_t major, minor;
	size_t number;
};

static int compare_turns(const void *a, const void *b)
{
	const struct turn *const p = a, *const q = b;
	return p->major != q->major   ? TB_ORDER(p->major, q->major)
	       : p->minor != q->minor ? TB_ORDER(p->minor, q->minor)
	                              : TB_ORDER(p->number, q->number);
}

/* A road waits for the last pad that holds one of its points, so that it meets that pad whichever is listed first. */
static size_t last_pad_awaited(const struct tb_edit_list *edits, const struct tb_rect *pads, size_t road,
                               int64_t period_um)
{
	const struct tb_edit *const edit = &edits->items[road];
	const struct tb_rect bounds = tb_edit_bounds(edit);
	for (size_t pad = edits->count - 1; pad > road; pad--) {
		if (edits->items[pad].kind != TB_EDIT_PAD || !tb_rects_touch(pads[pad], bounds, period_um))
			continue;
		for (size_t i = 0; i < edit->point_count; i++)
			if (tb_rects_touch(pads[pad], tb_rect_at(edit->points[i]), period_um) &&
			    tb_pad_holds(&edits->items[pad], edit->points[i], period_um))
				return pad;
	}
	return road;
}

/* Whether a pad, or its slopes, would change the bed at a road's stake. */
static bool buries(const struct tb_world *world, const struct tb_earthwork *pad, const struct tb_earthwork *road,
                   size_t stake)
{
	const int64_t period_um = world->earthworks->period_um;
	struct tb_point point = tb_stake_point(road, stake);
	if (!tb_rects_touch(pad->footprint, tb_rect_grown(tb_rect_at(point), tb_micrometres(road->half_width_m)),
	                    period_um))
		return false;
	point.x_um -= period_um ? period_um * tb_divide_nearest(point.x_um - pad->origin.x_um, period_um) : 0;
	const double step_m = fabs(road->stakes[stake].height_m - pad->stakes->height_m);
	for (const struct tb_stake *edge = pad->stakes; edge + 1 < pad->stakes + pad->stake_count; edge++) {
		const double gap_m = tb_xy_offset(tb_xy_of(point, pad->origin), edge->at, edge[1].at) -
		                     pad->half_width_m - road->half_width_m - 2 * TB_VERGE_M;
		if (gap_m < tb_stake_extent_m(edge) && step_m + ROUNDED_M > gap_m * fmin(edge->cut, edge->fill))
			return true;
	}
	return tb_pad_holds(&world->recipe.edits.items[pad->edit], point, period_um);
}

/* A road also waits for a pad that turns out to lie across it. Returns whether any now waits longer. */
static bool await_crossing_pads(const struct tb_world *world, size_t *awaited)
{
	const struct tb_earthworks *const works = world->earthworks;
	bool any = false;
	for (size_t i = 0; i < works->count; i++) {
		const struct tb_earthwork *const road = &works->items[i];
		for (size_t j = i;
		     !road->is_pad && (j = tb_earthworks_next(works, j + 1, road->footprint)) < works->count;) {
			const struct tb_earthwork *const pad = &works->items[j];
			for (size_t stake = 0;
			     pad->is_pad && awaited[road->edit] != pad->edit && stake < road->stake_count; stake++) {
				if (buries(world, pad, road, stake)) {
					awaited[road->edit] = pad->edit;
					any = true;
				}
			}
		}
	}
	return any;
}

/* Puts the items in the order in which they are dug, solved or not. */
static void order_items(struct tb_earthworks *works, const size_t *awaited, struct tb_scratch *scratch)
{
	const size_t mark = scratch->used;
	struct turn *const turns = TB_SCRATCH_ARRAY(scratch, struct turn, works->capacity);
	struct tb_earthwork *const was = TB_SCRATCH_ARRAY(scratch, struct tb_earthwork, works->capacity);
	memcpy(was, works->items, works->capacity * sizeof *was);
	for (size_t i = 0; i < works->capacity; i++) {
		was[i].awaited = awaited[was[i].edit];
		turns[i] = (struct turn){(int64_t)was[i].awaited, was[i].is_pad ? -1 : (int64_t)was[i].edit, i};
	}
	qsort(turns, works->capacity, sizeof *turns, compare_turns);
	for (size_t i = 0; i < works->capacity; i++)
		works->items[i] = was[turns[i].number];
	tb_earthworks_reindex(works);
	tb_scratch_rewind(scratch, mark);
}

/* Row by row, but none before an earlier one that is near it. */
static void order_sweep(const struct tb_earthworks *works, const struct tb_rect *rects, struct turn *turns)
{
	for (size_t i = 0; i < works->capacity; i++) {
		const struct tb_rect near = tb_rect_grown(rects[works->items[i].edit], NEAR_UM);
		turns[i] = (struct turn){near.y_um >> SWEEP_ROW_SHIFT, near.x_um, i};
		for (size_t j = 0; j < i; j++)
			if (tb_rects_touch(near, rects[works->items[j].edit], works->period_um) &&
			    compare_turns(&turns[j], &turns[i]) > 0)
				turns[i] = (struct turn){turns[j].major, turns[j].minor, i};
	}
	qsort(turns, works->capacity, sizeof *turns, compare_turns);
}

/* Of one edit. */
struct history {
	size_t solved_at;       /* by a clock that counts from 1; 0 if it has not been solved */
	struct tb_rect changed; /* holds every footprint that it has had */
	bool is_current;        /* but for what earlier ones have changed since */
};

struct schedule {
	const struct tb_world *world;
	struct history *histories; /* in the recipe's order */
	size_t clock;
};

static bool is_stale(const struct schedule *schedule, size_t item)
{
	const struct tb_earthworks *const works = schedule->world->earthworks;
	const struct history *const own = &schedule->histories[works->items[item].edit];
	for (size_t i = 0; i < item && own->is_current; i++) {
		const struct history *const earlier = &schedule->histories[works->items[i].edit];
		if (earlier->solved_at > own->solved_at &&
		    tb_rects_touch(earlier->changed, works->items[item].surveyed, works->period_um))
			return true;
	}
	return !own->is_current;
}

static enum tb_status solve_item(struct schedule *schedule, size_t item, struct tb_worker *worker,
                                 struct tb_error *error)
{
	TB_TRY(tb_earthwork_solve(schedule->world, item, worker, error));
	const struct tb_earthwork *const work = &schedule->world->earthworks->items[item];
	struct history *const history = &schedule->histories[work->edit];
	*history = (struct history){
		++schedule->clock,
		history->solved_at ? tb_rect_union(history->changed, work->footprint) : work->footprint, true};
	return TB_OK;
}

/* `rects` are those of each edit's points and level ground. */
static enum tb_status sweep(struct schedule *schedule, const struct tb_rect *rects, struct tb_worker *worker,
                            struct tb_error *error)
{
	const struct tb_earthworks *const works = schedule->world->earthworks;
	struct turn *const turns = TB_SCRATCH_ARRAY(&worker->scratch, struct turn, works->capacity);
	order_sweep(works, rects, turns);
	enum tb_status status = TB_OK;
	for (size_t i = 0; i < works->capacity && status == TB_OK; i++)
		status = solve_item(schedule, turns[i].number, worker, error);
	/* A refusal here may be for want of an earlier one, so it only ends the sweep. */
	return status == TB_REFUSED ? TB_OK : status;
}

static enum tb_status solve_stale(struct schedule *schedule, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_edit_list *const edits = &schedule->world->recipe.edits;
	struct tb_earthworks *const works = schedule->world->earthworks;
	for (size_t i = 0; i < works->capacity; i++) {
		const enum tb_status status = is_stale(schedule, i) ? solve_item(schedule, i, worker, error) : TB_OK;
		if (status == TB_REFUSED)
			tb_error_prepend(error, "%s: ", tb_edit_name(edits, works->items[i].edit).text);
		TB_TRY(status);
	}
	works->count = works->capacity;
	return TB_OK;
}

/* A road that is to wait longer must be solved again, and so must those that have seen it. */
static void withdraw_waiting_roads(const struct schedule *schedule, const size_t *awaited)
{
	const struct tb_earthworks *const works = schedule->world->earthworks;
	const struct tb_earthwork *const end = works->items + works->count;
	for (const struct tb_earthwork *road = works->items; road < end; road++)
		for (const struct tb_earthwork *work = road; road->awaited != awaited[road->edit] && work < end; work++)
			if (work == road || tb_rects_touch(road->footprint, work->surveyed, works->period_um))
				schedule->histories[work->edit].is_current = false;
}

static enum tb_status solve_all(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	(void)task;
	const struct tb_world *const world = context;
	const struct tb_edit_list *const edits = &world->recipe.edits;
	struct tb_earthworks *const works = world->earthworks;
	struct tb_rect *const rects = TB_SCRATCH_ARRAY(&worker->scratch, struct tb_rect, edits->count);
	size_t *const awaited = TB_SCRATCH_ARRAY(&worker->scratch, size_t, edits->count);
	struct schedule schedule = {world, TB_SCRATCH_ARRAY(&worker->scratch, struct history, edits->count), 0};
	for (size_t i = 0, item = 0; i < edits->count; i++) {
		rects[i] = tb_pad_rect(&edits->items[i]);
		schedule.histories[i] = (struct history){0};
		if (!tb_edit_is_shaping(&edits->items[i]))
			works->items[item++] = (struct tb_earthwork){i, .is_pad = edits->items[i].kind == TB_EDIT_PAD};
	}
	for (size_t i = 0; i < edits->count; i++)
		awaited[i] =
			edits->items[i].kind == TB_EDIT_ROAD ? last_pad_awaited(edits, rects, i, works->period_um) : i;
	order_items(works, awaited, &worker->scratch);
	if (works->capacity >= LEAST_SWEPT)
		TB_TRY(sweep(&schedule, rects, worker, error));
	TB_TRY(solve_stale(&schedule, worker, error));
	while (await_crossing_pads(world, awaited)) {
		withdraw_waiting_roads(&schedule, awaited);
		order_items(works, awaited, &worker->scratch);
		TB_TRY(solve_stale(&schedule, worker, error));
	}
	/* Whether a road has to wait depends on the routes that it has given up, which may have led anywhere. */
	for (struct tb_earthwork *work = works->items; work < works->items + works->count; work++)
		if (!work->is_pad && work->awaited != last_pad_awaited(edits, rects, work->edit, works->period_um))
			work->surveyed = work->bound;
	return TB_OK;
}

enum tb_status tb_earthworks_solve(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	size_t count = 0;
	for (size_t i = 0; i < world->recipe.edits.count; i++)
		count += !tb_edit_is_shaping(&world->recipe.edits.items[i]);
	if (count == 0)
		return TB_OK;
	world->earthworks = tb_earthworks_create(count, tb_world_width_um(world));
	return world->earthworks ? tb_thread_pool_run(pool, 1, solve_all, world, error) : TB_FAIL_MEMORY(error);
}
