/* valleys.simd.c - fits a level's ground to its reaches: floors, glacial troughs and fans, and then the channels. */
#include "landform/draft.h"
#include "water/promote.h"
#include "water/stroke.h"

/* Beyond its floor a valley's wall rises at this slope, or at that in a trough, until it meets the ground. */
#define BLUFF_SLOPE 0.75f
#define TROUGH_SLOPE 0.3f
#define TROUGH_FILL 0.15f /* of the depth of its bowl, which gravel has levelled */
/* A narrower wall would show the steps of the grid. */
#define LEAST_BLUFF_CELLS 1.7f
/* A floodplain lies this far above its river, for each root of the river's half-width. */
#define FLOODPLAIN_PER_ROOT 0.3f

/* A stream that stands this fraction of a cell above its banks builds a fan, which reaches so many cells. */
#define LEAST_PERCH_CELLS 0.004f
#define FAN_CELLS 8.0f
#define LEAST_FAN_SLOPE 0.025f
#define MOST_FAN_SLOPE 0.5f

struct carving {
	struct tb_field uncut, height, floor;
	float cell_m, slope;
};

TB_INLINE void carve(const void *context, const struct tb_reach *reach, struct touch at)
{
	const struct carving *const c = context;
	const tb_vf out = at.distance_m * (1 / reach->valley_m), beyond = vf_max(out - 1, vf_all(0));
	/* A river undercuts one side of a bend, and slips off the other. */
	const tb_vf bend = along(reach->from.bend, reach->to.bend, at),
		    inner = vf_clamp(vf_select(at.left > 0, bend, -bend), -0.5f, 0.9f);
	const tb_vf wall = vf_lerp(c->slope * (1 - inner), vf_all(TROUGH_SLOPE), vf_all(reach->ice));
	const tb_vf uncut = vf_at(c->uncut, at.x, at.y);
	const tb_vf floor =
		along(reach->from.bed_m, reach->to.bed_m, at) +
		FLOODPLAIN_PER_ROOT * __builtin_sqrtf(reach->from.half_width_m) +
		reach->valley_m * reach->bowl * vf_max(out * out - TROUGH_FILL * reach->ice, 0.2f * out * out);
	const tb_vf drawn = vf_min(wall, vf_max(uncut - floor, vf_all(0)) * (1 / (LEAST_BLUFF_CELLS * c->cell_m)));
	/* The walls of troughs keep their curve until they meet in aretes. */
	const tb_vf blended = vf_lerp(floor + reach->valley_m * drawn * beyond, uncut,
	                              vf_smoothstep(out, 1.1f + 0.5f * reach->ice, 2));
	put_where(at.near, c->height, at, vf_min(vf_at(c->height, at.x, at.y), blended));
	/* Only the flatter middle of a bowl is floor. */
	put_where(at.near, c->floor, at,
	          vf_max(vf_at(c->floor, at.x, at.y), vf_max(1 - out * (1 + 4 * reach->bowl), vf_all(-1))));
}

/* Each point of the stream is the tip of a cone with the stream's own slope. */
TB_INLINE void heap_fan(const void *context, const struct tb_reach *reach, struct touch at)
{
	const struct carving *const c = context;
	const tb_vf out = at.distance_m * (1 / (FAN_CELLS * c->cell_m)), uncut = vf_at(c->uncut, at.x, at.y);
	const tb_vf cone = vf_lerp(along(reach->from.bed_m, reach->to.bed_m, at) - c->slope * at.distance_m, uncut,
	                           vf_smoothstep(out, 0.4f, 1));
	const tb_vi buried = at.near & (cone > uncut);
	put_where(buried, c->height, at, vf_max(vf_at(c->height, at.x, at.y), cone));
	put_where(buried, c->floor, at,
	          vf_max(vf_at(c->floor, at.x, at.y), vf_min((cone - uncut) * (8 / c->cell_m) - 0.1f, vf_all(0.12f))));
}

static void copy_field(struct tb_field to, struct tb_field from)
{
	memcpy(to.values, from.values, from.rows * from.stride * sizeof(float));
}

