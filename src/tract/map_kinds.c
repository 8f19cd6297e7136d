/* map_kinds.c - the composition of each kind of map: its landmark, its open ground and its water. */
#include "base/exact_math.h"
#include "tract/map.h"

#include <math.h>

#define NO_LAKE (-1.0f)
#define ISLAND_SCALE 1.07f /* of its plan */
#define HALF_TURN ((float)TB_PI)

/* A mountain: crests that run both ways from its summit, with spurs. Its ruggedness there is `size`. */
static void plan_massif(struct tb_plan_of_map *plan, struct tb_uv summit, float radians, float length, float size)
{
	for (int arm = 0; arm < 2; arm++) {
		const float turn = tb_roll(plan, -0.5f, 0.5f), stretch = tb_roll(plan, 0.6f, 1.3f);
		tb_skeleton_grow(&plan->crests, plan,
		                 (struct tb_growth){summit, radians + (float)arm * HALF_TURN + turn, stretch * length,
		                                    size, 0.68f * size, 0.7f, 0.55f * length, 0.88f});
	}
}

static struct tb_uv roll_place(struct tb_plan_of_map *plan, struct tb_uv least, struct tb_uv most)
{
	const float u = tb_roll(plan, least.u, most.u);
	return (struct tb_uv){u, tb_roll(plan, least.v, most.v)};
}

/* Ground that falls all the way to the sea at the backdrop's end, and has a height of 1 in the middle. */
static float downstream(struct tb_sketch_place p)
{
	return TB_MAX(1 - p.at.u / (1.04f * TB_BACKDROP_SIDES), 0.02f);
}

/* Ranges and valleys beyond the map, as a ruggedness from about 0.2 to 1; and how much of it a place takes. */
static float backdrop(struct tb_sketch_place p)
{
	return 1.05f - 1.5f * fabsf(p.middling) + 0.5f * p.broad;
}

static float outside(struct tb_sketch_place p)
{
	return tb_ramp(p.edge, 0.02f, -0.3f);
}

static float mix(float from, float to, float t)
{
	return from + (to - from) * t;
}

/* 0 on the river that the spine stands for, and 1 from a little way off. */
static float bank_of(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	return tb_ramp(tb_skeleton_at(&plan->spine, p.at, 1), 0.99f, 0.94f);
}

/* A mountain on one side, a lesser peak beyond a pass, and lowland that runs out in points between bays. */
static void plan_island(struct tb_plan_of_map *plan)
{
	const struct tb_uv summit = roll_place(plan, (struct tb_uv){-0.2f, -0.14f}, (struct tb_uv){-0.1f, 0.14f});
	plan_massif(plan, summit, 0.5f * HALF_TURN + tb_roll(plan, -1, 1), 0.23f, 1);
	const float inward = summit.v > 0 ? -1 : 1;
	plan->pass_v = summit.v + inward * tb_roll(plan, 0.14f, 0.18f);
	const struct tb_uv outlier = {summit.u + tb_roll(plan, -0.1f, 0.05f), plan->pass_v + 0.11f * inward};
	const float size = tb_roll(plan, 0.5f, 0.75f);
	tb_skeleton_grow(&plan->crests, plan,
	                 (struct tb_growth){outlier, 0.5f * inward, 0.2f, size, 0.95f * size, 0.7f, 0.08f, 0.9f});
	const float radians = tb_roll(plan, -0.4f, 0.4f) - 2 * summit.v;
	const float reach = tb_roll(plan, 0.38f, 0.52f);
	tb_skeleton_grow(&plan->spine, plan,
	                 (struct tb_growth){summit, radians, reach, 0.245f, 0.16f, 0.8f, 0.27f, 0.58f});
	for (int bay = 0; bay < 3; bay++) {
		const float around = 2.1f * (float)(bay - 1) + tb_roll(plan, -0.7f, 0.7f);
		const struct tb_uv mouth = {0.46f * (float)tb_cos(around), 0.46f * (float)tb_sin(around)};
		const float length = tb_roll(plan, 0.14f, 0.27f);
		tb_skeleton_grow(&plan->cuts, plan,
		                 (struct tb_growth){mouth, around + HALF_TURN, length, 0.09f, 0.04f, .wander = 0.7f});
	}
}

