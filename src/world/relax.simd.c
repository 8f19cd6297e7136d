/*
 * relax.simd.c - routes water, and moves the ground toward the slope law without ever making a pit.
 *
 * A cell may use up just under half of the drop to its receiver, or of the rise to its lowest donor. Its neighbours
 * do the same at the same time, so no drop can close.
 */
#include "base/vector_math.h"
#include "world/drainage.h"

#include <float.h>
#include <math.h>

#define MOVE_SHARE 0.49f
#define DIAGONAL 1.4142135f

/* The share of the way to the law that a round goes. The last ones go gently, so that the grain of the cells fades. */
#define PULL 0.45f
#define FINE_PULL 0.155f /* times the fourth root of the cell size, where that is less: fine levels must not pop */
#define SETTLING_ROUNDS 2
#define SETTLING_PULL 0.14f
#define HURRIED_PULL 0.7f
#define SHORE_HEIGHT_M 8

/*
 * Soil creeps this share of the way to the mean of the neighbours, where less drains through a cell than a few cells
 * and a share of the law's rounding. Within that rounding the law lets go, or it would chase single cells.
 */
#define CREEP 0.4f
#define CREEP_CELLS 2.2f
#define SOIL_SHARE 0.3f

/* But it holds on to ground that must be flatter than this range of 1/S: floors, water and the sea. */
#define FLAT_FROM 10
#define FLAT_AT 30

/* Each way out of a cell gets its own weight from 1 to 1.5, or streams would run straight along rows and diagonals. */
TB_INLINE tb_vf weight_of(tb_vu luck, unsigned direction)
{
	const tb_vu turned = direction < 5 ? luck << 4 * direction : luck >> 3 * (direction - 4);
	const tb_vf weight = (tb_vf)((turned & 0x003c0000u) | 0x3f800000u);
	return direction % 2 ? weight * (1 / DIAGONAL) : weight;
}

TB_INLINE void route_row(const struct tb_network *network, struct tb_field below, size_t y, size_t border)
{
	const size_t stride = network->height.stride, first = y * stride, end = first + network->height.cols - border;
	const float *const heights = network->height.values, *const areas = network->area.values,
			   *const lucks = network->luck.values;
	float *const links = network->link.values;
	const float kept = 1 - network->reserve;
	/* Starting on a whole vector is faster, but in the first row that would read before the field. */
	const size_t begin = y > 1 ? border / TB_LANES * TB_LANES : border;
	for (size_t at = first + begin; at < end; at += TB_LANES) {
		const tb_vf height = vf_load(heights + at), top = height * kept;
		const tb_vu link = vu_load(links + at), luck = vu_load(lucks + at);
		/* Each steepness carries its direction in its lowest bits, so the maximum alone finds it. */
		tb_vf best = vf_all(-FLT_MAX);
#pragma GCC unroll 8
		for (unsigned direction = 0; direction < TB_DIRECTIONS; direction++) {
			const tb_vf drop = top - vf_load(heights + at + tb_direction_offset(direction, stride));
			best = vf_max((tb_vf)(((tb_vu)(drop * weight_of(luck, direction)) & ~7u) | direction), best);
		}
		const tb_vu receiver = vu_select(vf_load(areas + at) < 0, link, (tb_vu)best) & 7u;
		tb_vu lower = vu_all(0);
#pragma GCC unroll 8
		for (unsigned direction = 0; direction < TB_DIRECTIONS; direction++)
			lower |= (tb_vu)vf_where(receiver == direction,
			                         vf_load(heights + at + tb_direction_offset(direction, stride)));
		vu_store(links + at,
		         (link & ~TB_LINK_RECEIVER) | vu_select(height > 0, receiver, vu_all(TB_NO_RECEIVER)));
		vu_store(below.values + at, lower);
	}
}

void TB_KERNEL(tb_route)(const struct tb_network *network, size_t border, struct tb_field below)
{
	for (size_t y = border; y + border < network->height.rows; y++)
		route_row(network, below, y, border);
}

/* The height at which a plane through two neighbours has the given rise to a cell. Hills get round, not octagonal. */
TB_INLINE tb_vf plane_height(tb_vf one, tb_vf other, tb_vf rise)
{
	const tb_vf apart = vf_min(vf_abs(one - other), rise);
	return vf_min(one, other) + 0.5f * (apart + vf_sqrt(2 * rise * rise - apart * apart));
}

