/* dig.c - finds the patches of a window that each earthwork covers, and readies the fields that it changes. */
#include "edit/dig.h"

#include "landform/closer_look.h"

/* It shares a seed with the grit of the land, but no wavelength. */
static const struct tb_pattern roughness_pattern = {TB_STAGE_GRIT, TB_NOISE_SIMPLEX, .wavelength = 17, .octaves = 7,
                                                    .persistence = 0.6};
#define FINEST_DETAILS 2

/* Heights depend on the water, so it is computed whether it is wanted or not. */
#define WATER_FIELDS (TB_WANT(RIVER) | TB_WANT(WATER_LEVEL) | TB_CURRENT_FIELDS)

static struct tb_rect window_rect(const struct tb_window *window)
{
	return (struct tb_rect){window->x_um[0], window->y_um[0], window->x_um[window->cols - 1] - window->x_um[0],
	                        window->y_um[window->rows - 1] - window->y_um[0]};
}

/* A field may be absent, or share one row for reading only. */
static void make_writable(struct tb_ground *ground, enum tb_ground_field which, float absent,
                          struct tb_scratch *scratch)
{
	struct tb_field *const field = &ground->fields[which];
	if (field->stride == 0)
		*field = tb_field_alloc_all(scratch, &ground->window, field->values ? *field->values : absent);
}

static struct tb_surfaces prepare(struct tb_ground *ground, struct tb_scratch *scratch)
{
	make_writable(ground, TB_GROUND_ROAD, 0, scratch);
	make_writable(ground, TB_GROUND_CLEARED, 0, scratch);
	make_writable(ground, TB_GROUND_RIVER, TB_FAR_AWAY_M, scratch);
	if (ground->fields[TB_GROUND_WATER_LEVEL].values) {
		make_writable(ground, TB_GROUND_CURRENT_EAST, 0, scratch);
		make_writable(ground, TB_GROUND_CURRENT_SOUTH, 0, scratch);
	}
	return (struct tb_surfaces){tb_field_alloc_all(scratch, &ground->window, TB_NO_SURFACE_M),
	                            tb_field_alloc_all(scratch, &ground->window, 0)};
}

/* Samples of one axis that follow each other, and all lie in the same copy of a span. */
struct run {
	size_t first, count;
	double *offsets_m;
};

struct axis {
	const int64_t *at_um;
	size_t count;
	int64_t start_um, span_um, origin_um, period_um;
};

static struct run next_run(struct axis axis, size_t from, struct tb_scratch *scratch)
{
	struct run run = {from, 0, TB_SCRATCH_ARRAY(scratch, double, axis.count)};
	int64_t run_shift_um = 0;
	for (size_t i = from; i < axis.count; i++) {
		const int64_t offset_um = axis.at_um[i] - axis.start_um;
		const int64_t in_um = axis.period_um ? tb_wrap(offset_um, axis.period_um) : offset_um;
		const bool inside = in_um >= 0 && in_um <= axis.span_um;
		if (run.count > 0 && (!inside || offset_um - in_um != run_shift_um))
			break;
		run_shift_um = offset_um - in_um;
		run.first += !inside;
		if (inside)
			run.offsets_m[run.count++] = tb_metres(in_um + axis.start_um - axis.origin_um);
	}
	return run;
}

static struct tb_field part_of(struct tb_field field, struct run across, struct run down)
{
	if (!field.values)
		return field;
	return (struct tb_field){tb_field_row(field, down.first) + across.first, across.count, down.count,
	                         field.stride};
}

struct digging {
	const struct tb_world *world;
	const struct tb_query *query;
	struct tb_ground *ground;
	struct tb_surfaces surfaces;
	struct tb_worker *worker;
};

static void dig_patch(const struct digging *digging, const struct tb_earthwork *work, struct run across,
                      struct run down)
{
	const struct tb_query *const query = digging->query;
	const struct tb_window window = {query->window.x_um + across.first, query->window.y_um + down.first,
	                                 across.count, down.count};
	struct tb_dig_patch patch = {
		.work = work,
		.x_m = across.offsets_m,
		.y_m = down.offsets_m,
		.cols = across.count,
		.rows = down.count,
		.detail_m = (float)query->detail_m,
		.surfaces = {part_of(digging->surfaces.distance_m, across, down),
	                     part_of(digging->surfaces.height_m, across, down)},
		.roughness = tb_pattern_compute(digging->world, roughness_pattern, FINEST_DETAILS * query->detail_m,
	                                        &window, digging->worker),
	};
	for (size_t i = 0; i < TB_GROUND_FIELDS; i++)
		patch.fields[i] = part_of(digging->ground->fields[i], across, down);
	TB_KERNEL_FOR(digging->worker->isa, tb_patch_dig)(&patch, &digging->worker->scratch);
}

/* A window may hold several copies of the world. */
static void dig_work(const struct digging *digging, const struct tb_earthwork *work, int64_t margin_um)
{
	const struct tb_window *const window = &digging->query->window;
	const struct tb_rect rect = tb_rect_grown(work->footprint, margin_um);
	const struct axis x = {window->x_um,  window->cols,      rect.x_um,
	                       rect.width_um, work->origin.x_um, digging->world->earthworks->period_um};
	const struct axis y = {window->y_um, window->rows, rect.y_um, rect.height_um, work->origin.y_um, 0};
	struct tb_scratch *const scratch = &digging->worker->scratch;
	const size_t mark = scratch->used;
	for (size_t from = 0; from < window->cols;) {
		const struct run across = next_run(x, from, scratch), down = next_run(y, 0, scratch);
		if (across.count > 0 && down.count > 0)
			dig_patch(digging, work, across, down);
		from = across.first + across.count;
		tb_scratch_rewind(scratch, mark);
	}
}

enum tb_status tb_dig(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                      struct tb_surfaces *surfaces, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_earthworks *const works = world->earthworks;
	/* On a coarse map, a road shades the samples that it passes near. */
	const int64_t margin_um = tb_micrometres(query->detail_m / 2);
	const struct tb_rect near = tb_rect_grown(window_rect(&query->window), margin_um);
	*surfaces = (struct tb_surfaces){0};
	size_t item = works ? tb_earthworks_next(works, 0, near) : 0;
	if (!works || item == works->count)
		return tb_world_run_stages(world, query, ground, worker, error);

	struct tb_query wider = *query;
	wider.wanted |= WATER_FIELDS & world->terrain->fields;
	TB_TRY(tb_world_run_stages(world, &wider, ground, worker, error));
	*surfaces = prepare(ground, &worker->scratch);
	const struct digging digging = {world, query, ground, *surfaces, worker};
	for (; item < works->count; item = tb_earthworks_next(works, item + 1, near))
		dig_work(&digging, &works->items[item], margin_um);
	return TB_OK;
}

enum tb_status tb_earthworks_fill(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                                  struct tb_worker *worker, struct tb_error *error)
{
	struct tb_surfaces surfaces;
	return tb_dig(world, query, ground, &surfaces, worker, error);
}
