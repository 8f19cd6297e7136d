/* lay.c - makes the reaches of a stream along its way across a site. */
#include "base/exact_math.h"
#include "shaping/streams.h"

#include <math.h>
#include <stdlib.h>

/* A stream falls at least this fraction of its mean slope, or that slope. */
#define LEAST_FALL 0.3f
#define AMPLE_SLOPE 0.004f
#define SEA_BED_M (-0.5f)
#define JITTER 0.18f
#define SWING_CELLS 0.7f
/* A valley of its own must be cut by the next levels. */
#define WIDEST_VALLEY_CELLS 2.1f

/* Where a stream passes the i-th cell of its path: toward its neighbours, which rounds the corners. */
static struct tb_vector node_at(const struct tb_site *site, float most_swing, const uint32_t *path, size_t count,
                                size_t i)
{
	static const float weights[] = {0.12f, 0.23f, 0.3f, 0.23f, 0.12f};
	const uint32_t hash = tb_mix32(site->hash + path[i]);
	struct tb_vector node = {JITTER * tb_chance(hash, 1), JITTER * tb_chance(hash, 2)};
	/* A way through cells keeps to eight directions, so it is swung from side to side, except at its ends. */
	const struct tb_vector first = tb_site_middle(site, path[TB_MAX(i, 2) - 2]),
			       last = tb_site_middle(site, path[TB_MIN(i + 2, count - 1)]);
	const struct tb_vector way = tb_heading(last.east - first.east, last.south - first.south);
	const float swing = (site->cells[path[i]].marks & TB_SITE_COURSE ? 0 : most_swing) *
	                    (float)TB_MIN(TB_MIN(i, count - 1 - i), 3) / 3 *
	                    (float)tb_sin(6 * site->cells[path[i]].fine + 0.75 * (double)(i % 42));
	node = (struct tb_vector){node.east + swing * way.south, node.south - swing * way.east};
	for (size_t n = 0; n < TB_COUNT(weights); n++) {
		const struct tb_vector other = tb_site_middle(site, path[TB_CLAMP(i + n, 2, count + 1) - 2]);
		node = (struct tb_vector){node.east + weights[n] * other.east, node.south + weights[n] * other.south};
	}
	return node;
}

enum tb_status tb_stream_note_mouth(const struct tb_site *site, const struct tb_reach *last, float above_m,
                                    struct tb_error *error)
{
	struct tb_patch *const patch = site->patch;
	struct tb_moved_mouth *const mouths = realloc(patch->mouths, (patch->mouth_count + 1) * sizeof *mouths);
	if (!mouths)
		return TB_FAIL_MEMORY(error);
	patch->mouths = mouths;
	mouths[patch->mouth_count++] =
		(struct tb_moved_mouth){last->river,
	                                {patch->region.level - 1, tb_divide_floor(tb_reach_cell(last->x), 2),
	                                 tb_divide_floor(tb_reach_cell(last->y), 2)},
	                                above_m};
	return TB_OK;
}

/* The next reach of a stream, from the end of the last. */
static struct tb_reach continued(const struct tb_site *site, const struct tb_reach *last, int64_t x, int64_t y,
                                 struct tb_reach_end to)
{
	struct tb_reach reach = *last;
	reach.x += last->dx;
	reach.y += last->dy;
	reach.dx = (int32_t)(x - reach.x);
	reach.dy = (int32_t)(y - reach.y);
	reach.from = last->to;
	reach.from.bed_m = TB_MAX(last->to.bed_m, last->pool_m);
	reach.to = to;
	reach.to.half_width_m = last->to.half_width_m;
	reach.pool_m = reach.ice = 0;
	reach.valley_m = TB_MIN(last->valley_m, WIDEST_VALLEY_CELLS * site->cell_m);
	reach.hash = tb_mix32(last->hash + 1);
	reach.flags &= TB_REACH_WET | TB_REACH_ARID;
	return reach;
}

/* Under a lake, a reach lies on the bottom. At the surface, the finer levels would build it a causeway. */
static struct tb_reach drowned(struct tb_reach reach, const struct tb_site_cell *from, const struct tb_site_cell *to)
{
	if (from->marks & to->marks & TB_SITE_OPEN && !(from->marks & TB_SITE_WIDE) &&
	    from->water_m >= reach.from.bed_m) {
		reach.from.bed_m = TB_MIN(reach.from.bed_m, from->height_m);
		reach.to.bed_m = TB_MIN(reach.to.bed_m, to->height_m);
		reach.pool_m = from->water_m;
	}
	return reach;
}

/* A place on a path that fixes the level: a cell of a lake, or its end. */
struct base_level {
	size_t index;
	float level_m;
};

static struct base_level next_base(const struct tb_site *site, const uint32_t *path, size_t first,
                                   struct base_level end)
{
	for (size_t i = first; i < end.index; i++)
		if (site->cells[path[i]].marks & TB_SITE_OPEN)
			return (struct base_level){i, TB_MAX(site->cells[path[i]].water_m, end.level_m)};
	return end;
}