enum tb_status TB_KERNEL(tb_draft_carve_valleys)(struct tb_draft *draft, struct tb_error *error)
{
	(void)error;
	struct tb_scratch *const scratch = &draft->worker->scratch;
	const size_t mark = scratch->used;
	const float cell_m = draft->cell_m;
	const struct tb_view view = tb_view_of_region(draft->world, draft->region, draft->region.level - 1, scratch);
	struct carving carving = {tb_field_alloc(scratch, draft->height.cols, draft->height.rows), draft->height,
	                          draft->floor, cell_m, 0};
	const struct tb_reach *const first = draft->parents.list, *const end = first + draft->parents.count;
	copy_field(carving.uncut, draft->height);
	for (const struct tb_reach *reach = first; reach < end; reach++)
		if (reach->valley_m > TB_LEAST_VALLEY_CELLS * cell_m &&
		    reach->valley_m <= TB_MOST_VALLEY_CELLS * cell_m) {
			carving.slope = BLUFF_SLOPE * (reach->flags & TB_REACH_INSET ? 0.8f : 1);
			stroke(&view, reach, 2 * reach->valley_m, carve, &carving);
		}
	copy_field(carving.uncut, draft->height);
	for (const struct tb_reach *reach = first; reach < end; reach++) {
		if (reach->flags & TB_REACH_OXBOW || reach->to.bed_m < reach->pool_m ||
		    tb_reach_perch(reach, draft->banks).over_higher_m < LEAST_PERCH_CELLS * cell_m)
			continue;
		carving.slope = TB_CLAMP(1.1f * tb_reach_slope(reach, view.cell_m), LEAST_FAN_SLOPE, MOST_FAN_SLOPE);
		stroke(&view, reach, FAN_CELLS * cell_m, heap_fan, &carving);
	}
	tb_scratch_rewind(scratch, mark);
	return TB_OK;
}

struct finding {
	struct tb_field inside, tag, bed, flow;
	float margin_m;
	uint32_t open; /* TB_LINK_OPEN for wide reaches */
};

TB_INLINE void touch_channel(const void *context, const struct tb_reach *reach, struct touch at)
{
	const struct finding *const f = context;
	const uint32_t tag = reach->hash << 8 | f->open | (reach->flags & TB_REACH_WET ? TB_LINK_WET : 0);
	const tb_vi won = wins(f->inside, f->tag, at,
	                       along(reach->from.half_width_m, reach->to.half_width_m, at) - at.distance_m, tag);
	put_where(won, f->bed, at, along(reach->from.bed_m, reach->to.bed_m, at));
	put_where(won, f->flow, at, vf_all(reach->area_m2));
}

static void draw_channels(void *context, const struct tb_view *view, struct tb_reaches reaches)
{
	const struct finding finding = *(const struct finding *)context;
	for (const struct tb_reach *reach = reaches.list; reach < reaches.list + reaches.count; reach++)
		if (!(reach->flags & (TB_REACH_BASIN | TB_REACH_OXBOW)))
			stroke(view, reach, tb_reach_half_width_m(reach) + finding.margin_m, touch_channel, &finding);
}

enum tb_status TB_KERNEL(tb_draft_find_channels)(struct tb_draft *draft, struct tb_error *error)
{
	struct tb_scratch *const scratch = &draft->worker->scratch;
	const float margin_m = TB_BANK_CELLS * draft->cell_m;
	draft->inside = tb_field_alloc_all(scratch, &draft->window, -margin_m);
	draft->tag = tb_field_alloc_all(scratch, &draft->window, 0);
	draft->bed = tb_field_alloc_all(scratch, &draft->window, 0);
	draft->flow = tb_field_alloc(scratch, draft->window.cols, draft->window.rows);
	struct finding finding = {draft->inside, draft->tag, draft->bed, draft->flow, margin_m, 0};
	TB_TRY(tb_sheet_draw(&draft->sheet, draft->region.level, TB_LAND_NARROW, draw_channels, &finding, draft->worker,
	                     error));
	finding.open = TB_LINK_OPEN;
	for (int level = 1; level <= draft->region.level; level++)
		TB_TRY(tb_sheet_draw(&draft->sheet, level, TB_LAND_WIDE, draw_channels, &finding, draft->worker,
		                     error));
	return TB_OK;
}
