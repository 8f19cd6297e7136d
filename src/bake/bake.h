/* bake.h - carries out a plan. */
#ifndef TB_BAKE_BAKE_H
#define TB_BAKE_BAKE_H

#include "bake/plan.h"
#include "base/digest.h"
#include "grid/survey.h"

/* Told of work done, by one thread at a time. */
struct tb_watcher {
	void (*advance)(void *context, size_t done, size_t total); /* may be NULL */
	void *context;
};

struct tb_outcome {
	struct tb_range range; /* as used */
	struct tb_survey survey;
	uint64_t bytes;
};

/* Writes every file of the plan from an open world, and last any manifest. Files finished before a failure stay. */
enum tb_status tb_bake(const struct tb_plan *plan, const struct tb_world *world, struct tb_crew *crew,
                       struct tb_watcher watcher, struct tb_outcome *outcome, struct tb_error *error);

#endif