static struct tb_sketched sketch_island(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	p.at = (struct tb_uv){p.at.u / ISLAND_SCALE, p.at.v / ISLAND_SCALE};
	const float mountain = tb_skeleton_at(&plan->crests, p.at, 4.2f);
	const float pass = 0.42f + 5.5f * TB_MAX(fabsf(p.at.v - plan->pass_v) - 0.015f, 0);
	const float body = TB_MAX(tb_skeleton_at(&plan->spine, p.at, 1), 0.21f * (mountain - 0.05f));
	const float shaped = TB_MAX(TB_MIN(body, -tb_skeleton_at(&plan->cuts, p.at, 1)), 0.24f * (mountain - 0.4f)) +
	                     0.05f * p.middling + 0.04f * p.fine;
	const float land = shaped - 1.6f * TB_MAX(0.125f + 0.12f * p.middling + 0.05f * p.fine - p.edge, 0) -
	                   4 * TB_MAX(0.07f - p.edge, 0);
	/* The top is spread along the crest, or it would be one cone. */
	const float rise = mountain - 0.9f * TB_MAX(p.at.u, -0.15f), crest = TB_MIN(rise, 0.62f + 0.3f * rise);
	return (struct tb_sketched){land, 0.075f * tb_ramp(land, 0, 0.2f) * (1 + p.middling),
	                            TB_MIN(crest, pass) + 0.16f * p.fine, .lake = NO_LAKE,
	                            .swell = p.middling + p.fine};
}

/*
 * A floor that bends and narrows toward its head, with a lake below the highest peak. Ranges line both sides, and one
 * or two side valleys part them.
 */
static void plan_valley(struct tb_plan_of_map *plan)
{
	plan->bend = tb_roll(plan, -0.8f, 0.8f);
	plan->water = (struct tb_uv){tb_roll(plan, -0.2f, 0.2f), 0};
	plan->water_length = tb_roll(plan, 0.15f, 0.27f);
	const float summit_u = 0.7f * plan->water.u + tb_roll(plan, -0.12f, 0.05f);
	const struct tb_uv summit = {summit_u, tb_roll(plan, 0.28f, 0.33f)};
	plan_massif(plan, summit, 0, 0.34f, 1);
	plan_massif(plan, roll_place(plan, (struct tb_uv){-0.28f, -0.36f}, (struct tb_uv){0.2f, -0.3f}), 0, 0.34f,
	            0.88f);
	const int branches = tb_roll(plan, 0, 1) < 0.5f ? 1 : 2;
	for (int i = 0; i < branches; i++) {
		const float side = i ? -plan->side : plan->side,
			    clear = side > 0 ? tb_roll(plan, 0.25f, 0.35f) : tb_roll(plan, 0, 0.3f);
		const struct tb_uv junction = {summit_u > 0 ? summit_u - clear : summit_u + clear, 0};
		tb_skeleton_grow(&plan->cuts, plan,
		                 (struct tb_growth){junction, side * tb_roll(plan, 1.5f, 2.2f), i ? 0.3f : 0.55f,
		                                    -0.04f, -0.2f, .wander = 0.5f});
	}
	tb_skeleton_meander(&plan->spine, plan, 0, 0.75f, 0.4f);
}

