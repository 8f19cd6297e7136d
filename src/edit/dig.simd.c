/* dig.simd.c - brings a patch of ground within an earthwork's envelope, and makes its water and cover follow. */
#include "edit/dig.h"
#include "grid/field_vector.h"

/* The top of a cut and the toe of a fill are rounded over this much height for each metre from the verge, to a limit.
 */
#define ROUNDING 0.45f
#define MOST_ROUNDING_M 2.5f

/* A road's fill stands back from a river's edge at this slope, and is free of it from so far away. */
#define ABUTMENT_SLOPE 0.5f
#define ABUTMENT_M 3.0f

/* Where earthworks have moved a shore, the distance to it is guessed from this slope. */
#define SHORE_SLOPE 0.7f

/* Values of TB_GROUND_CLEARED. Trees stand back from the verge by the last. */
#define CLEARED_PAD 0.7f
#define CLEARED_CROWN 0.62f
#define CLEARED_CUT 0.56f
#define CLEARED_FILL 0.42f
#define CLEARED_VERGE 0.3f
#define TREELESS_M 4.5f

/* What the envelope says of a vector of samples. */
struct bounds {
	tb_vf floor_m, ceiling_m, surface_m, distance_m, edge_m;
	tb_vf share; /* of the change that is made: less than 1 near an earlier surface */
};

struct spot {
	const struct tb_dig_patch *patch;
	size_t x, y;
	tb_vi lanes; /* those of the patch; others belong to the rest of the window */
};

TB_INLINE tb_vf get(struct spot at, enum tb_ground_field field)
{
	return vf_at(at.patch->fields[field], at.x, at.y);
}

TB_INLINE void put_in(struct spot at, struct tb_field field, tb_vi where, tb_vf value)
{
	vf_put(field, at.x, at.y, vf_select(at.lanes & where, value, vf_at(field, at.x, at.y)));
}

TB_INLINE void put(struct spot at, enum tb_ground_field field, tb_vi where, tb_vf value)
{
	if (at.patch->fields[field].values)
		put_in(at, at.patch->fields[field], where, value);
}

/* A pad lies over all that was there. A road leaves earlier surfaces alone, and twists to meet them. */
TB_INLINE struct bounds bounds_at(struct spot at, const struct tb_envelope *envelope)
{
	const struct tb_dig_patch *const patch = at.patch;
	const tb_vf surface = vf_at(envelope->weighted_m, at.x, at.y) / vf_at(envelope->weight, at.x, at.y);
	const tb_vf distance = vf_at(envelope->distance_m, at.x, at.y);
	tb_vf base = vf_all((float)patch->work->stakes->height_m), share = vf_all(1);
	if (!patch->work->is_pad) {
		const tb_vf earlier = vf_at(patch->surfaces.distance_m, at.x, at.y);
		const tb_vf twist = vf_smoothstep(earlier, TB_JUNCTION_M, 0) * vf_ramp(distance, TB_JUNCTION_M, 0);
		base += twist * (vf_at(patch->surfaces.height_m, at.x, at.y) - base - surface);
		share = vf_ease(vf_min(2 * earlier / (earlier + distance + 1e-9f), share));
	}
	return (struct bounds){base + vf_at(envelope->floor_m, at.x, at.y),
	                       base + vf_at(envelope->ceiling_m, at.x, at.y),
	                       base + surface,
	                       distance,
	                       vf_at(envelope->edge_m, at.x, at.y),
	                       share};
}

/* As the greater of x and 0, but rounded within `radius` of 0. */
TB_INLINE tb_vf soft_positive(tb_vf x, tb_vf radius)
{
	const tb_vf near = vf_max(radius - vf_abs(x), vf_all(0));
	return vf_max(x, vf_all(0)) + near * near / (4 * radius + 1e-9f);
}

