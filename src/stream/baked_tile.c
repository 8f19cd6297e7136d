/* baked_tile.c - decodes a tile's layers, and interpolates them. */
#include "stream/baked_tile.h"

#include "stream/waters.h"

#include <math.h>
#include <stdlib.h>

/* Level ground this near to 0 is a flat sea, whose height a code has rounded. In parts of the set's range. */
#define SEA_LEVEL_SLACK 0x1p-16

/* A raster is zeroed if the set lacks the layer, or its file cannot be read. */
static struct tb_raster read_layer(struct tb_baked *baked, const struct tb_product *product, struct tb_tile tile)
{
	struct tb_raster raster = {0};
	struct tb_error error;
	if (!product)
		return raster;
	const size_t file = tb_layout_file(&baked->stored.manifest.layout, product, tile);
	if ((tb_layer_is_texture(product->layer) ? tb_stored_read : tb_stored_read_metres)(&baked->stored, file,
	                                                                                   &raster, &error) != TB_OK)
		tb_baked_complain(baked, error.message);
	return raster;
}

static struct tb_field read_metres(struct tb_baked *baked, const struct tb_product *product, struct tb_tile tile)
{
	const struct tb_raster raster = read_layer(baked, product, tile);
	return (struct tb_field){(void *)raster.pixels, raster.cols, raster.rows, raster.cols};
}

/* It also has no values if memory runs out. */
static struct tb_field read_packed(struct tb_baked *baked, const struct tb_product *product, struct tb_tile tile)
{
	struct tb_raster raster = read_layer(baked, product, tile);
	const size_t count = raster.cols * raster.rows, channels = raster.pixel.channels;
	const struct tb_field packed = {raster.pixels ? malloc(count * sizeof(float)) : NULL, raster.cols, raster.rows,
	                                raster.cols};
	for (size_t i = 0; packed.values && i < count; i++) {
		const uint8_t *const pixel = raster.pixels + channels * i;
		packed.values[i] = (float)(channels == 1 ? pixel[0] : pixel[0] | pixel[1] << 8 | pixel[2] << 16);
	}
	tb_raster_release(&raster);
	return packed;
}

static void mend_heights(const struct tb_baked *baked, struct tb_field heights)
{
	const struct tb_range range = baked->height->range;
	const double slack_m = tb_product_is_coded(baked->height) ? (range.max - range.min) * SEA_LEVEL_SLACK / 2 : 0;
	for (size_t i = 0; i < heights.cols * heights.rows; i++)
		if (!isfinite(heights.values[i]) || (baked->flat_sea && heights.values[i] <= slack_m))
			heights.values[i] = 0;
}

/* A level is the same all over a lake, so it comes first. A depth has finer codes, and still shows the shallows. */
static struct tb_field read_levels(struct tb_baked *baked, struct tb_field heights, struct tb_tile tile)
{
	const struct tb_field levels = read_metres(baked, baked->water_level, tile),
			      depths = read_metres(baked, baked->water_depth, tile),
			      kept = levels.values ? levels : depths;
	for (size_t i = 0; kept.values && i < heights.cols * heights.rows; i++) {
		const float ground_m = heights.values[i];
		float level_m = levels.values ? levels.values[i] : ground_m;
		if (depths.values && !(level_m > ground_m))
			level_m = ground_m + depths.values[i];
		kept.values[i] = ground_m <= 0 ? 0 : isfinite(level_m) && level_m > ground_m ? level_m : TB_BAKED_NONE;
	}
	if (levels.values)
		free(depths.values);
	return kept;
}

void tb_baked_tile_read(struct tb_baked *baked, struct tb_tile tile, struct tb_field planes[TB_BAKED_PLANES])
{
	for (size_t plane = 0; plane < TB_BAKED_PLANES; plane++)
		planes[plane] = (struct tb_field){0};
	const struct tb_field heights = planes[TB_BAKED_HEIGHT] = read_metres(baked, baked->height, tile);
	if (!heights.values)
		return;
	mend_heights(baked, heights);
	planes[TB_BAKED_LEVEL] = read_levels(baked, heights, tile);
	planes[TB_BAKED_COLOR] = read_packed(baked, baked->color, tile);
	planes[TB_BAKED_CURRENT] = read_packed(baked, baked->current, tile);
	planes[TB_BAKED_FOREST] = read_packed(baked, baked->forest, tile);
}

/* The four samples around a place, and their weights. */
struct blend {
	float values[4], weights[4];
};

static struct blend blend_at(struct tb_field plane, double x, double y)
{
	x = TB_CLAMP(x, 0, (double)plane.cols - 1);
	y = TB_CLAMP(y, 0, (double)plane.rows - 1);
	const size_t west = (size_t)x, east = TB_MIN(west + 1, plane.cols - 1);
	const float *const upper = tb_field_row(plane, (size_t)y);
	const float *const lower = tb_field_row(plane, TB_MIN((size_t)y + 1, plane.rows - 1));
	const float u = (float)(x - (double)west), v = (float)(y - (double)(size_t)y);
	return (struct blend){{upper[west], upper[east], lower[west], lower[east]},
	                      {(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v}};
}

static float mix_numbers(struct blend blend)
{
	float sum = 0;
	for (size_t i = 0; i < 4; i++)
		sum += blend.weights[i] * blend.values[i];
	return sum;
}

static float mix_packed(struct blend blend)
{
	uint32_t packed = 0;
	for (size_t channel = 0; channel < 3; channel++) {
		struct blend bytes = blend;
		for (size_t i = 0; i < 4; i++)
			bytes.values[i] = (float)tb_baked_channel(blend.values[i], channel);
		packed |= (uint32_t)(mix_numbers(bytes) + 0.5f) << 8 * channel;
	}
	return (float)packed;
}

/* The level of the wet samples goes on under the dry ones. */
static float mix_levels(struct blend levels, struct blend heights)
{
	double sum_m = 0, wet = 0;
	for (size_t i = 0; i < 4; i++) {
		const double weight = levels.values[i] < 0 ? 0 : levels.weights[i];
		sum_m += weight * levels.values[i];
		wet += weight;
	}
	if (wet == 0)
		return TB_BAKED_NONE;
	for (size_t i = 0; i < 4; i++)
		if (levels.values[i] < 0)
			levels.values[i] = tb_level_under_bank((float)(sum_m / wet), heights.values[i]);
	const float level_m = mix_numbers(levels);
	return level_m > mix_numbers(heights) ? level_m : TB_BAKED_NONE;
}

float tb_baked_tile_sample(const struct tb_field *planes, enum tb_baked_plane plane, double x, double y)
{
	if (!planes[plane].values)
		return TB_BAKED_NONE;
	const struct blend blend = blend_at(planes[plane], x, y);
	if (plane == TB_BAKED_LEVEL)
		return mix_levels(blend, blend_at(planes[TB_BAKED_HEIGHT], x, y));
	return plane == TB_BAKED_HEIGHT ? mix_numbers(blend) : mix_packed(blend);
}
