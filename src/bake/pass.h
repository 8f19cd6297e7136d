/* pass.h - one trip over every band of a plan, on all threads. */
#ifndef TB_BAKE_PASS_H
#define TB_BAKE_PASS_H

#include "bake/bake.h"
#include "bake/globe.h"

struct tb_pass {
	const struct tb_plan *plan;
	const struct tb_world *world;
	const struct tb_globe *globe; /* if not NULL, bands are drawn from it and not from the world */
	struct tb_crew *crew;
	struct tb_watcher watcher;
	size_t number, count; /* this pass among all, for the watcher */
};

/* Computes the heights and keeps only their extremes. */
enum tb_status tb_pass_survey(const struct tb_pass *pass, struct tb_survey *survey, struct tb_error *error);

/*
 * Writes the images, with outcome->range, and sets the rest of *outcome. Unless `digests` is NULL, it gets the digest
 * of the samples of each product of each tile.
 */
enum tb_status tb_pass_write(const struct tb_pass *pass, struct tb_outcome *outcome, struct tb_digest *digests,
                             struct tb_error *error);

#endif
