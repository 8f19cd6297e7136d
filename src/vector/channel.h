/* channel.h - the water of the new land: its wet reaches, in the world's positions, and how each river ends. */
#ifndef TB_VECTOR_CHANNEL_H
#define TB_VECTOR_CHANNEL_H

#include "landform/patch.h"
#include "vector/source.h"
#include "water/surface.h"

#define TB_LAKE_FIELDS (TB_WANT(HEIGHT) | TB_WANT(WATER_LEVEL) | TB_CURRENT_FIELDS)

/* Whether a sample has fresh water without a current. The ground has those fields. */
static inline bool tb_is_still_water(const struct tb_ground *ground, size_t x, size_t y)
{
	const struct tb_field *const fields = ground->fields;
	const float height_m = tb_field_row(fields[TB_GROUND_HEIGHT], y)[x];
	return tb_field_row(fields[TB_GROUND_WATER_LEVEL], y)[x] > height_m && height_m > 0 &&
	       tb_field_row(fields[TB_GROUND_CURRENT_EAST], y)[x] == 0 &&
	       tb_field_row(fields[TB_GROUND_CURRENT_SOUTH], y)[x] == 0;
}

/* No river on land stands lower. */
static inline float tb_lowest_river_m(const struct tb_recipe *recipe)
{
	return TB_LOWEST_RIVER_M + (float)recipe->coast.beach_bottom_m;
}

/* A reach as the rasters draw it: straight from node to node. Its vertices have the height of its own water. */
struct tb_channel {
	struct tb_feature_vertex from, to;
	uint64_t river;
	float area_m2;
	float level_m; /* at its lower end, as tb_patches_mouth takes it */
};

/*
 * Adds the channels that begin near a rectangle, among them all that touch it. The first is for the reaches that
 * stopped dividing at a level or before it, and the second for the rest of that level's.
 */
typedef enum tb_status tb_channels_fn(const struct tb_world *world, int level, struct tb_rect rect,
                                      struct tb_list *channels, struct tb_worker *worker, struct tb_error *error);
tb_channels_fn tb_channels_add_wide, tb_channels_add_narrow;

/* The same for one plane of one level. */
enum tb_status tb_channels_gather(const struct tb_world *world, int level, size_t plane, struct tb_rect rect,
                                  struct tb_list *channels, struct tb_worker *worker, struct tb_error *error);

/* By their rivers, and then from high to low. */
void tb_channels_sort(struct tb_list *channels);

/* A stream that enters a wide river ends in its water, and no more than so many of its widths from its line. */
#define TB_JUNCTION_WIDTHS 1.25

/* Holds a channel at every finer level, which bends it by less than its length, and the streams drawn on to it. */
struct tb_rect tb_channel_room(const struct tb_channel *channel);

/*
 * Gives a vertex of a channel the level of the sea or lake that covers it, if any. Where two rivers overlap it keeps
 * its own, which never rises downstream.
 */
enum tb_status tb_vertex_float(struct tb_feature_vertex *vertex, const struct tb_feature_query *query,
                               struct tb_worker *worker, struct tb_error *error);

struct tb_mouth {
	struct tb_traits traits;           /* of the whole river */
	struct tb_feature_vertex end;      /* of its last channel */
	struct tb_feature_vertex junction; /* afloat: a node of the river that it flows into, or else that end */
};

/* `near_um` picks among the copies of a world that wraps. */
enum tb_status tb_mouth_find(struct tb_mouth *mouth, const struct tb_feature_query *query, struct tb_moved_mouth where,
                             int64_t near_um, struct tb_worker *worker, struct tb_error *error);

#endif
