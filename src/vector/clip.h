/* clip.h - cuts segments and polygons at the edges of a rectangle, so that its neighbours cut at the same vertices. */
#ifndef TB_VECTOR_CLIP_H
#define TB_VECTOR_CLIP_H

#include "vector/feature.h"

/* False if nothing is left. A segment that runs along the east or the south edge belongs to the neighbour. */
bool tb_clip_segment(struct tb_segment *segment, struct tb_rect rect);

/* The same, but false too unless one block of the rectangle holds the north-west corner of what is left. */
bool tb_clip_to_block(struct tb_segment *segment, struct tb_rect rect, struct tb_rect block);

/*
 * The part of a cell that lies inside a contour. It is convex, and its sides follow the axes, but for the one from its
 * last corner back to its first if it is `contoured`.
 */
struct tb_clip_patch {
	struct tb_point corners[10]; /* five at most, and those that clipping adds */
	size_t count;
	bool contoured;
};

/* Sutherland and Hodgman's clipping. What is left may have sides of no length. */
void tb_clip_patch(struct tb_clip_patch *patch, struct tb_rect rect);

/* Whether two points lie on the same edge of a rectangle. */
bool tb_share_edge(struct tb_point a, struct tb_point b, struct tb_rect rect);

#endif
