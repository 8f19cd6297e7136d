/* report.c - tells what a bake has done, or would do. */
#include "cli/report.h"

#include "cli/result_bake.h"
#include "cli/say.h"
#include "io/number.h"
#include "options/option_type.h"
#include "plan/engine.h"
#include "tileset/sidecar.h"
#include "vector/source.h"

#include <inttypes.h>
#include <math.h>

static void note_growth(const struct tb_plan *plan, struct tb_result *result)
{
	const struct tb_grid *const grid = &plan->layout.levels[0].grid;
	if (grid->size.cols == plan->asked.size.cols && grid->size.rows == plan->asked.size.rows)
		return;
	const struct tb_rect rect = tb_grid_rect(grid);
	struct tb_value_text text = {""};
	tb_type_rect.print(NULL, &rect, &text);
	tb_result_note(result, "note: the rectangle grows to %s to fit whole tiles of %" PRId64 " samples", text.text,
	               plan->layout.levels[0].tile.cols);
}

static void note_idle_range(const struct tb_plan *plan, const struct tb_settings *settings, struct tb_result *result)
{
	if (TB_TYPED(settings, range) && !tb_plan_coded_product(plan) &&
	    !(plan->auto_range && tb_look_has_percentages(&plan->look)))
		tb_result_note(result,
		               "note: --range applies only to heights that are stored as integers from MIN to MAX");
}

/* Whether the samples of a grid are the multiples of a pitch, each to a thousandth of it. */
static bool is_lattice(const struct tb_grid *grid, double pitch_m)
{
	const double pitches[] = {tb_metres(grid->corner.x_um) / pitch_m, tb_metres(grid->corner.y_um) / pitch_m};
	return grid->kind == TB_GRID_VERTEX && fabs(tb_grid_step_m(grid) / pitch_m - 1) < 1e-6 &&
	       fabs(pitches[0] - rint(pitches[0])) + fabs(pitches[1] - rint(pitches[1])) < 1e-3;
}

static void note_loose_points(const struct tb_plan *plan, struct tb_result *result)
{
	const struct tb_layout *const layout = &plan->layout;
	const struct tb_grid *const grid = &layout->levels[0].grid;
	const bool has_points = tb_layout_product(layout, "trees") || tb_layout_product(layout, "rocks");
	if (has_points && tb_layout_heights(layout) && tb_grid_step_m(grid) > TB_FINEST_LATTICE_M &&
	    !is_lattice(grid, plan->detail_m))
		tb_result_note(result,
		               "note: trees and rocks may stand decimetres off these heights; they fit a vertex grid "
		               "whose step is the --detail, now %g m, and whose corner is a multiple of that",
		               plan->detail_m);
}

static void describe_images(const struct tb_plan *plan, struct tb_value_text *text)
{
	const struct tb_layout *const layout = &plan->layout;
	const size_t tiles = tb_plan_shard_tiles(plan).count;
	if (plan->sharded)
		tb_value_append(text, "shard %d/%d, ", plan->shard.number, plan->shard.count);
	if (plan->tile_set)
		tb_value_append(text, "%zu tile%s of ", tiles, tb_plural(tiles));
	tb_value_append(text, "%zux%zu", layout->products[0].image.cols, layout->products[0].image.rows);
	if (!plan->globe)
		tb_value_append(text, " at %g m", tb_grid_step_m(&plan->asked));
	for (size_t i = 0; i < layout->product_count; i++)
		tb_value_append(text, "%s%s", i ? "," : ", ", layout->products[i].layer->name);
}

static void summarise(const struct tb_plan *plan, const struct tb_outcome *outcome, double seconds)
{
	const char *const path = tb_plan_streams(plan) ? "standard output" : plan->output;
	struct tb_value_text text = {""};
	describe_images(plan, &text);
	if (outcome->skipped)
		tb_value_append(&text, "; %zu file%s skipped as up to date, %zu written", outcome->skipped,
		                tb_plural(outcome->skipped), outcome->files);
	tb_value_append(&text, ", %.1f MB in %.2f s", (double)outcome->bytes / 1e6, seconds);
	for (size_t i = 0, shown = 0; outcome->files && i < plan->layout.product_count; i++)
		if (tb_layer_is_vector(plan->layout.products[i].layer))
			tb_value_append(&text, "%s%s: %" PRIu64, shown++ ? ", " : "; ",
			                plan->layout.products[i].layer->name, outcome->features[i]);
	if (outcome->triangles)
		tb_value_append(&text, "; %" PRIu64 " triangles, within %.3g m", outcome->triangles,
		                (double)outcome->mesh_error_m);
	if (!plan->globe && outcome->extremes.lowest <= outcome->extremes.highest)
		tb_value_append(&text, "; heights %.6g to %.6g%s", (double)outcome->extremes.lowest,
		                (double)outcome->extremes.highest, outcome->skipped ? " in those" : "");
	if (tb_plan_coded_product(plan))
		tb_value_append(&text, "; --range %s,%s", tb_number_real_text(outcome->range.min).text,
		                tb_number_real_text(outcome->range.max).text);
	tb_say("%s %s: %s", outcome->files ? "wrote" : "checked", path, text.text);
}

