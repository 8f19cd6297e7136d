/* world.c - the table of terrains, and what they all share. */
#include "world/world.h"

const struct tb_terrain *const tb_terrains[] = {&tb_terrain_classic, NULL};

enum tb_status tb_world_open(struct tb_world *world, const struct tb_terrain *terrain, const struct tb_recipe *recipe,
                             struct tb_crew *crew, struct tb_error *error)
{
	(void)crew;
	(void)error;
	*world = (struct tb_world){.terrain = terrain, .recipe = *recipe};
	return TB_OK;
}

void tb_world_close(struct tb_world *world)
{
	*world = (struct tb_world){0};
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

enum tb_status tb_world_fill(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                             struct tb_worker *worker, struct tb_error *error)
{
	*ground = (struct tb_ground){.window = query->window};
	TB_TRY(world->terrain->fill(world, query, ground, worker, error));
	const struct tb_field height = ground->fields[TB_GROUND_HEIGHT];
	if (query->wanted & TB_WANT(SURFACE))
		ground->fields[TB_GROUND_SURFACE] =
			world->recipe.sea == TB_SEA_FLAT ? flatten_sea(height, &worker->scratch) : height;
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
