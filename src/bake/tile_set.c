/*
 * tile_set.c - brings a directory up to date with a plan.
 *
 * Three things hold at every moment, so that a run may be killed at any: a file is whole, a manifest is true of all
 * that terrabake has written, and each file that it wrote is listed by the manifest or a journal.
 *
 * Records are synced and tiles are not: a checksum shows which tiles a power cut has damaged, and they are baked again.
 */
#include "bake/features.h"
#include "bake/pass.h"
#include "bake/set_lock.h"
#include "io/path.h"
#include "io/remains.h"
#include "io/sync.h"
#include "tileset/admit.h"
#include "tileset/footprints.h"
#include "tileset/inventory.h"
#include "tileset/overwrite_guard.h"
#include "tileset/sidecar.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct baking {
	struct tb_set_spec spec;
	struct tb_journal journal;
	struct tb_inventory inventory;
	struct tb_pass pass;
	struct tb_world *world;
	bool world_started;
	struct tb_tile_job *tile_jobs; /* owned; room for the shard */
};

static enum tb_status start_world(struct baking *baking, struct tb_error *error)
{
	const bool started = baking->world_started;
	baking->world_started = true;
	return started ? TB_OK : tb_plan_start_world(&baking->spec.plan, baking->world, baking->pass.pool, error);
}

static enum tb_status refuse_foreign(const struct baking *baking, const struct tb_file_name *name,
                                     struct tb_error *error)
{
	return TB_REFUSE(error,
	                 "'%.400s' holds a '%s' that terrabake has no record of writing, and that not even --force "
	                 "replaces; move it away, or choose another -o",
	                 baking->spec.plan.output, name->text);
}

static enum tb_status write_spec(struct baking *baking, struct tb_error *error)
{
	struct tb_set_spec *const spec = &baking->spec;
	if (spec->plan.auto_range) {
		TB_TRY(start_world(baking, error));
		TB_TRY(tb_pass_pin_range(&baking->pass, &spec->plan, error));
	}
	TB_TRY(tb_sidecars_list(&spec->plan, &spec->sidecars, error));
	spec->head = tb_footprints_record(tb_manifest_describe(&spec->plan, &spec->sidecars), baking->world);
	return spec->head ? TB_OK : TB_FAIL_MEMORY(error);
}

/* Sets the pass to the files of the shard whose state is one of two. Returns how many files they are. */
static size_t choose_tile_jobs(struct baking *baking, enum tb_file_state one, enum tb_file_state other)
{
	const struct tb_tile_span shard_tiles = tb_plan_shard_tiles(&baking->spec.plan);
	const size_t product_count = baking->spec.plan.layout.product_count;
	size_t files = 0;
	baking->pass.tile_jobs = baking->tile_jobs;
	baking->pass.tile_job_count = 0;
	for (size_t tile = shard_tiles.first; tile < shard_tiles.first + shard_tiles.count; tile++) {
		struct tb_tile_job tile_job = {.tile = tile};
		for (size_t i = 0; i < product_count; i++) {
			const enum tb_file_state state = baking->inventory.states[tile * product_count + i];
			tile_job.products |= (tb_products)(state == one || state == other) << i;
		}
		files += (size_t)__builtin_popcountll(tile_job.products);
		if (tile_job.products)
			baking->tile_jobs[baking->pass.tile_job_count++] = tile_job;
	}
	return files;
}

static enum tb_status open_name(const struct baking *baking, const char *name, struct tb_outfile *out,
                                struct tb_error *error)
{
	char *const path = tb_path_join(baking->spec.plan.output, name);
	char *const parent = path ? tb_path_beside(path, "") : NULL;
	enum tb_status status = parent ? TB_OK : TB_FAIL_MEMORY(error);
	if (status == TB_OK && strchr(name, '/') && !tb_path_is_directory(parent))
		status = tb_path_make_directory(parent, error);
	if (status == TB_OK)
		status = tb_outfile_open_via(out, path, baking->journal.directory, error);
	free(parent);
	free(path);
	return status;
}

static enum tb_status open_tile(void *context, size_t file, struct tb_outfile *out, struct tb_error *error)
{
	const struct baking *const baking = context;
	return open_name(baking, tb_layout_file_name(&baking->spec.plan.layout, file).text, out, error);
}

static enum tb_status adopt_if_equal(void *context, size_t file, struct tb_outfile *out, const struct tb_record *record,
                                     struct tb_error *error)
{
	(void)out;
	struct baking *const baking = context;
	const struct tb_file_name name = tb_layout_file_name(&baking->spec.plan.layout, file);
	char *const path = tb_path_join(baking->spec.plan.output, name.text);
	if (!path)
		return TB_FAIL_MEMORY(error);
	const bool equal = tb_checksum_matches(record->bytes, path);
	free(path);
	if (!equal)
		return refuse_foreign(baking, &name, error);
	baking->inventory.states[file] = TB_FILE_CURRENT;
	baking->inventory.records[file] = *record;
	return TB_OK;
}

