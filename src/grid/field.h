/* field.h - a rectangle of samples in memory. */
#ifndef TB_GRID_FIELD_H
#define TB_GRID_FIELD_H

#include "base/scratch.h"

#include <stdbool.h>
#include <stddef.h>

/*
 * Sample (x, y) is values[y * stride + x]. A field is a view: it owns nothing, and is passed by value.
 * A vector that starts at any sample stays within its row. Lanes past the last column hold junk, which no result may
 * depend on.
 */
struct tb_field {
	float *values;
	size_t cols, rows, stride;
};

/* Unset samples in scratch memory, with 64-byte aligned rows. */
struct tb_field tb_field_alloc(struct tb_scratch *scratch, size_t cols, size_t rows);

/* A field with one value throughout. Its rows are all one row, so it is only for reading. */
struct tb_field tb_field_alloc_constant(struct tb_scratch *scratch, size_t cols, size_t rows, float value);

static inline float *tb_field_row(struct tb_field field, size_t y)
{
	return field.values + y * field.stride;
}

/* The same samples without a halo, which stays readable at negative and excess indices. An absent field stays so. */
static inline struct tb_field tb_field_inner(struct tb_field field, size_t halo)
{
	if (!field.values)
		return field;
	return (struct tb_field){tb_field_row(field, halo) + halo, field.cols - 2 * halo, field.rows - 2 * halo,
	                         field.stride};
}

void tb_field_clear(struct tb_field field);

/* Whether all samples have the same bits. */
bool tb_field_is_uniform(struct tb_field field);

#endif
