/*
 * surface.simd.c - beds, banks and bars.
 *
 * Each sample belongs to the nearest channel, and takes the water's height at the nearest point of its centre line. So
 * a river is level across.
 */
#include "water/surface.h"

#include "erosion/drainage.h"
#include "water/lakes.h"
#include "water/stroke.h"

/* A river is drawn wide enough to have no gaps. */
#define LEAST_HALF_WIDTH_SAMPLES 0.75f
/* A dry channel shows if it is truly this wide. */
#define LEAST_WASH_SAMPLES 0.5f

/* The ground is fitted to a channel for this fraction of its half-width and so many samples, but at least this far. */
#define BANK_WIDTHS 1.1f
#define BANK_SAMPLES 1.2f
#define LEAST_BANK_M 3.5f

/* Depth grows with the root of the width. A wash is much shallower. */
#define LEAST_DEPTH_M 0.15f
#define DEPTH_PER_ROOT 0.36f
#define WASH_DEPTH 0.35f
#define BED_GRAIN_M 0.06f
/* A bed has its full shape from a half-width of so many samples. Its mean depth is this fraction of the greatest. */
#define SHAPED_SAMPLES 1.5f
#define MEAN_DEPTH 0.67f
/* The slopes of a straight bank, and of the point bar inside a bend. The outer bank is undercut by as much. */
#define BANK_SLOPE 0.6f
#define BAR_SLOPE 0.05f
#define FREEBOARD_M 0.04f
#define MOST_BITTEN_M 3 /* small slips fray the banks, by the grain times the half-width or this */
/* In the sharpest bends a bar stands clear of the inner bank, with its crest this fraction of the way to it. */
#define SHOAL_AT 0.55f
#define SHOAL_HALF_WIDTH 0.3f
#define LEAST_SHOALED_M 3
/* Below a half-width of so many samples it joins the bank, as the water behind it would break into specks. */
#define BACKWATER_SAMPLES 8
/* The distance from a lake's shore is guessed from the depth, as if the ground had this slope. */
#define LAKE_SHORE_SLOPE 0.08f
#define STRAND_M 0.45f /* waves leave shingle up to this height */

/* Manning's formula, for the speed in metres a second, and the speed that it never reaches. */
#define MANNING 16.0f
#define FASTEST 4.0f

/* The channel that each sample belongs to. */
struct channels {
	struct tb_field score, tag; /* whose lowest bit tells whether it is wet */
	struct tb_field inside, half_width, level;
	struct tb_field river;       /* bits: a hash of its number */
	struct tb_field lip;         /* the level of an oxbow beside the sample*/
	struct tb_field inner;       /* 1 on the inner side of a sharp bend, and -1 on the outer */
	struct tb_field east, south; /* the current, if wanted */
	float detail_m, least_m2, margin_m;
	float speed, fall_m; /* of the reach in hand; it falls that far in its width */
	bool drawn, has_water;
};

static uint32_t river_tag(const struct tb_reach *reach)
{
	return (uint32_t)tb_mix64(reach->river);
}

TB_INLINE tb_vf level_at(const struct tb_reach *reach, struct touch at)
{
	return vf_max(along(reach->from.bed_m, reach->to.bed_m, at), vf_all(TB_MAX(reach->pool_m, TB_LOWEST_RIVER_M)));
}

TB_INLINE tb_vf inside_at(const struct channels *c, const struct tb_reach *reach, struct touch at)
{
	const float least_m = reach->flags & TB_REACH_WET ? LEAST_HALF_WIDTH_SAMPLES * c->detail_m : 0;
	return vf_max(along(reach->from.half_width_m, reach->to.half_width_m, at), vf_all(least_m)) - at.distance_m;
}

TB_INLINE void touch_channel(const void *context, const struct tb_reach *reach, struct touch at)
{
	const struct channels *const c = context;
	const bool wet = reach->flags & TB_REACH_WET;
	const tb_vf inside = inside_at(c, reach, at);
	/* Within both, the larger river wins, up to its very bank. Water always beats a dry channel, and a river an
	 * oxbow. */
	const float weight = !wet ? 1e-6f : reach->flags & TB_REACH_OXBOW ? 1e-2f : reach->area_m2;
	const tb_vi won =
		wins(c->score, c->tag, at, vf_select(inside > 0, inside * weight, inside), (reach->hash & ~1u) | wet);
	if (!vi_any(won))
		return;
	const tb_vf bend = along_curve(reach, reach->from.bend, reach->to.bend, at);
	put_where(won, c->inside, at, inside);
	put_where(won, c->river, at, (tb_vf)vu_all(river_tag(reach)));
	put_where(won, c->half_width, at, along(reach->from.half_width_m, reach->to.half_width_m, at));
	put_where(won, c->level, at, level_at(reach, at));
	put_where(won, c->inner, at, vf_select(at.left > 0, bend, -bend));
	if (c->east.values) {
		put_where(won, c->east, at, c->speed * along(reach->from.heading.east, reach->to.heading.east, at));
		put_where(won, c->south, at, c->speed * along(reach->from.heading.south, reach->to.heading.south, at));
	}
}

