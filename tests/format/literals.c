/* literals.c - zlib inflates what the packer of literals writes, and the packer stays within its room. */
#include "format/literals.h"
#include "support/fields.h"
#include "support/unit.h"

#include <string.h>
#include <zlib.h>

#define MOST_BYTES 300000
#define ROOM (3 * MOST_BYTES)

static uint8_t plain[MOST_BYTES], packed[ROOM], unpacked[MOST_BYTES];

/* Small residuals of either sign, and now and then a run of any bytes, which the probes may well miss. */
static void make_noise(uint64_t *sequence, int64_t spread)
{
	for (size_t i = 0, run_end = 0; i < MOST_BYTES; i++) {
		if (random_between(sequence, 0, 1999) == 0)
			run_end = i + (size_t)random_between(sequence, 1, 12);
		const int64_t reach = i < run_end ? 128 : spread;
		plain[i] = (uint8_t)random_between(sequence, -reach, reach);
	}
}

static void pieces_join_into_a_stream_that_zlib_inflates(void **state)
{
	uint64_t sequence = 0;
	for (int trial = 0; trial < 20; trial++) {
		make_noise(&sequence, random_between(&sequence, 3, 128));
		const size_t first = (size_t)random_between(&sequence, 20000, 50000);
		const size_t second = (size_t)random_between(&sequence, 210000, 250000); /* coded in pairs */
		const struct tb_deflate_piece pieces[] = {{.plain = plain, .size = first},
		                                          {.plain = plain + first, .size = second, .last = true}};
		struct tb_packet packet = {.bytes = packed};
		assert_true(tb_deflate_literals(&pieces[0], &packet, ROOM, *state));
		assert_true(tb_deflate_literals(&pieces[1], &packet, ROOM, *state));

		z_stream stream = {.next_in = packed,
		                   .avail_in = (uInt)packet.size,
		                   .next_out = unpacked,
		                   .avail_out = MOST_BYTES};
		assert_int_equal(inflateInit2(&stream, -MAX_WBITS), Z_OK);
		assert_int_equal(inflate(&stream, Z_FINISH), Z_STREAM_END);
		assert_int_equal(stream.avail_in, 0);
		assert_int_equal(stream.total_out, first + second);
		inflateEnd(&stream);
		assert_memory_equal(unpacked, plain, first + second);
	}
}

static void too_little_room_is_declined_and_not_overrun(void **state)
{
	uint64_t sequence = 0;
	make_noise(&sequence, 128);
	const struct tb_deflate_piece piece = {.plain = plain, .size = MOST_BYTES};
	for (size_t room = 0; room < MOST_BYTES; room += room / 4 + 1) {
		memset(packed, 0xa5, ROOM);
		struct tb_packet packet = {.bytes = packed};
		assert_false(tb_deflate_literals(&piece, &packet, room, *state));
		assert_int_equal(packet.size, 0);
		assert_memory_equal(packed + room, packed + ROOM - 1000, 1000);
	}
}

static void bytes_with_long_repeats_are_left_to_the_search(void **state)
{
	uint64_t sequence = 0;
	make_noise(&sequence, 20);
	memset(plain, 0, MOST_BYTES / 10);
	struct tb_packet packet = {.bytes = packed};
	assert_false(tb_deflate_literals(&(struct tb_deflate_piece){.plain = plain, .size = MOST_BYTES}, &packet, ROOM,
	                                 *state));
}

GROUP(literals)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(pieces_join_into_a_stream_that_zlib_inflates),
		cmocka_unit_test(too_little_room_is_declined_and_not_overrun),
		cmocka_unit_test(bytes_with_long_repeats_are_left_to_the_search),
	};
	return cmocka_run_group_tests_name("literals", tests, open_scratch, close_scratch);
}
