/* land.c - the pyramids of the new land, and the stages of a level. */
#include "landform/draft.h"
#include "landform/patch.h"
#include "water/watershed.h"

/* Cells larger than the samples would blur them, so a detail between two levels mostly takes the finer. */
#define LEAST_CELL_DETAILS 0.6

static tb_draft_fn *const stages[][TB_ISA_COUNT] = {
	{TB_KERNEL_VARIANTS(tb_draft_inherit)},       {TB_KERNEL_VARIANTS(tb_draft_find_channels)},
	{TB_KERNEL_VARIANTS(tb_draft_add_relief)},    {TB_KERNEL_VARIANTS(tb_draft_shape_shore)},
	{TB_KERNEL_VARIANTS(tb_draft_carve_valleys)}, {TB_KERNEL_VARIANTS(tb_draft_make_law)},
	{TB_KERNEL_VARIANTS(tb_draft_erode)},         {TB_KERNEL_VARIANTS(tb_draft_conclude)},
	{TB_KERNEL_VARIANTS(tb_draft_follow)},
};

/* Small cells only add texture to slopes that are settled, and need fewer rounds. They come in pairs. */
static size_t rounds_for(double cell_m)
{
	return cell_m > 24 ? 8 : cell_m > 12 ? 6 : 4;
}

/* No level follows the finest, so of its reaches only those are kept that the finish may draw. */
static void drop_gullies(struct tb_reaches *reaches)
{
	const float least_half_width_m = 0.25f;
	size_t kept = 0;
	for (size_t i = 0; i < reaches->count; i++)
		if (reaches->list[i].flags & TB_REACH_WET || reaches->list[i].from.half_width_m > least_half_width_m)
			reaches->list[kept++] = reaches->list[i];
	reaches->count = kept;
}

static enum tb_status fill_land(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                                struct tb_worker *worker, struct tb_error *error)
{
	if (region.level == 0) {
		tb_watershed_fill(world, region, planes, &worker->scratch);
		return TB_OK;
	}
	const double cell_m = tb_level_cell_m(world, region.level);
	const size_t rounds = rounds_for(cell_m), halo = tb_draft_halo(world, region.level, rounds);
	struct tb_draft draft = {world, worker, tb_region_grown(region, halo), .cell_m = (float)cell_m,
	                         .rounds = rounds};
	draft.window = tb_region_window(world, draft.region, &worker->scratch);
	for (size_t i = 0; i < TB_COUNT(stages); i++)
		TB_TRY(stages[i][worker->isa](&draft, error));

	const bool is_finest = region.level >= tb_shore_level(world, 0);
	const struct tb_field none = {0}, made[] = {[TB_LAND_HEIGHT] = draft.height,
	                                            [TB_LAND_FLOW] = draft.flow,
	                                            [TB_LAND_LINK] = is_finest ? none : draft.link,
	                                            [TB_LAND_FLOOR] = draft.floor,
	                                            [TB_LAND_BARE] = draft.bare};
	struct tb_land_part part = {region, .narrow = draft.sheet.narrow, .wide = draft.wide[region.level]};
	for (size_t i = 0; i < TB_PATCH_PLANES; i++)
		planes[i] = part.planes[i] = tb_field_inner(made[i], halo);
	tb_reaches_keep_in(&part.narrow, region.box);
	tb_reaches_keep_in(&part.wide, region.box);
	if (world->patches)
		tb_patches_apply(world, 0, world->patches->live_count, &part, &worker->scratch);
	if (is_finest)
		drop_gullies(&part.narrow);
	planes[TB_LAND_NARROW] = tb_reaches_plane(part.narrow);
	planes[TB_LAND_WIDE] = tb_reaches_plane(part.wide);
	return TB_OK;
}

static enum tb_status fill_country(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                                   struct tb_worker *worker, struct tb_error *error)
{
	return TB_KERNEL_FOR(worker->isa, tb_country_fill)(world, region, planes, worker, error);
}

static enum tb_status fill_shore(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                                 struct tb_worker *worker, struct tb_error *error)
{
	return TB_KERNEL_FOR(worker->isa, tb_land_shore_fill)(world, region, planes, worker, error);
}

enum tb_status tb_land_settle_water(const struct tb_world *world, const struct tb_query *query,
                                    struct tb_ground *ground, struct tb_worker *worker, struct tb_error *error)
{
	return TB_KERNEL_FOR(worker->isa, tb_water_settle)(world, query, ground, worker, error);
}

const struct tb_coast_model tb_land_coast = {
	&tb_pyramid_land_shore, TB_FINEST_LAND_CELL_M, LEAST_CELL_DETAILS, true, {TB_KERNEL_VARIANTS(tb_land_finish)}};
const struct tb_pyramid tb_pyramid_land = {TB_LAND_PLANES, fill_land, true};
const struct tb_pyramid tb_pyramid_country = {TB_COUNTRY_PLANES, fill_country, true};
const struct tb_pyramid tb_pyramid_land_shore = {1, fill_shore, true};
