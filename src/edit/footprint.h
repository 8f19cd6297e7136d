/* footprint.h - where each edit of an open world changes the ground, by itself and through others. */
#ifndef TB_EDIT_FOOTPRINT_H
#define TB_EDIT_FOOTPRINT_H

#include "edit/earthworks.h"

/*
 * The ground at a place follows from the keys of the footprints that hold it, in their order. An earthwork's key is a
 * hash of its stakes, so it changes when another edit moves its route or its height.
 */
struct tb_edit_footprint {
	uint64_t key;
	struct tb_rect rect;
	struct tb_rect rivers; /* holds that, and the rivers whose properties it may change */
};

/* One for each edit: the shaping edits, then the earthworks as they are dug. The caller frees them; NULL without
 * memory. */
struct tb_edit_footprint *tb_edits_footprints(const struct tb_world *world);

struct tb_edit_reach {
	struct tb_rect own; /* its footprint */
	struct tb_rect all; /* with all the ground that it may change by changing an edit that is solved after it */
	const struct tb_earthwork *work; /* NULL for a shaping edit */
	double level_m;                  /* of a lake or a plain, and else 0 */
};

/* One for each edit, in the recipe's order. The caller frees them; NULL without memory. */
struct tb_edit_reach *tb_edits_reach(const struct tb_world *world);

#endif
