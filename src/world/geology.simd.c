/* geology.simd.c - where the ranges, hills, plains and tablelands of a world lie. */
#include "grid/field_vector.h"
#include "world/drainage.h"

/* Wavelengths, in macro cells. Belts follow the zero lines of a warped noise, where a broad mask allows them. */
#define BELT_CELLS 225
#define WARP_CELLS 90
#define WARP_REACH_CELLS 34
#define MASK_CELLS 130
#define HILL_CELLS 69
#define PLATEAU_CELLS 112.5
#define CAP_CELLS 75

/* Enough for 300 m of relief in the first bake, even where a great river passes through it. */
#define HOME_UPLIFT 0.86f

static struct tb_noise noise_of(const struct tb_world *world, enum tb_stage stage, double cells, int octaves)
{
	struct tb_noise noise = tb_world_noise(world, stage, cells * tb_level_cell_m(world, 0), octaves);
	noise.type = TB_NOISE_SIMPLEX;
	return noise;
}

static struct tb_field take(struct tb_noise noise, const struct tb_window *window, struct tb_worker *worker)
{
	return tb_noise_take(&noise, window, worker);
}

static struct tb_field take_belts(const struct tb_world *world, const struct tb_window *window,
                                  struct tb_worker *worker)
{
	const double reach_cells = TB_MIN(WARP_REACH_CELLS, 0.4 * (double)world->matrix.cols);
	struct tb_shift warp = {.metres = (float)(reach_cells * tb_level_cell_m(world, 0))};
	warp.east = take(noise_of(world, TB_STAGE_BELT_WARP_EAST, WARP_CELLS, 3), window, worker);
	warp.south = take(noise_of(world, TB_STAGE_BELT_WARP_SOUTH, WARP_CELLS, 3), window, worker);
	struct tb_noise noise = noise_of(world, TB_STAGE_BELTS, BELT_CELLS, 2);
	noise.persistence = 0.3;
	const struct tb_field belts = tb_field_take(&worker->scratch, window->cols, window->rows);
	tb_noise_fill_shifted(&noise, window, &warp, belts, worker);
	return belts;
}

enum tb_status TB_KERNEL(tb_geology_fill)(const struct tb_world *world, struct tb_region region,
                                          struct tb_field *planes, struct tb_worker *worker, struct tb_error *error)
{
	(void)error;
	const struct tb_window window = tb_region_window(world, region, &worker->scratch);
	const struct tb_field belts = planes[TB_GEOLOGY_UPLIFT] = take_belts(world, &window, worker);
	const struct tb_field masks = take(noise_of(world, TB_STAGE_RANGES, MASK_CELLS, 3), &window, worker);
	struct tb_noise hill_noise = noise_of(world, TB_STAGE_HILLS, HILL_CELLS, 5);
	hill_noise.persistence = 0.62;
	const struct tb_field hills = take(hill_noise, &window, worker);
	const struct tb_field plateaus = planes[TB_GEOLOGY_PLATEAU] =
		take(noise_of(world, TB_STAGE_PLATEAUS, PLATEAU_CELLS, 3), &window, worker);
	const struct tb_field caps = planes[TB_GEOLOGY_CAP] =
		take(noise_of(world, TB_STAGE_CAPS, CAP_CELLS, 2), &window, worker);
	const struct tb_field home = tb_world_take_home(world, &window, &worker->scratch);

	const struct tb_erosion_recipe keys = world->recipe.erosion;
	const float share = (float)keys.mountain_share, tables = (float)keys.plateau_share;
	const float width = 0.2f + share * (0.9f + 1.5f * share * share), any = TB_MIN(10 * share, 1);
	const float top_m = (float)world->recipe.mountain_height_m;
	for (size_t y = 0; y < window.rows; y++) {
		for (size_t x = 0; x < window.cols; x += TB_LANES) {
			const tb_vf hill = vf_at(hills, x, y), near_home = vf_at(home, x, y);
			const tb_vf belt = vf_smoothstep(vf_abs(vf_at(belts, x, y) + 0.22f * hill), width, 0);
			const tb_vf range = any * vf_max(belt * vf_smoothstep(vf_at(masks, x, y), -1.2f * share,
			                                                      0.5f - 1.2f * share),
			                                 0.8f * near_home);
			const tb_vf lowland = 0.5f * vf_smoothstep(hill + 0.3f * belt, -0.42f, 0.42f);
			const tb_vf table =
				vf_smoothstep(vf_at(plateaus, x, y), 0.62f - 1.7f * tables, 0.78f - 1.7f * tables) *
				TB_MIN(20 * tables, 1) * vf_smoothstep(range * (1 - tables), 0.5f, 0.15f);
			const tb_vf uplift =
				vf_max(vf_lerp(lowland, 0.92f + 0.3f * hill, range), any * HOME_UPLIFT * near_home);
			vf_put(planes[TB_GEOLOGY_UPLIFT], x, y, vf_clamp(vf_lerp(uplift, vf_all(0.72f), table), 0, 1));
			vf_put(plateaus, x, y, table);
			vf_put(caps, x, y, top_m * (0.15f + 0.09f * vf_at(caps, x, y)));
		}
	}
	return TB_OK;
}
