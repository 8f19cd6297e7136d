/* raster.h - reads whole images into memory. */
#ifndef TB_FORMAT_RASTER_H
#define TB_FORMAT_RASTER_H

#include "base/infile.h"
#include "format/format.h"

#define TB_MAX_RASTER_SAMPLES ((size_t)1 << 29)

/* What a survey's file says of its samples. All of it is zero for a mere picture. */
struct tb_georeference {
	double step_x_m, step_y_m; /* 0 if the file does not say */
	double scale, offset;      /* metres are sample * scale + offset; the scale is 0 if the file does not say */
	bool has_no_data;
	float no_data; /* the sample that marks a void; it may be NaN */
};

/*
 * Rows run from the top of the picture with no gaps between them, and samples are as a tb_pixel describes them.
 * Channels are grey, grey and alpha, RGB or RGBA.
 */
struct tb_raster {
	uint8_t *pixels; /* owned */
	size_t cols, rows;
	struct tb_pixel pixel;
	struct tb_georeference geo;
};

/* What a file without a header cannot say of itself. All of it may be left zero, and then the image must be square. */
struct tb_raw_hint {
	size_t cols, rows;
	bool big_endian;
};

/*
 * Reads PNG, BMP, TGA, JPEG, TIFF, EXR, r16 or r32, with the samples as stored: no gamma is applied. A file that is
 * missing, damaged or too large is refused, with its path in the message. Any thread may call it. On failure *raster is
 * zeroed.
 *
 * Palettes become RGB, samples of under 8 bits are scaled to 8, and those that no tb_sample_type holds become floats.
 * An EXR whose red, green and blue are all equal has one channel.
 */
enum tb_status tb_raster_read(struct tb_raster *raster, const char *path, struct tb_raw_hint hint,
                              struct tb_error *error);

/* The same in two steps, for a caller that wants the bytes too. */
enum tb_status tb_raster_load(struct tb_infile *file, const char *path, struct tb_error *error);
enum tb_status tb_raster_decode(struct tb_raster *raster, const struct tb_infile *file, const char *path,
                                struct tb_raw_hint hint, struct tb_error *error);

/* Harmless on a zeroed raster. */
void tb_raster_release(struct tb_raster *raster);

/* The bytes of a sample if the name is that of a file without a header, and otherwise 0. */
size_t tb_raster_raw_bytes(const char *path);

/* Whether each chunk of a PNG file has the checksum that it should, and nothing follows the last. */
bool tb_png_is_sound(const uint8_t *bytes, size_t size);

/* Samples are counted channel by channel, from the first pixel. */
static inline float tb_raster_sample(const struct tb_raster *raster, size_t index)
{
	const void *const pixels = raster->pixels;
	if (raster->pixel.type == TB_SAMPLE_U8)
		return raster->pixels[index];
	return raster->pixel.type == TB_SAMPLE_U16 ? (float)((const uint16_t *)pixels)[index]
	                                           : ((const float *)pixels)[index];
}

/* The sample that stands for white. */
static inline float tb_raster_top(const struct tb_raster *raster)
{
	return (const float[]){UINT8_MAX, UINT16_MAX, 1}[raster->pixel.type];
}

#endif