static struct tb_sketched sketch_valley(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	p.at.v -= plan->bend * (TB_MIN(p.at.u * p.at.u, 0.3f * fabsf(p.at.u) + 0.1f) - 0.04f);
	const float across = fabsf(p.at.v), narrowing = 0.3f * tb_ramp(-p.at.u, 0.1f, 0.6f);
	const float out = TB_MIN(across + 0.4f * narrowing, -tb_skeleton_at(&plan->cuts, p.at, 1));
	const float heights = mix(TB_MAX(tb_skeleton_at(&plan->crests, p.at, 2.2f), 0.64f + 0.25f * p.middling),
	                          backdrop(p), outside(p));
	const float lake = 1 - tb_length((p.at.u - plan->water.u) / plan->water_length, p.at.v / 0.095f) +
	                   0.7f * p.fine + 0.4f * p.middling;
	return (struct tb_sketched){1, 0.13f * downstream(p) + 0.1f * TB_MIN(across, 0.5f) + 0.012f * bank_of(plan, p),
	                            TB_MIN(3.7f * out, 1) * heights + 0.1f * p.fine - 0.2f * tb_ramp(lake, -0.5f, 0.3f),
	                            .lake = lake, .swell = p.middling + p.fine};
}

/* The sea comes in between walls, forks, and ends at a broad valley. */
static void plan_fjord(struct tb_plan_of_map *plan)
{
	const struct tb_uv head = roll_place(plan, (struct tb_uv){-0.22f, -0.1f}, (struct tb_uv){-0.1f, 0.1f});
	const struct tb_uv mouth =
		tb_skeleton_grow(&plan->spine, plan, (struct tb_growth){head, 0, 0.7f, 0.052f, 0.07f, .wander = 0.7f});
	tb_skeleton_grow(&plan->spine, plan, (struct tb_growth){mouth, 0, 2, 0.07f, 0.45f, .wander = 0.3f});
	const struct tb_uv fork = plan->spine.limbs[tb_roll(plan, 0, 1) < 0.5f ? 1 : 2].to;
	const float radians = plan->side * tb_roll(plan, 1.3f, 2.1f);
	tb_skeleton_grow(&plan->spine, plan,
	                 (struct tb_growth){fork, radians, tb_roll(plan, 0.2f, 0.34f), 0.045f, 0.03f, .wander = 0.5f});
	tb_skeleton_grow(
		&plan->cuts, plan,
		(struct tb_growth){head, HALF_TURN + tb_roll(plan, -0.6f, 0.6f), 0.55f, 0.03f, -0.04f, 0.6f, 0.1f, 1});
	plan_massif(plan, (struct tb_uv){head.u + tb_roll(plan, 0.15f, 0.3f), head.v - 0.27f * plan->side}, 0, 0.2f, 1);
}

static struct tb_sketched sketch_fjord(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	const float land = 0.025f * p.fine - tb_skeleton_at(&plan->spine, p.at, 1),
		    out = -tb_skeleton_at(&plan->cuts, p.at, 1);
	const float heights = mix(TB_MAX(tb_skeleton_at(&plan->crests, p.at, 1.6f), 0.72f + 0.35f * p.middling),
	                          backdrop(p), outside(p));
	return (struct tb_sketched){land, 0.09f * tb_ramp(land, 0, 0.7f),
	                            TB_MIN(3.3f * out, 1) * heights + 0.1f * p.fine, .lake = NO_LAKE,
	                            .swell = p.middling + p.fine};
}

/* The river's furthest swing to one side, near the middle of the map. */
static struct tb_uv outer_bend(const struct tb_skeleton *river, float side)
{
	struct tb_uv bend = {0, -side};
	for (const struct tb_limb *limb = river->limbs; limb < river->limbs + river->count; limb++)
		if (fabsf(limb->to.u) < 0.3f && side * limb->to.v > side * bend.v)
			bend = limb->to;
	return bend;
}

/* A river winds through a tableland, with a mesa inside one bend. On each side, a ramp leads from the floor to the rim.
 */
