/* footprint.c - the keys of edits, and how a change spreads from one edit to those that were solved on its ground. */
#include "edit/footprint.h"

#include "base/hash.h"
#include "landform/patch.h"

#include <stdlib.h>

static uint64_t key_of_work(const struct tb_earthwork *work, const struct tb_edit *edit)
{
	uint64_t key = tb_hash_word(tb_edit_hash(edit), work->causeway);
	for (const struct tb_stake *stake = work->stakes; stake < work->stakes + work->stake_count; stake++) {
		const double reals[] = {stake->at.x, stake->at.y, stake->height_m,
		                        stake->cut,  stake->fill, stake->daylight_m};
		for (size_t i = 0; i < TB_COUNT(reals); i++)
			key = tb_hash_real(key, reals[i]);
	}
	return key;
}

struct tb_edit_footprint *tb_edits_footprints(const struct tb_world *world)
{
	const struct tb_edit_list *const edits = &world->recipe.edits;
	const struct tb_earthworks *const works = world->earthworks;
	struct tb_edit_footprint *const footprints = calloc(edits->count + 1, sizeof *footprints), *next = footprints;
	if (!footprints)
		return NULL;
	const size_t patch_count = world->patches ? world->patches->count : 0;
	for (size_t i = 0; i < patch_count; i++) {
		const struct tb_patch *const patch = &world->patches->items[i];
		*next++ = (struct tb_edit_footprint){
			tb_hash_word(tb_edit_hash(&edits->items[patch->edit]), (int64_t)patch->key), patch->reach,
			patch->rivers};
	}
	/* An edit that a later one has buried has no patch, and no effect. */
	const struct tb_rect nowhere = tb_rect_at((struct tb_point){0, TB_MAX_COORDINATE_UM});
	for (size_t i = patch_count + (works ? works->count : 0); i < edits->count; i++)
		*next++ = (struct tb_edit_footprint){0, nowhere, nowhere};
	for (size_t i = 0; works && i < works->count; i++) {
		const struct tb_earthwork *const work = &works->items[i];
		*next++ = (struct tb_edit_footprint){key_of_work(work, &edits->items[work->edit]), work->footprint,
		                                     work->footprint};
	}
	return footprints;
}

/* Takes in the nearest copy of another rectangle, up to the whole width of the world. Returns whether it grew. */
static bool absorb(struct tb_rect *rect, struct tb_rect other, int64_t period_um)
{
	const struct tb_rect was = *rect;
	if (period_um)
		other.x_um +=
			period_um *
			tb_divide_nearest(was.x_um + was.width_um / 2 - other.x_um - other.width_um / 2, period_um);
	*rect = tb_rect_union(was, other);
	if (period_um && rect->width_um > period_um)
		*rect = (struct tb_rect){was.x_um, rect->y_um, TB_MAX(period_um, was.width_um), rect->height_um};
	return rect->width_um > was.width_um || rect->height_um > was.height_um;
}

/* A road that waited for a pad would, without it, be dug before the earthworks that are listed between them. */
static bool may_see(const struct tb_earthwork *seer, const struct tb_earthwork *seen, struct tb_rect where,
                    int64_t period_um)
{
	return (seer > seen || seer->edit > seen->edit) && tb_rects_touch(seer->surveyed, where, period_um);
}

/* For each earthwork, all that may change if it comes out differently. */
static void spread_changes(const struct tb_earthworks *works, struct tb_rect *changes)
{
	for (size_t i = 0; i < works->count; i++)
		changes[i] = works->items[i].bound;
	for (bool grew = true; grew;) {
		grew = false;
		for (size_t i = works->count; i-- > 0;)
			for (size_t j = 0; j < works->count; j++)
				if (may_see(&works->items[j], &works->items[i], works->items[i].bound,
				            works->period_um))
					grew |= absorb(&changes[i], changes[j], works->period_um);
	}
}

static void add_dependents(struct tb_edit_reach *reach, const struct tb_earthworks *works,
                           const struct tb_rect *changes)
{
	const struct tb_rect shaped = reach->all;
	for (size_t i = 0; i < works->count; i++) {
		const struct tb_earthwork *const later = &works->items[i];
		if (reach->work
		            ? later > reach->work && (tb_rects_touch(later->surveyed, reach->own, works->period_um) ||
		                                      later->awaited == reach->work->edit)
		            : tb_rects_touch(later->bound, shaped, works->period_um))
			absorb(&reach->all, changes[i], works->period_um);
	}
}

/* A patch is solved on the ground that those before it have left. */
static void add_patches(const struct tb_world *world, struct tb_edit_reach *reaches)
{
	const struct tb_patches *const patches = world->patches;
	const int64_t period_um = tb_world_width_um(world);
	for (size_t i = patches ? patches->count : 0; i-- > 0;) {
		const struct tb_patch *const patch = &patches->items[i];
		struct tb_edit_reach *const reach = &reaches[patch->edit];
		*reach = (struct tb_edit_reach){patch->reach, patch->rivers, .level_m = patch->level_m};
		for (const struct tb_patch *later = patch + 1; later < patches->items + patches->count; later++)
			if (tb_rects_touch(later->surveyed,
			                   later->region.level == patch->region.level ? patch->rect : patch->reach,
			                   period_um))
				absorb(&reach->all, reaches[later->edit].all, period_um);
	}
}

struct tb_edit_reach *tb_edits_reach(const struct tb_world *world)
{
	const struct tb_edit_list *const edits = &world->recipe.edits;
	const struct tb_earthworks none = {0}, *const works = world->earthworks ? world->earthworks : &none;
	struct tb_edit_reach *const reaches = calloc(edits->count + 1, sizeof *reaches);
	struct tb_rect *const changes = calloc(works->count + 1, sizeof *changes);
	if (!reaches || !changes) {
		free(reaches);
		free(changes);
		return NULL;
	}
	spread_changes(works, changes);
	for (size_t i = 0; i < works->count; i++)
		reaches[works->items[i].edit].work = &works->items[i];
	for (size_t i = 0; i < edits->count; i++) {
		struct tb_edit_reach *const reach = &reaches[i];
		reach->own = reach->all = reach->work ? reach->work->footprint : tb_shaping_reach(&edits->items[i]);
	}
	add_patches(world, reaches);
	for (size_t i = 0; i < edits->count; i++)
		add_dependents(&reaches[i], works, changes);
	free(changes);
	return reaches;
}
