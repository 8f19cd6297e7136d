/* forms.h - the form that each kind of shaping edit gives the ground, and the tools that they share. */
#ifndef TB_SHAPING_FORMS_H
#define TB_SHAPING_FORMS_H

#include "shaping/site.h"

tb_site_fn tb_form_mountain, tb_form_plain, tb_form_lake, tb_form_river;

/* Smoothstep. */
static inline float tb_site_ease(float value, float zero, float one)
{
	const float t = TB_CLAMP((value - zero) / (one - zero), 0, 1);
	return t * t * (3 - 2 * t);
}

/* Every edit fades out before the edge of its site. */
static inline float tb_site_fade(const struct tb_site *site, const struct tb_site_cell *cell)
{
	return tb_site_ease(cell->out, site->radii, 0.85f * site->radii);
}

/* Takes a cell part of the way to a height. */
void tb_site_blend(const struct tb_site *site, struct tb_site_cell *cell, float height_m, float weight);

/* Moves a cell up or down, but leaves the land its own look. A move too small to matter is not made. */
void tb_site_move(const struct tb_site *site, struct tb_site_cell *cell, float rise_m);

/* Given how far each cell must move as its cost, sets that to a smooth field which is about as much, and fades out. */
void tb_site_ease_moves(struct tb_site *site);

/* Of the cells between two distances, the height that this fraction of them lies below. The sea counts as 0. */
float tb_site_height_between(struct tb_site *site, float nearest, float furthest, float fraction);

/* Sets each cell's `edge`, for a plain or a lake at a level. */
void tb_site_draw_edge(struct tb_site *site, float level_m);

/* Brings the ground whose `edge` is below `core` to about a level, and the slopes around it down or up with it. */
void tb_site_flatten(struct tb_site *site, float level_m, float core);

#endif
