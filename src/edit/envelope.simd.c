/*
 * envelope.simd.c - the heights between which an earthwork lets the ground lie.
 *
 * From the verge of each segment between two stakes, a cone of cut rises and a cone of fill falls. The lowest of the
 * first and the highest of the second have no step, however the line bends or doubles back.
 */
#include "edit/dig.h"
#include "grid/field_vector.h"

/* Weights of a segment's height in the surface. On its own bed it outweighs all else; off it, they fall with distance.
 */
#define BED_WEIGHT 1e13f
#define NEIGHBOUR_BED_WEIGHT 1e8f
#define NEAREST_M 0.01f
#define OVERLAP 1e-3f /* of two beds, or rounding could leave a sample on neither */

/* The slopes of a cut or fill wander by so much of their run, which they do for this far from the verge. */
#define WANDER 0.3f
#define WANDER_RUN_M 5.0f

/* Sectors of a circle overlap for the same reason. At their far corners they are this much longer than in the middle.
 */
#define SECTOR_OVERLAP_M 0.01f
#define SECTOR_SLACK 1.04

/* A pair of values, at the two stakes of a segment. */
struct pair {
	float from, more;
};

struct segment {
	float east, south, length_m;
	struct pair bisector; /* how far along the segment the bisector at each end lies, for each metre to the right */
	struct pair height_m, cut, fill, daylight_m, extent_m;
};

static struct pair pair_of(double from, double to)
{
	return (struct pair){(float)from, (float)(to - from)};
}

TB_INLINE tb_vf blend(struct pair pair, tb_vf t)
{
	return pair.from + pair.more * t;
}

/* The tangent of half the turn from one heading to the next. */
static double half_turn(struct tb_xy before, struct tb_xy after)
{
	return tb_xy_cross(before, after) / fmax(1 + tb_xy_dot(before, after), 1);
}

static struct segment segment_at(const struct tb_earthwork *work, size_t index)
{
	const struct tb_stake *const from = &work->stakes[index], *const to = from + 1;
	const struct tb_xy ahead = tb_xy_heading(from->at, to->at);
	const bool first = work->is_pad || index == 0, last = work->is_pad || index + 2 == work->stake_count;
	const double base_m = work->stakes->height_m;
	const double spread = work->is_round ? tb_xy_dot(ahead, to->at) / tb_xy_cross(to->at, ahead) : 0;
	return (struct segment){
		(float)ahead.x,
		(float)ahead.y,
		(float)tb_xy_distance(from->at, to->at),
		pair_of(first ? spread : half_turn(tb_xy_heading(from[-1].at, from->at), ahead),
	                last ? -spread : -half_turn(ahead, tb_xy_heading(to->at, to[1].at))),
		pair_of(from->height_m - base_m, to->height_m - base_m),
		pair_of(from->cut, to->cut),
		pair_of(from->fill, to->fill),
		pair_of(from->daylight_m, to->daylight_m),
		pair_of(tb_stake_extent_m(from), tb_stake_extent_m(to)),
	};
}

/* Where a vector of samples lies. */
struct place {
	size_t x, y;
	tb_vi lanes;
	tb_vf east_m; /* from the segment's first stake */
	float south_m;
};

TB_INLINE void keep_least(struct tb_field field, struct place at, tb_vi where, tb_vf value)
{
	const tb_vf held = vf_at(field, at.x, at.y);
	vf_put(field, at.x, at.y, vf_select(where, vf_min(held, value), held));
}

TB_INLINE void add_where(struct tb_field field, struct place at, tb_vi where, tb_vf value)
{
	vf_put(field, at.x, at.y, vf_at(field, at.x, at.y) + vf_where(where, value));
}

