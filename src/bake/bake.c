/* bake.c - the steps of a bake, in order. */
#include "bake/bake.h"

#include "bake/manifest.h"
#include "bake/pass.h"
#include "bake/tile_set.h"

#include <math.h>
#include <stdlib.h>

/* Rounds outward to a decimal that is short to type, by less than would move a 16-bit code. */
static struct tb_range fit_range(struct tb_survey survey)
{
	const double lowest = survey.lowest, highest = survey.highest;
	if (highest - lowest < 1e-8)
		return (struct tb_range){floor(lowest), floor(lowest) + 1};
	double per_metre = 1;
	while ((highest - lowest) * per_metre < 4.0 * UINT16_MAX)
		per_metre *= 10;
	return (struct tb_range){floor(lowest * per_metre) / per_metre, ceil(highest * per_metre) / per_metre + 0.0};
}

static enum tb_status write_globe(struct tb_pass pass, struct tb_outcome *outcome, struct tb_error *error)
{
	struct tb_plan square = *pass.plan;
	square.settings.range.range = outcome->range;
	square.levels[0].tile.rows = square.levels[0].tile.cols;
	struct tb_globe globe;
	enum tb_status status = tb_globe_init(&globe, &square, pass.world, pass.crew, error);
	pass.plan = &square;
	pass.globe = &globe;
	if (status == TB_OK)
		status = tb_pass_write(&pass, outcome, NULL, error);
	tb_globe_release(&globe);
	return status;
}

static enum tb_status write_images(struct tb_pass *pass, struct tb_outcome *outcome, struct tb_digest *digests,
                                   struct tb_error *error)
{
	const struct tb_range_choice choice = pass->plan->settings.range;
	outcome->range = choice.range;
	pass->count = choice.automatic ? 2 : 1;
	if (choice.automatic) {
		TB_TRY(tb_pass_survey(pass, &outcome->survey, error));
		outcome->range = fit_range(outcome->survey);
		pass->number++;
	}
	return pass->plan->globe ? write_globe(*pass, outcome, error) : tb_pass_write(pass, outcome, digests, error);
}

static enum tb_status write_tile_set(struct tb_pass *pass, const struct tb_tile_set *set, struct tb_outcome *outcome,
                                     struct tb_error *error)
{
	const struct tb_plan *const plan = pass->plan;
	TB_TRY(tb_tile_set_begin(set, error));
	struct tb_digest *const digests = calloc(plan->tile_count * plan->product_count, sizeof *digests);
	if (!digests)
		return TB_FAIL_MEMORY(error);
	enum tb_status status = write_images(pass, outcome, digests, error);
	if (status == TB_OK)
		status = tb_manifest_write(plan, outcome->range, digests, set->manifest_path, error);
	if (status == TB_OK)
		tb_tile_set_remove_replaced(set);
	free(digests);
	return status;
}

enum tb_status tb_bake(const struct tb_plan *plan, const struct tb_world *world, struct tb_crew *crew,
                       struct tb_watcher watcher, struct tb_outcome *outcome, struct tb_error *error)
{
	struct tb_pass pass = {.plan = plan, .world = world, .crew = crew, .watcher = watcher};
	if (!plan->tile_set)
		return write_images(&pass, outcome, NULL, error);
	struct tb_tile_set set;
	enum tb_status status = tb_tile_set_open(&set, plan, error);
	if (status == TB_OK)
		status = write_tile_set(&pass, &set, outcome, error);
	tb_tile_set_close(&set);
	return status;
}
