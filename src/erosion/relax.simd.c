/*
 * relax.simd.c - routes water, and moves the ground toward the slope law without ever making a pit.
 *
 * Every second round routes by D8. Every round then passes the flow accumulation one cell downstream, and moves each
 * height toward the slope law and toward the mean of its neighbours, which is hillslope diffusion. All cells move at
 * once (a Jacobi iteration), each by less than half of the drop to its receiver or of the rise to its lowest donor, so
 * no drop can close. tests/erosion/relax_reference.c does the same without vectors.
 */
#include "base/vector_math.h"
#include "erosion/d8_vector.h"
#include "grid/field_vector.h"

#include <float.h>
#include <math.h>

#define MOVE_FRACTION 0.49f

/*
 * The relaxation factor: how much of the gap to the law a round closes. The last rounds are gentle, to hide the grid.
 */
#define PULL 0.45f
#define FINE_PULL 0.135f /* times the fourth root of the cell size, where that is less: fine levels must not pop */
#define SETTLING_ROUNDS 2
#define SETTLING_PULL 0.14f
/* The factor for ground that stands above its ceiling, where that ceiling is below SHORE_HEIGHT_M. */
#define HURRIED_PULL 0.7f
#define SHORE_HEIGHT_M 8

/*
 * Soil creep (diffusion) moves a cell up to this fraction of the way to the mean of its neighbours. It acts on
 * hilltops: where the drainage area is below CREEP_CELLS cells plus SOIL_FRACTION of the law's R. There the pull of the
 * law is weakened too, or it would chase single cells.
 */
#define CREEP 0.4f
#define CREEP_CELLS 2.2f
#define COARSE_CREEP_CELLS 1.5f /* in larger cells, where more would blunt the peaks */
#define COARSE_CELL_M 40
#define SOIL_FRACTION 0.3f

/* The pull is not weakened on ground that must be flat: valley floors, water, the sea. These are values of 1/Smax. */
#define FLAT_FROM 10
#define FLAT_AT 30

/*
 * A river ends DROWNED_CELLS out at sea. Within MOUTH_CELLS of the shore it keeps only the area that its donors bring,
 * so that a reach beyond a new inlet runs dry, and does not cross a spit or an island from sea to sea.
 */
#define DROWNED_CELLS 0.8f
#define MOUTH_CELLS 4
/*
 * Further inland, a large river that holds more than all its donors could bring has been cut off, and dries too. Small
 * ones keep their old beds, or the water that left them would be slow to show elsewhere.
 */
#define LARGE_RIVER_M2 1e7f

static void route_row(const struct tb_network *network, size_t y, size_t halo)
{
	const size_t stride = network->height.stride, first = y * stride, end = first + network->height.cols - halo;
	const float *const heights = network->height.values, *const areas = network->area.values,
			   *const cell_hashes = network->cell_hash.values;
	float *const receivers = network->receiver.values;
	const float kept = 1 - network->min_drop;
	/* Starting on a whole vector is faster, but in the first row that would read before the field. */
	const size_t begin = y > 1 ? halo / TB_LANES * TB_LANES : halo;
	for (size_t at = first + begin; at < end; at += TB_LANES) {
		const tb_vf height = vf_load(heights + at), top = height * kept;
		const tb_vu cell_hash = vu_load(cell_hashes + at);
		const tb_vf receiver = vf_pick(flags_less(vf_load(areas + at), vf_all(0)), vf_load(receivers + at),
		                               (tb_vf)steepest_way(heights + at, stride, top, cell_hash));
		vf_store(receivers + at,
		         vf_pick(flags_less(vf_all(0), height), receiver, (tb_vf)vu_all(TB_NO_RECEIVER)));
	}
}

void TB_KERNEL(tb_route)(const struct tb_network *network, size_t halo)
{
	for (size_t y = halo; y + halo < network->height.rows; y++)
		route_row(network, y, halo);
}

struct round {
	struct tb_network from;
	const struct tb_slope_law *law;
	struct tb_field height, area;
	float pull;
	bool routes;
	size_t halo; /* outside which cells are invalid after this round */
};

