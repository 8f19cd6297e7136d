/* tile_set.h - the directory that a tile set goes into, and what an earlier bake left there. */
#ifndef TB_BAKE_TILE_SET_H
#define TB_BAKE_TILE_SET_H

#include "bake/plan.h"

#include <jansson.h>

struct tb_tile_set {
	const struct tb_plan *plan;
	char *manifest_path; /* owned */
	json_t *replaced;    /* owned; the manifest of another rectangle that --force overrides, or NULL */
};

/* Changes nothing on disk. Without --force, refuses a directory that holds another rectangle or a foreign manifest. */
enum tb_status tb_tile_set_open(struct tb_tile_set *set, const struct tb_plan *plan, struct tb_error *error);

enum tb_status tb_tile_set_make_directories(const struct tb_tile_set *set, struct tb_error *error);

/* Removes the tiles that the replaced manifest lists and the plan does not. */
void tb_tile_set_remove_replaced(const struct tb_tile_set *set);

/* Due after tb_tile_set_open whatever it returned. Harmless on a zeroed set. */
void tb_tile_set_close(struct tb_tile_set *set);

#endif
