/* sky.c - the pyramid of open sky. */
#include "terrain/sky.h"

#include "grid/occlusion.h"
#include "terrain/terrain.h"

static enum tb_status fill_sky(const struct tb_world *world, struct tb_region region, struct tb_field *planes,
                               struct tb_worker *worker, struct tb_error *error)
{
	const double cell_m = tb_level_cell_m(world, region.level);
	const struct tb_query query = {
		tb_region_window(world, tb_region_grown(region, TB_OCCLUSION_HALO), &worker->scratch), cell_m,
		TB_WANT(SURFACE)};
	struct tb_world natural = tb_world_natural(world);
	natural.hides_fine_patches = true;
	struct tb_ground ground;
	TB_TRY(tb_world_fill(&natural, &query, &ground, worker, error));
	const struct tb_field heights = tb_field_inner(ground.fields[TB_GROUND_SURFACE], TB_OCCLUSION_HALO);
	planes[0] = TB_KERNEL_FOR(worker->isa, tb_openness_compute)(heights, (float)cell_m, &worker->scratch);
	return TB_OK;
}

const struct tb_pyramid tb_pyramid_sky = {.plane_count = 1, .fill = fill_sky};