/* Between the legs of a hairpin the floor may pass the ceiling. A wall then runs from one verge to the other. */
TB_INLINE tb_vf shaped(const struct bounds *b, tb_vf height)
{
	const tb_vf room = b->ceiling_m - b->floor_m;
	const tb_vf radius =
		vf_min(vf_clamp(ROUNDING * b->distance_m, 0, MOST_ROUNDING_M), vf_max(room / 2, vf_all(0)));
	const tb_vf sloped =
		height - soft_positive(height - b->ceiling_m, radius) + soft_positive(b->floor_m - height, radius);
	const tb_vf walled = vf_min(vf_max(b->surface_m, b->ceiling_m), b->floor_m);
	const tb_vf dug = vf_select(b->distance_m > 0, vf_select(room < 0, walled, sloped), b->surface_m);
	return vf_select(b->share < 1, vf_lerp(height, dug, b->share), dug);
}

/*
 * A road never raises a river's bed: it fords the river, or leaves a gap to bridge. A stream that crosses a cut sinks
 * with it. A pad buries any water.
 */
TB_INLINE tb_vf dig_around_water(struct spot at, const struct bounds *b, tb_vf was)
{
	const struct tb_earthwork *const work = at.patch->work;
	const bool has_level = at.patch->fields[TB_GROUND_WATER_LEVEL].values;
	const tb_vf zero = vf_all(0), river = get(at, TB_GROUND_RIVER),
		    level = has_level ? get(at, TB_GROUND_WATER_LEVEL) : was;
	const tb_vi wet = (river > 0) & (was > 0);
	const tb_vi flowing =
		has_level ? wet & ((get(at, TB_GROUND_CURRENT_EAST) != 0) | (get(at, TB_GROUND_CURRENT_SOUTH) != 0))
			  : wet;
	const tb_vf dug = shaped(b, was), sunk = vf_where(flowing, vf_min(shaped(b, level) - level, zero));
	tb_vf height = dug;
	if (!work->is_pad && !work->causeway) {
		const tb_vf ashore = vf_max(-river, zero);
		const tb_vf most = ABUTMENT_SLOPE * ashore * ABUTMENT_M / vf_max(ABUTMENT_M - ashore, vf_all(1e-6f));
		height = vf_select(was > 0, vf_min(dug, was + most), dug);
	}
	const tb_vi spared = flowing & (work->is_pad ? (sunk < 0) & (b->distance_m > 0) : vi_all(-1));
	height = vf_select(spared, was + sunk, height);

	const tb_vi changed = height != was, paved = work->is_pad ? b->distance_m <= 0 : vi_all(0);
	const tb_vi dried = wet & ~spared & ((height >= level) | (flowing & paved));
	const tb_vf shallower =
		vf_select(wet & (height > was), vf_min(river, (level - height) * (1 / SHORE_SLOPE)), river);
	put(at, TB_GROUND_RIVER, changed, vf_select(dried | (paved & ~wet), vf_all(TB_FAR_AWAY_M), shallower));
	put(at, TB_GROUND_WATER_LEVEL, changed,
	    vf_select(wet & ~dried, vf_max(level + sunk, height), vf_max(height, zero)));
	put(at, TB_GROUND_CURRENT_EAST, dried & changed, zero);
	put(at, TB_GROUND_CURRENT_SOUTH, dried & changed, zero);
	return height;
}

TB_INLINE void move_shore(struct spot at, tb_vf was, tb_vf height)
{
	const tb_vi moved = (was > 0) != (height > 0);
	put(at, TB_GROUND_DISTANCE, moved, height * (1 / SHORE_SLOPE));
	put(at, TB_GROUND_SHORE, moved,
	    vf_select(height > 0, vf_all(TB_SHORE_CLASS_LAND), vf_all(TB_SHORE_CLASS_SHALLOWS)));
}