/* What donors send to a cell: the sum of their areas, the largest river among them, and their lowest height. */
struct inflow {
	tb_vf area_m2, river_m2, lowest;
};

/* Rows of `notes`, the scratch field in which the steps of a round pass values on. */
enum { MOST_UP, RISE, PULLING, CREEPING, BELOW, TARGET, NOTES };

struct row {
	size_t y, first;   /* its offset in a field */
	size_t begin, end; /* columns */
	struct tb_field notes;
};

TB_INLINE struct inflow inflow_sum(struct inflow a, struct inflow b)
{
	return (struct inflow){a.area_m2 + b.area_m2, vf_min(a.river_m2, b.river_m2), vf_min_bits(a.lowest, b.lowest)};
}

/* What cells get from their neighbours that drain in one direction. */
TB_INLINE struct inflow sent(const struct tb_network *from, size_t at, unsigned direction)
{
	const ptrdiff_t other = (ptrdiff_t)at - tb_direction_offset(direction, from->height.stride);
	const tb_flags donor = flags_equal(vu_load(from->receiver.values + other), direction);
	const tb_vf area_m2 = vf_keep(donor, vf_load(from->area.values + other));
	return (struct inflow){area_m2, area_m2, vf_pick(donor, vf_load(from->height.values + other), vf_all(FLT_MAX))};
}

TB_INLINE struct inflow sum_of_three(struct inflow a, struct inflow b, struct inflow c)
{
	return inflow_sum(inflow_sum(a, b), c);
}

/* The cell's own area counts too. Another order of these sums would round differently. */
TB_INLINE struct inflow inflow_at(const struct tb_network *from, size_t at)
{
	enum { EAST, SOUTH_EAST, SOUTH, SOUTH_WEST, WEST, NORTH_WEST, NORTH, NORTH_EAST };
	const struct inflow own = {vf_all(from->cell_m * from->cell_m), vf_all(0), vf_all(FLT_MAX)};
	return sum_of_three(sum_of_three(sent(from, at, EAST), sent(from, at, SOUTH_EAST), sent(from, at, NORTH_EAST)),
	                    sum_of_three(sent(from, at, SOUTH_WEST), sent(from, at, WEST), sent(from, at, NORTH_WEST)),
	                    sum_of_three(own, sent(from, at, SOUTH), sent(from, at, NORTH)));
}

/* A river's area, as a negative number, from what it held and what its largest donor holds; or 0 if it is none. */
TB_INLINE tb_vf river_after(tb_vf held_m2, tb_vf fed_m2, float large_m2)
{
	if (!vi_any(held_m2 < -TB_DIRECTIONS * large_m2))
		return vf_min(fed_m2, held_m2);
	const tb_vf most_m2 = (float)TB_DIRECTIONS * vf_min(fed_m2, vf_all(-large_m2));
	return vf_pick(flags_less(held_m2, most_m2), fed_m2, vf_min(fed_m2, held_m2));
}

TB_INLINE tb_vf area_after(tb_vf river_m2, struct inflow inflow)
{
	return vf_pick(flags_less(river_m2, vf_all(0)), river_m2, inflow.area_m2);
}

/* One step of flow accumulation. It also notes how far each cell may rise before it would dam a donor. */
static void gather_donors(const struct round *round, struct row row)
{
	const struct tb_network from = round->from;
	const struct tb_field inland_cells = round->law->inland_cells;
	const float *const heights = from.height.values + row.first, *const held = from.area.values + row.first;
	float *const to = round->area.values + row.first;
	const float large_m2 = TB_MAX(tb_network_river_m2(&from), LARGE_RIVER_M2);
	const float sea_m2 = TB_SEA_AREA * from.cell_m * from.cell_m, kept = 1 - from.min_drop;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		const struct inflow all = inflow_at(&from, row.first + x);
		const tb_vf river_m2 = river_after(vf_load(held + x), all.river_m2, large_m2);
		if (inland_cells.values) {
			const tb_vf inland = vf_at(inland_cells, x, row.y);
			const tb_vf area_m2 = area_after(
				vf_pick(flags_less(inland, vf_all(MOUTH_CELLS)), all.river_m2, river_m2), all);
			vf_store(to + x, vf_pick(flags_less(inland, vf_all(-DROWNED_CELLS)), vf_all(sea_m2), area_m2));
		} else {
			vf_store(to + x, area_after(river_m2, all));
		}
		vf_put(row.notes, x, MOST_UP,
		       vf_max_bits((all.lowest * kept - vf_load(heights + x)) * MOVE_FRACTION, vf_all(0)));
	}
}

