/* volcano.c - scatters volcanoes over the hilly land, most thickly along the flanks of ranges. */
#include "landform/volcano.h"

#include "erosion/drainage.h"
#include "erosion/slope_law.h"

/* One cell in each square of this side may have one, with this chance at --volcanoes 1. */
#define SQUARE_CELLS 14
#define CHANCE 0.3f
#define CLEAR_OF_HOME_CELLS 9
#define MOST_UPLIFT 0.6f
/* Hills rise above the macro valleys by about this fraction of the mountain height, at an uplift of 1. */
#define HILLS 0.27f

/* Heights above the foot, as fractions of the mountain height; and the radius of the cone and its crater over that. */
#define LOWEST 0.3f
#define HIGHEST 0.55f
#define SPREAD 6.5f
#define MOST_RADIUS_CELLS 4.5f
#define LEAST_CRATER 0.16f
#define MOST_CRATER 0.42f
/* A crater holds a lake, up to this fraction of its depth, with that chance at --lakes 1. */
#define LAKE_DEPTH 0.3f
#define LAKE_CHANCE 0.9f

void tb_volcano_add(const struct tb_world *world, struct tb_volcano volcano, bool has_lake)
{
	struct tb_watershed *const shed = world->watershed;
	shed->volcanoes[shed->volcano_count++] = volcano;
	if (has_lake)
		shed->extras.list[shed->extras.count++] =
			(struct tb_reach){volcano.x,
		                          volcano.y,
		                          .from.half_width_m = volcano.crater_m,
		                          .to.half_width_m = volcano.crater_m,
		                          .pool_m = volcano.foot_m + volcano.height_m -
		                                    (1 - LAKE_DEPTH) * TB_CRATER_DEPTH * volcano.crater_m,
		                          .hash = volcano.hash,
		                          .flags = TB_REACH_BASIN | TB_REACH_WET};
}

static void add_volcano(const struct tb_world *world, int64_t col, int64_t row, float foot_m, float hills_m,
                        uint32_t hash)
{
	const float top_m = (float)world->recipe.mountain_height_m, cell_m = (float)tb_level_cell_m(world, 0);
	const float wished_m = top_m * (LOWEST + (HIGHEST - LOWEST) * (0.5f + 0.5f * tb_chance(hash, 4)));
	const float height_m = TB_MIN(TB_MIN(wished_m, top_m - foot_m), MOST_RADIUS_CELLS * cell_m / SPREAD);
	const float size = 0.5f + 0.5f * tb_chance(hash, 5);
	const struct tb_volcano volcano = {col * TB_REACH_UNITS,
	                                   row * TB_REACH_UNITS,
	                                   foot_m,
	                                   height_m,
	                                   SPREAD * height_m,
	                                   height_m * (LEAST_CRATER + (MOST_CRATER - LEAST_CRATER) * size * size),
	                                   hash,
	                                   hills_m};
	const size_t cell = (size_t)(row + TB_BASIN_MARGIN) * world->macro.cols + (size_t)col;
	tb_volcano_add(world, volcano,
	               world->basins.rain[cell] + (float)world->recipe.climate.moisture > 0.4f &&
	                       tb_chance(hash, 6) > 1 - 2 * LAKE_CHANCE * (float)world->recipe.landforms.lakes);
}

enum tb_status tb_volcanoes_place(const struct tb_world *world, struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_macro_grid *const macro = &world->macro;
	const uint32_t seed = (uint32_t)tb_stage_seed(&world->recipe, TB_STAGE_VOLCANOES);
	for (int64_t north = 0; north + SQUARE_CELLS <= (int64_t)macro->rows; north += SQUARE_CELLS) {
		for (int64_t west = 0; west + SQUARE_CELLS <= (int64_t)macro->cols; west += SQUARE_CELLS) {
			const uint32_t hash = tb_mix32(seed + (uint32_t)(north * (int64_t)macro->cols + west));
			const int64_t col = west + SQUARE_CELLS / 2 + (int64_t)(4 * tb_chance(hash, 1)),
				      row = north + SQUARE_CELLS / 2 + (int64_t)(4 * tb_chance(hash, 2));
			const float roll = 0.5f + 0.5f * tb_chance(hash, 3),
				    chance = CHANCE * (float)world->recipe.landforms.volcanoes;
			const float from_home = tb_length((float)col - 0.5f * (float)macro->cols,
			                                  (float)(row - (int64_t)macro->origin_row));
			if (roll >= chance || tb_macro_grid_cell(macro, col, row) == TB_CELL_WATER ||
			    from_home < CLEAR_OF_HOME_CELLS)
				continue;
			const size_t mark = worker->scratch.used;
			struct tb_reading geology = {&tb_pyramid_geology, TB_PLANES_BEFORE(TB_GEOLOGY_CAP), {{0}}};
			TB_TRY(tb_pyramid_read(world, &geology, (struct tb_region){0, {col, row, 1, 1}}, worker,
			                       error));
			const float uplift = *geology.planes[TB_GEOLOGY_UPLIFT].values,
				    table = *geology.planes[TB_GEOLOGY_PLATEAU].values;
			tb_scratch_rewind(&worker->scratch, mark);
			const float foot_m =
				world->basins.height[(size_t)(row + TB_BASIN_MARGIN) * macro->cols + (size_t)col];
			const float hills_m = HILLS * uplift * (1 - table) * (float)world->recipe.mountain_height_m;
			const float welcome = (0.1f + 3.6f * uplift * (1 - uplift)) * (1 - 0.7f * table);
			if (roll < chance * welcome && uplift < MOST_UPLIFT &&
			    foot_m + hills_m < 0.4f * (float)world->recipe.mountain_height_m)
				add_volcano(world, col, row, foot_m + hills_m, hills_m, hash);
		}
	}
	return TB_OK;
}
