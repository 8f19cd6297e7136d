/* report_edits.c - tells, for --dry-run, how each edit has come out and how far it reaches. */
#include "cli/report.h"

#include "edit/footprint.h"
#include "edit/grammar.h"
#include "edit/notation.h"
#include "options/option_type.h"

#include <stdlib.h>

void tb_report_edit_warnings(const struct tb_world *world, struct tb_result *result)
{
	const struct tb_earthworks *const works = world->earthworks;
	size_t count = 0, first = 0;
	for (size_t i = 0; works && i < works->count; i++)
		if (works->items[i].blocks_river && count++ == 0)
			first = works->items[i].edit;
	if (count == 0)
		return;
	struct tb_value_text others = {""};
	if (count > 1)
		tb_value_append(&others, "; so %s %zu more", count > 2 ? "do" : "does", count - 1);
	tb_result_note(result, "warning: %s lies on a stream or river, whose water vanishes under it%s",
	               tb_edit_name(&world->recipe.edits, first).text, others.text);
}

static struct tb_rect whole_metres(struct tb_rect rect)
{
	const int64_t x_um = TB_UM_PER_M * tb_divide_floor(rect.x_um, TB_UM_PER_M),
		      y_um = TB_UM_PER_M * tb_divide_floor(rect.y_um, TB_UM_PER_M);
	return (struct tb_rect){x_um, y_um, TB_UM_PER_M * tb_divide_ceil(rect.x_um + rect.width_um, TB_UM_PER_M) - x_um,
	                        TB_UM_PER_M * tb_divide_ceil(rect.y_um + rect.height_um, TB_UM_PER_M) - y_um};
}

static void print_rect(const char *before, struct tb_rect rect)
{
	struct tb_value_text text = {""};
	tb_type_rect.print(NULL, &rect, &text);
	printf("%s%s", before, text.text);
}

static void print_edit(const struct tb_edit_list *edits, size_t index, struct tb_edit_reach reach)
{
	fputs(tb_edit_name(edits, index).text, stdout);
	if (reach.work && reach.work->is_pad)
		printf(": height %.3f m", reach.work->stakes->height_m);
	else if (reach.work)
		printf(": length %.0f m", tb_earthwork_length_m(reach.work));
	else if (reach.level_m > 0)
		printf(": level %.1f m", reach.level_m);
	print_rect(reach.work || reach.level_m > 0 ? "; reach " : ": reach ", reach.own);
	const bool has_dependents = memcmp(&reach.own, &reach.all, sizeof reach.own) != 0;
	if (has_dependents)
		print_rect(", or ", reach.all);
	puts(has_dependents ? " with all that depends on it" : "");
}

static json_t *describe_edit(const struct tb_edit *edit, struct tb_edit_reach reach)
{
	json_t *const object = json_pack("{ss so so}", "kind", tb_edit_rules[edit->kind].name, "reach",
	                                 tb_result_rect(reach.all), "own_reach", tb_result_rect(reach.own));
	if (reach.work && reach.work->is_pad)
		json_object_set_new(object, "height", json_real(reach.work->stakes->height_m));
	else if (reach.work)
		json_object_set_new(object, "length", json_real(tb_earthwork_length_m(reach.work)));
	else if (reach.level_m > 0)
		json_object_set_new(object, "level", json_real(reach.level_m));
	return object;
}

enum tb_status tb_report_edits(const struct tb_plan *plan, const struct tb_world *world, struct tb_result *result,
                               struct tb_error *error)
{
	struct tb_edit_reach *const reaches = tb_edits_reach(world);
	if (!reaches)
		return TB_FAIL_MEMORY(error);
	const size_t coarsest = plan->layout.level_count - 1;
	for (size_t i = 0; i < plan->edits.count; i++) {
		struct tb_edit_reach reach = reaches[i];
		reach.own = whole_metres(tb_plan_edit_reach(plan, coarsest, reach.own));
		reach.all = whole_metres(tb_plan_edit_reach(plan, coarsest, reach.all));
		if (result->object)
			tb_result_add(result, "edits", describe_edit(&plan->edits.items[i], reach));
		else
			print_edit(&plan->edits, i, reach);
	}
	free(reaches);
	return TB_OK;
}
