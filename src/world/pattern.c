/* pattern.c - the noises that shape a world, and the bias that favours mountains near its origin. */
#include "world/world.h"

#include "base/integer.h"

/* The middle of the default rectangle, and how far from it mountains are favoured. */
#define HOME_UM (2048 * TB_UM_PER_M)
#define HOME_RADIUS_M 45000.0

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

struct tb_field tb_pattern_compute_where(const struct tb_world *world, struct tb_pattern pattern, double finest_m,
                                         const struct tb_window *window, struct tb_field wanted,
                                         struct tb_worker *worker)
{
	struct tb_noise noise = tb_world_noise(world, pattern, 1);
	noise.finest_m = finest_m;
	const struct tb_field field = tb_field_alloc(&worker->scratch, window->cols, window->rows);
	tb_noise_fill_where(&noise, window, wanted, field, worker);
	return field;
}

struct tb_field tb_pattern_compute(const struct tb_world *world, struct tb_pattern pattern, double finest_m,
                                   const struct tb_window *window, struct tb_worker *worker)
{
	return tb_pattern_compute_where(world, pattern, finest_m, window, TB_EVERYWHERE, worker);
}

static float nearness_home(int64_t offset_um)
{
	const double share = tb_metres(offset_um) / HOME_RADIUS_M, rest = TB_MAX(1 - share * share, 0);
	return (float)(rest * rest);
}

struct tb_field tb_world_compute_origin_bias(const struct tb_world *world, const struct tb_window *window,
                                             struct tb_scratch *scratch)
{
	const int64_t width_um = tb_world_width_um(world);
	const struct tb_field home = tb_field_alloc(scratch, window->cols, window->rows);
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