static float depth_m_of(float half_width_m)
{
	return LEAST_DEPTH_M + DEPTH_PER_ROOT * __builtin_sqrtf(half_width_m);
}

static float speed_of(const struct tb_reach *reach, float cell_m)
{
	const float depth_m = depth_m_of(reach->from.half_width_m);
	const float speed = MANNING * __builtin_sqrtf(depth_m * (tb_reach_slope(reach, cell_m) + 1e-4f));
	return reach->flags & TB_REACH_OXBOW ? 0 : FASTEST * speed / (FASTEST + speed);
}

static void draw_channels(void *context, const struct tb_view *view, struct tb_reaches reaches)
{
	struct channels *const c = context;
	for (const struct tb_reach *reach = reaches.list; reach < reaches.list + reaches.count; reach++) {
		const float true_m = tb_reach_half_width_m(reach),
			    half_m = TB_MAX(true_m, LEAST_HALF_WIDTH_SAMPLES * c->detail_m);
		const bool shows = reach->flags & TB_REACH_WET ? reach->area_m2 >= c->least_m2
		                                               : true_m > LEAST_WASH_SAMPLES * c->detail_m;
		const float radius_m = (1 + BANK_WIDTHS) * half_m + c->margin_m;
		if (!shows || reach->flags & TB_REACH_BASIN || !may_touch(view, reach, radius_m))
			continue;
		if (!c->drawn) {
			field_set(c->score, TB_FAR_AWAY_M);
			field_set(c->lip, TB_FAR_AWAY_M);
		}
		c->drawn = true;
		c->has_water |= reach->flags & TB_REACH_WET;
		c->speed = speed_of(reach, view->cell_m);
		stroke(view, reach, radius_m, touch_channel, c);
	}
}

/*
 * A stream that runs within a larger and higher river keeps its own level there, or it would have to climb. So it does
 * within a stretch of its own river that is too high to be the one next to it.
 */
TB_INLINE void touch_overlap(const void *context, const struct tb_reach *reach, struct touch at)
{
	const struct channels *const c = context;
	const tb_vf level = level_at(reach, at), over_m = vf_at(c->level, at.x, at.y) - level;
	const tb_vi is_other = ((tb_vu)vf_at(c->river, at.x, at.y) != river_tag(reach)) |
	                       ((at.t > 0) & (at.t < 1) & (over_m > c->fall_m));
	put_where(at.near & is_other & (over_m > 0) & (inside_at(c, reach, at) > 0), c->level, at, level);
}

/* An oxbow keeps its bank where that is nearer to a lower river. */
TB_INLINE void touch_oxbow_bank(const void *context, const struct tb_reach *reach, struct touch at)
{
	const struct channels *const c = context;
	put_where(at.near, c->lip, at, vf_max(vf_at(c->lip, at.x, at.y), level_at(reach, at) + FREEBOARD_M));
}

static void draw_overlaps(void *context, const struct tb_view *view, struct tb_reaches reaches)
{
	struct channels *const c = context;
	for (const struct tb_reach *reach = reaches.list; reach < reaches.list + reaches.count; reach++) {
		const float half_m = TB_MAX(tb_reach_half_width_m(reach), LEAST_HALF_WIDTH_SAMPLES * c->detail_m);
		if ((reach->flags & (TB_REACH_WET | TB_REACH_BASIN)) != TB_REACH_WET || reach->area_m2 < c->least_m2 ||
		    !may_touch(view, reach, half_m + c->margin_m))
			continue;
		c->fall_m = 2 * half_m * tb_reach_slope(reach, view->cell_m);
		if (reach->flags & TB_REACH_OXBOW)
			stroke(view, reach, half_m + BANK_SAMPLES * c->detail_m, touch_oxbow_bank, c);
		else
			stroke(view, reach, half_m, touch_overlap, c);
	}
}

static enum tb_status draw_all(const struct tb_sheet *sheet, tb_sheet_fn *draw, struct channels *c,
                               struct tb_worker *worker, struct tb_error *error)
{
	for (int level = 0; level <= sheet->level; level++)
		TB_TRY(tb_sheet_draw(sheet, level, TB_LAND_WIDE, draw, c, worker, error));
	return tb_sheet_draw(sheet, sheet->level, TB_LAND_NARROW, draw, c, worker, error);
}