/* The height at a path's i-th cell. A stream keeps to the ground, but falls all the way to its next base level. */
static float bed_at(const struct tb_site *site, const struct tb_reach *stream, uint32_t cell, size_t i,
                    struct base_level base)
{
	const float level_m = TB_MAX(stream->to.bed_m, stream->pool_m);
	const float rest = (float)(base.index - i);
	const float fall_m =
		TB_MIN(LEAST_FALL * TB_MAX(level_m - base.level_m, 0) / (rest + 1), AMPLE_SLOPE * site->cell_m);
	const float bed_m = TB_MAX(TB_MIN(level_m - fall_m, site->cells[cell].height_m), base.level_m + fall_m * rest);
	return TB_MIN(rest > 0 ? bed_m : base.level_m, level_m);
}

static void mark_stream(struct tb_site *site, struct tb_site_cell *cell, const struct tb_reach *stream)
{
	if (cell->marks & (TB_SITE_STREAM | TB_SITE_OPEN))
		return;
	cell->marks |= TB_SITE_STREAM | (stream->flags & TB_REACH_WET ? TB_SITE_WET : 0);
	cell->reach = (uint32_t)site->patch->narrow.count;
	cell->height_m = stream->from.bed_m;
}

enum tb_status tb_stream_lay(struct tb_site *site, struct tb_reach stream, const uint32_t *path, size_t count,
                             struct tb_error *error)
{
	const struct tb_box box = site->patch->region.box;
	const struct tb_site_cell last = site->cells[path[count - 1]];
	const struct tb_reach *const found = tb_stream_trunk_in(site, &stream, path[count - 1]);
	const struct tb_reach trunk = found ? *found : (struct tb_reach){0};
	const bool is_wet = stream.flags & TB_REACH_WET, rejoins = is_wet && trunk.river == stream.river;
	const float entry_m = TB_MAX(stream.to.bed_m, stream.pool_m);
	const struct base_level end = {count - 1, found ? TB_MAX(trunk.from.bed_m, trunk.pool_m)
	                                          : !(last.marks & TB_SITE_OPEN) ? last.height_m
	                                          : last.water_m > 0             ? last.water_m
	                                                                         : SEA_BED_M};
	/* A river cannot bend within its own width. */
	const float swing = SWING_CELLS * TB_MAX(1 - 1.5f * stream.to.half_width_m / site->cell_m, 0);
	struct base_level base = next_base(site, path, count > 1, end);
	/* A path of one cell still needs a reach, from where the stream is to the node that it joins. */
	for (size_t i = count > 1; i < count; i++) {
		const bool joins = found && i == end.index;
		const struct tb_vector node = node_at(site, swing, path, count, i),
				       before = node_at(site, swing, path, count, i - (i > 0)),
				       after = node_at(site, swing, path, count, i + (i < end.index));
		base = i > base.index ? next_base(site, path, i, end) : base;
		const struct tb_reach_end to = {tb_heading(after.east - before.east, after.south - before.south),
		                                bed_at(site, &stream, path[i], i, base), 0, 0};
		stream = continued(site, &stream,
		                   joins ? trunk.x : box.col * TB_REACH_UNITS + (int64_t)(node.east * TB_REACH_UNITS),
		                   joins ? trunk.y : box.row * TB_REACH_UNITS + (int64_t)(node.south * TB_REACH_UNITS),
		                   to);
		if (joins && rejoins)
			stream.to = trunk.from;
		else if (joins)
			tb_reach_join(&stream, trunk.from.heading);
		struct tb_site_cell *const cell = &site->cells[path[i - (i > 0)]];
		if (i > 0)
			mark_stream(site, cell, &stream);
		site->crossed_by = rejoins && cell->marks & TB_SITE_LAKE ? stream.river : site->crossed_by;
		const struct tb_reach laid = drowned(stream, cell, &site->cells[path[i]]);
		TB_TRY(tb_reaches_append(&site->patch->narrow, &site->new_room, &laid, error));
	}
	if (!is_wet || rejoins)
		return TB_OK;
	return tb_stream_note_mouth(site, &stream, tb_patches_mouth(site->world, stream.river, entry_m).above_m, error);
}

uint64_t tb_stream_number(const struct tb_site *site, uint32_t cell, enum tb_river_branch arm)
{
	const struct tb_region region = site->patch->region;
	const struct tb_vector at = tb_site_middle(site, cell);
	return tb_river_id(&site->world->macro,
	                   (struct tb_river_cell){region.level - 1,
	                                          tb_divide_floor(region.box.col + (int64_t)at.east, 2),
	                                          tb_divide_floor(region.box.row + (int64_t)at.south, 2)},
	                   arm);
}

struct tb_reach tb_stream_spring(const struct tb_site *site, uint32_t cell, float bed_m, struct tb_catchment catchment,
                                 bool wet)
{
	const struct tb_region region = site->patch->region;
	const struct tb_vector at = tb_site_middle(site, cell);
	const int64_t col = region.box.col + (int64_t)at.east, row = region.box.row + (int64_t)at.south;
	struct tb_reach spring = {col * TB_REACH_UNITS,
	                          row * TB_REACH_UNITS,
	                          .from = {{0, 0}, bed_m, 0, 0},
	                          .to = {{0, 0}, bed_m, 0, 0},
	                          .hash = tb_mix32(site->hash + cell),
	                          .flags = wet ? TB_REACH_WET : 0,
	                          .river = wet ? tb_stream_number(site, cell, TB_BRANCH_RIGHT_ARM) : 0};
	tb_reach_size(&spring, catchment, site->cell_m, &site->world->recipe);
	return spring;
}
