/*
 * inventory.c - what a directory holds already of the tile set that is to go there.
 *
 * The manifest and the journals say what each file should be, and its checksum says whether it still is. Nothing is
 * decoded, so the check runs at the speed of reading.
 */
#include "tileset/inventory.h"

#include "io/path.h"
#include "tileset/admit.h"
#include "tileset/footprints.h"
#include "tileset/sidecar.h"
#include "tileset/up_to_date.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct taking {
	struct tb_inventory *inventory;
	const struct tb_set_spec *spec;
	size_t first_file, file_count; /* of the shard */
	atomic_size_t current;
	bool unedited[TB_MAX_SIDECARS]; /* the sidecar is as some bake wrote it */
	bool out_of_memory;
};

/* The place of a name in a list of sidecars, or their count. */
static size_t find_sidecar(const struct tb_sidecar_list *list, const struct tb_file_name *name)
{
	size_t i = 0;
	while (i < list->count && strcmp(list->names[i].text, name->text) != 0)
		i++;
	return i;
}

/* Notes what the entries claim. Returns whether they are all sound, and as they were sealed. */
static bool note_entries(const struct taking *taking, struct tb_manifest *old, tb_products trusted,
                         const uint64_t *old_edits)
{
	struct tb_inventory *const inventory = taking->inventory;
	const struct tb_layout *const layout = &taking->spec->plan.layout;
	uint32_t seal = tb_manifest_seal_head(old->head);
	bool sound = true;
	for (struct tb_entry entry; tb_manifest_text_next(&old->text, &entry);) {
		size_t old_file, file;
		struct tb_record record;
		struct tb_error ignored;
		if (tb_manifest_check_entry(old, &entry, &old_file, &record, &ignored) != TB_OK) {
			sound = false;
			continue;
		}
		seal += tb_manifest_seal_file(&record);
		if (!tb_layout_find_namesake(layout, &old->layout, old_file, &file))
			continue;
		if (tb_products_has(trusted, file % layout->product_count) &&
		    tb_footprints_of_file(old_edits, layout, file) ==
		            tb_footprints_of_file(inventory->edits, layout, file)) {
			inventory->states[file] = TB_FILE_CURRENT;
			inventory->records[file] = record;
		} else if (inventory->states[file] != TB_FILE_CURRENT) {
			inventory->states[file] = TB_FILE_STALE;
		}
	}
	return sound && !old->text.cut_short && seal == old->seal;
}

/*
 * Notes the files that a manifest or journal lists. Returns whether it is complete and its seal holds, which is never
 * so of a journal. If a finished manifest fails that test, none of its digests can be trusted.
 */
static bool note_claims(struct taking *taking, struct tb_manifest *old)
{
	const struct tb_set_spec *const spec = taking->spec;
	for (size_t i = 0; i < old->sidecars.count; i++) {
		const size_t sidecar = find_sidecar(&spec->sidecars, &old->sidecars.names[i]);
		if (sidecar == spec->sidecars.count)
			continue;
		taking->inventory->sidecars[sidecar] = TB_FILE_STALE;
		char *const path = tb_path_join(spec->plan.output, old->sidecars.names[i].text);
		taking->out_of_memory |= !path;
		taking->unedited[sidecar] |= path && tb_checksum_matches(old->sidecars.checksums[i], path);
		free(path);
	}
	uint64_t *const old_edits = tb_footprints_by_tile(old->head, &spec->plan);
	taking->out_of_memory |= !old_edits;
	const tb_products trusted = old_edits ? tb_up_to_date_products(&spec->plan, spec->head, old) : 0;
	const bool whole = note_entries(taking, old, trusted, old_edits);
	free(old_edits);
	const bool spoilt = !whole && !old->text.cut_short;
	for (size_t file = 0; spoilt && file < tb_layout_file_count(&spec->plan.layout); file++)
		taking->inventory->states[file] = TB_MIN(taking->inventory->states[file], TB_FILE_STALE);
	return whole;
}

static enum tb_status note_journal(void *context, struct tb_manifest *journal, struct tb_error *error)
{
	(void)error;
	struct taking *const taking = context;
	taking->inventory->manifest_true = false;
	note_claims(taking, journal);
	return TB_OK;
}

/* Compares a file on disk with its record. terrabake writes no links, so a link is never its own. */
static enum tb_status look(const struct tb_plan *plan, const struct tb_file_name *name,
                           const struct tb_checksum *wanted, enum tb_file_state *state, struct tb_error *error)
{
	char *const path = tb_path_join(plan->output, name->text);
	if (!path)
		return TB_FAIL_MEMORY(error);
	struct stat status;
	if (lstat(path, &status) != 0)
		*state = TB_FILE_MISSING;
	else if (wanted && tb_checksum_matches(*wanted, path))
		*state = TB_FILE_CURRENT;
	else
		*state = *state >= TB_FILE_STALE && S_ISREG(status.st_mode) ? TB_FILE_STALE : TB_FILE_FOREIGN;
	free(path);
	return TB_OK;
}

static enum tb_status look_at_file(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	(void)worker;
	struct taking *const taking = context;
	const struct tb_plan *const plan = &taking->spec->plan;
	const size_t file = taking->first_file + task;
	const struct tb_file_name name = tb_layout_file_name(&plan->layout, file);
	enum tb_file_state state = taking->inventory->states[file];
	TB_TRY(look(plan, &name, state == TB_FILE_CURRENT ? &taking->inventory->records[file].bytes : NULL, &state,
	            error));
	taking->inventory->states[file] = (uint8_t)state;
	taking->current += state == TB_FILE_CURRENT;
	return TB_OK;
}