/* A vector of samples, as the water leaves them. */
struct wash {
	tb_vf height, level, inside, shingle, flowing;
};

TB_INLINE struct wash fit_channel(const struct channels *c, tb_vf height, tb_vf grain, tb_vf lake_m, tb_vf sand,
                                  size_t x, size_t y)
{
	const tb_vf zero = vf_all(0), true_m = vf_at(c->half_width, x, y), level = vf_at(c->level, x, y);
	const tb_vi near = vf_at(c->score, x, y) > TB_FAR_AWAY_M, wet = ((tb_vu)vf_at(c->tag, x, y) & 1u) != 0;
	const tb_vf half_m = vf_max(true_m, vf_where(wet, vf_all(LEAST_HALF_WIDTH_SAMPLES * c->detail_m)));
	const tb_vf inner = vf_clamp(vf_at(c->inner, x, y), -1, 1.3f),
		    depth_m = (LEAST_DEPTH_M + DEPTH_PER_ROOT * vf_sqrt(true_m)) *
	                      vf_select(wet, vf_all(1), vf_all(WASH_DEPTH));
	const tb_vf bitten_m = vf_min(true_m, vf_all(MOST_BITTEN_M)) * vf_max(grain + 0.1f, zero);
	const tb_vf inside = vf_at(c->inside, x, y), across = 1 - inside / half_m, out = vf_max(-inside, zero);

	/* The bed is a parabola that leans to the outer bank, with a bar on the inner side. */
	const tb_vf past_crest = (across - SHOAL_AT) * (1 / SHOAL_HALF_WIDTH);
	const tb_vf off_crest = vf_where((past_crest < 0) | (half_m > BACKWATER_SAMPLES * c->detail_m), past_crest);
	const tb_vf shoal = vf_max(1 - off_crest * off_crest, zero) * vf_ramp(inner, 0.35f, 1) *
	                    vf_ramp(half_m, LEAST_SHOALED_M + c->detail_m, 2 * LEAST_SHOALED_M + 2 * c->detail_m);
	const tb_vf shaped = (1 - across * across) * (1 - 0.6f * inner * across) * (1 + BED_GRAIN_M * grain / depth_m) -
	                     0.75f * shoal;
	/* Samples too far apart to show that shape would make a string of pits of it, so they get its mean depth. */
	const tb_vf section = vf_lerp(
		shaped, vf_all(MEAN_DEPTH),
		vf_where(wet, vf_ramp(true_m, SHAPED_SAMPLES * c->detail_m, LEAST_HALF_WIDTH_SAMPLES * c->detail_m)));
	const tb_vf bed = level - depth_m * vf_max(section, 0.35f * section);

	const tb_vf bar = vf_ramp(inner, -0.1f, 0.7f), beyond = out / (BANK_WIDTHS * half_m + c->margin_m);
	const tb_vf slope = vf_lerp(BANK_SLOPE * (1 - vf_min(inner, zero)) * (1 + grain * vf_ramp(out, 3, 0)),
	                            vf_all(BAR_SLOPE), bar);
	/* The true banks of a stream that is drawn too wide lie under its water, so the ground beside is left alone. */
	const tb_vf widened = vf_ramp(true_m, c->detail_m, 0.3f * c->detail_m);
	const tb_vf cut = vf_min(height,
	                         level + FREEBOARD_M + vf_max(out - bitten_m, 0.1f * out) * (slope + 20 * widened)),
		    lip = level + FREEBOARD_M + 0.02f * out;
	/* A river builds no banks under a lake or the sea. */
	const tb_vi drowned = (level <= lake_m) | ((height <= 0) & (level <= TB_LOWEST_RIVER_M));
	const tb_vf bank = vf_lerp(vf_select(drowned, cut, vf_max(cut, lip)), height, vf_smoothstep(beyond, 0.3f, 1));
	const tb_vf fitted = vf_select(inside > 0, vf_select(drowned, vf_min(bed, height), bed),
	                               vf_select(drowned, bank, vf_max(bank, vf_at(c->lip, x, y))));

	const tb_vf unburied = vf_ramp(sand, 0.12f, 0); /* dunes cross a dry wash */
	const tb_vf afloat = vf_select(inside > 0, vf_min(inside, section * half_m), inside);
	const tb_vf shingle =
		vf_ramp(beyond + grain / (4 + half_m) - 0.45f * bar + 0.1f - 0.6f / (6 + half_m), 0.1f, 0);
	return (struct wash){vf_select(near, vf_select(wet, fitted, vf_lerp(height, fitted, unburied)), height), level,
	                     vf_select(near & wet, afloat, vf_all(TB_FAR_AWAY_M)), vf_where(near, shingle * unburied),
	                     vf_where(near & wet & (afloat > 0) & ~drowned, 1 - 0.8f * across * across)};
}

