/* upstream.c - finds the rivers that end in a patch's reach, and follows each to its source. */
#include "vector/upstream.h"

#include "vector/channel.h"
#include "water/promote.h"

#include <math.h>

/* A river that began as a gully lies within so many cells of its mouth, at the level that made it. */
#define GULLY_CELLS (TB_MOST_GULLY_STEPS + 4)

struct tracing {
	const struct tb_world *world;
	struct tb_patch *patch;
	struct tb_list near, along; /* of channels */
	struct tb_worker *worker;
};

static enum tb_status read_channels(struct tracing *t, int level, struct tb_rect rect, struct tb_list *channels,
                                    struct tb_error *error)
{
	channels->count = 0;
	TB_TRY(tb_channels_add_wide(t->world, level, rect, channels, t->worker, error));
	return tb_channels_add_narrow(t->world, level, rect, channels, t->worker, error);
}

static bool has_reach_of(const struct tb_patch *patch, uint64_t river)
{
	for (size_t i = 0; i < patch->narrow.count; i++)
		if (patch->narrow.list[i].river == river)
			return true;
	return false;
}

/* Reads ever more of the level that made the river, until that holds all of it. Other edits may have led it aside. */
static enum tb_status follow(struct tracing *t, uint64_t river, struct tb_error *error)
{
	const int made = tb_river_last_cell(&t->world->macro, river).level;
	const int level = TB_MIN(made + (made > 0), t->patch->region.level - 1);
	const int64_t period_um = tb_world_width_um(t->world);
	struct tb_rect course = t->patch->reach;
	for (struct tb_rect read = {0}; memcmp(&read, &course, sizeof read) != 0 && course.width_um < period_um;) {
		TB_TRY(read_channels(t, level, read = course, &t->along, error));
		const struct tb_channel *const channels = t->along.items;
		for (size_t i = 0; i < t->along.count; i++)
			if (channels[i].river == river)
				course = tb_rect_union(course, tb_channel_room(&channels[i]));
	}
	const struct tb_patches *const patches = t->world->patches;
	for (const struct tb_patch *other = patches->items; other < patches->items + patches->count; other++) {
		struct tb_rect copy = other->reach;
		copy.x_um += period_um * tb_divide_nearest(t->patch->reach.x_um - copy.x_um, period_um);
		if (tb_rects_touch(copy, course, period_um) && has_reach_of(other, river))
			course = tb_rect_union(course, copy);
	}
	t->patch->rivers = tb_rect_union(t->patch->rivers, course);
	return TB_OK;
}

static enum tb_status follow_if_ended(struct tracing *t, struct tb_moved_mouth where, struct tb_error *error)
{
	const struct tb_rect reach = t->patch->reach;
	const struct tb_feature_query query = {t->world, .detail_m = tb_level_cell_m(t->world, t->patch->region.level)};
	struct tb_mouth mouth;
	TB_TRY(tb_mouth_find(&mouth, &query, where, reach.x_um + reach.width_um / 2, t->worker, error));
	const bool ends = tb_rect_holds(reach, mouth.end.at) || tb_rect_holds(reach, mouth.junction.at);
	return ends ? follow(t, where.river, error) : TB_OK;
}

static enum tb_status trace(struct tracing *t, struct tb_error *error)
{
	/* The rivers that the finer levels make are too short to be worth reading. */
	struct tb_patch *const patch = t->patch;
	const int level = patch->region.level - 1;
	patch->rivers = tb_rect_grown(patch->reach, GULLY_CELLS * (t->world->macro.cell_um >> level));
	TB_TRY(read_channels(t, level, patch->rivers, &t->near, error));
	tb_channels_sort(&t->near);
	const struct tb_channel *const channels = t->near.items;
	for (size_t i = 0; i < t->near.count; i++)
		if (i == 0 || channels[i].river != channels[i - 1].river)
			TB_TRY(follow_if_ended(t, tb_patches_mouth(t->world, channels[i].river, -INFINITY), error));
	const struct tb_patches *const patches = t->world->patches;
	for (const struct tb_patch *other = patches->items; other < patches->items + patches->count; other++)
		for (size_t i = 0;
		     tb_rects_touch(other->rect, patch->reach, tb_world_width_um(t->world)) && i < other->mouth_count;
		     i++)
			TB_TRY(follow_if_ended(t, other->mouths[i], error));
	return TB_OK;
}

enum tb_status tb_patches_trace_rivers(struct tb_world *world, struct tb_thread_pool *pool, struct tb_error *error)
{
	struct tracing tracing = {world, .worker = pool->workers};
	enum tb_status status = TB_OK;
	for (size_t i = 0; world->patches && i < world->patches->count && status == TB_OK; i++) {
		tracing.patch = &world->patches->items[i];
		status = trace(&tracing, error);
	}
	tb_list_release(&tracing.near);
	tb_list_release(&tracing.along);
	return status;
}
