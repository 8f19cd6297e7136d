/*
 * hardness.h - how steeply each cell can stand. For *.simd.c files.
 *
 * Erosion by one law gives only gullies that run straight downhill, between spurs of one slope. Hard and soft ground
 * gives what real slopes also have: knolls, benches, and breaks that run across them.
 */
#ifndef TB_LANDFORM_HARDNESS_H
#define TB_LANDFORM_HARDNESS_H

#include "landform/cells.h"

/* The most doublings of the slope by each cause. */
#define HARD_BED_LOG2 1.4f
#define GORGE_LOG2 0.9f
#define ARETE_LOG2 0.45f
#define BREAK_LOG2 0.5f
/* A stream cuts an inner gorge once it drains between these square metres. */
#define GORGE_AREAS 8e3f, 6e4f

/* Seen from afar, the slopes that rivers have cut are even. Ice leaves larger things standing. */
TB_INLINE tb_vf broken_at(const struct scale *scale, const struct cells *c)
{
	return vf_max(vf_all(scale->broken), scale->fine * c->ice);
}

/* Bodies of hard and soft rock. Most are mild and a few strong, and they show least in hollows and under soil. */
TB_INLINE tb_vf bodies_log2(const struct scale *scale, const struct cells *c, tb_vf per_fall)
{
	const tb_vf body = 0.5f * (c->uneven + c->sway + c->patch);
	const tb_vf shown = vf_clamp(0.25f + 0.6f * c->stretch + 0.55f * c->thin +
	                                     0.5f * vf_clamp(c->shape.convexity * per_fall, -1, 1),
	                             0, 1.3f);
	return body * (0.3f + vf_abs(body)) * shown * (1 - 0.8f * c->youth) * (0.2f + 0.8f * broken_at(scale, c));
}

/* Frost sharpens the crests that stood above the ice. A mere knob bends both ways, and is left alone. */
TB_INLINE tb_vf arete_log2(const struct scale *scale, const struct cells *c, tb_vf per_fall)
{
	const struct shape *const s = &c->shape;
	const tb_vf crest = vf_min(s->convexity, 2 * vf_length(s->across - s->along, 2 * s->twist) - s->convexity);
	return ARETE_LOG2 * scale->sharpened * c->ice * vf_ramp(c->slope, 0.2f, 0.5f) *
	       vf_clamp(2 * crest * per_fall - 0.4f, -0.3f, 1);
}

/* What is steeper than the ground around it becomes more so, or each level would blur the breaks of slope. */
TB_INLINE tb_vf break_log2(const struct scale *scale, const struct cells *c, tb_vf inherited_slope)
{
	const tb_vf steeper =
		vf_rough_log2(c->shape.fall + 1e-4f) - vf_rough_log2(inherited_slope * scale->cell_m + 1e-4f);
	return BREAK_LOG2 * broken_at(scale, c) * vf_clamp(steeper, -1, 1) * vf_min(c->thin + c->bare, vf_all(1));
}

TB_INLINE tb_vf hardness_at(const struct tb_draft *draft, const struct scale *scale, const struct cells *c)
{
	const tb_vf per_fall = 1 / (c->slope * scale->cell_m);
	const tb_vf gorge = vf_where(c->beside > 0, vf_ramp(vf_at(draft->flow, c->x, c->y), GORGE_AREAS)) * c->beside *
	                    vf_clamp(0.8f - c->stretch, 0, 1.3f);
	return vf_rough_exp2(HARD_BED_LOG2 * c->hard_bed + GORGE_LOG2 * scale->gorged * gorge +
	                     bodies_log2(scale, c, per_fall) + arete_log2(scale, c, per_fall) +
	                     break_log2(scale, c, vf_at(draft->slope, c->x, c->y)));
}

#endif
