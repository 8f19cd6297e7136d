/* streams.h - finds and lays the way of one stream across a site. A stream is its last reach so far. */
#ifndef TB_SHAPING_STREAMS_H
#define TB_SHAPING_STREAMS_H

#include "shaping/site.h"

/* A stream of no length in the middle of a cell, with a number of its own if it is wet. */
struct tb_reach tb_stream_spring(const struct tb_site *site, uint32_t cell, float bed_m, struct tb_catchment catchment,
                                 bool wet);

bool tb_stream_may_end_in(const struct tb_site *site, const struct tb_reach *stream, uint32_t cell);

/* Sets the site's path to the cells from `start` to one in which the stream may end. Returns their number, or 0.
 * To the site's goal, it may pass through lakes. */
size_t tb_stream_find_way(struct tb_site *site, const struct tb_reach *stream, uint32_t start);

/* Whether a reach starts downstream of the end of a stream. */
bool tb_reach_lies_below(const struct tb_reach *reach, const struct tb_reach *stream);

/* The reach that a stream would join in a cell. NULL if there is none, or it is afloat in other water. */
const struct tb_reach *tb_stream_trunk_in(const struct tb_site *site, const struct tb_reach *stream, uint32_t cell);

/* For a river that begins in a cell. Only deltas have arms, and they are of level 0, so it is no other river's. */
uint64_t tb_stream_number(const struct tb_site *site, uint32_t cell, enum tb_river_branch arm);

/* Notes that a reach is the last of its river, or of that part which lies no lower than `above_m`. */
enum tb_status tb_stream_note_mouth(const struct tb_site *site, const struct tb_reach *last, float above_m,
                                    struct tb_error *error);

/* Adds the reaches along a path, falling all the way, and lowers or raises its cells to their beds. */
enum tb_status tb_stream_lay(struct tb_site *site, struct tb_reach stream, const uint32_t *path, size_t count,
                             struct tb_error *error);

#endif
