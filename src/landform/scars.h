/* scars.h - relief that erosion has not yet worn: faults, slumps, knolls and old river banks. For *.simd.c files. */
#ifndef TB_LANDFORM_SCARS_H
#define TB_LANDFORM_SCARS_H

#include "landform/cells.h"

/* In cells: how far apart faults lie, how often one opens along its line, its half-width, and its depth. */
#define FAULT_SPACING 24.0f
#define FAULT_PERIOD 130.0f
#define FAULT_HALF_WIDTH 1.6f
#define FAULT_DEPTH 0.6f

/* About this share of the squares of so many cells has a slump, which takes that fraction off the slope. */
#define SLUMP_CHANCE 0.45f
#define SLUMP_SQUARE 34.0f
#define SLUMP_TILT 0.4f

#define KNOLL_CELLS 0.55f /* about twice their height */

/* Old banks cross a floor so many times, or that many times more in each finer set, and stand so many cells high. */
#define FEWEST_BANKS 1.7f
#define BANK_RATIO 2.6f
#define BANK_SETS 3
#define BANK_CELLS 0.4f

/* A long, straight groove in rock that ice has plucked. Each level has faults of another strike. */
TB_INLINE tb_vf fault_at(const struct scale *scale, const struct cells *c)
{
	const struct tb_vector way = scale->across_faults;
	const tb_vf across = ((c->joints.a * way.east + c->joints.b * way.south) * (1 / scale->cell_m) +
	                      0.9f * c->patch + 3 * c->stretch) *
	                     (1 / FAULT_SPACING);
	const tb_vi line = vi_floor(across);
	const tb_vf luck = lattice_value((tb_vu)line * TB_COLUMN_STEP, vu_all(scale->joint_seed));
	const tb_vf along =
		(c->joints.b * way.east - c->joints.a * way.south) * (1 / (FAULT_PERIOD * scale->cell_m)) + 7 * luck;
	const tb_vf open = vf_clamp(5 * vf_abs(along - vf_floor(along) - 0.5f) - 1.5f + 0.4f * c->sway, 0, 1);
	const tb_vf groove =
		vf_ramp(vf_abs(across - vf_from_int(line) - 0.5f - 0.42f * luck), FAULT_HALF_WIDTH / FAULT_SPACING, 0);
	return groove * open * vf_max(0.7f + c->uneven, vf_all(0)) * (0.3f * c->rock + 0.7f * c->ice) *
	       (0.15f + vf_min(c->slope, vf_all(0.7f))) * (1 - c->floored) *
	       (-FAULT_DEPTH * scale->cell_m * scale->faulted);
}

/* An oval of hillside that has slid and tilted back: a sharp scarp at its head, and a swollen toe. */
TB_INLINE tb_vf slump_at(const struct scale *scale, const struct cells *c)
{
	const tb_vf a = (c->joints.a * (1 / scale->cell_m) + 1.5f * c->sway + 0.6f * c->uneven) * (1 / SLUMP_SQUARE);
	const tb_vf b = (c->joints.b * (1 / scale->cell_m) + 2.5f * c->patch - 0.6f * c->uneven) * (1 / SLUMP_SQUARE);
	const tb_vi col = vi_floor(a), row = vi_floor(b);
	const tb_vu hash = vu_mix(((tb_vu)col * TB_COLUMN_STEP + scale->joint_seed + 3) ^ (tb_vu)row * TB_ROW_STEP);
	const tb_vf luck = vf_clamp(2 * (SLUMP_CHANCE + 0.5f * c->stretch - vf_abs(vf_from_hash(hash))), 0, 1);
	if (!vi_any(luck > 0))
		return vf_all(0);
	const tb_vf s = a - vf_from_int(col) - 0.5f + 0.1f * vf_from_hash(hash << 6);
	const tb_vf t = b - vf_from_int(row) - 0.5f + 0.1f * vf_from_hash(hash << 12);
	const struct joints rise = joints_of(c->shape.east, c->shape.south);
	const tb_vf up = (s * rise.a + t * rise.b) / (c->shape.rise + 1e-5f);
	const tb_vf inside =
		0.2f + 0.1f * vf_from_hash(hash << 18) - vf_sqrt(vf_max(s * s + t * t - 0.4f * up * up, vf_all(0)));
	const tb_vf edge =
		vf_clamp(inside * vf_select(up > 0, vf_all(0.9f * SLUMP_SQUARE), vf_all(0.35f * SLUMP_SQUARE)), 0, 1);
	return vf_where(luck > 0, (up + 0.06f) * edge * luck * vf_min(c->shape.rise, vf_all(0.7f * scale->cell_m)) *
	                                  (1 + 0.4f * c->uneven) * (1 - c->floored) *
	                                  (-SLUMP_TILT * SLUMP_SQUARE * scale->slumped));
}

/* Knobs of jointed rock, with smooth ground between. `facets` is that of the crags. */
TB_INLINE tb_vf knolls_at(const struct scale *scale, const struct cells *c, tb_vf facets)
{
	const tb_vf knoll = vf_max(c->uneven + 0.5f * c->sway + 0.35f * facets + 0.7f * c->stretch - 0.2f, vf_all(0));
	return knoll / (1 + knoll) * (c->ice + 0.3f * c->rock) * vf_ramp(c->floor, 0.6f, 0) *
	       (KNOLL_CELLS * scale->cell_m * scale->fine * scale->stature);
}

/* Low steps and swales that run along a valley's floor, where its river once did. */
TB_INLINE tb_vf old_banks_at(const struct scale *scale, const struct cells *c)
{
	if (!vi_any(c->floor > 0))
		return vf_all(0);
	const tb_vf across = c->floor_rise * (4 * c->patch + c->sway) - c->floor;
	tb_vf steps = vf_all(0);
	float count = FEWEST_BANKS;
#pragma GCC unroll 3
	for (uint32_t i = 0; i < BANK_SETS; i++, count *= BANK_RATIO)
		steps += ledge_at(count * across, scale->joint_seed + i) *
		         vf_ramp(c->floor_rise * count, 0.22f, 0.14f) * vf_ramp(c->floor_rise * count, 0.04f, 0.07f);
	return vf_where(c->floor > 0, steps * vf_ramp(c->floor, 0, 0.1f) * vf_clamp(0.6f + c->stretch + c->sway, 0, 1) *
	                                      (BANK_CELLS * scale->stature * scale->cell_m /
	                                       (1 + scale->cell_m * scale->cell_m / 100)));
}

#endif