struct round {
	struct tb_network from;
	struct tb_law law;
	struct tb_field below, height, area;
	float pull;
};

/* One row of a round, and what its four steps pass to each other. */
struct row {
	size_t first, begin, end; /* the offset of the row in a field, and its columns */
	float *most_up, *rise, *pull, *creep, *target;
};

static void gather_donors(const struct round *round, struct row row)
{
	const size_t stride = round->height.stride;
	const float *const heights = round->from.height.values + row.first, *const areas =
										    round->from.area.values + row.first;
	const float *const links = round->from.link.values + row.first, *const highest =
										round->law.highest_m.values + row.first;
	float *const to = round->area.values + row.first;
	const float own_m2 = round->from.cell_m * round->from.cell_m, kept = 1 - round->from.reserve;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		const tb_vf ceiling = vf_load(highest + x),
			    rain_m2 = vf_select(ceiling > 0, vf_all(own_m2), vf_all(TB_SEA_AREA * own_m2));
		tb_vf inflow_m2 = rain_m2, river_m2 = vf_load(areas + x), lowest = vf_all(FLT_MAX);
#pragma GCC unroll 8
		for (unsigned direction = 0; direction < TB_DIRECTIONS; direction++) {
			const ptrdiff_t other = (ptrdiff_t)x + tb_direction_offset(direction, stride);
			const tb_vi donor = (vu_load(links + other) & TB_LINK_RECEIVER) == (direction ^ 4);
			const tb_vf area = vf_where(donor, vf_load(areas + other));
			inflow_m2 += area;
			river_m2 = vf_min(river_m2, area);
			lowest = vf_min(vf_select(donor, vf_load(heights + other), vf_all(FLT_MAX)), lowest);
		}
		vf_store(to + x, vf_select(ceiling < 0, rain_m2, vf_select(river_m2 < 0, river_m2, inflow_m2)));
		vf_store(row.most_up + x, vf_max((lowest * kept - vf_load(heights + x)) * MOVE_SHARE, vf_all(0)));
	}
}

static void apply_law(const struct round *round, struct row row)
{
	const float *const areas = round->area.values + row.first, *const per_k = round->law.per_k.values + row.first;
	const float *const per_steepest = round->law.per_steepest.values + row.first,
			   *const rounding = round->law.rounding_m2.values + row.first;
	const float cell_m = round->from.cell_m, creep_m2 = CREEP_CELLS * cell_m * cell_m, pull = round->pull;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		const tb_vf area = vf_min(vf_abs(vf_load(areas + x)), vf_all(TB_GREATEST_AREA_M2)),
			    rounding_m2 = vf_load(rounding + x);
		const tb_vf power = vf_rough_exp2(TB_CONCAVITY * vf_rough_log2(area) + TB_POWER_LOG2),
			    gentleness = vf_load(per_steepest + x);
		vf_store(row.rise + x,
		         cell_m * area / (power * (area + rounding_m2) * vf_load(per_k + x) + area * gentleness));
		const tb_vf share = 1 / (creep_m2 + SOIL_SHARE * rounding_m2 + area),
			    soil = SOIL_SHARE * rounding_m2 * share;
		vf_store(row.pull + x, pull * (1 - soil * soil * vf_ramp(gentleness, FLAT_AT, FLAT_FROM)));
		vf_store(row.creep + x, CREEP * (soil + creep_m2 * share));
	}
}

/* The plane rests on the lower of each opposite pair of neighbours, on the axes or diagonals as the cell drains. */
static void aim(const struct round *round, struct row row)
{
	const size_t stride = round->height.stride;
	const float *const heights = round->from.height.values + row.first, *const links =
										    round->from.link.values + row.first;
	const float *const belows = round->below.values + row.first;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		tb_vf lower[TB_DIRECTIONS / 2], sum[TB_DIRECTIONS / 2];
#pragma GCC unroll 4
		for (unsigned direction = 0; direction < TB_DIRECTIONS / 2; direction++) {
			const ptrdiff_t offset = tb_direction_offset(direction, stride);
			lower[direction] = vf_min(vf_load(heights + x + offset), vf_load(heights + x - offset));
			sum[direction] = vf_load(heights + x + offset) + vf_load(heights + x - offset);
		}
		const tb_vi diagonal = (vu_load(links + x) & 1u) != 0;
		const tb_vf rise = vf_load(row.rise + x), step = vf_select(diagonal, rise * DIAGONAL, rise),
			    below = vf_load(belows + x);
		const tb_vf plane = plane_height(vf_select(diagonal, lower[1], lower[0]),
		                                 vf_select(diagonal, lower[3], lower[2]), step);
		const tb_vf mean = (sum[0] + sum[2]) * 0.2f + (sum[1] + sum[3]) * 0.05f;
		vf_store(row.target + x, vf_max(vf_min(below + step, plane), below + 0.5f * rise));
		vf_store(row.creep + x, vf_load(row.creep + x) * (mean - vf_load(heights + x)));
	}
}

