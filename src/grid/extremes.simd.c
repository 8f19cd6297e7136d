/* extremes.simd.c - the extremes of a field. */
#include "grid/extremes.h"

#include "base/vector.h"

struct tally {
	tb_vf lowest, highest;
	tb_vi outside;
};

TB_INLINE void count_in(struct tally *tally, tb_vf value, tb_vi real, float low, float high)
{
	tally->lowest = vf_min(tally->lowest, value);
	tally->highest = vf_max(tally->highest, value);
	tally->outside -= real & (vf_clamp(value, low, high) != value);
}

struct tb_extremes TB_KERNEL(tb_extremes_of_field)(struct tb_field field, float low, float high)
{
	struct tb_extremes extremes = tb_extremes_empty();
	struct tally tally = {vf_all(extremes.lowest), vf_all(extremes.highest), vi_all(0)};
	const size_t tail = field.cols / TB_LANES * TB_LANES;
	const tb_vi real = vi_lanes() < (int32_t)(field.cols - tail);
	for (size_t y = 0; y < field.rows; y++) {
		const float *const row = tb_field_row(field, y);
		for (size_t x = 0; x < tail; x += TB_LANES)
			count_in(&tally, vf_load(row + x), vi_all(-1), low, high);
		if (tail < field.cols)
			count_in(&tally, vf_select(real, vf_load(row + tail), vf_all(row[0])), real, low, high);
	}
	for (int lane = 0; lane < TB_LANES; lane++)
		tb_extremes_merge(&extremes, (struct tb_extremes){tally.lowest[lane], tally.highest[lane],
		                                                  (uint64_t)tally.outside[lane]});
	return extremes;
}