static void plan_canyon(struct tb_plan_of_map *plan)
{
	tb_skeleton_meander(&plan->spine, plan, 0, 1.1f, 0.75f);
	plan->has_spring = true;
	for (size_t i = 0; i < 4; i++) {
		const float side = i % 2 ? plan->side : -plan->side, radians = side * tb_roll(plan, 1.3f, 2.1f);
		const struct tb_uv mouth = plan->spine.limbs[plan->spine.count * (i + 2) / 7].to;
		const float length = tb_roll(plan, 0.06f, 0.17f);
		tb_skeleton_grow(&plan->cuts, plan,
		                 (struct tb_growth){mouth, radians, length, 0.97f, 0.6f, .wander = 0.6f});
		const struct tb_uv foot = outer_bend(&plan->spine, side);
		if (i < 2)
			tb_skeleton_grow(&plan->crests, plan,
			                 (struct tb_growth){foot,
			                                    side * (0.5f * HALF_TURN + (foot.u > 0 ? 0.45f : -0.45f)),
			                                    0.45f, 0.95f, 0.25f, .wander = 0.3f});
	}
	const struct tb_uv far_bend = outer_bend(&plan->spine, -plan->side);
	plan->landmark = (struct tb_uv){1.1f * far_bend.u, far_bend.v + 0.37f * plan->side};
}

static struct tb_sketched sketch_canyon(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	const float river = tb_skeleton_at(&plan->spine, p.at, 4),
		    to_mesa = tb_uv_distance(p.at, plan->landmark) + 0.08f * p.fine;
	const float cut = TB_MIN(TB_MAX(river, tb_skeleton_at(&plan->cuts, p.at, 5)), 8 * (to_mesa - 0.07f));
	const float along = tb_skeleton_at(&plan->crests, p.at, 2.2f),
		    aside = along - tb_skeleton_at(&plan->crests, p.at, 5);
	const float ramp = along - TB_MAX(aside - 0.1f, 0);
	const float mesa = tb_ramp(to_mesa, 0.095f, 0.06f);
	const float top = TB_TABLE_TOP - 0.05f * tb_ramp(river, -1.5f, 0.3f) +
	                  0.33f * TB_MAX(mesa, outside(p) * tb_ramp(p.middling, 0.3f, 0.36f));
	return (struct tb_sketched){1,
	                            top,
	                            TB_MAX(cut + 0.3f * p.fine * tb_ramp(cut, 0.95f, 0.6f), ramp),
	                            .way = tb_ramp(aside, 0.16f, 0.07f),
	                            .lake = NO_LAKE,
	                            .swell = 0.5f * p.middling};
}

/* A young cone on the shoulder of a worn one, above a plain with a lake. */
static void plan_volcano(struct tb_plan_of_map *plan)
{
	plan->landmark = roll_place(plan, (struct tb_uv){-0.2f, -0.15f}, (struct tb_uv){-0.08f, 0.15f});
	const float radians = plan->side * tb_roll(plan, 1.2f, 2.6f);
	const struct tb_uv old = {plan->landmark.u + 0.2f * (float)tb_cos(radians),
	                          plan->landmark.v + 0.2f * (float)tb_sin(radians)};
	plan_massif(plan, old, radians + tb_roll(plan, -1.5f, 1.5f), 0.15f, 0.72f);
	plan->water = roll_place(plan, (struct tb_uv){0.26f, -0.2f}, (struct tb_uv){0.33f, 0.2f});
}

static struct tb_sketched sketch_volcano(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	const float distance = tb_uv_distance(p.at, plan->landmark);
	const float cone = 1 - distance * (2.3f + 1.1f * p.middling),
		    worn = tb_skeleton_at(&plan->crests, p.at, 3) + 0.1f * p.fine;
	const float lake = 1 - tb_uv_distance(p.at, plan->water) / 0.09f + 0.9f * p.fine + 0.5f * p.middling;
	const float far = outside(p) * (backdrop(p) - 0.45f) - (1 - outside(p)) - tb_ramp(p.at.u, 0, 1);
	return (struct tb_sketched){1, 0.07f * downstream(p) + 0.05f * tb_ramp(distance, 0.9f, 0.1f),
	                            TB_MAX(TB_MAX(cone, worn), far), .lake = lake, .swell = p.middling + p.fine};
}

