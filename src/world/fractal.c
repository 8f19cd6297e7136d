/* fractal.c - the fractal terrain: continents, coasts and four noises. */
#include "world/fractal.h"

static enum tb_status fractal_fill(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                                   struct tb_worker *worker, struct tb_error *error)
{
	struct tb_coast coast;
	TB_TRY(TB_KERNEL_FOR(worker->isa, tb_coast_begin)(world, query, &coast, ground, worker, error));
	ground->fields[TB_GROUND_HEIGHT] = tb_field_take(&worker->scratch, query->window.cols, query->window.rows);
	if (coast.has_land)
		TB_TRY(TB_KERNEL_FOR(worker->isa, tb_fractal_land)(world, query, &coast, ground, worker, error));
	return TB_KERNEL_FOR(worker->isa, tb_coast_finish)(world, query, &coast, ground, worker, error);
}

const struct tb_terrain tb_terrain_fractal = {
	.name = "fractal", .fields = TB_COAST_FIELDS, .range = tb_coast_range, .fill = fractal_fill};
