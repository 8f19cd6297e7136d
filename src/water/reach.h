/*
 * reach.h - the channel network of the new land, as short curves that each level of its pyramid divides.
 *
 * A reach runs from one node to the next downstream. Dividing it adds nodes and moves none, so what was joined stays
 * joined, and a surface that fell keeps falling. Rivers thus have no gaps and no blind arms at any detail.
 */
#ifndef TB_WATER_REACH_H
#define TB_WATER_REACH_H

#include "world/pyramid.h"

/* Positions are whole numbers, so many to a cell, with 0 at the centre of a level's first cell. */
#define TB_REACH_UNITS 4096

struct tb_vector {
	float east, south;
};

struct tb_reach_end {
	struct tb_vector heading; /* of length 1 */
	float bed_m; /* the height of the stream's surface, or of the bottom where a lake or the sea drowns it */
	float half_width_m;
	float bend; /* 1 at the apex of a meander whose inner bank is on the left, and -1 on the right */
};

enum {
	TB_REACH_WET = 1,       /* it holds water, as does every reach below it */
	TB_REACH_MEANDERED = 2, /* it has had its turn to meander */
	TB_REACH_BASIN = 4,  /* no channel: within its half-width, ground below `pool_m` is a lake, or a pan if dry */
	TB_REACH_OXBOW = 8,  /* still water, which a river has left */
	TB_REACH_ARID = 16,  /* it lies in a desert */
	TB_REACH_INSET = 32, /* its valley lies in the floor of an older one */
	TB_REACH_FROM_LEFT = 64, /* it ends on a larger stream at a sharp angle, and must keep to this side of it */
	TB_REACH_FROM_RIGHT = 128,
	TB_REACH_SHARED = 256, /* one of many small basins that make a lake, which shows at every detail */
	TB_REACH_DEEP = 512,   /* a basin amid others, whose middle needs no sill */
	TB_REACH_OPEN = 1024,  /* its valley is to be played in, so it has no narrows, and no lake fills it */
};

struct tb_reach {
	int64_t x, y;   /* of its upper end */
	int32_t dx, dy; /* to its lower end */
	struct tb_reach_end from, to;
	float pool_m;   /* its water stands no lower: the level of its lake, or 0 */
	float area_m2;  /* that drains to it */
	float valley_m; /* the half-width of its valley's floor */
	float bowl;     /* how far that floor rises to its edge, as a fraction of its half-width */
	float ice;      /* 0 in a valley that a river made, 1 in a glacial trough */
	uint32_t hash, flags;
	uint64_t river; /* of a wet channel; see river_id.h */
};

struct tb_reaches {
	struct tb_reach *list;
	size_t count;
};

/* The planes of the new land's pyramid. The last two hold lists of reaches, each in the block of its upper end. */
enum {
	TB_LAND_HEIGHT,
	TB_LAND_FLOW,   /* tb_rough_log2 of the square metres that drain through the cell */
	TB_LAND_LINK,   /* bits, for the next level; see promote.h */
	TB_LAND_FLOOR,  /* 1 in the middle of a valley's floor, 0 at its edge, and down to -1 outside */
	TB_LAND_BARE,   /* 1 where rock is exposed, 0 under soil */
	TB_LAND_NARROW, /* reaches that the next level will divide */
	TB_LAND_WIDE,   /* basins, and reaches too wide to divide; all finer levels take them from here */
	TB_LAND_PLANES,
};

/* A valley is cut at the two levels where the half-width of its floor is between so many cells, out to twice that. */
#define TB_LEAST_VALLEY_CELLS 1.1f
#define TB_MOST_VALLEY_CELLS 4.4f

/* A reach stops dividing when its half-width passes so many cells. */
#define TB_WIDE_CELLS 1.5f
/* Nothing that a reach touches, valleys apart, lies more than so many of its level's cells from its upper end. */
#define TB_NARROW_HALO 8
#define TB_WIDE_HALO 14

/* A list as a plane, which is absent if the list is empty. */
struct tb_field tb_reaches_plane(struct tb_reaches reaches);

/* Copies into scratch memory the reaches of one plane whose upper ends lie in a region. Their order means nothing. */
enum tb_status tb_reaches_read(const struct tb_world *world, size_t plane, struct tb_region region,
                               struct tb_reaches *reaches, struct tb_worker *worker, struct tb_error *error);

/* Drops the reaches whose upper ends lie outside a box. */
void tb_reaches_keep_in(struct tb_reaches *reaches, struct tb_box box);

/* The last cell whose centre is not past a position. */
static inline int64_t tb_reach_cell(int64_t position)
{
	return (position - (position & (TB_REACH_UNITS - 1))) / TB_REACH_UNITS;
}

static inline bool tb_reach_starts_in(const struct tb_reach *reach, struct tb_box box)
{
	return (uint64_t)(tb_reach_cell(reach->x) - box.col) < box.cols &&
	       (uint64_t)(tb_reach_cell(reach->y) - box.row) < box.rows;
}

static inline float tb_length(float a, float b)
{
	return __builtin_sqrtf(a * a + b * b);
}

static inline struct tb_vector tb_heading(float east, float south)
{
	const float per_length = 1 / (tb_length(east, south) + 1e-12f);
	return (struct tb_vector){east * per_length, south * per_length};
}

/* The length of its chord, in cells. */
static inline float tb_reach_length(const struct tb_reach *reach)
{
	return tb_length((float)reach->dx, (float)reach->dy) * (1.0f / TB_REACH_UNITS);
}

static inline float tb_reach_slope(const struct tb_reach *reach, float cell_m)
{
	return TB_MAX(reach->from.bed_m - reach->to.bed_m, 0) / (tb_reach_length(reach) * cell_m + 1e-3f);
}

static inline float tb_reach_half_width_m(const struct tb_reach *reach)
{
	return TB_MAX(reach->from.half_width_m, reach->to.half_width_m);
}

/* One of the random numbers of a hash, in -1..1. */
static inline float tb_chance(uint32_t hash, uint32_t use)
{
	return (float)(int32_t)tb_mix32(hash + use * 0x9e3779b9u) * 0x1p-31f;
}

/* A plane's value at a position, by bilinear interpolation. Outside its box the nearest cells stand in. */
float tb_plane_at(struct tb_field plane, struct tb_box box, int64_t x, int64_t y);

/* Makes a reach the last of a tributary, and turns its end so as not to graze a river that arrives heading that way. */
void tb_reach_join(struct tb_reach *reach, struct tb_vector river);

#define TB_DESERT_RUNOFF 0.05f

/* What a reach drains, and the country that it lies in. */
struct tb_catchment {
	float area_m2;
	float runoff; /* the water that it sheds, from 0 in a desert to 1 */
	float ice;
};

/* Whether so much water keeps a stream running all year. */
bool tb_catchment_is_wet(struct tb_catchment catchment, const struct tb_recipe *recipe);

/* Sets the width and the valley of a new reach, which has its ends and its flags. */
void tb_reach_size(struct tb_reach *reach, struct tb_catchment catchment, float cell_m, const struct tb_recipe *recipe);

#endif