static enum tb_status adopt_or_reclaim(void *context, size_t file, struct tb_outfile *out,
                                       const struct tb_record *record, struct tb_error *error)
{
	struct baking *const baking = context;
	const enum tb_status status = adopt_if_equal(context, file, out, record, error);
	if (status != TB_REFUSED)
		return status;
	char *const path =
		tb_path_join(baking->spec.plan.output, tb_layout_file_name(&baking->spec.plan.layout, file).text);
	if (!path)
		return TB_FAIL_MEMORY(error);
	const bool remains = tb_remains_match(path, out);
	free(path);
	baking->inventory.states[file] = remains ? TB_FILE_STALE : TB_FILE_FOREIGN;
	return remains ? TB_OK : status;
}

/* Opens a file that can be read back, and that will be dropped. */
static enum tb_status open_scratch(void *context, size_t file, struct tb_outfile *out, struct tb_error *error)
{
	(void)file;
	const struct baking *const baking = context;
	TB_TRY(tb_path_make_directory(baking->journal.directory, error));
	return tb_outfile_open(out, baking->journal.path, error);
}

/*
 * A file that nothing lists may yet be the very one that would be written, as when the manifest has been lost. After
 * an interrupted bake it may also be the remains of that one.
 */
static enum tb_status examine_foreign_files(struct baking *baking, struct tb_error *error)
{
	for (size_t i = 0; i < baking->spec.sidecars.count; i++)
		if (baking->inventory.sidecars[i] == TB_FILE_FOREIGN)
			return refuse_foreign(baking, &baking->spec.sidecars.names[i], error);
	if (choose_tile_jobs(baking, TB_FILE_FOREIGN, TB_FILE_FOREIGN) == 0)
		return TB_OK;
	TB_TRY(start_world(baking, error));
	const struct tb_sink by_checksum = {tb_sink_open_trial, adopt_if_equal, baking, true};
	const struct tb_sink by_bytes = {open_scratch, adopt_or_reclaim, baking, true};
	return tb_pass_write(&baking->pass, baking->inventory.interrupted ? by_bytes : by_checksum,
	                     &(struct tb_outcome){0}, error);
}

static enum tb_status retire_manifest(struct baking *baking, struct tb_error *error)
{
	return baking->inventory.manifest_fits ? TB_OK : tb_journal_retire_manifest(&baking->journal, error);
}

static enum tb_status commit_tile(void *context, size_t file, struct tb_outfile *out, const struct tb_record *record,
                                  struct tb_error *error)
{
	struct baking *const baking = context;
	struct stat status;
	if (baking->inventory.states[file] == TB_FILE_MISSING && lstat(out->path, &status) == 0) {
		/* It came during the bake, perhaps from another that no lock kept out. */
		if (!baking->spec.plan.sharded)
			TB_TRY(tb_journals_check_alone(&baking->journal, baking->inventory.summary, error));
		return adopt_if_equal(context, file, out, record, error);
	}
	TB_TRY(retire_manifest(baking, error));
	TB_TRY(tb_journal_add(&baking->journal, &baking->spec.plan.layout, file, record, error));
	baking->inventory.records[file] = *record;
	return tb_outfile_commit(out, error);
}

/* Refuses to replace a sidecar that has come during the bake, unless it is the very one. */
static enum tb_status guard_new_sidecar(const struct baking *baking, size_t sidecar, struct tb_error *error)
{
	const struct tb_sidecar_list *const sidecars = &baking->spec.sidecars;
	char *const path = tb_path_join(baking->spec.plan.output, sidecars->names[sidecar].text);
	if (!path)
		return TB_FAIL_MEMORY(error);
	const bool free_to_write =
		lstat(path, &(struct stat){0}) != 0 || tb_checksum_matches(sidecars->checksums[sidecar], path);
	free(path);
	return free_to_write ? TB_OK : refuse_foreign(baking, &sidecars->names[sidecar], error);
}

static enum tb_status write_sidecars(struct baking *baking, struct tb_error *error)
{
	for (size_t i = 0; i < baking->spec.sidecars.count; i++) {
		if (baking->inventory.sidecars[i] == TB_FILE_CURRENT)
			continue;
		if (baking->inventory.sidecars[i] == TB_FILE_MISSING)
			TB_TRY(guard_new_sidecar(baking, i, error));
		struct tb_outfile file;
		TB_TRY(open_name(baking, baking->spec.sidecars.names[i].text, &file, error));
		const enum tb_status status = tb_sidecar_write(&baking->spec.plan, i, &file, error);
		tb_outfile_sync(&file);
		TB_TRY(tb_outfile_end(&file, status, error));
	}
	return TB_OK;
}

