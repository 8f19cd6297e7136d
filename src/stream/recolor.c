/* recolor.c - lays baked colours over a page, and reads from them what covers the ground. */
#include "stream/baked.h"

#include "base/exact_math.h"
#include "stream/page.h"
#include "stream/unorm.h"

/* The sRGB of gravel, for banks that a map has tinted blue. */
static const float bank[3] = {128, 122, 108};

/* Plants are green, and trees the darker ones; snow is white; rivers are blue. The bounds suit paint/albedo. */
static void read_cover(struct tb_page *page, size_t x, size_t y, bool drained)
{
	uint8_t *const color = page->planes[TB_PLANE_COLOR][y][x].bytes;
	uint8_t *const cover = page->planes[TB_PLANE_COVER][y][x].bytes;
	const float red = color[0], green = color[1], blue = color[2];
	const float water = drained ? 0 : tb_ramp(blue - red, 10, 60) * tb_ramp(blue - green, -30, 10);
	const float snow = tb_ramp(TB_MIN(red, blue), 150, 212) * tb_ramp(blue - red, -20, 0);
	const float plants = tb_ramp(green - red, -10, 15) * tb_ramp(green - blue, 5, 20);
	if (page->has_waters)
		for (size_t channel = 0; channel < 3; channel++)
			color[channel] =
				(uint8_t)((float)color[channel] + water * (bank[channel] - (float)color[channel]));
	else
		color[3] = tb_unorm8(water);
	cover[0] = tb_unorm8(plants * tb_ramp(red, 102, 80));
	cover[1] = tb_unorm8((float)cover[1] / 255 * (1 - plants) * (1 - snow));
	cover[2] = tb_unorm8(snow);
	page->planes[TB_PLANE_RELIEF][y][x].bytes[3] = tb_unorm8(plants);
}

static bool is_submerged(const struct tb_page *page, size_t x, size_t y)
{
	return page->has_waters &&
	       page->planes[TB_PLANE_LEVEL][y][x].height > page->planes[TB_PLANE_HEIGHT][y][x].height;
}

void tb_page_recolor(struct tb_page *page, struct tb_field colors, enum tb_coloring coloring)
{
	for (size_t y = 0; y < TB_PAGE_SIDE; y++) {
		for (size_t x = 0; x < TB_PAGE_SIDE; x++) {
			const float color = tb_field_row(colors, y)[x];
			/* Where the colour is that of water, the bed stays as it was painted. */
			if (color < 0 || (coloring == TB_COLORING_NATURAL && is_submerged(page, x, y)))
				continue;
			for (size_t channel = 0; channel < 3; channel++)
				page->planes[TB_PLANE_COLOR][y][x].bytes[channel] = tb_baked_channel(color, channel);
			if (coloring != TB_COLORING_PALETTE && page->planes[TB_PLANE_HEIGHT][y][x].height > 0)
				read_cover(page, x, y, coloring == TB_COLORING_DRAINED);
		}
	}
}

void tb_page_reforest(struct tb_page *page, struct tb_field forest)
{
	for (size_t y = 0; y < TB_PAGE_SIDE; y++)
		for (size_t x = 0; x < TB_PAGE_SIDE; x++)
			if (tb_field_row(forest, y)[x] >= 0)
				page->planes[TB_PLANE_COVER][y][x].bytes[0] =
					tb_baked_channel(tb_field_row(forest, y)[x], 0);
}
