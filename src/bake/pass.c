/*
 * pass.c - one trip over every band of a plan, on all threads.
 *
 * A task is one band of one tile: compute it, paint it, compress it, wait until the band above has been written, and
 * write it. So one large image keeps the threads as busy as many tiles do, and each holds only one band in memory.
 */
#include "bake/pass.h"

#include "bake/band.h"
#include "base/integer.h"
#include "base/path.h"

#include <pthread.h>
#include <stdlib.h>

/* The open files of one tile. Tile n uses desk n modulo their number. */
struct desk {
	size_t turn; /* the one task that may use it */
	struct tb_writer writers[TB_MAX_LAYERS];
	struct tb_digester digesters[TB_MAX_LAYERS];
};

/* One worker's band of each product, painted and packed. */
struct easel {
	uint8_t *memory; /* owned */
	struct tb_canvas canvases[TB_MAX_LAYERS];
	struct tb_packet packets[TB_MAX_LAYERS];
};

struct run {
	const struct tb_pass *pass;
	struct tb_banding banding;
	size_t task_count;
	struct easel *easels; /* NULL in a survey */
	struct desk *desks;
	size_t desk_count;
	struct tb_digest *digests;

	pthread_mutex_t lock; /* guards the rest, and each desk's turn */
	pthread_cond_t turn_changed;
	bool failed;
	size_t done;
	struct tb_outcome outcome;
};

static enum tb_status set_up_easel(const struct run *run, struct easel *easel, struct tb_error *error)
{
	const struct tb_plan *const plan = run->pass->plan;
	size_t canvas_at[TB_MAX_LAYERS] = {0}, packet_at[TB_MAX_LAYERS] = {0}, size = 0;
	for (size_t i = 0; i < plan->product_count; i++) {
		const struct tb_image *const image = &plan->products[i].image;
		easel->canvases[i].stride = tb_round_up(tb_image_row_bytes(image) + TB_CANVAS_SPILL, TB_CANVAS_SPILL);
		canvas_at[i] = size;
		packet_at[i] = size + easel->canvases[i].stride * run->banding.rows;
		size = tb_round_up(packet_at[i] + tb_packet_bound(image, run->banding.rows), TB_CANVAS_SPILL);
	}
	easel->memory = aligned_alloc(TB_CANVAS_SPILL, size);
	if (!easel->memory)
		return TB_FAIL_MEMORY(error);
	for (size_t i = 0; i < plan->product_count; i++) {
		easel->canvases[i].pixels = easel->memory + canvas_at[i];
		easel->packets[i].bytes = easel->memory + packet_at[i];
	}
	return TB_OK;
}

static enum tb_status pack_band(const struct tb_band_job *job, struct easel *easel, struct tb_worker *worker,
                                struct tb_error *error)
{
	for (size_t i = 0; i < job->plan->product_count; i++) {
		const struct tb_product *const product = &job->plan->products[i];
		struct tb_packet *const packet = &easel->packets[i];
		*packet = (struct tb_packet){.bytes = packet->bytes, .first_row = job->first_row, .rows = job->rows};
		const struct tb_band band = {easel->canvases[i], job->first_row, job->rows};
		TB_TRY(product->format->pack(&product->image, band, packet, worker, error));
	}
	return TB_OK;
}

static enum tb_status open_file(const struct tb_plan *plan, const struct tb_product *product, struct tb_tile tile,
                                struct tb_writer *writer, struct tb_error *error)
{
	if (!plan->tile_set)
		return tb_writer_open(writer, product->format, &product->image, plan->settings.output, error);
	char *const path = tb_path_join(plan->settings.output, tb_product_file_name(product, tile).text);
	const enum tb_status status =
		path ? tb_writer_open(writer, product->format, &product->image, path, error) : TB_FAIL_MEMORY(error);
	free(path);
	return status;
}