static void warn(const struct tb_plan *plan, const struct tb_outcome *outcome, struct tb_result *result)
{
	if (outcome->extremes.outside)
		tb_result_note(
			result, "warning: %" PRIu64 " samples were clipped to the range%s", outcome->extremes.outside,
			tb_plan_coded_product(plan) ? "; widen --range, or leave it out" : " that the format can hold");
	const bool saw_all =
		outcome->files && !outcome->skipped && !plan->sharded && tb_layout_image_products(&plan->layout);
	if (saw_all && plan->terrain != &tb_terrain_noise && !plan->globe && outcome->extremes.highest <= 0)
		tb_result_note(result, "warning: the rectangle is all sea%s",
		               tb_terrain_has_continents(plan->terrain)
		                       ? "; 'terrabake coast --find any --near X,Y' finds land"
		                       : "");
}

static void warn_of_place(const struct tb_plan *plan, struct tb_result *result)
{
	struct tb_value_text stale = {""}, reason = {""};
	tb_sidecars_name_stale(plan, &stale);
	if (*stale.text)
		tb_result_note(result,
		               "warning: an earlier image left %s, which may misplace this one; remove what is stale",
		               stale.text);
	if (plan->engine && plan->engine->explain_move)
		plan->engine->explain_move(plan, &reason);
	if (*reason.text)
		tb_result_note(result,
		               "note: this bake is not at its place in the world, so others will not fit beside it: %s",
		               reason.text);
}

static void append_setting(const json_t *value, struct tb_value_text *text)
{
	const char *const gap = *text->text ? ", " : "";
	if (json_is_number(value))
		tb_value_append(text, "%s%.15g", gap, json_number_value(value));
	else if (json_is_boolean(value))
		tb_value_append(text, "%s%s", gap, json_is_true(value) ? "on" : "off");
	else
		tb_value_append(text, "%s%s", gap, json_string_value(value));
}

static enum tb_status say_import_settings(const struct tb_plan *plan, struct tb_range range, struct tb_error *error)
{
	struct tb_plan pinned = *plan;
	tb_plan_set_range(&pinned, range);
	json_t *const import = plan->engine->describe(&pinned);
	if (!import)
		return TB_FAIL_MEMORY(error);
	tb_say("import settings for %s; 'man terrabake-engines' gives the steps:", plan->engine->name);
	for (void *at = json_object_iter(import); at; at = json_object_iter_next(import, at)) {
		const json_t *const value = json_object_iter_value(at);
		struct tb_value_text text = {""};
		for (size_t i = 0; i < TB_MAX(json_array_size(value), 1); i++)
			append_setting(json_is_array(value) ? json_array_get(value, i) : value, &text);
		tb_say("  %s: %s", json_object_iter_key(at), text.text);
	}
	json_decref(import);
	return TB_OK;
}

enum tb_status tb_report_bake(const struct tb_plan *plan, const struct tb_settings *settings,
                              const struct tb_outcome *outcome, double seconds, struct tb_result *result,
                              struct tb_error *error)
{
	tb_result_set_bake(result, plan, outcome);
	note_growth(plan, result);
	note_idle_range(plan, settings, result);
	note_loose_points(plan, result);
	tb_notes_on_plan(plan, settings, tb_result_listener(result));
	if (!result->quiet)
		summarise(plan, outcome, seconds);
	warn(plan, outcome, result);
	warn_of_place(plan, result);
	if (result->quiet || !plan->engine || plan->sharded || !tb_layout_image_products(&plan->layout))
		return TB_OK;
	return say_import_settings(plan, outcome->range, error);
}

static void print_estimate(const struct tb_plan *plan, size_t repeats, double bytes)
{
	static const char *const units[] = {"kB", "MB", "GB", "TB", "PB"};
	double size = bytes * (double)repeats / 1000;
	size_t unit = 0;
	for (; size >= 999.5 && unit + 1 < TB_COUNT(units); size /= 1000)
		unit++;
	const size_t images = tb_plan_shard_tiles(plan).count * plan->layout.product_count * repeats;
	const size_t others = plan->sharded ? 0 : tb_sidecars_count(plan);
	struct tb_value_text text = {""};
	describe_images(plan, &text);
	printf("%zu file%s, about %.3g %s: %s", images, tb_plural(images), size, units[unit], text.text);
	if (others)
		printf("; %zu files in all, with %s", images + others,
		       plan->tile_set ? "the manifest and any sidecars" : "the sidecars");
	putchar('\n');
}

void tb_report_estimate(const struct tb_plan *plan, const struct tb_settings *settings, size_t repeats, double bytes,
                        struct tb_result *result)
{
	if (!result->object)
		print_estimate(plan, repeats, bytes);
	tb_result_set_bake(result, plan, NULL);
	tb_result_merge(result, json_pack("{sb sI}", "dry_run", true, "bytes",
	                                  (json_int_t)fmin(bytes * (double)repeats, 0x1p62)));
	note_growth(plan, result);
	tb_notes_on_plan(plan, settings, tb_result_listener(result));
}