TB_INLINE struct wash fit_lake(const struct tb_lakes *lakes, struct wash wash, size_t x, size_t y)
{
	const tb_vf level = vf_at(lakes->level, x, y);
	/* An outlet cuts through the sill. */
	wash.height = vf_select(wash.inside > 0, wash.height, vf_max(wash.height, vf_at(lakes->sill, x, y)));
	const tb_vf depth_m = level - wash.height;
	wash.level = vf_select((wash.inside > 0) & (wash.level > level), wash.level, level);
	wash.inside =
		vf_select(level > TB_FAR_AWAY_M, vf_max(wash.inside, depth_m * (1 / LAKE_SHORE_SLOPE)), wash.inside);
	wash.shingle = vf_max(wash.shingle, vf_ramp(depth_m, -STRAND_M, -0.3f * STRAND_M));
	wash.shingle = vf_select(vf_at(lakes->pan, x, y) + STRAND_M >= wash.height, vf_all(-1), wash.shingle);
	return wash;
}

enum tb_status TB_KERNEL(tb_surface_draw)(const struct tb_world *world, const struct tb_query *query, int level,
                                          struct tb_field grain, struct tb_ground *ground, struct tb_worker *worker,
                                          struct tb_error *error)
{
	const struct tb_window *const window = &query->window;
	const float detail_m = (float)query->detail_m;
	struct tb_field *const fields = ground->fields;
	struct channels c = {.detail_m = detail_m,
	                     .least_m2 = tb_least_river_m2(detail_m),
	                     .margin_m = TB_MAX(BANK_SAMPLES * detail_m, LEAST_BANK_M)};
	struct tb_field *const planes[] = {&c.score, &c.tag, &c.inside, &c.half_width, &c.level,
	                                   &c.river, &c.lip, &c.inner,  &c.east,       &c.south};
	for (size_t i = 0; i < TB_COUNT(planes) - (query->wanted & TB_CURRENT_FIELDS ? 0 : 2); i++)
		*planes[i] = tb_field_alloc(&worker->scratch, window->cols, window->rows);
	const struct tb_sheet sheet = {world, window, level, NULL, {0}, NULL};
	struct tb_lakes lakes;
	TB_TRY(TB_KERNEL(tb_lakes_draw)(&sheet, detail_m, &lakes, worker, error));
	TB_TRY(draw_all(&sheet, draw_channels, &c, worker, error));
	if (c.has_water)
		TB_TRY(draw_all(&sheet, draw_overlaps, &c, worker, error));
	if (!c.drawn && !lakes.level.values)
		return TB_OK;

	const tb_vf none = vf_all(TB_FAR_AWAY_M), zero = vf_all(0);
	for (size_t y = 0; y < window->rows; y++) {
		for (size_t x = 0; x < window->cols; x += TB_LANES) {
			struct wash wash = {vf_at(fields[TB_GROUND_HEIGHT], x, y), zero, none, zero, zero};
			if (c.drawn && vi_any(vf_at(c.score, x, y) > none))
				wash = fit_channel(&c, wash.height, grain.values ? vf_at(grain, x, y) : zero,
				                   lakes.level.values ? vf_at(lakes.level, x, y) : none,
				                   vf_at(fields[TB_GROUND_DUNES], x, y), x, y);
			if (lakes.level.values)
				wash = fit_lake(&lakes, wash, x, y);
			vf_put(fields[TB_GROUND_HEIGHT], x, y, wash.height);
			vf_put(c.level, x, y, wash.level);
			vf_put(c.inside, x, y, wash.inside);
			vf_put(c.inner, x, y, wash.shingle);
			if (c.east.values) {
				vf_put(c.east, x, y, vf_where(wash.flowing > 0, vf_at(c.east, x, y) * wash.flowing));
				vf_put(c.south, x, y, vf_where(wash.flowing > 0, vf_at(c.south, x, y) * wash.flowing));
			}
		}
	}
	fields[TB_GROUND_RIVER] = c.inside;
	fields[TB_GROUND_WATER_LEVEL] = c.level;
	fields[TB_GROUND_SHINGLE] = c.inner;
	fields[TB_GROUND_CURRENT_EAST] = c.east;
	fields[TB_GROUND_CURRENT_SOUTH] = c.south;
	return TB_OK;
}
