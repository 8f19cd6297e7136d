/* earthworks.c - solves one pad or road, and finds those near a rectangle. */
#include "edit/earthworks.h"

#include "edit/solve.h"

#include <stdlib.h>

#define BAND_SHIFT 28 /* about 268 m */
#define WORD_BITS 64
#define ID_BITS 48

double tb_earthwork_length_m(const struct tb_earthwork *work)
{
	double length_m = 0;
	for (size_t i = 1; i < work->stake_count; i++)
		length_m += tb_xy_distance(work->stakes[i - 1].at, work->stakes[i].at);
	return length_m;
}

/* Band `first + i`, for i below `count`, taken modulo their number. */
struct bands {
	size_t first, count;
};

static struct bands bands_of(struct tb_rect rect)
{
	const int64_t north = rect.y_um >> BAND_SHIFT, south = (rect.y_um + rect.height_um) >> BAND_SHIFT;
	return (struct bands){(size_t)north, (size_t)TB_MIN(south - north + 1, TB_EARTHWORK_BANDS)};
}

size_t tb_earthworks_next(const struct tb_earthworks *works, size_t first, struct tb_rect rect)
{
	const struct bands bands = bands_of(rect);
	for (size_t word = first / WORD_BITS; word * WORD_BITS < works->count; word++) {
		uint64_t near = 0;
		for (size_t i = 0; i < bands.count; i++)
			near |= works->in_band[(bands.first + i) % TB_EARTHWORK_BANDS][word];
		for (; near; near &= near - 1) {
			const size_t item = word * WORD_BITS + (size_t)__builtin_ctzll(near);
			if (item >= first && item < works->count &&
			    tb_rects_touch(works->items[item].footprint, rect, works->period_um))
				return item;
		}
	}
	return works->count;
}

/* Makes an item that has been solved part of the ground. */
static void enter(struct tb_earthworks *works, size_t item)
{
	const struct bands bands = bands_of(works->items[item].footprint);
	for (size_t i = 0; i < bands.count; i++)
		works->in_band[(bands.first + i) % TB_EARTHWORK_BANDS][item / WORD_BITS] |= UINT64_C(1)
		                                                                            << item % WORD_BITS;
}

void tb_earthworks_reindex(struct tb_earthworks *works)
{
	memset(*works->in_band, 0,
	       TB_EARTHWORK_BANDS * tb_groups(works->capacity, WORD_BITS) * sizeof **works->in_band);
	for (size_t i = 0; i < works->capacity; i++)
		if (works->items[i].stakes)
			enter(works, i);
}

struct tb_earthworks *tb_earthworks_create(size_t capacity, int64_t period_um)
{
	const size_t words = tb_groups(capacity, WORD_BITS);
	struct tb_earthworks *const works = calloc(1, sizeof *works);
	if (!works)
		return NULL;
	works->period_um = period_um;
	works->items = calloc(capacity, sizeof *works->items);
	works->in_band[0] = calloc(TB_EARTHWORK_BANDS * words, sizeof **works->in_band);
	if (!works->items || !works->in_band[0]) {
		tb_earthworks_destroy(works);
		return NULL;
	}
	works->capacity = capacity;
	for (size_t i = 1; i < TB_EARTHWORK_BANDS; i++)
		works->in_band[i] = works->in_band[i - 1] + words;
	return works;
}

void tb_earthworks_destroy(struct tb_earthworks *works)
{
	if (!works)
		return;
	for (size_t i = 0; i < works->capacity; i++)
		free(works->items[i].stakes);
	free(works->items);
	free(works->in_band[0]);
	free(works);
}

static struct tb_rect footprint_of(const struct tb_earthwork *work)
{
	struct tb_rect footprint;
	for (size_t i = 0; i < work->stake_count; i++) {
		/* Between two stakes, the slopes may reach as far as those of either. */
		const double extent_m =
			fmax(tb_stake_extent_m(&work->stakes[i - (i > 0)]), tb_stake_extent_m(&work->stakes[i]));
		const struct tb_point from = tb_stake_point(work, i - (i > 0)), to = tb_stake_point(work, i);
		const struct tb_rect around =
			tb_rect_grown(tb_rect_union(tb_rect_at(from), tb_rect_at(to)),
		                      tb_micrometres(ceil(work->half_width_m + TB_VERGE_M + extent_m)));
		footprint = i ? tb_rect_union(footprint, around) : around;
	}
	return footprint;
}

enum tb_status tb_earthwork_solve(const struct tb_world *world, size_t item, struct tb_worker *worker,
                                  struct tb_error *error)
{
	struct tb_earthworks *const works = world->earthworks;
	struct tb_earthwork *const work = &works->items[item];
	const struct tb_edit *const edit = &world->recipe.edits.items[work->edit];
	free(work->stakes);
	*work = (struct tb_earthwork){work->edit, 1 + (tb_edit_hash(edit) >> (64 - ID_BITS)), edit->kind == TB_EDIT_PAD,
	                              .origin = edit->points[0], .awaited = work->awaited};
	work->bound = work->is_pad ? tb_pad_bound(edit) : tb_road_bound(edit);
	works->count = item;
	struct tb_survey survey;
	enum tb_status status = tb_survey_open(&survey, world, edit, work->bound,
	                                       work->is_pad ? tb_pad_cell_m(edit) : TB_SURVEY_CELL_M, worker, error);
	if (status == TB_OK)
		status = (work->is_pad ? tb_pad_solve : tb_road_solve)(work, edit, &survey, error);
	if (status == TB_OK)
		tb_slopes_set(work, &survey);
	work->surveyed = tb_survey_area(&survey);
	TB_TRY(tb_survey_close(&survey, status, error));
	work->footprint = footprint_of(work);
	if (works->period_um && work->footprint.width_um >= works->period_um)
		return TB_REFUSE(error, "it goes all the way around the world");
	enter(works, item);
	return TB_OK;
}
