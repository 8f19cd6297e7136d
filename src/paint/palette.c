/* palette.c - the built-in palettes. */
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
	if (kind == TB_PALETTE_NATURAL)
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
