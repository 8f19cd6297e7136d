/* clip.c - cuts at the edges of a rectangle. A cut is found from the whole segment, whatever has been cut off it. */
#include "vector/clip.h"

enum edge { WEST, EAST, NORTH, SOUTH, EDGES };

/* How far inside an edge a point lies. */
static int64_t inside_um(struct tb_point point, struct tb_rect rect, enum edge edge)
{
	const int64_t east_um = point.x_um - rect.x_um, south_um = point.y_um - rect.y_um;
	const int64_t distances[] = {east_um, rect.width_um - east_um, south_um, rect.height_um - south_um};
	return distances[edge];
}

/* Where the line through two vertices meets an edge. It must not run along it. */
static struct tb_feature_vertex cut(struct tb_feature_vertex from, struct tb_feature_vertex to, struct tb_rect rect,
                                    enum edge edge)
{
	int64_t part = inside_um(from.at, rect, edge), whole = part - inside_um(to.at, rect, edge);
	if (whole < 0) {
		part = -part;
		whole = -whole;
	}
	const float t = (float)((double)part / (double)whole);
	return (struct tb_feature_vertex){
		{from.at.x_um + tb_divide_nearest((tb_int128)(to.at.x_um - from.at.x_um) * part, whole),
	         from.at.y_um + tb_divide_nearest((tb_int128)(to.at.y_um - from.at.y_um) * part, whole)},
		from.z_m + (to.z_m - from.z_m) * t,
		from.width_m + (to.width_m - from.width_m) * t};
}

bool tb_clip_segment(struct tb_segment *segment, struct tb_rect rect)
{
	const struct tb_feature_vertex from = segment->from, to = segment->to;
	for (enum edge edge = 0; edge < EDGES; edge++) {
		const int64_t first = inside_um(segment->from.at, rect, edge),
			      last = inside_um(segment->to.at, rect, edge);
		if (TB_MAX(first, last) < (edge == EAST || edge == SOUTH))
			return false;
		if (TB_MIN(first, last) < 0)
			*(first < 0 ? &segment->from : &segment->to) = cut(from, to, rect, edge);
	}
	return !tb_point_equals(segment->from.at, segment->to.at);
}

bool tb_clip_to_block(struct tb_segment *segment, struct tb_rect rect, struct tb_rect block)
{
	return tb_clip_segment(segment, rect) &&
	       tb_rect_holds(block, (struct tb_point){TB_MIN(segment->from.at.x_um, segment->to.at.x_um),
	                                              TB_MIN(segment->from.at.y_um, segment->to.at.y_um)});
}

static struct tb_point cut_side(struct tb_point from, struct tb_point to, struct tb_rect rect, enum edge edge)
{
	return cut((struct tb_feature_vertex){.at = from}, (struct tb_feature_vertex){.at = to}, rect, edge).at;
}

/* The contour stays the last side, for as long as any of it is left. `ends` are those that it had at first. */
static struct tb_clip_patch clip_at(const struct tb_clip_patch *patch, const struct tb_point ends[2],
                                    struct tb_rect rect, enum edge edge)
{
	const struct tb_point first = patch->corners[0], last = patch->corners[patch->count - 1];
	const bool first_in = inside_um(first, rect, edge) >= 0, last_in = inside_um(last, rect, edge) >= 0;
	struct tb_clip_patch rest = {.contoured = patch->contoured && (first_in || last_in)};
	struct tb_point closing = first;
	if (first_in != last_in)
		closing = patch->contoured ? cut_side(ends[0], ends[1], rect, edge) : cut_side(last, first, rect, edge);
	if (last_in && !first_in)
		rest.corners[rest.count++] = closing;
	for (size_t i = 0; i < patch->count; i++) {
		const bool in = inside_um(patch->corners[i], rect, edge) >= 0;
		if (i > 0 && in != (inside_um(patch->corners[i - 1], rect, edge) >= 0))
			rest.corners[rest.count++] = cut_side(patch->corners[i - 1], patch->corners[i], rect, edge);
		if (in)
			rest.corners[rest.count++] = patch->corners[i];
	}
	if (first_in && !last_in)
		rest.corners[rest.count++] = closing;
	return rest;
}

void tb_clip_patch(struct tb_clip_patch *patch, struct tb_rect rect)
{
	const struct tb_point ends[] = {patch->corners[patch->count - 1], patch->corners[0]};
	for (enum edge edge = 0; edge < EDGES && patch->count > 0; edge++)
		*patch = clip_at(patch, ends, rect, edge);
}

bool tb_share_edge(struct tb_point a, struct tb_point b, struct tb_rect rect)
{
	for (enum edge edge = 0; edge < EDGES; edge++)
		if (inside_um(a, rect, edge) == 0 && inside_um(b, rect, edge) == 0)
			return true;
	return false;
}