TB_INLINE void add_segment(const struct tb_dig_patch *patch, const struct tb_envelope *envelope,
                           const struct segment *s, struct place at)
{
	const tb_vf zero = vf_all(0), along = at.east_m * s->east + at.south_m * s->south,
		    right = at.south_m * s->east - at.east_m * s->south;
	if (patch->work->is_round)
		at.lanes &=
			vf_abs(along - s->length_m / 2) < s->length_m / 2 - right * s->bisector.from + SECTOR_OVERLAP_M;
	const tb_vf beyond = along - vf_clamp(along, 0, s->length_m);
	const tb_vf edge = vf_length(beyond, right) - (float)patch->work->half_width_m;
	keep_least(envelope->edge_m, at, at.lanes, edge);
	const tb_vf share = vf_clamp(along / s->length_m, 0, 1), out = vf_max(edge - (float)TB_VERGE_M, zero);
	const tb_vf daylight = blend(s->daylight_m, share), fade_m = blend(s->extent_m, share) - daylight;
	const tb_vf late = vf_max(out - daylight, zero), left_m = fade_m - late;
	const tb_vi near = at.lanes & (left_m > 0);
	if (!vi_any(near))
		return;
	const tb_vf distance = out + late * late / vf_max(left_m, vf_all(1e-6f));

	/* Lines of equal height fan out between the bisectors, so a bend is level across and has no step. */
	const float verge_m = (float)(patch->work->half_width_m + TB_VERGE_M);
	const tb_vf aside = vf_clamp(right, -verge_m, verge_m);
	const tb_vf t =
		(along - aside * s->bisector.from) / vf_max(s->length_m + aside * s->bisector.more, vf_all(1e-3f));
	const tb_vf height = blend(s->height_m, vf_clamp(t, 0, 1));
	const tb_vf inside = vf_max((float)TB_VERGE_M - edge, zero), off = distance + NEAREST_M;
	const tb_vf weight = inside * inside *
	                             vf_select((t > -OVERLAP) & (t < 1 + OVERLAP), vf_all(BED_WEIGHT),
	                                       vf_all(NEIGHBOUR_BED_WEIGHT)) +
	                     s->length_m / (off * off);
	const tb_vf run = distance + WANDER * vf_at(patch->roughness, at.x, at.y) * vf_min(out, vf_all(WANDER_RUN_M));
	add_where(envelope->weight, at, near, weight);
	add_where(envelope->weighted_m, at, near, weight * height);
	keep_least(envelope->distance_m, at, near, distance);
	keep_least(envelope->ceiling_m, at, near, height + blend(s->cut, share) * run);
	keep_least(envelope->floor_m, at, near, blend(s->fill, share) * run - height); /* negated until the end */
}

/* The number of values below a limit. */
static size_t count_below(const double *rising, size_t count, double limit)
{
	size_t low = 0;
	while (low < count) {
		const size_t middle = (low + count) / 2;
		if (rising[middle] < limit)
			low = middle + 1;
		else
			count = middle;
	}
	return low;
}

/* Holds every sample that a segment may change. On a circle, that is only its own sector. */
static struct tb_area area_of(const struct tb_dig_patch *patch, const struct tb_stake *from)
{
	const struct tb_stake *const to = from + 1;
	const double radius_m = patch->work->half_width_m + TB_VERGE_M +
	                        TB_MAX(TB_MAX(tb_stake_extent_m(from), tb_stake_extent_m(to)), patch->detail_m / 2);
	struct tb_area area = {from->at, from->at};
	if (!patch->work->is_round)
		return tb_area_with(tb_area_with(area, from->at, radius_m), to->at, radius_m);
	const double corner_m = tb_xy_distance((struct tb_xy){0, 0}, from->at);
	const double shares[] = {-TB_MIN(patch->detail_m / corner_m, 1), SECTOR_SLACK * radius_m / corner_m};
	for (size_t i = 0; i < 4; i++)
		area = tb_area_with(area, tb_xy_moved(from[i / 2].at, from[i / 2].at, shares[i % 2]),
		                    2 * SECTOR_OVERLAP_M);
	return area;
}

