/* deflate.c - ISA-L where speed counts, zlib where size does. */
#include "format/deflate.h"

#include <isa-l/igzip_lib.h>
#include <zlib.h>

#define ZLIB_LEVEL 6
#define ZLIB_MEMORY_LEVEL 8
#define ZLIB_RAW_WINDOW (-MAX_WBITS)

static bool deflate_fast(const struct tb_deflate_piece *piece, struct tb_packet *packet, size_t room,
                         struct tb_scratch *scratch)
{
	struct isal_zstream *const stream = tb_scratch_take(scratch, sizeof *stream, 1);
	isal_deflate_stateless_init(stream);
	stream->level = 1;
	stream->level_buf_size = ISAL_DEF_LVL1_DEFAULT;
	stream->level_buf = TB_SCRATCH_ARRAY(scratch, uint8_t, stream->level_buf_size);
	stream->flush = FULL_FLUSH;
	stream->end_of_stream = piece->last;
	stream->next_in = piece->plain;
	stream->avail_in = (uint32_t)piece->size;
	stream->next_out = packet->bytes + packet->size;
	stream->avail_out = (uint32_t)(room - packet->size);
	const bool done = isal_deflate_stateless(stream) == COMP_OK;
	packet->size = room - stream->avail_out;
	return done;
}

static bool deflate_small(const struct tb_deflate_piece *piece, struct tb_packet *packet, size_t room)
{
	z_stream stream = {.next_in = piece->plain,
	                   .avail_in = (uInt)piece->size,
	                   .next_out = packet->bytes + packet->size,
	                   .avail_out = (uInt)(room - packet->size)};
	if (deflateInit2(&stream, ZLIB_LEVEL, Z_DEFLATED, ZLIB_RAW_WINDOW, ZLIB_MEMORY_LEVEL, Z_FILTERED) != Z_OK)
		return false;
	const int result = deflate(&stream, piece->last ? Z_FINISH : Z_FULL_FLUSH);
	packet->size = room - stream.avail_out;
	deflateEnd(&stream);
	return piece->last ? result == Z_STREAM_END : result == Z_OK && packet->size < room;
}

enum tb_status tb_deflate(const struct tb_deflate_piece *piece, struct tb_packet *packet, size_t room,
                          struct tb_scratch *scratch, struct tb_error *error)
{
	const size_t mark = scratch->used;
	const bool done = piece->compression == TB_COMPRESSION_FAST ? deflate_fast(piece, packet, room, scratch)
	                                                            : deflate_small(piece, packet, room);
	tb_scratch_rewind(scratch, mark);
	return done ? TB_OK : TB_FAIL(error, "cannot compress: out of memory");
}