/* Sand drifts over a plain toward an oasis at the foot of a rocky hill. */
static void plan_dunes(struct tb_plan_of_map *plan)
{
	const struct tb_uv hill = roll_place(plan, (struct tb_uv){-0.3f, -0.28f}, (struct tb_uv){0, 0.28f});
	plan_massif(plan, hill, tb_roll(plan, 0, HALF_TURN), 0.11f, 1);
	plan->water.u = hill.u + tb_roll(plan, 0.17f, 0.23f);
	plan->water.v = hill.v * tb_roll(plan, 0, 0.8f);
}

static struct tb_sketched sketch_dunes(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	const float hill = tb_skeleton_at(&plan->crests, p.at, 13) + 0.3f * p.fine,
		    oasis = tb_uv_distance(p.at, plan->water);
	const float rock =
		TB_MAX(hill, TB_MIN(2 * (p.middling + 0.5f * p.broad - 0.45f), 0.55f) - 9 * (1 - outside(p)));
	const float lake = 1 - oasis / 0.06f + 0.8f * p.fine;
	return (struct tb_sketched){
		1, 0.12f * downstream(p) + 0.08f * tb_ramp(rock, -2.5f, 0) + 0.8f * tb_ramp(rock, 0, 1.1f),
		TB_MIN(TB_MIN(oasis - 0.06f, -0.08f * rock), 0.6f) * (1 + 0.9f * p.middling) *
			(0.35f + tb_ramp(plan->side * (p.at.v - plan->water.v), -0.15f, 0.1f)),
		.lake = lake, .swell = 0.6f * p.middling};
}

/* Ice has left lakes that lie along its path, between low hills and one that is higher. */
static void plan_lakeland(struct tb_plan_of_map *plan)
{
	plan_massif(plan, roll_place(plan, (struct tb_uv){-0.3f, 0.15f}, (struct tb_uv){0.2f, 0.3f}), 0, 0.17f, 1);
	for (int lake = 0; lake < 3; lake++) {
		const float v = 0.1f - 0.21f * (float)lake + tb_roll(plan, -0.07f, 0.03f);
		const struct tb_uv start = {tb_roll(plan, -0.4f, 0.1f), v};
		const float length = tb_roll(plan, 0.14f, lake == 1 ? 0.45f : 0.25f);
		tb_skeleton_grow(
			&plan->cuts, plan,
			(struct tb_growth){start, 0, length, lake == 1 ? 1.1f : 0.8f, 0.7f, 0.7f, 0.07f, 0.7f});
	}
}

static struct tb_sketched sketch_lakeland(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	const float lake = TB_MAX(tb_skeleton_at(&plan->cuts, p.at, 19) + 0.7f * p.fine,
	                          -3 * (p.middling + 0.6f * p.fine) - 1.45f);
	const float hills = 0.1f + 0.5f * p.middling + 0.25f * p.fine;
	return (struct tb_sketched){1, 0.16f * downstream(p),
	                            TB_MAX(tb_skeleton_at(&plan->crests, p.at, 4.5f) + 0.1f * p.fine, hills) -
	                                    0.5f * tb_ramp(lake, -0.6f, 0.2f),
	                            .lake = lake, .swell = 1.4f * p.fine};
}

/* A great river crosses a plain, below a range of hills on one bank. */
static void plan_lowland(struct tb_plan_of_map *plan)
{
	const float radians = tb_roll(plan, -0.6f, 0.6f);
	plan_massif(plan, roll_place(plan, (struct tb_uv){-0.28f, 0.24f}, (struct tb_uv){0.28f, 0.34f}), radians, 0.24f,
	            1);
	plan->water = (struct tb_uv){0, tb_roll(plan, -0.16f, -0.04f)};
	tb_skeleton_meander(&plan->spine, plan, plan->water.v, 1.55f, 0.5f);
}

