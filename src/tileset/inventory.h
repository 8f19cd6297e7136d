/* inventory.h - what a directory holds already of the tile set that is to go there. */
#ifndef TB_TILESET_INVENTORY_H
#define TB_TILESET_INVENTORY_H

#include "tileset/journal.h"

/* What lies under the name of a file. */
enum tb_file_state {
	TB_FILE_MISSING,
	TB_FILE_FOREIGN, /* something that no manifest or journal lists */
	TB_FILE_STALE,   /* a file of terrabake's that is damaged or was made with other settings */
	TB_FILE_CURRENT, /* the very file that the plan would write */
};

struct tb_inventory {
	uint8_t *states;           /* owned; an enum tb_file_state for each file, of which only the shard's are known */
	struct tb_record *records; /* owned; those of current files are known */
	uint64_t *edits;           /* owned; from tb_footprints_by_tile */
	enum tb_file_state sidecars[TB_MAX_SIDECARS];
	bool manifest_fits; /* the manifest has the plan's head... */
	bool manifest_true; /* ...and lists every file as it is */
	bool interrupted;   /* a journal or a damaged manifest shows that a bake may have been cut off here */
	struct tb_journal_summary summary; /* from before any record was read */
};

/* A bake whose range is pinned, as its manifest will describe it. */
struct tb_set_spec {
	struct tb_plan plan;
	struct tb_sidecar_list sidecars;
	json_t *head; /* owned */
};

/* Without --force, refuses an edited sidecar or manifest. Writes nothing. tb_inventory_release is due in any case. */
enum tb_status tb_inventory_load(struct tb_inventory *inventory, const struct tb_set_spec *spec,
                                 const struct tb_journal *journal, struct tb_thread_pool *pool, struct tb_error *error);

/* Removes the files that journals list and the spec does not, unless somebody has changed them. */
enum tb_status tb_inventory_remove_leftovers(const struct tb_set_spec *spec, const struct tb_journal *journal,
                                             struct tb_error *error);

/* Harmless on a zeroed inventory. */
void tb_inventory_release(struct tb_inventory *inventory);

#endif
