/* start_world.c - the slow step of opening a world. */
#include "plan/start_world.h"

#include "landform/land.h"
#include "world/mask.h"

/*
 * The cache should hold a row of blocks across the image. Below this detail many samples share each cell, and a small
 * one does. Neither size depends on the rectangle, so memory hardly grows with it.
 */
#define FINE_DETAIL_M 2
#define FINE_CACHE_MIB 64
#define COARSE_CACHE_MIB 128
#define NEW_LAND_CACHE_MIB 248 /* which has more planes, and finer cells */
#define IMPORT_CACHE_MIB 400   /* whose levels also read the second above, with wider halos */

/* The land on which many edits were solved is wanted again for their tiles. */
#define EDITS_PER_MIB 4
#define MOST_EDITS_MIB 112

/* A painting is more often of a region than of a planet, and should not end in ice. */
#define PAINTED_SOUTH_DEGREES 36
#define PAINTED_NORTH_DEGREES 50

enum tb_status tb_world_start_macro_grid(struct tb_world *world, struct tb_world_setup setup,
                                         struct tb_thread_pool *pool, struct tb_error *error)
{
	if (world->recipe.imported.land.values)
		return tb_mask_make_macro_grid(world, setup.warp_cells, pool, error);
	const bool dumped = world->macro.altitude != NULL;
	return dumped ? TB_OK : tb_macro_grid_generate(&world->macro, &world->recipe, pool, error);
}

enum tb_status tb_world_start(struct tb_world *world, struct tb_world_setup setup, struct tb_workload workload,
                              struct tb_thread_pool *pool, struct tb_error *error)
{
	const size_t suited_mib = world->terrain->land && world->terrain->land->follows ? IMPORT_CACHE_MIB
	                          : world->terrain->land                                ? NEW_LAND_CACHE_MIB
	                          : workload.detail_m < FINE_DETAIL_M                   ? FINE_CACHE_MIB
	                                                                                : COARSE_CACHE_MIB;
	const size_t edits_mib =
		world->terrain->land ? 0 : TB_MIN(world->recipe.edits.count / EDITS_PER_MIB, MOST_EDITS_MIB);
	workload.cache_bytes = setup.has_cache_size ? setup.cache_bytes : (suited_mib + edits_mib) << 20;
	if (tb_terrain_has_continents(world->terrain) && !world->terrain->lay_out)
		TB_TRY(tb_world_start_macro_grid(world, setup, pool, error));
	if (setup.has_latitudes)
		tb_macro_grid_set_latitudes(&world->macro, setup.latitudes.min, setup.latitudes.max);
	else if (world->macro.painted)
		tb_macro_grid_set_latitudes(&world->macro, PAINTED_SOUTH_DEGREES, PAINTED_NORTH_DEGREES);
	return tb_world_open(world, workload, pool, error);
}