/* The share of a sample that lies on the road or pad. */
TB_INLINE tb_vf coverage(const struct tb_dig_patch *patch, tb_vf edge_m)
{
	const float half_m = patch->detail_m / 2;
	const tb_vf covered = vf_ramp(edge_m, half_m, -half_m);
	return patch->work->is_pad ? covered
	                           : covered - vf_ramp(edge_m + 2 * (float)patch->work->half_width_m, half_m, -half_m);
}

/* Traffic keeps a road bare, but for its crown if it has a single lane. */
TB_INLINE tb_vf wear(const struct tb_dig_patch *patch, tb_vf edge_m)
{
	const float half_m = (float)patch->work->half_width_m;
	if (patch->work->is_pad)
		return vf_all(CLEARED_PAD);
	const float crown = half_m > 1.2f && half_m < 2.3f ? 1 - CLEARED_CROWN : 0.12f;
	const float fine = TB_CLAMP(2 - 2 * patch->detail_m, 0, 1);
	return 1 - crown * fine * vf_smoothstep(edge_m + half_m, 0.7f, 0.15f);
}

TB_INLINE void clear_cover(struct spot at, const struct bounds *b, tb_vf raised_m)
{
	const tb_vf covered = coverage(at.patch, b->edge_m);
	const tb_vf verge = CLEARED_VERGE * vf_ramp(b->distance_m, TREELESS_M, 0.4f * TREELESS_M) *
	                    TB_MIN(2 * TREELESS_M / at.patch->detail_m, 1);
	const tb_vf slope =
		vf_max(CLEARED_CUT * vf_ramp(raised_m, 0, -1.2f), CLEARED_FILL * vf_ramp(raised_m, 0, 0.8f));
	const tb_vf cleared = vf_lerp(vf_max(verge, slope), wear(at.patch, b->edge_m), vf_min(2 * covered, vf_all(1)));
	const tb_vf kept = at.patch->work->is_pad ? vf_ramp(vf_abs(raised_m), 0.3f, 0.05f) : vf_all(1);
	put(at, TB_GROUND_ROAD, vi_all(-1), vf_max(kept * get(at, TB_GROUND_ROAD), covered));
	put(at, TB_GROUND_CLEARED, vi_all(-1), vf_max(kept * get(at, TB_GROUND_CLEARED), cleared));
}

/* What a pad has buried, or dug away, is no longer a surface for roads to meet. */
TB_INLINE void note_surface(struct spot at, const struct bounds *b, tb_vf raised_m)
{
	const struct tb_surfaces *const surfaces = &at.patch->surfaces;
	tb_vf earlier = vf_at(surfaces->distance_m, at.x, at.y);
	if (at.patch->work->is_pad)
		earlier += 2 * TB_JUNCTION_M * vf_abs(raised_m);
	put_in(at, surfaces->height_m, b->distance_m < earlier, b->surface_m);
	put_in(at, surfaces->distance_m, vi_all(-1), vf_min(earlier, b->distance_m));
}

void TB_KERNEL(tb_patch_dig)(const struct tb_dig_patch *patch, struct tb_scratch *scratch)
{
	const struct tb_envelope envelope = TB_KERNEL(tb_envelope_compute)(patch, scratch);
	for (size_t y = 0; y < patch->rows; y++) {
		for (size_t x = 0; x < patch->cols; x += TB_LANES) {
			const tb_vi touched = (vf_at(envelope.distance_m, x, y) < TB_NO_SURFACE_M) |
			                      (vf_at(envelope.edge_m, x, y) < patch->detail_m / 2);
			const struct spot at = {patch, x, y, touched & (vi_lanes() < (int32_t)(patch->cols - x))};
			if (!vi_any(at.lanes))
				continue;
			const struct bounds bounds = bounds_at(at, &envelope);
			const tb_vf was = get(at, TB_GROUND_HEIGHT), height = dig_around_water(at, &bounds, was);
			put(at, TB_GROUND_HEIGHT, height != was, height);
			move_shore(at, was, height);
			clear_cover(at, &bounds, height - was);
			note_surface(at, &bounds, height - was);
		}
	}
}