static struct tb_sketched sketch_lowland(const struct tb_plan_of_map *plan, struct tb_sketch_place p)
{
	const float across = fabsf(p.at.v - plan->water.v), banks = tb_ramp(across, 0.1f, 0.24f);
	const float hills = TB_MAX(tb_skeleton_at(&plan->crests, p.at, 3.6f), 0.7f * p.middling + 0.3f * outside(p)) +
	                    0.15f * p.fine;
	return (struct tb_sketched){1,
	                            0.09f * downstream(p) + 0.06f * TB_MAX(TB_MIN(across, 1.5f), 0.1f) + 0.07f * banks +
	                                    0.025f * bank_of(plan, p),
	                            hills - 0.8f * (1 - banks), .lake = NO_LAKE,
	                            .swell = banks * (p.middling + p.fine)};
}

#define COMPOSED(kind) #kind, plan_##kind, sketch_##kind

const struct tb_map_kind tb_map_kinds[] = {
	/* clang-format off */
	/* relief, ice, summit and flat, their limits, rainfall, warmth, moisture and cooling */
	{COMPOSED(island),   TB_RELIEF_MOUNTAINS, 0,    480, 0.4,  {0.15, 0.65}, {0.03, 0.25}, 14, 5,  0.01, 8,
	 .ruggedness = 0.35, .least_cover = 0.35f, .meadows = 0.35f, .guess = {1.38f, 0.5f, 0.005f, -0.015f}},
	{COMPOSED(valley),   TB_RELIEF_MOUNTAINS, 0.6f, 900, 0.3,  {0.18, 0.45}, {0.06, 0.4},  4,  -1, 0.02, 21,
	 .least_cover = 0.55f, .meadows = 0.7f, .guess = {1.38f, 0.71f, 0.008f, 0.012f}},
	{COMPOSED(fjord),    TB_RELIEF_MOUNTAINS, 1,    800, 0.18, {0.14, 0.5},  {0.08, 0.4},  4,  -7, -0.03, 13,
	 .least_cover = 0.35f, .meadows = 0.75f, .is_parted = true, .is_rocky = true, .guess = {1.15f, 0.93f, 0.005f, 0.01f}},
	{COMPOSED(canyon),   TB_RELIEF_CANYON,    0,    440, 0.6,  {0.48, 0.62}, {0.08, 0.22}, 30, 6,  -0.46, 3,
	 .least_cover = 0.35f, .is_parted = true, .guess = {0.97f, 1.06f, -0.07f, 0.025f}},
	{COMPOSED(volcano),  TB_RELIEF_VOLCANO,   0,    700, 0.45, {0.25, 0.7},  {0.08, 0.33}, 6,  4,  0,    21,
	 .ruggedness = 0.15, .least_cover = 0.35f, .meadows = 0.2f, .guess = {0.96f, 0.81f, 0, -0.025f}},
	{COMPOSED(dunes),    TB_RELIEF_DUNES,     0,    260, 0.54, {0.52, 0.8}, {0.045, 0.18}, 4,  10, -0.55, 2,
	 .least_cover = 0.35f, .guess = {1.08f, 1.35f, 0.01f, -0.09f}},
	{COMPOSED(lakeland), TB_RELIEF_MOUNTAINS, 0.5f, 220, 0.55, {0.3, 0.8},   {0.03, 0.15}, 4,  -7, 0,    3,
	 .ruggedness = 0.25, .least_cover = 0.35f, .meadows = 0.25f, .guess = {0.95f, 0.7f, 0.005f, -0.03f}},
	{COMPOSED(lowland),  TB_RELIEF_MOUNTAINS, 0,    130, 0.8,  {0.5, 0.92},  {0.02, 0.25}, 8,  -2, -0.03, 1,
	 .least_usual = 0.028, .least_cover = 0.35f, .guess = {0.63f, 1.17f, 0.02f, -0.025f}},
	/* clang-format on */
	{0},
};
