/* stb.c - BMP, TGA and JPEG, through stb_image_write. It takes whole images, so these formats do not stream. */
#include "format/format.h"

#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>

/* A square of 16385 fits, and even with four channels stays within the int that stb counts bytes in. */
#define MAX_SAMPLES ((size_t)16385 * 16385)

/* TGA and JPEG store sides in 16 bits, and libjpeg reads none over 65500. */
#define TGA_MAX_SIDE 65535
#define JPEG_MAX_SIDE 65500

/* Above 90, stb keeps colour at full resolution, which normal maps need. */
#define JPEG_QUALITY 92

/* The writer's state is the pixels. */
static enum tb_status stb_begin(struct tb_writer *writer, struct tb_error *error)
{
	writer->state = malloc(writer->image.rows * tb_image_row_bytes(&writer->image));
	return writer->state ? TB_OK : TB_FAIL_MEMORY(error);
}

static enum tb_status stb_append(struct tb_writer *writer, const struct tb_packet *packet, struct tb_error *error)
{
	(void)error;
	uint8_t *const pixels = writer->state;
	memcpy(pixels + packet->first_row * tb_image_row_bytes(&writer->image), packet->bytes, packet->size);
	return TB_OK;
}

static void on_write(void *file, void *bytes, int size)
{
	tb_outfile_write(file, bytes, (size_t)size);
}

static enum tb_status stb_finish(struct tb_writer *writer, struct tb_error *error)
{
	struct tb_outfile *const file = &writer->file;
	const int cols = (int)writer->image.cols, rows = (int)writer->image.rows;
	const int channels = (int)writer->image.pixel.channels;
	int encoded;
	if (writer->format == &tb_format_bmp)
		encoded = stbi_write_bmp_to_func(on_write, file, cols, rows, channels, writer->state);
	else if (writer->format == &tb_format_tga)
		encoded = stbi_write_tga_to_func(on_write, file, cols, rows, channels, writer->state);
	else
		encoded = stbi_write_jpg_to_func(on_write, file, cols, rows, channels, writer->state, JPEG_QUALITY);
	return encoded ? TB_OK : TB_FAIL(error, "cannot encode '%s'", file->path);
}

static void stb_release(struct tb_writer *writer)
{
	free(writer->state);
}

#define STB_FORMAT                                                                                               \
	.measure_type = TB_SAMPLE_U8, .holds_textures = true, .max_samples = MAX_SAMPLES, .pack = tb_pack_plain, \
	.begin = stb_begin, .append = stb_append, .finish = stb_finish, .release = stb_release

const struct tb_format tb_format_bmp = {"bmp", {"bmp"}, .max_side = TB_MAX_IMAGE_SIDE, STB_FORMAT};
const struct tb_format tb_format_tga = {
	"tga", {"tga"}, .holds_alpha = true, .for_textures = true, .max_side = TGA_MAX_SIDE, STB_FORMAT};
const struct tb_format tb_format_jpg = {"jpg",         {"jpg", "jpeg"},           .for_textures = true,
                                        .lossy = true, .max_side = JPEG_MAX_SIDE, STB_FORMAT};