/* Notes the rise per cell that the slope law asks for, and the strengths of the pull and of the creep. */
static void apply_law(const struct round *round, struct row row)
{
	const float *const areas = round->area.values + row.first;
	const float *const per_k = round->law->per_k.values + row.first;
	const float *const per_steepest = round->law->per_steepest.values + row.first;
	const float *const rounding = round->law->rounding_m2.values + row.first;
	const float cell_m = round->from.cell_m, pull = round->pull;
	const float creep_m2 = (cell_m > COARSE_CELL_M ? COARSE_CREEP_CELLS : CREEP_CELLS) * cell_m * cell_m;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		const tb_vf area = vf_min_bits(vf_abs(vf_load(areas + x)), vf_all(TB_GREATEST_AREA_M2));
		const tb_vf rounding_m2 = vf_load(rounding + x), gentleness = vf_load(per_steepest + x);
		const tb_vf power = vf_rough_power(area, TB_CONCAVITY, TB_POWER_LOG2);
		vf_put(row.notes, x, RISE,
		       cell_m * area / (power * (area + rounding_m2) * vf_load(per_k + x) + area * gentleness));
		const tb_vf share = 1 / (creep_m2 + SOIL_FRACTION * rounding_m2 + area),
			    soil = SOIL_FRACTION * rounding_m2 * share;
		vf_put(row.notes, x, PULLING, pull * (1 - soil * soil * vf_ramp(gentleness, FLAT_AT, FLAT_FROM)));
		vf_put(row.notes, x, CREEPING, CREEP * (soil + creep_m2 * share));
	}
}

/*
 * Notes the target height. plane_height is the upwind eikonal update of fast marching, here on the axes or the
 * diagonals, whichever the cell drains along.
 */
static void aim(const struct round *round, struct row row)
{
	const size_t stride = round->height.stride;
	const float *const heights = round->from.height.values + row.first;
	const float *const receivers = round->from.receiver.values + row.first;
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		tb_vf lower[TB_DIRECTIONS / 2], sum[TB_DIRECTIONS / 2];
#pragma GCC unroll 4
		for (unsigned direction = 0; direction < TB_DIRECTIONS / 2; direction++) {
			const ptrdiff_t offset = tb_direction_offset(direction, stride);
			lower[direction] = vf_min_bits(vf_load(heights + x + offset), vf_load(heights + x - offset));
			sum[direction] = vf_load(heights + x + offset) + vf_load(heights + x - offset);
		}
		const struct heading heading = heading_of(vu_load(receivers + x));
		const tb_vf below = toward(heights + x, stride, heading), height = vf_load(heights + x);
		const tb_vf rise = vf_at(row.notes, x, RISE),
			    step = vf_pick(heading.diagonal, rise * TB_DIAGONAL, rise);
		const tb_vf plane = plane_height(vf_pick(heading.diagonal, lower[1], lower[0]),
		                                 vf_pick(heading.diagonal, lower[3], lower[2]), step);
		const tb_vf mean = (sum[0] + sum[2]) * TB_SIDE_WEIGHT + (sum[1] + sum[3]) * TB_CORNER_WEIGHT;
		vf_put(row.notes, x, BELOW, below);
		vf_put(row.notes, x, TARGET, vf_max_bits(vf_min_bits(below + step, plane), below + 0.5f * rise));
		vf_put(row.notes, x, CREEPING, vf_at(row.notes, x, CREEPING) * (mean - height));
	}
}

