/*
 * pass.c - one trip over the bands of some tiles, on all threads.
 *
 * A task is one band of one tile: compute it, paint it, compress it, wait until the band above has been written, and
 * write it. So one large image keeps the threads as busy as many tiles do, and each holds only one band in memory.
 */
#include "bake/pass.h"

#include "bake/band.h"
#include "bake/style.h"
#include "base/integer.h"

#include <math.h>
#include <pthread.h>
#include <stdlib.h>

/* Ground with less relief is level. It is ten times the least span of --range, so any other gets a range that loads. */
#define LEVEL_M 1e-8

/* The last digit of a fitted range is worth no more than a quarter of a 16-bit code. */
#define RANGE_STEPS (4.0 * UINT16_MAX)

/* The open files of one tile. Chore n uses desk n modulo their number. */
struct desk {
	size_t turn; /* the one task that may use it */
	struct tb_writer writers[TB_MAX_LAYERS];
	struct tb_digester digesters[TB_MAX_LAYERS];
};

/* One worker's band of each product, painted and packed. */
struct easel {
	uint8_t *memory; /* owned */
	struct tb_canvas canvases[TB_MAX_COATS];
	struct tb_packet packets[TB_MAX_LAYERS];
};

struct run {
	const struct tb_pass *pass;
	struct tb_banding banding;
	size_t task_count;
	struct easel *easels; /* NULL in a survey */
	struct desk *desks;
	size_t desk_count;
	struct tb_outlet outlet;

	pthread_mutex_t lock; /* guards the rest, and each desk's turn */
	pthread_cond_t turn_changed;
	bool failed;
	size_t done;
	struct tb_outcome outcome;
};

static enum tb_status set_up_easel(const struct run *run, struct easel *easel, struct tb_error *error)
{
	const struct tb_plan *const plan = run->pass->plan;
	const size_t cols = plan->layout.products[0].image.cols, rows = run->banding.rows;
	size_t canvas_at[TB_MAX_COATS] = {0}, packet_at[TB_MAX_LAYERS] = {0}, size = 0;
	for (size_t i = 0; i < plan->coat_count; i++) {
		easel->canvases[i].stride =
			tb_round_up(cols * tb_pixel_bytes(plan->coats[i].pixel) + TB_CANVAS_SPILL, TB_CANVAS_SPILL);
		canvas_at[i] = size;
		size += easel->canvases[i].stride * rows;
	}
	for (size_t i = 0; i < plan->layout.product_count; i++) {
		const struct tb_product *const product = &plan->layout.products[i];
		packet_at[i] = size;
		size += tb_round_up(tb_packet_bound(&product->image, rows) +
		                            product->format->packet_growth * cols * rows,
		                    TB_CANVAS_SPILL);
	}
	easel->memory = aligned_alloc(TB_CANVAS_SPILL, size);
	if (!easel->memory)
		return TB_FAIL_MEMORY(error);
	for (size_t i = 0; i < plan->coat_count; i++)
		easel->canvases[i].pixels = easel->memory + canvas_at[i];
	for (size_t i = 0; i < plan->layout.product_count; i++)
		easel->packets[i].bytes = easel->memory + packet_at[i];
	return TB_OK;
}

static enum tb_status pack_band(const struct tb_band_job *job, struct easel *easel, struct tb_worker *worker,
                                struct tb_error *error)
{
	const struct tb_layout *const layout = &job->plan->layout;
	const struct tb_canvas *const mesh = &easel->canvases[layout->product_count];
	for (size_t i = 0; i < layout->product_count; i++) {
		if (!tb_products_has(job->products, i))
			continue;
		const struct tb_product *const product = &layout->products[i];
		const struct tb_band band = {easel->canvases[i], job->first_row, job->rows, mesh[0], mesh[1]};
		for (size_t y = 0; product->format->height_code && y < band.rows; y++)
			tb_height_code_encode(product->format->height_code, band.canvas.pixels + y * band.canvas.stride,
			                      product->image.cols);
		struct tb_packet *const packet = &easel->packets[i];
		*packet = (struct tb_packet){.bytes = packet->bytes, .first_row = job->first_row, .rows = job->rows};
		TB_TRY(product->format->pack(&product->image, band, packet, worker, error));
	}
	return TB_OK;
}

