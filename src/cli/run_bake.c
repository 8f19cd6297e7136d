/* run_bake.c - bakes an image or a tile set, and reports on it. */
#include "bake/kind.h"
#include "bake/open_world.h"
#include "base/number.h"
#include "cli/command.h"
#include "cli/progress.h"
#include "cli/say.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static void note_growth(const struct tb_plan *plan)
{
	const struct tb_grid *const grid = &plan->levels[0].grid;
	if (grid->size.cols == plan->asked.size.cols && grid->size.rows == plan->asked.size.rows)
		return;
	const struct tb_rect rect = tb_grid_rect(grid);
	struct tb_value_text text = {""};
	tb_kind_rect.print(NULL, &rect, &text);
	tb_say("note: the rectangle grows to %s to fit whole tiles of %" PRId64 " samples", text.text,
	       plan->levels[0].tile.cols);
}

static void summarise(const struct tb_plan *plan, const struct tb_outcome *outcome, double seconds)
{
	const struct tb_image *const image = &plan->products[0].image;
	struct tb_value_text text = {""};
	if (plan->tile_set)
		tb_value_append(&text, "%zu tile%s of ", plan->tile_count, plan->tile_count == 1 ? "" : "s");
	tb_value_append(&text, "%zux%zu", image->cols, image->rows);
	if (!plan->globe)
		tb_value_append(&text, " at %g m", tb_grid_step_m(&plan->asked));
	for (size_t i = 0; i < plan->product_count; i++)
		tb_value_append(&text, "%s%s", i ? "," : ", ", plan->products[i].layer->name);
	tb_value_append(&text, ", %.1f MB in %.2f s", (double)outcome->bytes / 1e6, seconds);
	if (!plan->globe)
		tb_value_append(&text, "; heights %.6g to %.6g", (double)outcome->survey.lowest,
		                (double)outcome->survey.highest);
	if (tb_plan_coded_product(plan))
		tb_value_append(&text, "; --range %s,%s", tb_number_real_text(outcome->range.min).text,
		                tb_number_real_text(outcome->range.max).text);
	if (TB_TYPED(&plan->settings, range) && !tb_plan_coded_product(plan))
		tb_say("note: --range applies only to heights that are stored as integers");
	const char *const path = plan->settings.output;
	tb_say("wrote %s: %s", strcmp(path, "-") == 0 ? "standard output" : path, text.text);

	if (outcome->survey.outside)
		tb_say("warning: %" PRIu64 " samples were clipped to the range; widen --range, or leave it out",
		       outcome->survey.outside);
	if (plan->terrain != &tb_terrain_noise && !plan->globe && outcome->survey.highest <= 0)
		tb_say("warning: the rectangle is all sea%s",
		       tb_terrain_has_continents(plan->terrain) ? "; 'terrabake coast --find any --near X,Y' finds land"
		                                                : "");
}

enum tb_status tb_bake_and_report(const struct tb_plan *plan, const struct tb_world *world, struct tb_crew *crew,
                                  struct tb_error *error)
{
	const struct tb_settings *const settings = &plan->settings;
	if (strcmp(settings->output, "-") == 0 && isatty(STDOUT_FILENO))
		return TB_REFUSE(error, "-o - would write an image to the terminal; redirect it or name a file");

	struct tb_progress progress;
	struct tb_outcome outcome = {0};
	const enum tb_status status =
		tb_bake(plan, world, crew, tb_progress_start(&progress, !settings->quiet), &outcome, error);
	const double seconds = tb_progress_stop(&progress);
	if (status == TB_OK && !settings->quiet) {
		note_growth(plan);
		summarise(plan, &outcome, seconds);
	}
	return status;
}

enum tb_status tb_run_bake(const struct tb_settings *settings, struct tb_world *world, struct tb_crew *crew,
                           struct tb_error *error)
{
	if (TB_GIVEN(settings, find))
		return tb_run_find(settings, world, crew, error);
	if (TB_GIVEN(settings, near) || TB_GIVEN(settings, count))
		return TB_REFUSE(error, "--near and --count go with --find; to bake around a place, give --center");
	struct tb_plan plan;
	TB_TRY(tb_plan_init(&plan, settings, error));
	const struct tb_rect rect = tb_grid_rect(&plan.levels[0].grid);
	TB_TRY(tb_world_start(world, settings, tb_metres(TB_MIN(rect.width_um, rect.height_um)), plan.detail_m, crew,
	                      error));
	return tb_bake_and_report(&plan, world, crew, error);
}
