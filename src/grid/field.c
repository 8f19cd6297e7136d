/* field.c - a rectangle of samples in memory. */
#include "grid/field.h"

#include "base/integer.h"
#include "base/isa.h"

#include <string.h>

struct tb_field tb_field_alloc(struct tb_scratch *scratch, size_t cols, size_t rows)
{
	/* With an odd number of cache lines to a row, a walk down a column uses every set of the cache. */
	const size_t stride = (tb_groups(cols + TB_MAX_LANES - 1, TB_MAX_LANES) | 1) * TB_MAX_LANES;
	return (struct tb_field){tb_scratch_alloc(scratch, stride * rows, sizeof(float)), cols, rows, stride};
}

struct tb_field tb_field_alloc_constant(struct tb_scratch *scratch, size_t cols, size_t rows, float value)
{
	const struct tb_field row = tb_field_alloc(scratch, cols, 1);
	for (size_t x = 0; x < row.stride; x++)
		row.values[x] = value;
	return (struct tb_field){row.values, cols, rows, 0};
}

void tb_field_clear(struct tb_field field)
{
	memset(field.values, 0, field.rows * field.stride * sizeof *field.values);
}

bool tb_field_is_uniform(struct tb_field field)
{
	/* A row that equals itself moved by one sample has one value. */
	bool uniform = memcmp(field.values, field.values + 1, (field.cols - 1) * sizeof(float)) == 0;
	for (size_t y = 1; uniform && field.stride && y < field.rows; y++)
		uniform = memcmp(field.values, tb_field_row(field, y), field.cols * sizeof(float)) == 0;
	return uniform;
}
