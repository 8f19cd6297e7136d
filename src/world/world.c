/* world.c - the table of terrains, and what they all share. */
#include "world/world.h"

#include "base/integer.h"
#include "world/climate.h"
#include "world/coast.h"

/* The middle of the default rectangle, and how far from it mountains are favoured. */
#define HOME_UM (2048 * TB_UM_PER_M)
#define HOME_RADIUS_M 45000.0

const struct tb_terrain *const tb_terrains[] = {&tb_terrain_eroded, &tb_terrain_fractal, &tb_terrain_classic, NULL};

enum tb_status tb_world_open(struct tb_world *world, struct tb_workload workload, struct tb_crew *crew,
                             struct tb_error *error)
{
	if (!tb_terrain_has_continents(world->terrain))
		return TB_OK;
	if (!world->matrix.altitude)
		TB_TRY(tb_matrix_generate(&world->matrix, &world->recipe, crew, error));
	world->workload = workload;
	world->large_block =
		tb_pyramid_large_block(world, tb_level_cell_m(world, tb_shore_level(world, workload.detail_m)));
	world->cache =
		tb_cache_create(workload.cache_bytes, (size_t)(world->large_block.cols * world->large_block.rows));
	if (!world->cache)
		return TB_FAIL_MEMORY(error);
	return world->terrain->open ? world->terrain->open(world, crew, error) : TB_OK;
}

void tb_world_close(struct tb_world *world)
{
	tb_cache_destroy(world->cache);
	tb_basins_release(&world->basins);
	tb_matrix_release(&world->matrix);
	tb_imported_release(&world->recipe.imported);
	*world = (struct tb_world){0};
}

struct tb_noise tb_world_noise(const struct tb_world *world, struct tb_pattern pattern, double unit_m)
{
	struct tb_noise noise = tb_noise_default(tb_stage_seed(&world->recipe, pattern.stage),
	                                         pattern.wavelength * unit_m, pattern.octaves);
	noise.type = pattern.type;
	noise.persistence = pattern.persistence > 0 ? pattern.persistence : noise.persistence;
	noise.lacunarity = pattern.lacunarity > 0 ? pattern.lacunarity : noise.lacunarity;
	noise.period_x_um = tb_world_width_um(world);
	return noise;
}

struct tb_field tb_pattern_take(const struct tb_world *world, struct tb_pattern pattern, double finest_m,
                                const struct tb_window *window, struct tb_worker *worker)
{
	struct tb_noise noise = tb_world_noise(world, pattern, 1);
	noise.finest_m = finest_m;
	return tb_noise_take(&noise, window, worker);
}

static float nearness_home(int64_t offset_um)
{
	const double share = tb_metres(offset_um) / HOME_RADIUS_M, rest = TB_MAX(1 - share * share, 0);
	return (float)(rest * rest);
}

struct tb_field tb_world_take_home(const struct tb_world *world, const struct tb_window *window,
                                   struct tb_scratch *scratch)
{
	const int64_t width_um = tb_world_width_um(world);
	const struct tb_field home = tb_field_take(scratch, window->cols, window->rows);
	float *const across = TB_SCRATCH_ARRAY(scratch, float, window->cols);
	for (size_t x = 0; x < window->cols; x++)
		across[x] = nearness_home(tb_wrap(window->x_um[x] - HOME_UM + width_um / 2, width_um) - width_um / 2);
	tb_field_clear(home);
	for (size_t y = 0; y < window->rows; y++) {
		const float down = nearness_home(window->y_um[y] - HOME_UM);
		for (size_t x = 0; down > 0 && x < window->cols; x++)
			tb_field_row(home, y)[x] = across[x] * down;
	}
	return home;
}

static struct tb_field flatten_sea(struct tb_field height, struct tb_scratch *scratch)
{
	const struct tb_field surface = tb_field_take(scratch, height.cols, height.rows);
	for (size_t y = 0; y < height.rows; y++) {
		const float *const from = tb_field_row(height, y);
		float *const to = tb_field_row(surface, y);
		for (size_t x = 0; x < height.cols; x++)
			to[x] = from[x] > 0 ? from[x] : 0;
	}
	return surface;
}

static void fill_if_absent(struct tb_ground *ground, unsigned wanted, enum tb_ground_field field, float value,
                           struct tb_scratch *scratch)
{
	if (wanted >> field & 1 && !ground->fields[field].values)
		ground->fields[field] = tb_field_take_level(scratch, ground->window.cols, ground->window.rows, value);
}

enum tb_status tb_world_fill(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                             struct tb_worker *worker, struct tb_error *error)
{
	*ground = (struct tb_ground){.window = query->window};
	TB_TRY(world->terrain->fill(world, query, ground, worker, error));
	const struct tb_field height = ground->fields[TB_GROUND_HEIGHT];
	if (query->wanted & TB_WANT(SURFACE))
		ground->fields[TB_GROUND_SURFACE] =
			world->recipe.sea == TB_SEA_FLAT ? flatten_sea(height, &worker->scratch) : height;
	fill_if_absent(ground, query->wanted, TB_GROUND_BEACH, TB_FAR_AWAY_M, &worker->scratch);
	fill_if_absent(ground, query->wanted, TB_GROUND_RIVER, TB_FAR_AWAY_M, &worker->scratch);
	fill_if_absent(ground, query->wanted, TB_GROUND_FLOW, TB_NO_FLOW, &worker->scratch);
	if (query->wanted & world->terrain->fields & TB_CLIMATE_FIELDS)
		TB_TRY(TB_KERNEL_FOR(worker->isa, tb_climate_fill)(world, query, ground, worker, error));
	if (query->wanted & TB_WANT(SKY))
		TB_TRY(TB_KERNEL_FOR(worker->isa, tb_sky_fill)(world, query, ground, worker, error));
	return TB_OK;
}

struct tb_ground tb_ground_inner(const struct tb_ground *ground, size_t border)
{
	const struct tb_window *const window = &ground->window;
	struct tb_ground inner = {.window = {window->x_um + border, window->y_um + border, window->cols - 2 * border,
	                                     window->rows - 2 * border}};
	for (size_t i = 0; i < TB_GROUND_FIELDS; i++)
		inner.fields[i] = tb_field_inner(ground->fields[i], border);
	return inner;
}