/* `east_m` has room for a row. */
static void draw_segment(const struct tb_dig_patch *patch, const struct tb_envelope *envelope, size_t index,
                         float *east_m)
{
	const struct tb_stake *const from = &patch->work->stakes[index];
	const struct tb_area area = area_of(patch, from);
	if (area.least.x > patch->x_m[patch->cols - 1] || area.most.x < *patch->x_m ||
	    area.least.y > patch->y_m[patch->rows - 1] || area.most.y < *patch->y_m)
		return;
	const size_t west = count_below(patch->x_m, patch->cols, area.least.x),
		     east = count_below(patch->x_m, patch->cols, area.most.x);
	const size_t south = count_below(patch->y_m, patch->rows, area.most.y);
	const struct segment segment = segment_at(patch->work, index);
	for (size_t x = west; x < east; x++)
		east_m[x] = (float)(patch->x_m[x] - from->at.x);
	for (size_t y = count_below(patch->y_m, patch->rows, area.least.y); y < south; y++)
		for (size_t x = west; x < east; x += TB_LANES)
			add_segment(patch, envelope, &segment,
			            (struct place){x, y, vi_lanes() < (int32_t)(east - x), vf_load(east_m + x),
			                           (float)(patch->y_m[y] - from->at.y)});
}

/* By the even-odd rule. `crossings` has room for a row and one more. */
static void level_inside(const struct tb_dig_patch *patch, const struct tb_envelope *envelope, size_t y,
                         bool *crossings)
{
	const struct tb_stake *const stakes = patch->work->stakes;
	const double y_m = patch->y_m[y];
	memset(crossings, 0, patch->cols + 1);
	for (const struct tb_stake *to = stakes + 1; to < stakes + patch->work->stake_count; to++) {
		const struct tb_xy a = to[-1].at, b = to->at;
		if ((a.y > y_m) != (b.y > y_m))
			crossings[count_below(patch->x_m, patch->cols,
			                      a.x + (b.x - a.x) * (y_m - a.y) / (b.y - a.y))] ^= true;
	}
	bool inside = false;
	for (size_t x = 0; x < patch->cols; x++) {
		inside ^= crossings[x];
		if (!inside)
			continue;
		float *const edge_m = &tb_field_row(envelope->edge_m, y)[x];
		*edge_m = -*edge_m - 2 * (float)patch->work->half_width_m;
		tb_field_row(envelope->distance_m, y)[x] = 0;
	}
}

static struct tb_field field_of(const struct tb_dig_patch *patch, float value, struct tb_scratch *scratch)
{
	const struct tb_field field = tb_field_alloc(scratch, patch->cols, patch->rows);
	field_set(field, value);
	return field;
}

struct tb_envelope TB_KERNEL(tb_envelope_compute)(const struct tb_dig_patch *patch, struct tb_scratch *scratch)
{
	struct tb_envelope envelope;
	envelope.floor_m = field_of(patch, TB_NO_SURFACE_M, scratch);
	envelope.ceiling_m = field_of(patch, TB_NO_SURFACE_M, scratch);
	envelope.weight = field_of(patch, 1e-20f, scratch);
	envelope.weighted_m = field_of(patch, 0, scratch);
	envelope.distance_m = field_of(patch, TB_NO_SURFACE_M, scratch);
	envelope.edge_m = field_of(patch, TB_NO_SURFACE_M, scratch);
	float *const east_m = TB_SCRATCH_ARRAY(scratch, float, patch->cols);
	for (size_t i = 0; i + 1 < patch->work->stake_count; i++)
		draw_segment(patch, &envelope, i, east_m);
	field_scale(envelope.floor_m, -1);
	bool *const crossings = TB_SCRATCH_ARRAY(scratch, bool, patch->cols + 1);
	for (size_t y = 0; patch->work->is_pad && y < patch->rows; y++)
		level_inside(patch, &envelope, y, crossings);
	return envelope;
}
