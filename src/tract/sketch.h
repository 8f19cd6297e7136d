/*
 * sketch.h - the terms in which a kind of map is composed.
 *
 * Places are in sides of the map, from its middle, on axes that the seed turns and mirrors and that noise bends. Water
 * leaves toward +u.
 */
#ifndef TB_TRACT_SKETCH_H
#define TB_TRACT_SKETCH_H

#include "base/exact_math.h"
#include "water/reach.h"

struct tb_uv {
	float u, v;
};

/* A piece of a crest, a valley or a coast's spine. Its size runs from one end to the other. */
struct tb_limb {
	struct tb_uv from, to;
	float from_size, to_size;
};

struct tb_skeleton {
	struct tb_limb limbs[56];
	size_t count;
};

/* A line that wanders, tapers, and puts out side branches. */
struct tb_growth {
	struct tb_uv start;
	float radians, length;
	float size, last_size;
	float wander;        /* the most that it turns between limbs, in radians */
	float branch_length; /* or 0 for none */
	float branch_size;   /* over its own */
};

/* What the seed has chosen for a map. */
struct tb_plan_of_map {
	uint32_t hash, rolls;
	struct tb_skeleton crests, spine, cuts;
	struct tb_uv landmark, water;
	float water_length; /* from its middle */
	float bend;         /* how much a valley curves to one side */
	float pass_v;       /* where a way leads through the mountains, along u */
	bool has_spring;    /* the first limb of the spine has a river, however dry the land is */
	float side;         /* 1 or -1 */
};

/* The next of its random numbers. C fixes no order among arguments or initializers, so give each call its own
 * statement. */
float tb_roll(struct tb_plan_of_map *plan, float least, float most);

/* Returns where the line ends. */
struct tb_uv tb_skeleton_grow(struct tb_skeleton *skeleton, struct tb_plan_of_map *plan, struct tb_growth growth);

/* A river that winds along the axis, through the map and some way past it. It swings by about so many radians. */
void tb_skeleton_meander(struct tb_skeleton *skeleton, struct tb_plan_of_map *plan, float v, float swing,
                         float wavelength);

/* The most, over the limbs, of the size less `fall` times the distance. */
float tb_skeleton_at(const struct tb_skeleton *skeleton, struct tb_uv at, float fall);

/* A macro cell. The noises are within about -0.6..0.6, and are 1.1, 0.4 and 0.22 sides long. */
struct tb_sketch_place {
	struct tb_uv at;
	float edge; /* from the nearest edge of the map; negative outside */
	float broad, middling, fine;
};

struct tb_sketched {
	float land;  /* about the distance from the sea; negative in it */
	float floor; /* the gentle ground, over the guide's top */
	/* Features cover the cells where this is greatest, and rise with it. */
	float ruggedness;
	float lake;  /* positive within one, and about 1 where it is deepest */
	float swell; /* noise for the gentle ground */
	float way;   /* 1 where cliffs must leave a way through */
	/* Of its place; a kind need not set these. */
	struct tb_uv at;
	float edge;
};

typedef void tb_plan_fn(struct tb_plan_of_map *plan);
typedef struct tb_sketched tb_sketch_fn(const struct tb_plan_of_map *plan, struct tb_sketch_place place);

/* The highest floor of a canyon's tableland. Only mesas stand above it. */
#define TB_TABLE_TOP 0.8f

/* Beyond this distance from the middle, every kind has sea. */
#define TB_BACKDROP_SIDES 2.45f

static inline float tb_uv_distance(struct tb_uv a, struct tb_uv b)
{
	return tb_length(a.u - b.u, a.v - b.v);
}

#endif
