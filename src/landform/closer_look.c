/* closer_look.c - blends the samples of a patch's level into those of a coarser one. */
#include "landform/closer_look.h"

#include "coast/coast.h"

/* A patch whose radius is less than so many details does not show. */
#define LEAST_RADIUS_DETAILS 1.0
/* The closer samples fade out over so many radii beyond the patch. */
#define FADE_RADII 0.3

bool tb_patch_needs_closer_look(const struct tb_world *world, const struct tb_patch *patch, double detail_m)
{
	return patch->region.level > tb_shore_level(world, detail_m) &&
	       patch->radius_m >= LEAST_RADIUS_DETAILS * detail_m;
}

static enum tb_status run_stages(const struct tb_world *world, const struct tb_query *query, int least_level,
                                 struct tb_ground *ground, struct tb_worker *worker, struct tb_error *error)
{
	*ground = (struct tb_ground){.window = query->window, .least_level = least_level};
	for (size_t i = 0; i < TB_COUNT(world->terrain->stages) && world->terrain->stages[i]; i++)
		TB_TRY(world->terrain->stages[i](world, query, ground, worker, error));
	return TB_OK;
}

/* The positions of one axis that lie over a patch. */
struct cover {
	int64_t *um;
	size_t *indices, count;
	float *weights;
};

static struct cover cover_of(const int64_t *um, size_t count, int64_t first_um, int64_t length_um, int64_t fade_um,
                             int64_t period_um, struct tb_scratch *scratch)
{
	struct cover cover = {TB_SCRATCH_ARRAY(scratch, int64_t, count + TB_MAX_LANES),
	                      TB_SCRATCH_ARRAY(scratch, size_t, count), 0, TB_SCRATCH_ARRAY(scratch, float, count)};
	for (size_t i = 0; i < count; i++) {
		const int64_t offset_um = um[i] - first_um + fade_um,
			      in_um = period_um ? tb_wrap(offset_um, period_um) : offset_um;
		const int64_t depth_um = TB_MIN(in_um, length_um + 2 * fade_um - in_um);
		if (depth_um <= 0)
			continue;
		cover.um[cover.count] = um[i];
		cover.indices[cover.count] = i;
		cover.weights[cover.count++] = (float)TB_MIN((double)depth_um / (double)fade_um, 1);
	}
	for (size_t i = 0; cover.count > 0 && i < TB_MAX_LANES; i++)
		cover.um[cover.count + i] = cover.um[cover.count - 1];
	return cover;
}

/* What an absent field stands for. */
static float absent_value(size_t field)
{
	return field == TB_GROUND_RIVER || field == TB_GROUND_BEACH ? TB_FAR_AWAY_M : 0;
}

static float value_at(const struct tb_ground *ground, size_t field, size_t x, size_t y)
{
	return ground->fields[field].values ? tb_field_row(ground->fields[field], y)[x] : absent_value(field);
}

/* Fields may share their rows or their samples, so each gets samples of its own. */
static void own_fields(struct tb_ground *ground, unsigned wanted, struct tb_scratch *scratch)
{
	for (size_t field = 0; field < TB_GROUND_FIELDS; field++) {
		if (!(wanted >> field & 1) && !ground->fields[field].values)
			continue;
		const struct tb_field own = tb_field_alloc_all(scratch, &ground->window, absent_value(field));
		for (size_t y = 0; ground->fields[field].values && y < own.rows; y++)
			memcpy(tb_field_row(own, y), tb_field_row(ground->fields[field], y), own.cols * sizeof(float));
		ground->fields[field] = own;
	}
}

static bool is_dry(const struct tb_ground *ground, size_t x, size_t y)
{
	return value_at(ground, TB_GROUND_HEIGHT, x, y) > 0 && value_at(ground, TB_GROUND_RIVER, x, y) <= TB_FAR_AWAY_M;
}

/* Dry heights are blended. Everything else comes whole from one side, so that water stays level. */
static void blend(const struct tb_ground *ground, const struct tb_ground *closer, struct cover across,
                  struct cover down)
{
	for (size_t j = 0; j < down.count; j++) {
		for (size_t i = 0; i < across.count; i++) {
			const size_t x = across.indices[i], y = down.indices[j];
			const float weight = TB_MIN(across.weights[i], down.weights[j]),
				    was_m = value_at(ground, TB_GROUND_HEIGHT, x, y);
			const bool dry = is_dry(ground, x, y) && is_dry(closer, i, j);
			for (size_t field = 0; weight > 0.5f && field < TB_GROUND_FIELDS; field++)
				if (ground->fields[field].values)
					tb_field_row(ground->fields[field], y)[x] = value_at(closer, field, i, j);
			if (!dry || weight == 1)
				continue;
			const float height_m = was_m + weight * (value_at(closer, TB_GROUND_HEIGHT, i, j) - was_m);
			tb_field_row(ground->fields[TB_GROUND_HEIGHT], y)[x] = height_m;
			if (ground->fields[TB_GROUND_WATER_LEVEL].values)
				tb_field_row(ground->fields[TB_GROUND_WATER_LEVEL], y)[x] = height_m;
		}
	}
}

enum tb_status tb_world_run_stages(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                                   struct tb_worker *worker, struct tb_error *error)
{
	TB_TRY(run_stages(world, query, 0, ground, worker, error));
	const struct tb_window *const window = &query->window;
	struct tb_scratch *const scratch = &worker->scratch;
	const unsigned staged =
		TB_WANT(RIVER) | (query->wanted & (TB_WANT(FLOW) | TB_CURRENT_FIELDS | TB_LANDFORM_FIELDS));
	bool owned = false;
	for (size_t i = 0; world->patches && !world->hides_fine_patches && i < world->patches->live_count; i++) {
		const struct tb_patch *const patch = &world->patches->items[i];
		if (!tb_patch_needs_closer_look(world, patch, query->detail_m))
			continue;
		const int64_t fade_um = tb_micrometres(FADE_RADII * patch->radius_m);
		const size_t start = scratch->used;
		const struct cover down = cover_of(window->y_um, window->rows, patch->rect.y_um, patch->rect.height_um,
		                                   fade_um, 0, scratch);
		const struct cover across = cover_of(window->x_um, down.count ? window->cols : 0, patch->rect.x_um,
		                                     patch->rect.width_um, fade_um, tb_world_width_um(world), scratch);
		if (across.count == 0) {
			tb_scratch_rewind(scratch, start);
			continue;
		}
		if (!owned)
			own_fields(ground, staged, scratch);
		const size_t mark = owned ? start : scratch->used;
		owned = true;
		const struct tb_query part = {
			{across.um, down.um, across.count, down.count}, query->detail_m, query->wanted};
		struct tb_ground closer;
		TB_TRY(run_stages(world, &part, patch->region.level, &closer, worker, error));
		blend(ground, &closer, across, down);
		tb_scratch_rewind(scratch, mark);
	}
	return TB_OK;
}
