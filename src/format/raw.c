/* raw.c - samples with no header: r16 and r32. */
#include "format/format.h"

static enum tb_status r16_pack(const struct tb_image *image, struct tb_band band, struct tb_packet *packet,
                               struct tb_worker *worker, struct tb_error *error)
{
	TB_TRY(tb_pack_plain(image, band, packet, worker, error));
	uint8_t *const bytes = packet->bytes;
	const size_t swapped = image->big_endian ? packet->size : 0;
	for (size_t i = 0; i < swapped; i += 2) {
		const uint8_t low = bytes[i];
		bytes[i] = bytes[i + 1];
		bytes[i + 1] = low;
	}
	return TB_OK;
}

static enum tb_status raw_append(struct tb_writer *writer, const struct tb_packet *packet, struct tb_error *error)
{
	(void)error;
	tb_outfile_write(&writer->file, packet->bytes, packet->size);
	return TB_OK;
}

const struct tb_format tb_format_r16 = {
	.name = "r16",
	.extensions = {"r16", "raw"},
	.measure_type = TB_SAMPLE_U16,
	.max_side = TB_MAX_IMAGE_SIDE,
	.pack = r16_pack,
	.append = raw_append,
};

const struct tb_format tb_format_r32 = {
	.name = "r32",
	.extensions = {"r32"},
	.measure_type = TB_SAMPLE_F32,
	.max_side = TB_MAX_IMAGE_SIDE,
	.pack = tb_pack_plain,
	.append = raw_append,
};