static enum tb_status finish(struct baking *baking, struct tb_error *error)
{
	const struct tb_set_spec *const spec = &baking->spec;
	struct tb_outfile file;
	TB_TRY(tb_manifest_check_own(baking->journal.manifest_path, error)); /* one may have come during the bake */
	TB_TRY(tb_journals_check_alone(&baking->journal, baking->inventory.summary, error));
	TB_TRY(retire_manifest(baking, error));
	TB_TRY(write_sidecars(baking, error));
	TB_TRY(tb_inventory_remove_leftovers(spec, &baking->journal, error));
	TB_TRY(open_name(baking, TB_MANIFEST_NAME, &file, error));
	enum tb_status status =
		tb_manifest_write(spec->head, &spec->plan.layout, baking->inventory.records, &file, error);
	tb_outfile_sync(&file);
	if (status == TB_OK) /* again, at the last moment */
		status = tb_journals_check_alone(&baking->journal, baking->inventory.summary, error);
	TB_TRY(tb_outfile_end(&file, status, error));
	TB_TRY(tb_sync_directory(spec->plan.output, error));
	tb_journals_clear(&baking->journal);
	return TB_OK;
}

static enum tb_status update(struct baking *baking, struct tb_outcome *outcome, struct tb_error *error)
{
	const struct tb_plan *const plan = &baking->spec.plan;
	const bool shard = plan->sharded;
	TB_TRY(tb_admit_directory(plan, &baking->journal, error));
	TB_TRY(write_spec(baking, error));
	TB_TRY(tb_guard_set(plan, &baking->spec.sidecars, &baking->journal, error));
	TB_TRY(tb_inventory_load(&baking->inventory, &baking->spec, &baking->journal, baking->pass.pool, error));
	TB_TRY(examine_foreign_files(baking, error));

	const size_t missing = choose_tile_jobs(baking, TB_FILE_MISSING, TB_FILE_STALE);
	outcome->range = plan->range;
	outcome->skipped = tb_plan_shard_tiles(plan).count * plan->layout.product_count - missing;
	if (missing == 0 && shard)
		return TB_OK;
	if (baking->inventory.manifest_true) {
		tb_journals_clear(&baking->journal);
		return TB_OK;
	}
	TB_TRY(tb_journal_begin(&baking->journal, baking->spec.head, error));
	if (missing > 0) {
		TB_TRY(start_world(baking, error));
		TB_TRY(tb_pass_write(&baking->pass, (struct tb_sink){open_tile, commit_tile, baking, true}, outcome,
		                     error));
	}
	TB_TRY(tb_journal_end(&baking->journal, shard, error));
	return shard ? TB_OK : finish(baking, error);
}

static enum tb_status bake_in_turn(const struct tb_plan *plan, struct tb_world *world, struct tb_thread_pool *pool,
                                   struct tb_observer observer, struct tb_outcome *outcome, struct tb_error *error)
{
	struct baking baking = {.spec.plan = *plan,
	                        .pass = {.plan = &baking.spec.plan, .world = world, .pool = pool, .observer = observer},
	                        .world = world,
	                        .world_started = plan->edits.count > 0,
	                        .tile_jobs = calloc(tb_plan_shard_tiles(plan).count + 1, sizeof *baking.tile_jobs)};
	*outcome = (struct tb_outcome){.extremes = tb_extremes_empty()};
	enum tb_status status = tb_journal_init(&baking.journal, plan->output, error);
	if (status == TB_OK)
		status = baking.tile_jobs ? update(&baking, outcome, error) : TB_FAIL_MEMORY(error);
	tb_journal_release(&baking.journal, !plan->sharded);
	tb_inventory_release(&baking.inventory);
	json_decref(baking.spec.head);
	free(baking.tile_jobs);
	return status;
}

enum tb_status tb_bake_tile_set(const struct tb_plan *plan, struct tb_world *world, struct tb_thread_pool *pool,
                                struct tb_observer observer, struct tb_outcome *outcome, struct tb_error *error)
{
	TB_TRY(tb_features_check_size(plan, world, error));
	/* The manifest needs the solved edits, and a road with no way must leave not even a directory. */
	if (plan->edits.count > 0)
		TB_TRY(tb_plan_start_world(plan, world, pool, error));
	struct tb_set_lock lock;
	enum tb_status status = tb_set_lock_acquire(&lock, plan, observer, pool->cancel, error);
	if (status == TB_OK)
		status = bake_in_turn(plan, world, pool, observer, outcome, error);
	tb_set_lock_release(&lock);
	return status;
}
