/* palette.c - the built-in palettes, and users' own. */
#include "paint/palette.h"

#include "base/integer.h"

/* Their stops lie on a scale of 0 to 255. */
#define SEA_LEVEL 20.0
#define TOP 255.0

static const struct tb_stop gradient[] = {
	{0, {10, 26, 66}},      {12, {20, 52, 110}},   {18.5f, {40, 96, 156}}, {19.8f, {78, 148, 192}},
	{20, {112, 180, 208}},  {20, {74, 128, 76}},   {24, {98, 148, 84}},    {45, {150, 172, 102}},
	{80, {198, 186, 124}},  {125, {168, 130, 88}}, {170, {128, 100, 82}},  {210, {176, 168, 164}},
	{255, {255, 255, 255}},
};

#define WATER 46, 94, 168
#define SAND 226, 206, 156
#define GRASS 70, 138, 62
#define ROCK 128, 116, 104
#define SNOW 248, 250, 252

static const struct tb_stop bands[] = {
	{20, {WATER}}, {20, {SAND}}, {25, {SAND}},  {25, {GRASS}},
	{80, {GRASS}}, {80, {ROCK}}, {180, {ROCK}}, {180, {SNOW}},
};

void tb_palette_init(struct tb_palette *palette, enum tb_palette_kind kind, struct tb_range heights)
{
	palette->count = 0;
	if (kind == TB_PALETTE_GREY)
		tb_palette_init_even(palette, &(struct tb_colors){2, {0x000000, 0xffffff}}, heights);
	if (kind != TB_PALETTE_GRADIENT && kind != TB_PALETTE_BANDS)
		return;
	const struct tb_stop *const stops = kind == TB_PALETTE_BANDS ? bands : gradient;
	palette->count = kind == TB_PALETTE_BANDS ? TB_COUNT(bands) : TB_COUNT(gradient);
	for (size_t i = 0; i < palette->count; i++) {
		const double above = stops[i].height_m - SEA_LEVEL;
		const double height_m =
			above < 0 ? -heights.min * above / SEA_LEVEL : heights.max * above / (TOP - SEA_LEVEL);
		palette->stops[i] = (struct tb_stop){(float)height_m, stops[i].color};
	}
}

static struct tb_stop make_stop(double height_m, uint32_t color)
{
	return (struct tb_stop){(float)height_m,
	                        {(float)(color >> 16), (float)(color >> 8 & 0xff), (float)(color & 0xff)}};
}

void tb_palette_init_own(struct tb_palette *palette, const struct tb_own_stops *own, struct tb_range range)
{
	for (palette->count = 0; palette->count < own->count; palette->count++) {
		const struct tb_own_stop given = own->list[palette->count];
		const struct tb_stop stop =
			make_stop(given.percent ? tb_range_at(range, given.value / 100) : given.value, given.color);
		size_t at = palette->count;
		for (; at > 0 && palette->stops[at - 1].height_m > stop.height_m; at--)
			palette->stops[at] = palette->stops[at - 1];
		palette->stops[at] = stop;
	}
}

void tb_palette_init_even(struct tb_palette *palette, const struct tb_colors *colors, struct tb_range range)
{
	palette->count = colors->count;
	for (size_t i = 0; i < colors->count; i++)
		palette->stops[i] =
			make_stop(tb_range_at(range, i ? (double)i / (double)(colors->count - 1) : 0), colors->list[i]);
}