/* People adapt sidecars, so any change that a power cut does not explain counts as the user's edit. */
static enum tb_status look_at_sidecars(const struct taking *taking, struct tb_error *error)
{
	const struct tb_plan *const plan = &taking->spec->plan;
	const struct tb_sidecar_list *const list = &taking->spec->sidecars;
	for (size_t i = 0; i < list->count; i++) {
		enum tb_file_state *const state = &taking->inventory->sidecars[i];
		TB_TRY(look(plan, &list->names[i], &list->checksums[i], state, error));
		bool remains = false;
		if (*state == TB_FILE_STALE || (*state == TB_FILE_FOREIGN && taking->inventory->interrupted))
			TB_TRY(tb_sidecar_find_remains(plan, i, &list->names[i], &remains, error));
		if (remains)
			*state = TB_FILE_STALE;
		else if (*state == TB_FILE_STALE && !taking->unedited[i] && !plan->force)
			return TB_REFUSE(
				error,
				"'%s' in '%.400s' has been edited; rename it to keep it, or give --force to replace it",
				list->names[i].text, plan->output);
		taking->inventory->manifest_true &= *state == TB_FILE_CURRENT;
	}
	return TB_OK;
}

enum tb_status tb_inventory_load(struct tb_inventory *inventory, const struct tb_set_spec *spec,
                                 const struct tb_journal *journal, struct tb_thread_pool *pool, struct tb_error *error)
{
	const struct tb_layout *const layout = &spec->plan.layout;
	*inventory = (struct tb_inventory){.states = calloc(tb_layout_file_count(layout), sizeof *inventory->states),
	                                   .records = calloc(tb_layout_file_count(layout), sizeof *inventory->records),
	                                   .edits = tb_footprints_by_tile(spec->head, &spec->plan)};
	if (!inventory->states || !inventory->records || !inventory->edits)
		return TB_FAIL_MEMORY(error);
	TB_TRY(tb_journals_summarize(journal, &inventory->summary, error));

	const struct tb_tile_span shard_tiles = tb_plan_shard_tiles(&spec->plan);
	struct taking taking = {.inventory = inventory,
	                        .spec = spec,
	                        .first_file = shard_tiles.first * layout->product_count,
	                        .file_count = shard_tiles.count * layout->product_count};
	/* In this order, a manifest that another shard retires meanwhile is not missed. */
	struct tb_manifest old;
	const enum tb_status opened = tb_manifest_open(&old, journal->manifest_path, error);
	if (opened == TB_FAILED)
		return opened;
	bool whole = false;
	if (opened == TB_OK) {
		whole = note_claims(&taking, &old);
		inventory->manifest_fits = json_equal(old.head, spec->head);
		inventory->manifest_true = whole && inventory->manifest_fits;
		tb_manifest_close(&old);
	} else {
		TB_TRY(tb_admit_unreadable_manifest(&spec->plan, spec->head, journal->manifest_path, error));
	}
	inventory->interrupted = inventory->summary.count > (whole ? 1 : 0);
	TB_TRY(tb_journals_visit(journal, note_journal, &taking, error));
	if (taking.out_of_memory)
		return TB_FAIL_MEMORY(error);

	TB_TRY(look_at_sidecars(&taking, error));
	TB_TRY(tb_thread_pool_run(pool, taking.file_count, look_at_file, &taking, error));
	inventory->manifest_true &= taking.current == taking.file_count;
	return TB_OK;
}

/* Directories go with their last file. */
static enum tb_status remove_if_unchanged(const char *directory, const char *name, struct tb_checksum written,
                                          struct tb_error *error)
{
	char *const path = tb_path_join(directory, name);
	if (!path)
		return TB_FAIL_MEMORY(error);
	struct stat status;
	if (lstat(path, &status) == 0 && S_ISREG(status.st_mode) && tb_checksum_matches(written, path) &&
	    unlink(path) == 0) {
		char *const inner = path + strlen(path) - strlen(name);
		for (char *slash; (slash = strrchr(inner, '/')) != NULL;) {
			*slash = '\0';
			rmdir(path);
		}
	}
	free(path);
	return TB_OK;
}

static enum tb_status remove_leftovers_of(void *context, struct tb_manifest *old, struct tb_error *error)
{
	const struct tb_set_spec *const spec = context;
	const char *const directory = spec->plan.output;
	if (json_equal(old->head, spec->head))
		return TB_OK;
	for (size_t i = 0; i < old->sidecars.count; i++)
		if (find_sidecar(&spec->sidecars, &old->sidecars.names[i]) == spec->sidecars.count)
			TB_TRY(remove_if_unchanged(directory, old->sidecars.names[i].text, old->sidecars.checksums[i],
			                           error));
	for (struct tb_entry entry; tb_manifest_text_next(&old->text, &entry);) {
		size_t old_file, file;
		struct tb_record record;
		if (tb_manifest_check_entry(old, &entry, &old_file, &record, error) == TB_OK &&
		    !tb_layout_find_namesake(&spec->plan.layout, &old->layout, old_file, &file))
			TB_TRY(remove_if_unchanged(directory, entry.path, record.bytes, error));
	}
	return TB_OK;
}

enum tb_status tb_inventory_remove_leftovers(const struct tb_set_spec *spec, const struct tb_journal *journal,
                                             struct tb_error *error)
{
	return tb_journals_visit(journal, remove_leftovers_of, (void *)spec, error);
}

void tb_inventory_release(struct tb_inventory *inventory)
{
	free(inventory->states);
	free(inventory->records);
	free(inventory->edits);
	*inventory = (struct tb_inventory){0};
}
