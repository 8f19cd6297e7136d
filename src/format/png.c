/*
 * png.c - writes PNG. libpng makes the header; the image data is filtered, deflated and framed here, strip by strip.
 *
 * There are no gamma or colour chunks: some importers would apply them to heights.
 */
#include "format/deflate.h"
#include "format/png_filter.h"
#include "io/checksum.h"

#include <endian.h>
#include <isa-l/igzip_lib.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

struct png_state {
	png_structp png;
	png_infop info;
	uLong adler; /* of the filtered bytes so far */
	struct tb_error trouble;
};

static size_t filtered_bytes(const struct tb_image *image, size_t rows)
{
	return rows * (1 + tb_image_row_bytes(image));
}

static enum tb_status png_pack(const struct tb_image *image, struct tb_strip strip, struct tb_packet *packet,
                               struct tb_worker *worker, struct tb_error *error)
{
	const size_t mark = worker->scratch.used, size = filtered_bytes(image, strip.rows);
	const struct tb_deflate_piece piece = {
		.plain = TB_SCRATCH_ARRAY(&worker->scratch, uint8_t, size + TB_CANVAS_SPILL),
		.size = size,
		.last = strip.first_row + strip.rows == image->rows,
		.compression = image->compression,
	};
	TB_KERNEL_FOR(worker->isa, tb_png_filter)(image, strip, piece.plain);
	packet->checksum = isal_adler32(1, piece.plain, size);
	packet->size = strip.first_row == 0 ? sizeof tb_zlib_header : 0;
	memcpy(packet->bytes, tb_zlib_header, packet->size);
	const enum tb_status status =
		tb_deflate(&piece, packet, tb_packet_bound(image, strip.rows), &worker->scratch, error);
	tb_scratch_rewind(&worker->scratch, mark);
	return status;
}

/* For warnings too: nothing that is written here should cause one. */
static void on_error(png_structp png, png_const_charp message)
{
	tb_error_set(png_get_error_ptr(png), "libpng: %s", message);
	png_longjmp(png, 1);
}

static void on_write(png_structp png, png_bytep bytes, size_t size)
{
	tb_outfile_write(png_get_io_ptr(png), bytes, size);
}

static void on_flush(png_structp png)
{
	(void)png;
}

static enum tb_status report(const struct tb_writer *writer, struct tb_error *error)
{
	const struct png_state *const state = writer->state;
	return TB_FAIL(error, "cannot write '%s': %s", writer->file.path, state->trouble.message);
}

static enum tb_status png_begin(struct tb_writer *writer, struct tb_error *error)
{
	static const int color_types[] = {[1] = PNG_COLOR_TYPE_GRAY,
	                                  [2] = PNG_COLOR_TYPE_GRAY_ALPHA,
	                                  [3] = PNG_COLOR_TYPE_RGB,
	                                  [4] = PNG_COLOR_TYPE_RGBA};
	struct png_state *const state = writer->state = calloc(1, sizeof *state);
	if (!state)
		return TB_FAIL_MEMORY(error);
	state->adler = 1;
	state->png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &state->trouble, on_error, on_error);
	state->info = png_create_info_struct(state->png);
	if (!state->info)
		return TB_FAIL_MEMORY(error);
	if (setjmp(png_jmpbuf(state->png)))
		return report(writer, error);
	const struct tb_image *const image = &writer->image;
	png_set_write_fn(state->png, &writer->file, on_write, on_flush);
	png_set_IHDR(state->png, state->info, (png_uint_32)image->cols, (png_uint_32)image->rows,
	             image->pixel.type == TB_SAMPLE_U16 ? 16 : 8, color_types[image->pixel.channels],
	             PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
	png_write_info(state->png, state->info);
	return TB_OK;
}

/* libpng would take zlib's CRC, which is slower than ISA-L's, while other threads wait to append. */
static void put_chunk(struct tb_outfile *file, const char name[4], const void *bytes, size_t size)
{
	struct tb_checksum checksum = {0};
	tb_checksum_add(&checksum, name, 4);
	tb_checksum_add(&checksum, bytes, size);
	const uint32_t length = htobe32((uint32_t)size), crc = htobe32(checksum.crc32);
	tb_outfile_write(file, &length, sizeof length);
	tb_outfile_write(file, name, 4);
	tb_outfile_write(file, bytes, size);
	tb_outfile_write(file, &crc, sizeof crc);
}

static enum tb_status png_append(struct tb_writer *writer, const struct tb_packet *packet, struct tb_error *error)
{
	(void)error;
	struct png_state *const state = writer->state;
	state->adler =
		adler32_combine(state->adler, packet->checksum, (z_off_t)filtered_bytes(&writer->image, packet->rows));
	put_chunk(&writer->file, "IDAT", packet->bytes, packet->size);
	return TB_OK;
}

static enum tb_status png_finish(struct tb_writer *writer, struct tb_error *error)
{
	(void)error;
	const struct png_state *const state = writer->state;
	const uint32_t zlib_trailer = htobe32((uint32_t)state->adler);
	put_chunk(&writer->file, "IDAT", &zlib_trailer, sizeof zlib_trailer);
	put_chunk(&writer->file, "IEND", "", 0);
	return TB_OK;
}

static void png_release(struct tb_writer *writer)
{
	struct png_state *const state = writer->state;
	if (state)
		png_destroy_write_struct(&state->png, &state->info);
	free(state);
}

#define PNG_FORMAT                                                                                  \
	.extensions = {"png"}, .max_side = TB_MAX_IMAGE_SIDE, .pack = png_pack, .begin = png_begin, \
	.append = png_append, .finish = png_finish, .release = png_release
#define PICTURES .holds_textures = true, .holds_alpha = true, PNG_FORMAT
#define WEB_HEIGHTS .measure_type = TB_SAMPLE_F32, PNG_FORMAT

const struct tb_format tb_format_png = {.name = "png", .measure_type = TB_SAMPLE_U16, PICTURES};
const struct tb_format tb_format_png8 = {.name = "png8", .measure_type = TB_SAMPLE_U8, PICTURES};
const struct tb_format tb_format_terrain_rgb = {
	.name = "terrain-rgb", .height_code = &tb_terrain_rgb_code, WEB_HEIGHTS};
const struct tb_format tb_format_terrarium = {.name = "terrarium", .height_code = &tb_terrarium_code, WEB_HEIGHTS};
