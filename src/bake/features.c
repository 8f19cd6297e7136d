/*
 * features.c - writes the files of vector layers, on all threads.
 *
 * A task is one block of one file: search it, print its points, wait until the task before has ended, join its segments
 * to those of earlier blocks, and write. So one file is open at a time, and each thread holds one block.
 */
#include "bake/features.h"

#include "vector/join.h"
#include "vector/text.h"

#include <pthread.h>
#include <stdlib.h>

struct file_job {
	size_t file, first_task;
};

struct workspace {
	struct tb_finds finds;
	struct tb_feature_text text;
};

struct run {
	const struct tb_pass *pass;
	struct tb_sink sink;
	struct tb_list files; /* of struct file_job */
	size_t task_count;
	struct workspace *workspaces; /* one for each worker */

	pthread_mutex_t lock; /* guards these two */
	pthread_cond_t turn_changed;
	size_t turn;
	bool failed;

	/* These are for the task whose turn it is. */
	struct tb_outfile out;
	struct tb_digester digester;
	struct tb_joiner joiner;
	uint64_t features; /* in the open file */
	struct tb_outcome *outcome;
};

/* Points would only repeat those of level 0, so the files of coarser levels are empty. */
static enum tb_status query_for(const struct tb_pass *pass, size_t file, struct tb_feature_query *query,
                                struct tb_error *error)
{
	const struct tb_layout *const layout = &pass->plan->layout;
	const struct tb_layer *const layer = tb_layout_file_product(layout, file)->layer;
	const struct tb_tile tile = tb_layout_file_tile(layout, file);
	struct tb_rect rect = tb_layout_tile_rect(layout, tile);
	if (tile.level > 0 && tb_feature_source_of(layer)->geometry == TB_GEOMETRY_POINTS)
		rect.width_um = rect.height_um = 0;
	return tb_feature_query_init(query, pass->world, layer, rect,
	                             pass->plan->detail_m * (double)(INT64_C(1) << tile.level), error);
}

/* The first tile stands for all: a coarser level has as many blocks. */
enum tb_status tb_features_check_size(const struct tb_plan *plan, const struct tb_world *world, struct tb_error *error)
{
	const struct tb_layout *const layout = &plan->layout;
	const struct tb_pass pass = {.plan = plan, .world = world};
	for (size_t i = 0; i < layout->product_count; i++) {
		struct tb_feature_query query;
		if (tb_products_has(tb_layout_vector_products(layout), i))
			TB_TRY(query_for(&pass, i, &query, error));
	}
	return TB_OK;
}

static enum tb_status list_files(struct run *run, struct tb_error *error)
{
	const struct tb_pass *const pass = run->pass;
	const struct tb_layout *const layout = &pass->plan->layout;
	for (size_t number = 0; number < tb_pass_job_count(pass); number++) {
		const struct tb_tile_job tile_job = tb_pass_job(pass, number);
		for (size_t i = 0; i < layout->product_count; i++) {
			if (!tb_products_has(tile_job.products & tb_layout_vector_products(layout), i))
				continue;
			const struct file_job job = {tile_job.tile * layout->product_count + i, run->task_count};
			struct tb_feature_query query;
			TB_TRY(query_for(pass, job.file, &query, error));
			TB_LIST_ADD(&run->files, &job);
			run->task_count += query.across * query.down;
		}
	}
	return tb_list_check(&run->files, error);
}

static struct file_job file_of(const struct run *run, size_t task)
{
	const struct file_job *const jobs = run->files.items;
	size_t low = 0;
	for (size_t high = run->files.count; high - low > 1;) {
		const size_t middle = low + (high - low) / 2;
		*(jobs[middle].first_task <= task ? &low : &high) = middle;
	}
	return jobs[low];
}

static void write_bytes(struct run *run, const char *bytes, size_t count)
{
	tb_outfile_write(&run->out, bytes, count);
	if (run->sink.wants_digests)
		tb_digester_add(&run->digester, bytes, count);
}

static enum tb_status begin_file(struct run *run, size_t file, const struct tb_product *product, struct tb_error *error)
{
	TB_TRY(run->sink.open(run->sink.context, file, &run->out, error));
	tb_digester_init(&run->digester);
	run->features = 0;
	struct tb_feature_text head = {product->layer, product->axes, {0}, 0};
	product->format->notation->head(&head);
	const enum tb_status status = tb_list_check(&head.bytes, error);
	if (status == TB_OK)
		write_bytes(run, head.bytes.items, head.bytes.count);
	tb_list_release(&head.bytes);
	return status;
}