TB_INLINE tb_vf under_cap(tb_vf height, tb_vf cap)
{
	return vf_min_bits(height, cap + (height - cap) * TB_CAPPED_SLOPE);
}

static void move(const struct round *round, struct row row)
{
	const struct tb_slope_law law = *round->law;
	const float *const heights = round->from.height.values + row.first;
	const float *const areas = round->area.values + row.first;
	float *const to = round->height.values + row.first;
	const float least_rise = tb_least_rise_m(round->from.cell_m), kept = 1 - round->from.min_drop;
	const tb_vf zero = vf_all(0);
	for (size_t x = row.begin; x < row.end; x += TB_LANES) {
		const tb_vf height = vf_load(heights + x), below = vf_at(row.notes, x, BELOW),
			    free = vf_at(row.notes, x, TARGET), ceiling = vf_at(law.highest_m, x, row.y);
		const bool capped = vi_any(ceiling < vf_max_bits(free, height));
		tb_vf target = (capped ? under_cap(free, vf_max_bits(ceiling, below)) : free) + least_rise;
		if (law.lowest_m.values) {
			const tb_vf least = vf_min(vf_at(law.lowest_m, x, row.y), below + vf_at(law.lift_m, x, row.y));
			target = vf_pick(flags_less(zero, vf_load(areas + x)), vf_max(target, least), target);
		}
		tb_vf wish = vf_at(row.notes, x, PULLING) * (target - height) + vf_at(row.notes, x, CREEPING);
		/* Near the sea, ground above its ceiling has far to go in few rounds, and no soil may creep onto it. */
		if (capped)
			wish = vf_pick(flags_less(ceiling, vf_min_bits(height, vf_all(SHORE_HEIGHT_M))),
			               HURRIED_PULL * (target - height), wish);
		const tb_vf most_down = vf_min_bits((below - height * kept) * MOVE_FRACTION, zero);
		vf_store(to + x, vf_keep(flags_less(zero, height),
		                         height + vf_min_bits(vf_max(wish, most_down), vf_at(row.notes, x, MOST_UP))));
	}
}

static void update_row(const struct round *round, struct tb_field notes, size_t y)
{
	const struct row row = {y, y * round->height.stride, round->halo / TB_LANES * TB_LANES,
	                        round->height.cols - round->halo, notes};
	gather_donors(round, row);
	apply_law(round, row);
	aim(round, row);
	move(round, row);
}

/*
 * The rounds are pipelined down the rows, each as close behind the one before as its input allows. The rows in use then
 * stay in the CPU's cache.
 */
void TB_KERNEL(tb_relax)(const struct tb_network *network, const struct tb_slope_law *law, struct tb_scratch *scratch)
{
	const size_t cols = network->height.cols, rows = network->height.rows;
	struct tb_network other = *network;
	other.height = tb_field_alloc(scratch, cols, rows);
	other.area = tb_field_alloc(scratch, cols, rows);
	const struct tb_field notes = tb_field_alloc(scratch, cols, NOTES);
	const size_t count = tb_relax_rounds(network->cell_m);
	const float pull = TB_MIN(PULL, FINE_PULL * sqrtf(sqrtf(network->cell_m)));
	struct round rounds[TB_MOST_RELAXATIONS];
	for (size_t i = 0, halo = 0; i < count; i++) {
		const struct tb_network *const to = i % 2 ? network : &other;
		const bool routes = i % 2 == 0;
		halo += 1 + routes;
		rounds[i] = (struct round){i % 2 ? other : *network,
		                           law,
		                           to->height,
		                           to->area,
		                           i + SETTLING_ROUNDS < count ? pull : SETTLING_PULL,
		                           routes,
		                           halo};
	}
	for (size_t front = 2; front < rows; front++) {
		for (const struct round *round = rounds; round < rounds + count; round++) {
			/* Rows up to `front` are there at the start, and each step needs one beyond its own. */
			const size_t halo = round->halo;
			if (round->routes && front + 2 >= 2 * halo)
				route_row(&round->from, front + 1 - halo, halo - 1);
			if (front < 2 * halo)
				break;
			update_row(round, notes, front - halo);
		}
	}
}
