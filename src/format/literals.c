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

/* The codes of so many bytes nearly always fit a word together with the bits left over. */
#define GROUP_BYTES 6
#define MOST_PUT_BITS 56

/* The room is checked before each stretch. */
#define STRETCH_BYTES (GROUP_BYTES * 32)
#define STRETCH_ROOM (STRETCH_BYTES * LONGEST_CODE_BITS / 8 + 32)

/* A piece of this size repays a table with the codes of all pairs of bytes. Few of those are in common use. */
#define LEAST_PAIRED_BYTES 200000

/* A packed code has its bits at the top of a word and their number in the lowest byte, so one load gives both. */
#define LENGTH_MASK UINT64_C(0xff)

struct packed_codes {
	uint64_t singles[256];
	uint64_t *pairs; /* by their value as a little-endian number; or NULL */
};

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

static void pack_singles(struct packed_codes *codes, const struct isal_hufftables *code)
{
	for (size_t byte = 0; byte < 256; byte++)
		codes->singles[byte] = (uint64_t)code->lit_table[byte] << (64 - code->lit_table_sizes[byte]) |
		                       code->lit_table_sizes[byte];
}

/* The first byte's code moves down by the length of the second's, so all seconds of one length share that work. */
static void pack_pairs(const uint64_t *restrict singles, uint64_t *restrict pairs)
{
	uint64_t moved[LONGEST_CODE_BITS + 1][256];
	for (size_t length = 1; length <= LONGEST_CODE_BITS; length++)
		for (size_t first = 0; first < 256; first++)
			moved[length][first] =
				(singles[first] & ~LENGTH_MASK) >> length | (singles[first] & LENGTH_MASK);
	for (size_t second = 0; second < 256; second++) {
		const uint64_t later = singles[second], *const earlier = moved[later & LENGTH_MASK];
		for (size_t first = 0; first < 256; first++)
			pairs[256 * second + first] = earlier[first] + later;
	}
}

static inline void put_singly(struct bit_writer *writer, const struct packed_codes *codes, const uint8_t *from,
                              size_t size)
{
	for (size_t i = 0; i < size; i++) {
		const unsigned length = codes->singles[from[i]] & LENGTH_MASK;
		put_bits(writer, codes->singles[from[i]] >> (64 - length), length);
	}
}

static inline uint16_t pair_at(const uint8_t *from)
{
	uint16_t pair;
	memcpy(&pair, from, sizeof pair);
	return pair;
}

/* Looks up `unit` bytes at a time in `table`. */
static inline __attribute__((always_inline)) struct bit_writer put_stretch(struct bit_writer writer,
                                                                           const struct packed_codes *codes,
                                                                           const uint64_t *table, size_t unit,
                                                                           const uint8_t *from, size_t size)
{
	for (; size >= GROUP_BYTES; from += GROUP_BYTES, size -= GROUP_BYTES) {
		uint64_t top = 0, sum = 0;
#pragma GCC unroll 6
		for (size_t i = 0; i < GROUP_BYTES; i += unit) {
			const size_t index = unit == 2 ? pair_at(from + i) : from[i];
			top = top >> table[index] % 64 | table[index];
			sum += table[index];
		}
		const unsigned count = sum & LENGTH_MASK;
		if (__builtin_expect(count <= MOST_PUT_BITS, true))
			put_bits(&writer, top >> -count % 64, count);
		else
			put_singly(&writer, codes, from, GROUP_BYTES);
	}
	put_singly(&writer, codes, from, size);
	return writer;
}

bool tb_deflate_literals(const struct tb_deflate_piece *piece, struct tb_packet *packet, size_t room,
                         struct tb_scratch *scratch)
{
	struct isal_hufftables *const code = tb_scratch_alloc(scratch, sizeof *code, 1);
	if (piece->size < LEAST_BYTES || room - packet->size < ISAL_DEF_MAX_HDR_SIZE + STRETCH_ROOM ||
	    !fit_code(piece, code, scratch))
		return false;

	struct packed_codes codes = {.pairs = NULL};
	pack_singles(&codes, code);
	if (piece->size >= LEAST_PAIRED_BYTES) {
		codes.pairs = TB_SCRATCH_ARRAY(scratch, uint64_t, 256 * 256);
		pack_pairs(codes.singles, codes.pairs);
	}
	struct bit_writer writer = {.next = packet->bytes + packet->size};
	code->deflate_hdr[0] &= 0xfe; /* not the last block */
	writer.next = mempcpy(writer.next, code->deflate_hdr, code->deflate_hdr_count);
	put_bits(&writer, code->deflate_hdr[code->deflate_hdr_count] & ((1u << code->deflate_hdr_extra_bits) - 1),
	         code->deflate_hdr_extra_bits);
	for (size_t at = 0; at < piece->size; at += STRETCH_BYTES) {
		if (packet->bytes + room - writer.next < STRETCH_ROOM)
			return false;
		const size_t size = TB_MIN(STRETCH_BYTES, piece->size - at);
		writer = codes.pairs ? put_stretch(writer, &codes, codes.pairs, 2, piece->plain + at, size)
		                     : put_stretch(writer, &codes, codes.singles, 1, piece->plain + at, size);
	}
	put_bits(&writer, code->lit_table[END_OF_BLOCK], code->lit_table_sizes[END_OF_BLOCK]);

	/* An empty stored block ends on a whole byte. */
	put_bits(&writer, piece->last, 3);
	put_bits(&writer, 0, -writer.count % 8);
	put_bits(&writer, 0xffff0000, 32);
	packet->size = (size_t)(writer.next - packet->bytes);
	return true;
}
