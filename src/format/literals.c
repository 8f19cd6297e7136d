/*
 * literals.c - deflate without the search for repeats.
 *
 * What a filter leaves of rough ground is noise, in which the search takes most of the time and finds only chance
 * matches. ISA-L has no such mode and zlib's is slow, so ISA-L makes the Huffman code and the bytes are packed here.
 */
#include "format/literals.h"

#include <isa-l/igzip_lib.h>
#include <string.h>

/* Making the code would cost a smaller piece more than it saves. */
#define LEAST_BYTES 16384

/* The code is fitted to a probe of every so many bytes. That is a prime, so that probes fall on all columns. */
#define PROBE_BYTES 32
#define PROBE_SPACING 509

/* A literal costs at least a bit, where a repeat costs next to nothing. Beyond these, the search pays. */
#define MOST_REPEATING_PROBES 0.02
#define LEAST_BITS_PER_BYTE 2.0

#define END_OF_BLOCK 256
#define LONGEST_CODE_BITS 15

/* Bytes are coded in pairs, and three pairs nearly always fit a word together with the bits left over. */
#define GROUP_PAIRS 3
#define GROUP_BYTES (2 * GROUP_PAIRS)
#define MOST_PUT_BITS 56

/* The room is checked before each stretch. */
#define STRETCH_BYTES (GROUP_BYTES * 32)
#define STRETCH_ROOM (STRETCH_BYTES * LONGEST_CODE_BITS / 8 + 32)

/*
 * A packed code has its bits at the top of a word and their number in the lowest byte, so one load gives both. Those of
 * all pairs make a large table, but few are in common use.
 */
#define LENGTH_MASK UINT64_C(0xff)
#define PAIRS (256 * 256)

struct bit_writer {
	uint8_t *next;
	uint64_t bits;
	unsigned count; /* below 8 */
};

/* Takes up to MOST_PUT_BITS, and writes 8 bytes whatever their number. */
static inline void put_bits(struct bit_writer *writer, uint64_t bits, unsigned count)
{
	writer->bits |= bits << writer->count;
	writer->count += count;
	memcpy(writer->next, &writer->bits, sizeof writer->bits);
	writer->next += writer->count / 8;
	writer->bits >>= writer->count & ~7u;
	writer->count %= 8;
}

/* Six bytes are a whole number of pixels, but for those of four bytes. */
static bool repeats(const uint8_t *probe)
{
	return memcmp(probe, probe + 6, PROBE_BYTES - 6) == 0 || memcmp(probe, probe + 4, PROBE_BYTES - 4) == 0;
}

static bool fit_code(const struct tb_deflate_piece *piece, struct isal_hufftables *code, struct tb_scratch *scratch)
{
	struct isal_huff_histogram *const counts =
		memset(tb_scratch_alloc(scratch, sizeof *counts, 1), 0, sizeof *counts);
	size_t probes = 0, repeating = 0;
	for (size_t at = 0; at + PROBE_BYTES <= piece->size; at += PROBE_SPACING, probes++) {
		repeating += repeats(piece->plain + at);
		for (size_t i = 0; i < PROBE_BYTES; i++)
			counts->lit_len_histogram[piece->plain[at + i]]++;
	}
	if ((double)repeating > MOST_REPEATING_PROBES * (double)probes || isal_create_hufftables(code, counts) != 0)
		return false;
	uint64_t bits = 0;
	for (size_t byte = 0; byte < END_OF_BLOCK; byte++)
		bits += counts->lit_len_histogram[byte] * code->lit_table_sizes[byte];
	return (double)bits >= LEAST_BITS_PER_BYTE * (double)(probes * PROBE_BYTES);
}

/* The packed code of each pair, by its value as a little-endian number. */
static const uint64_t *pack_pairs(const struct isal_hufftables *code, struct tb_scratch *scratch)
{
	uint64_t tops[256], lengths[256];
	for (size_t byte = 0; byte < 256; byte++) {
		lengths[byte] = code->lit_table_sizes[byte];
		tops[byte] = (uint64_t)code->lit_table[byte] << (64 - lengths[byte]);
	}
	uint64_t *const pairs = TB_SCRATCH_ARRAY(scratch, uint64_t, PAIRS);
	for (size_t second = 0; second < 256; second++) {
		const unsigned length = code->lit_table_sizes[second];
		const uint64_t packed = tops[second] + length;
		for (size_t first = 0; first < 256; first++)
			pairs[256 * second + first] = packed + (tops[first] >> length) + lengths[first];
	}
	return pairs;
}

static inline void put_singly(struct bit_writer *writer, const struct isal_hufftables *code, const uint8_t *from,
                              size_t size)
{
	for (size_t i = 0; i < size; i++)
		put_bits(writer, code->lit_table[from[i]], code->lit_table_sizes[from[i]]);
}

static struct bit_writer put_stretch(struct bit_writer writer, const struct isal_hufftables *code,
                                     const uint64_t *pairs, const uint8_t *from, size_t size)
{
	for (; size >= GROUP_BYTES; from += GROUP_BYTES, size -= GROUP_BYTES) {
		uint64_t top = 0, sum = 0;
#pragma GCC unroll 3
		for (size_t i = 0; i < GROUP_PAIRS; i++) {
			uint16_t pair;
			memcpy(&pair, from + 2 * i, sizeof pair);
			top = top >> pairs[pair] % 64 | pairs[pair];
			sum += pairs[pair];
		}
		const unsigned count = sum & LENGTH_MASK;
		if (__builtin_expect(count <= MOST_PUT_BITS, true))
			put_bits(&writer, top >> -count % 64, count);
		else
			put_singly(&writer, code, from, GROUP_BYTES);
	}
	put_singly(&writer, code, from, size);
	return writer;
}

bool tb_deflate_literals(const struct tb_deflate_piece *piece, struct tb_packet *packet, size_t room,
                         struct tb_scratch *scratch)
{
	struct isal_hufftables *const code = tb_scratch_alloc(scratch, sizeof *code, 1);
	if (piece->size < LEAST_BYTES || room - packet->size < ISAL_DEF_MAX_HDR_SIZE + STRETCH_ROOM ||
	    !fit_code(piece, code, scratch))
		return false;

	const uint64_t *const pairs = pack_pairs(code, scratch);
	struct bit_writer writer = {.next = packet->bytes + packet->size};
	code->deflate_hdr[0] &= 0xfe; /* not the last block */
	writer.next = mempcpy(writer.next, code->deflate_hdr, code->deflate_hdr_count);
	put_bits(&writer, code->deflate_hdr[code->deflate_hdr_count] & ((1u << code->deflate_hdr_extra_bits) - 1),
	         code->deflate_hdr_extra_bits);
	for (size_t at = 0; at < piece->size; at += STRETCH_BYTES) {
		if (packet->bytes + room - writer.next < STRETCH_ROOM)
			return false;
		writer = put_stretch(writer, code, pairs, piece->plain + at, TB_MIN(STRETCH_BYTES, piece->size - at));
	}
	put_bits(&writer, code->lit_table[END_OF_BLOCK], code->lit_table_sizes[END_OF_BLOCK]);

	/* An empty stored block ends on a whole byte. */
	put_bits(&writer, piece->last, 3);
	put_bits(&writer, 0, -writer.count % 8);
	put_bits(&writer, 0xffff0000, 32);
	packet->size = (size_t)(writer.next - packet->bytes);
	return true;
}