static enum tb_status begin_file(struct tb_outlet outlet, const struct tb_plan *plan, size_t file,
                                 struct tb_writer *writer, struct tb_error *error)
{
	const struct tb_layout *const layout = &plan->layout;
	const struct tb_product *const product = tb_layout_file_product(layout, file);
	struct tb_image image = product->image;
	if (!plan->globe)
		image.placement = tb_layout_placement(layout, tb_layout_file_tile(layout, file));
	TB_TRY(outlet.open(outlet.context, file, &writer->file, error));
	return tb_writer_begin(writer, product->format, &image, error);
}

static enum tb_status end_file(struct tb_outlet outlet, size_t file, struct tb_writer *writer,
                               struct tb_digester *digester, struct tb_outcome *share, struct tb_error *error)
{
	struct tb_record record = {.samples = tb_digester_finish(digester)};
	TB_TRY(tb_writer_finish(writer, error));
	TB_TRY(tb_outfile_checksum(&writer->file, &record.bytes, error));
	TB_TRY(outlet.close(outlet.context, file, &writer->file, &record, error));
	tb_writer_abandon(writer);
	share->files++;
	share->bytes += record.bytes.size;
	return TB_OK;
}

static enum tb_status write_band(struct tb_outlet outlet, const struct tb_band_job *job, const struct easel *easel,
                                 struct desk *desk, struct tb_outcome *share, struct tb_error *error)
{
	const struct tb_layout *const layout = &job->plan->layout;
	for (size_t i = 0; i < layout->product_count; i++) {
		if (!tb_products_has(job->products, i))
			continue;
		const struct tb_image *const image = &layout->products[i].image;
		const size_t file = tb_layout_file(layout, &layout->products[i], job->tile);
		const struct tb_canvas canvas = easel->canvases[i];
		if (job->first_row == 0) {
			TB_TRY(begin_file(outlet, job->plan, file, &desk->writers[i], error));
			tb_digester_init(&desk->digesters[i]);
		}
		TB_TRY(tb_writer_append(&desk->writers[i], &easel->packets[i], error));
		for (size_t y = 0; outlet.wants_digests && y < job->rows; y++)
			tb_digester_add(&desk->digesters[i], canvas.pixels + y * canvas.stride,
			                tb_image_row_bytes(image));
		if (job->first_row + job->rows == image->rows)
			TB_TRY(end_file(outlet, file, &desk->writers[i], &desk->digesters[i], share, error));
	}
	return TB_OK;
}

/* False if the turn will never come. */
static bool wait_for_turn(struct run *run, const struct desk *desk, size_t task)
{
	pthread_mutex_lock(&run->lock);
	while (desk->turn != task && !run->failed)
		pthread_cond_wait(&run->turn_changed, &run->lock);
	const bool ready = !run->failed;
	pthread_mutex_unlock(&run->lock);
	return ready;
}

static struct desk *desk_for(const struct run *run, size_t task)
{
	return &run->desks[task / run->banding.bands % run->desk_count];
}

static enum tb_status bake_band(struct run *run, size_t task, struct tb_outcome *share, struct tb_worker *worker,
                                struct tb_error *error)
{
	const struct tb_plan *const plan = run->pass->plan;
	const size_t number = task / run->banding.bands, first_row = task % run->banding.bands * run->banding.rows;
	const struct tb_chore chore =
		run->pass->chores ? run->pass->chores[number] : (struct tb_chore){number, TB_ALL_PRODUCTS};
	struct tb_band_job job = {
		.plan = plan,
		.world = run->pass->world,
		.tile = tb_layout_tile(&plan->layout, chore.tile),
		.first_row = first_row,
		.rows = TB_MIN(run->banding.rows, (size_t)plan->layout.levels[0].tile.rows - first_row)};
	if (!run->easels)
		return tb_band_paint(&job, &share->survey, worker, error);

	struct easel *const easel = &run->easels[worker->index];
	if (!easel->memory)
		TB_TRY(set_up_easel(run, easel, error));
	job.products = chore.products;
	job.canvases = easel->canvases;
	if (run->pass->globe)
		tb_globe_paint(run->pass->globe, &job);
	else
		TB_TRY(tb_band_paint(&job, &share->survey, worker, error));
	TB_TRY(pack_band(&job, easel, worker, error));
	if (!wait_for_turn(run, desk_for(run, task), task))
		return TB_CANCELLED;
	return write_band(run->outlet, &job, easel, desk_for(run, task), share, error);
}

