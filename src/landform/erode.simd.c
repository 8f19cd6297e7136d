/*
 * erode.simd.c - a few rounds of a landscape evolution model: D8 routing, flow accumulation, stream power with a
 * threshold, landslides and soil creep. Channels and deep water are its fixed base level.
 */
#include "base/vector_math.h"
#include "erosion/d8_vector.h"
#include "grid/field_vector.h"
#include "landform/draft.h"

/* A gully's slope falls with this power of its area. */
#define CONCAVITY 0.58f
#define FILLING 0.15f /* of the creep, in a hollow, which water keeps sharp */
/*
 * Silt fills a pit most of the way to the mean around it, and faster than that land rises. Else it would become the
 * base level of a closed basin.
 */
#define PIT_FILL 0.8f
#define PIT_UPLIFT 2.5f
#define PIT_GULLY 0.1f
/* The fraction of the way to the law that a round goes. The last ones go gently, so that the cells' grain fades. */
#define PULL 0.5f
#define SETTLING_PULL 0.25f
#define SETTLING_ROUNDS 2

struct round {
	const struct tb_law *law;
	struct tb_field cell_hash, receiver;
	struct tb_field height, area, new_height, new_area;
	float pull;
	bool routes;
	size_t halo; /* of the cells that are right after it */
};

static void route_row(const struct round *round, size_t y)
{
	const size_t stride = round->height.stride, halo = round->halo - 1, first = y * stride;
	const float *const heights = round->height.values, *const cell_hashes = round->cell_hash.values,
			   *const holds = round->law->held.values;
	float *const receivers = round->receiver.values;
	for (size_t at = first + halo; at < first + round->height.cols - halo; at += TB_LANES) {
		const tb_vu steepest =
			steepest_way(heights + at, stride, vf_load(heights + at), vu_load(cell_hashes + at));
		vu_store(receivers + at, vu_select(vu_load(holds + at) != 0, vu_all(TB_NO_RECEIVER), steepest));
	}
}

static void evolve_row(const struct round *round, size_t y)
{
	const struct tb_law law = *round->law;
	const size_t stride = round->height.stride, first = y * stride, end = first + round->height.cols - round->halo;
	const float *const heights = round->height.values, *const areas = round->area.values,
			   *const receivers = round->receiver.values;
	float *const new_heights = round->new_height.values, *const new_areas = round->new_area.values;
	const float pull = round->pull;
	for (size_t at = first + round->halo; at < end; at += TB_LANES) {
		tb_vf area = vf_all(1), lower[TB_DIRECTIONS / 2], sum[TB_DIRECTIONS / 2];
#pragma GCC unroll 8
		for (unsigned direction = 0; direction < TB_DIRECTIONS; direction++) {
			const ptrdiff_t donor = (ptrdiff_t)at - tb_direction_offset(direction, stride);
			area = vf_add_if(flags_equal(vu_load(receivers + donor), direction), area,
			                 vf_load(areas + donor));
		}
#pragma GCC unroll 4
		for (unsigned direction = 0; direction < TB_DIRECTIONS / 2; direction++) {
			const ptrdiff_t offset = tb_direction_offset(direction, stride);
			lower[direction] = vf_min(vf_load(heights + at + offset), vf_load(heights + at - offset));
			sum[direction] = vf_load(heights + at + offset) + vf_load(heights + at - offset);
		}
		const tb_vu receiver = vu_load(receivers + at);
		const struct heading heading = heading_of(receiver);
		const tb_vf height = vf_load(heights + at), gully = vf_load(law.gully.values + at),
			    wanting = vf_load(law.threshold.values + at) / area;
		const tb_vf rise = vf_min(vf_load(law.wall.values + at),
		                          gully * vf_rough_power(area, -CONCAVITY, 0) * (1 + wanting * wanting));
		/* The receiver is the lower of its pair, and the target a plane that rests on it and on the lower of
		 * the other pair. */
		const tb_vf one = vf_pick(heading.diagonal, lower[1], lower[0]),
			    other = vf_pick(heading.diagonal, lower[3], lower[2]);
		const tb_vf target = plane_height(one, other, vf_pick(heading.diagonal, rise * TB_DIAGONAL, rise));
		const tb_vf mean = (sum[0] + sum[2]) * TB_SIDE_WEIGHT + (sum[1] + sum[3]) * TB_CORNER_WEIGHT;
		const tb_vf creep = vf_load(law.creep.values + at) * vf_min(wanting, vf_all(1));
		const tb_vf uplift = vf_load(law.uplift.values + at);
		const tb_vf moved = height + vf_min(pull * (target - height), uplift) +
		                    vf_max(vf_min(0.6f * (mean - height), FILLING * creep), -creep);
		const tb_vf lowest = vf_min(vf_min(lower[0], lower[1]), vf_min(lower[2], lower[3]));
		const tb_vf filled =
			vf_pick(flags_less(lowest, height), moved,
		                vf_lerp(lowest, mean, vf_all(PIT_FILL)) + PIT_GULLY * gully + PIT_UPLIFT * uplift);
		vf_store(new_heights + at, vf_pick(flags_equal(receiver, TB_NO_RECEIVER), height, filled));
		vf_store(new_areas + at, area);
	}
}

/* All rounds go down the rows together, each as close behind the one before as its input is ready, to stay in the
 * cache. */
enum tb_status TB_KERNEL(tb_draft_erode)(struct tb_draft *draft, struct tb_error *error)
{
	(void)error;
	draft->link = draft->bed;
	struct round rounds[8];
	const struct tb_field heights[] = {draft->height, draft->country.planes[TB_COUNTRY_SOIL]},
			      areas[] = {draft->area, draft->country.planes[TB_COUNTRY_YOUTH]};
	for (size_t i = 0, halo = 1; i < draft->rounds; i++) {
		halo += 2 - i % 2;
		rounds[i] = (struct round){&draft->law,      draft->cell_hash,
		                           draft->link,      heights[i % 2],
		                           areas[i % 2],     heights[1 - i % 2],
		                           areas[1 - i % 2], i + SETTLING_ROUNDS < draft->rounds ? PULL : SETTLING_PULL,
		                           i % 2 == 0,       halo};
	}
	for (size_t front = 2; front < draft->height.rows; front++) {
		for (const struct round *round = rounds; round < rounds + draft->rounds; round++) {
			if (round->routes && front + 2 >= 2 * round->halo)
				route_row(round, front + 1 - round->halo);
			if (front < 2 * round->halo)
				break;
			evolve_row(round, front - round->halo);
		}
	}
	return TB_OK;
}
