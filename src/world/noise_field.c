/* noise_field.c - the field of `terrabake noise`: a sum of octaves, warped and shaped, at full detail always. */
#include "base/hash.h"
#include "world/world.h"

/* Enough to make the swirls uneven; more only roughens them. */
#define WARP_OCTAVES 3

/* Beyond the uses that the octaves take. */
enum { USE_WARP_EAST = 2 * TB_MAX_OCTAVES, USE_WARP_SOUTH };

static struct tb_range noise_range(const struct tb_recipe *recipe)
{
	(void)recipe;
	return (struct tb_range){-1, 1};
}

static struct tb_field take_warp(const struct tb_recipe *recipe, uint64_t use, const struct tb_window *window,
                                 struct tb_worker *worker)
{
	const struct tb_noise_recipe *const keys = &recipe->noise;
	const double wavelength_m = keys->warp_wavelength_m > 0 ? keys->warp_wavelength_m : keys->sum.wavelength_m;
	const struct tb_noise warp = tb_noise_default(tb_seed_for(recipe->seed.value, use), wavelength_m, WARP_OCTAVES);
	return tb_noise_take(&warp, window, worker);
}

static enum tb_status noise_fill(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                                 struct tb_worker *worker, struct tb_error *error)
{
	(void)error;
	const struct tb_recipe *const recipe = &world->recipe;
	const struct tb_window *const window = &query->window;
	struct tb_noise sum = recipe->noise.sum;
	sum.seed = recipe->seed.value;

	const struct tb_field field = tb_field_take(&worker->scratch, window->cols, window->rows);
	if (recipe->noise.warp_m > 0) {
		struct tb_shift shift = {.metres = (float)recipe->noise.warp_m};
		shift.east = take_warp(recipe, USE_WARP_EAST, window, worker);
		shift.south = take_warp(recipe, USE_WARP_SOUTH, window, worker);
		tb_noise_fill_shifted(&sum, window, &shift, field, worker);
	} else {
		tb_noise_fill(&sum, window, field, worker);
	}
	TB_KERNEL_FOR(worker->isa, tb_shape_apply)(&recipe->noise.shape, field);
	ground->fields[TB_GROUND_HEIGHT] = field;
	return TB_OK;
}

const struct tb_terrain tb_terrain_noise = {
	.name = "noise", .fields = TB_WANT(SURFACE), .range = noise_range, .fill = noise_fill};