static enum tb_status run_task(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	struct run *const run = context;
	const struct tb_pass *const pass = run->pass;
	struct tb_outcome share = {.survey = tb_survey_empty()};
	const enum tb_status status = bake_band(run, task, &share, worker, error);

	pthread_mutex_lock(&run->lock);
	run->failed |= status != TB_OK;
	if (run->desks) {
		const bool tile_done = (task + 1) % run->banding.bands == 0;
		desk_for(run, task)->turn = task + 1 + (tile_done ? (run->desk_count - 1) * run->banding.bands : 0);
	}
	tb_survey_merge(&run->outcome.survey, share.survey);
	run->outcome.files += share.files;
	run->outcome.bytes += share.bytes;
	run->done++;
	if (pass->watcher.advance && !run->failed)
		pass->watcher.advance(pass->watcher.context, pass->number * run->task_count + run->done,
		                      TB_MAX(pass->count, 1) * run->task_count);
	pthread_cond_broadcast(&run->turn_changed);
	pthread_mutex_unlock(&run->lock);
	return status;
}

static struct run make_run(const struct tb_pass *pass, struct tb_outcome outcome)
{
	const struct tb_banding banding = tb_banding_for(pass->plan);
	const size_t chores = pass->chores ? pass->chore_count : pass->plan->layout.tile_count;
	return (struct run){.pass = pass, .banding = banding, .task_count = chores * banding.bands, .outcome = outcome};
}

static enum tb_status run_tasks(struct run *run, struct tb_error *error)
{
	pthread_mutex_init(&run->lock, NULL);
	pthread_cond_init(&run->turn_changed, NULL);
	const enum tb_status status = tb_crew_run(run->pass->crew, run->task_count, run_task, run, error);
	pthread_cond_destroy(&run->turn_changed);
	pthread_mutex_destroy(&run->lock);
	return status;
}

/* Rounds outward to a decimal that is short to type, by less than would move a 16-bit code. */
static struct tb_range fit_range(struct tb_survey survey)
{
	const double lowest = survey.lowest, highest = survey.highest;
	if (highest - lowest < LEVEL_M)
		return (struct tb_range){floor(lowest), floor(lowest) + 1};
	double per_metre = 1;
	while ((highest - lowest) * per_metre < RANGE_STEPS)
		per_metre *= 10;
	return (struct tb_range){floor(lowest * per_metre) / per_metre, ceil(highest * per_metre) / per_metre + 0.0};
}

enum tb_status tb_pass_pin_range(struct tb_pass *pass, struct tb_plan *plan, struct tb_error *error)
{
	pass->count = 2;
	struct run run = make_run(pass, (struct tb_outcome){.survey = tb_survey_empty()});
	TB_TRY(run_tasks(&run, error));
	const struct tb_range range = fit_range(run.outcome.survey);
	tb_plan_set_range(plan, range);
	tb_style_pin_palette(&plan->settings, range);
	pass->number++;
	return TB_OK;
}

enum tb_status tb_outlet_open_trial(void *context, size_t file, struct tb_outfile *out, struct tb_error *error)
{
	(void)context;
	(void)file;
	return tb_outfile_open_trial(out, error);
}

enum tb_status tb_pass_write(const struct tb_pass *pass, struct tb_outlet outlet, struct tb_outcome *outcome,
                             struct tb_error *error)
{
	struct run run = make_run(pass, *outcome);
	const size_t workers = pass->crew->size, desk_count = 2 * workers;
	struct easel *const easels = run.easels = calloc(workers, sizeof *easels);
	struct desk *const desks = run.desks = calloc(desk_count, sizeof *desks);
	run.desk_count = desk_count;
	run.outlet = outlet;
	for (size_t i = 0; desks && i < desk_count; i++)
		desks[i].turn = i * run.banding.bands;

	const enum tb_status status = easels && desks ? run_tasks(&run, error) : TB_FAIL_MEMORY(error);
	*outcome = run.outcome;

	for (size_t i = 0; desks && i < desk_count; i++)
		for (size_t product = 0; product < pass->plan->layout.product_count; product++)
			tb_writer_abandon(&desks[i].writers[product]);
	for (size_t i = 0; easels && i < workers; i++)
		free(easels[i].memory);
	free(desks);
	free(easels);
	return status;
}
