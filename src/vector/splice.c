/*
 * splice.c - replaces the coarse channels near a patch by those of its level.
 *
 * Dividing a reach moves no node. So the fine channels are followed downstream until they arrive at a coarse one that
 * has stayed, and the lines have no gap.
 */
#include "vector/splice.h"

#include "coast/coast.h"
#include "landform/closer_look.h"

#include <stdlib.h>

/* What is chosen for a place depends on the channels within so many coarse cells of it. */
#define SPLICE_CELLS 24

struct splice {
	const struct tb_world *world;
	int coarse_level;
	struct tb_list kept, replaced, fine; /* of channels */
	struct tb_list chosen;               /* a bool for each fine one */
};

static int compare_starts(const void *first, const void *second)
{
	const struct tb_point a = ((const struct tb_channel *)first)->from.at,
			      b = ((const struct tb_channel *)second)->from.at;
	return a.y_um != b.y_um ? TB_ORDER(a.y_um, b.y_um) : TB_ORDER(a.x_um, b.x_um);
}

static int compare_channels(const void *first, const void *second)
{
	const struct tb_channel *const a = first, *const b = second;
	return a->river != b->river ? TB_ORDER(a->river, b->river) : compare_starts(a, b);
}

/* The channel of a river that starts at a node, in a sorted list; or NULL. */
static const struct tb_channel *find(const struct tb_list *list, uint64_t river, struct tb_point node)
{
	const struct tb_channel key = {.from.at = node, .river = river};
	return list->count ? bsearch(&key, list->items, list->count, sizeof key, compare_channels) : NULL;
}

/* Moves the channels that may pass through a patch to `replaced`. Gives the room that they take. */
static struct tb_rect take_out(struct splice *s, struct tb_rect patch)
{
	struct tb_channel *const channels = s->kept.items;
	struct tb_rect room = patch;
	size_t count = 0;
	s->replaced.count = 0;
	for (size_t i = 0; i < s->kept.count; i++) {
		if (tb_rects_touch(tb_channel_room(&channels[i]), patch, 0)) {
			room = tb_rect_union(room, tb_channel_room(&channels[i]));
			TB_LIST_ADD(&s->replaced, &channels[i]);
		} else {
			channels[count++] = channels[i];
		}
	}
	s->kept.count = count;
	return room;
}

static void choose(const struct splice *s, struct tb_rect patch, bool *chosen)
{
	const struct tb_channel *const fine = s->fine.items;
	memset(chosen, 0, s->fine.count * sizeof *chosen);
	for (const struct tb_channel *first = fine; first < fine + s->fine.count; first++) {
		if (!tb_rect_holds(patch, first->from.at) && !find(&s->replaced, first->river, first->from.at))
			continue;
		for (const struct tb_channel *next = first;
		     next && !chosen[next - fine] && !find(&s->kept, next->river, next->from.at);
		     next = find(&s->fine, next->river, next->to.at))
			chosen[next - fine] = true;
	}
}

static struct tb_rect common(struct tb_rect a, struct tb_rect b)
{
	const int64_t x_um = TB_MAX(a.x_um, b.x_um), y_um = TB_MAX(a.y_um, b.y_um);
	return (struct tb_rect){x_um, y_um, TB_MAX(TB_MIN(a.x_um + a.width_um, b.x_um + b.width_um) - x_um, 0),
	                        TB_MAX(TB_MIN(a.y_um + a.height_um, b.y_um + b.height_um) - y_um, 0)};
}

static enum tb_status splice_patch(struct splice *s, struct tb_rect patch, int level, struct tb_rect near,
                                   struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_rect room = common(take_out(s, patch), near);
	s->fine.count = s->chosen.count = 0;
	for (int finer = s->coarse_level + 1; finer <= level; finer++)
		TB_TRY(tb_channels_gather(s->world, finer, TB_LAND_WIDE, room, &s->fine, worker, error));
	TB_TRY(tb_channels_add_narrow(s->world, level, room, &s->fine, worker, error));
	struct tb_list *const sorted[] = {&s->kept, &s->replaced, &s->fine};
	for (size_t i = 0; i < TB_COUNT(sorted); i++)
		tb_list_sort(sorted[i], sizeof(struct tb_channel), compare_channels);
	bool *const chosen = tb_list_reserve(&s->chosen, s->fine.count + 1, sizeof *chosen);
	if (!chosen || s->replaced.failed)
		return TB_FAIL_MEMORY(error);
	choose(s, patch, chosen);
	for (size_t i = 0; i < s->fine.count; i++)
		if (chosen[i])
			TB_LIST_ADD(&s->kept, (const struct tb_channel *)s->fine.items + i);
	return tb_list_check(&s->kept, error);
}

static enum tb_status splice_all(struct splice *s, double detail_m, struct tb_rect rect, struct tb_worker *worker,
                                 struct tb_error *error)
{
	const struct tb_patches *const patches = s->world->patches;
	const int64_t period_um = tb_world_width_um(s->world);
	const struct tb_rect near = tb_rect_grown(rect, SPLICE_CELLS * (s->world->macro.cell_um >> s->coarse_level));
	TB_TRY(tb_channels_add_narrow(s->world, s->coarse_level, patches ? near : rect, &s->kept, worker, error));
	for (size_t i = 0; patches && i < patches->count; i++) {
		const struct tb_patch *const patch = &patches->items[i];
		struct tb_rect copy = patch->rect;
		copy.x_um = near.x_um - copy.width_um + tb_wrap(copy.x_um + copy.width_um - near.x_um, period_um);
		for (; tb_patch_needs_closer_look(s->world, patch, detail_m) && tb_rects_touch(copy, near, 0);
		     copy.x_um += period_um)
			TB_TRY(splice_patch(s, copy, patch->region.level, near, worker, error));
	}
	return TB_OK;
}

enum tb_status tb_channels_add_spliced(const struct tb_feature_query *query, struct tb_rect rect,
                                       struct tb_list *channels, struct tb_worker *worker, struct tb_error *error)
{
	struct splice splice = {query->world, .coarse_level = tb_shore_level(query->world, query->detail_m)};
	const enum tb_status status = splice_all(&splice, query->detail_m, rect, worker, error);
	if (splice.kept.count > 0)
		tb_list_add(channels, splice.kept.items, splice.kept.count, sizeof(struct tb_channel));
	struct tb_list *const lists[] = {&splice.kept, &splice.replaced, &splice.fine, &splice.chosen};
	for (size_t i = 0; i < TB_COUNT(lists); i++)
		tb_list_release(lists[i]);
	return status == TB_OK ? tb_list_check(channels, error) : status;
}