/* Adds the size of any file that it finishes to *bytes. */
static enum tb_status write_band(const struct tb_band_job *job, const struct easel *easel, struct desk *desk,
                                 struct tb_digest *digests, uint64_t *bytes, struct tb_error *error)
{
	for (size_t i = 0; i < job->plan->product_count; i++) {
		const struct tb_product *const product = &job->plan->products[i];
		const struct tb_canvas canvas = easel->canvases[i];
		if (job->first_row == 0) {
			TB_TRY(open_file(job->plan, product, job->tile, &desk->writers[i], error));
			tb_digester_init(&desk->digesters[i]);
		}
		TB_TRY(tb_writer_append(&desk->writers[i], &easel->packets[i], error));
		for (size_t y = 0; digests && y < job->rows; y++)
			tb_digester_add(&desk->digesters[i], canvas.pixels + y * canvas.stride,
			                tb_image_row_bytes(&product->image));
		if (job->first_row + job->rows < product->image.rows)
			continue;
		TB_TRY(tb_writer_commit(&desk->writers[i], bytes, error));
		if (digests)
			digests[i] = tb_digester_finish(&desk->digesters[i]);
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
	const size_t tile = task / run->banding.bands, first_row = task % run->banding.bands * run->banding.rows;
	struct tb_band_job job = {.plan = plan,
	                          .world = run->pass->world,
	                          .range = run->outcome.range,
	                          .tile = tb_plan_tile(plan, tile),
	                          .first_row = first_row,
	                          .rows = TB_MIN(run->banding.rows, (size_t)plan->levels[0].tile.rows - first_row)};
	if (!run->easels)
		return tb_band_paint(&job, &share->survey, worker, error);

	struct easel *const easel = &run->easels[worker->index];
	if (!easel->memory)
		TB_TRY(set_up_easel(run, easel, error));
	job.canvases = easel->canvases;
	if (run->pass->globe)
		tb_globe_paint(run->pass->globe, &job);
	else
		TB_TRY(tb_band_paint(&job, &share->survey, worker, error));
	TB_TRY(pack_band(&job, easel, worker, error));
	if (!wait_for_turn(run, desk_for(run, task), task))
		return TB_CANCELLED;
	struct tb_digest *const digests = run->digests ? run->digests + tile * plan->product_count : NULL;
	return write_band(&job, easel, desk_for(run, task), digests, &share->bytes, error);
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
	run->outcome.bytes += share.bytes;
	run->done++;
	if (pass->watcher.advance && !run->failed)
		pass->watcher.advance(pass->watcher.context, pass->number * run->task_count + run->done,
		                      pass->count * run->task_count);
	pthread_cond_broadcast(&run->turn_changed);
	pthread_mutex_unlock(&run->lock);
	return status;
}

static struct run make_run(const struct tb_pass *pass, struct tb_range range)
{
	const struct tb_banding banding = tb_banding_for(pass->plan);
	return (struct run){.pass = pass,
	                    .banding = banding,
	                    .task_count = pass->plan->tile_count * banding.bands,
	                    .outcome = {.range = range, .survey = tb_survey_empty()}};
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

enum tb_status tb_pass_survey(const struct tb_pass *pass, struct tb_survey *survey, struct tb_error *error)
{
	struct run run = make_run(pass, (struct tb_range){0, 1});
	const enum tb_status status = run_tasks(&run, error);
	*survey = run.outcome.survey;
	return status;
}

enum tb_status tb_pass_write(const struct tb_pass *pass, struct tb_outcome *outcome, struct tb_digest *digests,
                             struct tb_error *error)
{
	struct run run = make_run(pass, outcome->range);
	const size_t workers = pass->crew->size, desk_count = 2 * workers;
	struct easel *const easels = run.easels = calloc(workers, sizeof *easels);
	struct desk *const desks = run.desks = calloc(desk_count, sizeof *desks);
	run.desk_count = desk_count;
	run.digests = digests;
	for (size_t i = 0; desks && i < desk_count; i++)
		desks[i].turn = i * run.banding.bands;

	const enum tb_status status = easels && desks ? run_tasks(&run, error) : TB_FAIL_MEMORY(error);
	*outcome = run.outcome;

	for (size_t i = 0; desks && i < desk_count; i++)
		for (size_t product = 0; product < pass->plan->product_count; product++)
			tb_writer_abandon(&desks[i].writers[product]);
	for (size_t i = 0; easels && i < workers; i++)
		free(easels[i].memory);
	free(desks);
	free(easels);
	return status;
}
