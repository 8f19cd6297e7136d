/* baked_tile.h - one tile of a set, as the planes that the viewer samples. */
#ifndef TB_STREAM_BAKED_TILE_H
#define TB_STREAM_BAKED_TILE_H

#include "stream/baked.h"

/*
 * Reads the layers that the set has. A plane has no values if its file cannot be read, and none has if the heights
 * cannot. The caller frees the values.
 */
void tb_baked_tile_read(struct tb_baked *baked, struct tb_tile tile, struct tb_field planes[TB_BAKED_PLANES]);

/* Interpolates a plane at a place in samples. Past the edge, the edge goes on. */
float tb_baked_tile_sample(const struct tb_field *planes, enum tb_baked_plane plane, double x, double y);

#endif
