/* report_map.c - tells, for --json, how a map has come out. */
#include "cli/report.h"

#include "terrain/survey.h"
#include "terrain/terrain.h"
#include "tract/map.h"

#include <math.h>

static double rounded(float value)
{
	return rint(1e4 * value) / 1e4;
}

enum tb_status tb_report_map(const struct tb_plan *plan, struct tb_world *world, struct tb_thread_pool *pool,
                             struct tb_result *result, struct tb_error *error)
{
	if (!result->object || world->terrain != &tb_terrain_map)
		return TB_OK;
	if (!world->tract) /* all files were up to date */
		TB_TRY(tb_plan_start_world(plan, world, pool, error));
	struct tb_survey found;
	const struct tb_tract_recipe *const keys = &world->recipe.tract;
	TB_TRY(tb_survey(world, keys->size_um, TB_SURVEY_SIDE, &found, pool, error));
	tb_result_set(result, "map",
	              json_pack("{ss sf sf so sf sf sf sf sf}", "kind", tb_map_kinds[keys->map].name, "size",
	                        tb_metres(keys->size_um), "summit", rounded(found.summit_m), "peak",
	                        tb_result_point(found.peak), "flat", rounded(found.flat), "connected",
	                        rounded(found.connected), "sea", rounded(found.sea), "lakes", rounded(found.lakes),
	                        "rivers", rounded(found.rivers)));
	return TB_OK;
}