static void move(const struct round *round, struct row row)
{
	const float *const heights = round->from.height.values + row.first, *const areas =
										    round->area.values + row.first;
	const float *const lowest = round->law.lowest_m.values + row.first, *const highest =
										    round->law.highest_m.values +
										    row.first;
	const float *const belows = round->below.values + row.first;
	float *const to = round->height.values + row.first;
	const float least_rise = tb_least_rise_m(round->from.cell_m), kept = 1 - round->from.reserve;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		const tb_vf height = vf_load(heights + x), below = vf_load(belows + x), free = vf_load(row.target + x);
		const tb_vf cap = vf_max(vf_load(highest + x), below),
			    capped = vf_min(free, cap + (free - cap) * TB_CAPPED_SLOPE);
		const tb_vf target = vf_max(capped + least_rise, vf_where(vf_load(areas + x) > 0, vf_load(lowest + x)));
		/* Near the sea, ground above its ceiling has far to go in few rounds, and no soil may creep onto it. */
		const tb_vf ceiling = vf_load(highest + x),
			    usual = vf_load(row.pull + x) * (target - height) + vf_load(row.creep + x);
		const tb_vf wish = vf_select((height > ceiling) & (ceiling < SHORE_HEIGHT_M),
		                             HURRIED_PULL * (target - height), usual);
		const tb_vf most_down = vf_min((below - height * kept) * MOVE_SHARE, vf_all(0));
		vf_store(to + x,
		         vf_where(height > 0, height + vf_min(vf_max(wish, most_down), vf_load(row.most_up + x))));
	}
}

static void update_row(const struct round *round, struct tb_field spare, size_t y, size_t border)
{
	const struct row row = {y * round->height.stride, border / TB_LANES * TB_LANES, round->height.cols - border,
	                        tb_field_row(spare, 0),   tb_field_row(spare, 1),       tb_field_row(spare, 2),
	                        tb_field_row(spare, 3),   tb_field_row(spare, 4)};
	gather_donors(round, row);
	apply_law(round, row);
	aim(round, row);
	move(round, row);
}

/*
 * All rounds go down the rows together, each two rows behind the one before, which is as soon as its input is ready.
 * The rows in use then stay in the cache.
 */
void TB_KERNEL(tb_relax)(const struct tb_network *network, const struct tb_law *law, struct tb_scratch *scratch)
{
	_Static_assert(TB_RELAXATIONS % 2 == 0, "the last round must write to the network's own fields");
	const size_t cols = network->height.cols, rows = network->height.rows;
	struct tb_network other = *network;
	other.height = tb_field_take(scratch, cols, rows);
	other.area = tb_field_take(scratch, cols, rows);
	const struct tb_field below = tb_field_take(scratch, cols, rows);
	const struct tb_field spare = tb_field_take(scratch, cols, 5);
	const float pull = TB_MIN(PULL, FINE_PULL * sqrtf(sqrtf(network->cell_m)));
	struct round rounds[TB_RELAXATIONS];
	for (size_t i = 0; i < TB_RELAXATIONS; i++) {
		const struct tb_network *const to = i % 2 ? network : &other;
		rounds[i] = (struct round){i % 2 ? other : *network,
		                           *law,
		                           below,
		                           to->height,
		                           to->area,
		                           i + SETTLING_ROUNDS < TB_RELAXATIONS ? pull : SETTLING_PULL};
	}
	for (size_t front = 1; front + 1 < rows; front++) {
		for (size_t i = 0; i < TB_RELAXATIONS && front > 4 * i; i++) {
			const size_t border = 2 * i + 1, y = front - 2 * i;
			route_row(&rounds[i].from, below, y, border);
			if (y > border + 1)
				update_row(&rounds[i], spare, y - 1, border + 1);
		}
	}
}