static enum tb_status end_file(struct run *run, size_t file, const struct tb_product *product, struct tb_error *error)
{
	const char *const tail = product->format->notation->tail;
	write_bytes(run, tail, strlen(tail));
	struct tb_record record = {.samples = tb_digester_finish(&run->digester)};
	TB_TRY(tb_outfile_checksum(&run->out, &record.bytes, error));
	TB_TRY(run->sink.close(run->sink.context, file, &run->out, &record, error));
	tb_outfile_abandon(&run->out);
	run->outcome->files++;
	run->outcome->bytes += record.bytes.size;
	run->outcome->features[product - run->pass->plan->layout.products] += run->features;
	return TB_OK;
}

/* The workspace's text holds the block's points. Lines and outlines are added to it, and are numbered on. */
static enum tb_status write_block(struct run *run, size_t file, const struct tb_feature_query *query, size_t block,
                                  struct workspace *workspace, struct tb_error *error)
{
	const struct tb_product *const product = tb_layout_file_product(&run->pass->plan->layout, file);
	struct tb_feature_text *const text = &workspace->text;
	if (block == 0)
		TB_TRY(begin_file(run, file, product, error));
	text->count += run->features;
	TB_TRY(tb_joiner_add(&run->joiner, query, block, &workspace->finds, workspace->finds.points, error));
	TB_TRY(tb_list_check(&text->bytes, error));
	const size_t skipped = run->features ? 0 : product->format->notation->separator_bytes;
	if (text->bytes.count > 0)
		write_bytes(run, (const char *)text->bytes.items + skipped, text->bytes.count - skipped);
	run->features = text->count;
	TB_TRY(tb_outfile_check(&run->out, error));
	return block + 1 == query->across * query->down ? end_file(run, file, product, error) : TB_OK;
}

/* False if the turn will never come. */
static bool wait_for_turn(struct run *run, size_t task)
{
	pthread_mutex_lock(&run->lock);
	while (run->turn != task && !run->failed)
		pthread_cond_wait(&run->turn_changed, &run->lock);
	const bool ready = !run->failed;
	pthread_mutex_unlock(&run->lock);
	return ready;
}

static enum tb_status bake_block(struct run *run, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_pass *const pass = run->pass;
	const struct file_job job = file_of(run, task);
	const struct tb_product *const product = tb_layout_file_product(&pass->plan->layout, job.file);
	struct workspace *const workspace = &run->workspaces[worker->index];
	workspace->text = (struct tb_feature_text){product->layer, product->axes, workspace->text.bytes, 0};
	workspace->text.bytes.count = 0;
	workspace->finds.points = (struct tb_feature_sink){product->format->notation->feature, &workspace->text};
	struct tb_feature_query query;
	TB_TRY(query_for(pass, job.file, &query, error));
	TB_TRY(tb_features_search(&query, task - job.first_task, &workspace->finds, worker, error));
	if (!wait_for_turn(run, task))
		return TB_CANCELLED;
	TB_TRY(write_block(run, job.file, &query, task - job.first_task, workspace, error));
	tb_pass_advance(pass, task + 1, run->task_count);
	return TB_OK;
}

static enum tb_status run_task(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	struct run *const run = context;
	const enum tb_status status = bake_block(run, task, worker, error);
	pthread_mutex_lock(&run->lock);
	run->failed |= status != TB_OK;
	run->turn++;
	pthread_cond_broadcast(&run->turn_changed);
	pthread_mutex_unlock(&run->lock);
	return status;
}

enum tb_status tb_pass_write_features(const struct tb_pass *pass, struct tb_sink sink, struct tb_outcome *outcome,
                                      struct tb_error *error)
{
	struct run run = {pass,
	                  sink,
	                  .workspaces = calloc(pass->pool->size, sizeof *run.workspaces),
	                  .lock = PTHREAD_MUTEX_INITIALIZER,
	                  .turn_changed = PTHREAD_COND_INITIALIZER,
	                  .outcome = outcome};
	enum tb_status status = run.workspaces ? list_files(&run, error) : TB_FAIL_MEMORY(error);
	if (status == TB_OK)
		status = tb_thread_pool_run(pass->pool, run.task_count, run_task, &run, error);
	tb_outfile_abandon(&run.out);
	tb_joiner_release(&run.joiner);
	for (size_t i = 0; run.workspaces && i < pass->pool->size; i++) {
		tb_finds_release(&run.workspaces[i].finds);
		tb_list_release(&run.workspaces[i].text.bytes);
	}
	free(run.workspaces);
	tb_list_release(&run.files);
	return status;
}
