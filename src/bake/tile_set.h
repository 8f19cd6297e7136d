/* tile_set.h - the directory that a tile set goes into, and what an earlier bake left there. */
#ifndef TB_BAKE_TILE_SET_H
#define TB_BAKE_TILE_SET_H

#include "bake/manifest.h"

struct tb_tile_set {
	const struct tb_plan *plan;
	char *manifest_path; /* owned */
	json_t *old;         /* owned; the manifest that was there, or NULL */
	enum tb_likeness likeness;
};

/* Changes nothing on disk. Without --force, refuses a directory that holds another rectangle or a foreign manifest. */
enum tb_status tb_tile_set_open(struct tb_tile_set *set, const struct tb_plan *plan, struct tb_error *error);

/* Makes the directories, and removes a manifest that the new tiles would make untrue. */
enum tb_status tb_tile_set_begin(const struct tb_tile_set *set, struct tb_error *error);

/* Removes the tiles that the old manifest lists and the plan does not. */
void tb_tile_set_remove_replaced(const struct tb_tile_set *set);

/* Due after tb_tile_set_open whatever it returned. Harmless on a zeroed set. */
void tb_tile_set_close(struct tb_tile_set *set);

#endif
