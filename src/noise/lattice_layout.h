/* lattice_layout.h - where a window falls on one octave's lattice, worked out once for all its strips. */
#ifndef TB_NOISE_LATTICE_LAYOUT_H
#define TB_NOISE_LATTICE_LAYOUT_H

#include "grid/field_vector.h"
#include "noise/lattice.h"

/*
 * Where neighbouring samples share lattice points, those are made once, into a table. It starts a cell before the
 * window's first on each axis. Without a table, each lane hashes its own points from the keys of their rows.
 */
struct layout {
	struct tb_phases x, y;
	struct tb_field y_parts; /* a column for each row of the window */
	uint32_t *run_end;       /* the first row of the window after this one that is in another lattice row */
	struct tb_field table_east, table_south;
	uint32_t *row_key[3];
};

/* Whether the cells follow each other without a gap or a step back. */
static inline bool are_consecutive(const int64_t *cells, size_t count)
{
	bool consecutive = true;
	for (size_t i = 1; i < count; i++)
		consecutive &= (uint64_t)(cells[i] - cells[i - 1]) <= 1;
	return consecutive;
}

/* One load from the table must hold the points of all lanes, and those on either side. */
static inline bool suits_table(const struct layout *layout, const struct tb_window *window)
{
	bool suits = TB_PERMUTES && are_consecutive(layout->x.cell, window->cols) &&
	             are_consecutive(layout->y.cell, window->rows);
	for (size_t x = 0; suits && x < window->cols; x += TB_LANES)
		suits = layout->x.cell[x + TB_LANES - 1] - layout->x.cell[x] + 2 < TB_LANES;
	return suits;
}

static inline const uint32_t *compute_keys(const struct tb_axis *axis, int64_t first_cell, size_t count,
                                           struct tb_scratch *scratch)
{
	uint32_t *const keys = TB_SCRATCH_ARRAY(scratch, uint32_t, count);
	for (size_t i = 0; i < count; i += TB_LANES)
		vu_store(keys + i,
		         cell_key(axis, cells_add(cells_all(first_cell + (int64_t)i), cells_from_int(vi_lanes()))));
	return keys;
}

TB_INLINE void set_table(struct layout *layout, enum tb_noise_type type, const struct tb_octave *octave,
                         const struct tb_window *window, struct tb_scratch *scratch)
{
	const size_t cols = (size_t)(layout->x.cell[window->cols - 1] - layout->x.cell[0]) + 3,
		     rows = (size_t)(layout->y.cell[window->rows - 1] - layout->y.cell[0]) + 3;
	const uint32_t *const col_keys = compute_keys(&octave->x, layout->x.cell[0] - 1, cols, scratch);
	const uint32_t *const row_keys = compute_keys(&octave->y, layout->y.cell[0] - 1, rows, scratch);
	const struct tb_field east = tb_field_alloc(scratch, cols, rows), south = tb_field_alloc(scratch, cols, rows);
	const float amplitude = octave->amplitude;
	for (size_t y = 0; y < rows; y++) {
		for (size_t x = 0; x < cols; x += TB_LANES) {
			const struct point point = point_make(type, vu_load(col_keys + x) + row_keys[y], amplitude);
			vf_put(east, x, y, point.east);
			vf_put(south, x, y, point.south);
		}
	}
	layout->table_east = east;
	layout->table_south = south;
}

static inline void set_row_keys(struct layout *layout, const struct tb_axis *axis, size_t rows,
                                struct tb_scratch *scratch)
{
	for (int i = 0; i < 3; i++) {
		layout->row_key[i] = TB_SCRATCH_ARRAY(scratch, uint32_t, rows);
		for (size_t y = 0; y < rows; y += TB_LANES)
			vu_store(layout->row_key[i] + y,
			         cell_key(axis, cells_add(vu_load_halves(layout->y.cell + y), cells_all(i - 1))));
	}
}

TB_INLINE struct layout lay_out(enum tb_noise_type type, enum tb_fade fade, const struct tb_octave *octave,
                                const struct tb_window *window, bool may_tabulate, struct tb_scratch *scratch)
{
	struct layout layout = {0};
	layout.x = tb_phases_compute(scratch, &octave->x, window->x_um, window->cols);
	layout.y = tb_phases_compute(scratch, &octave->y, window->y_um, window->rows);
	layout.y_parts = tb_field_alloc(scratch, window->rows, Y_TERMS);
	for (size_t y = 0; y < window->rows; y += TB_LANES) {
		const tb_vf fraction = vf_load(layout.y.fraction + y);
		const struct y_part part = y_part_make(type, fraction, fade_curve(fade, fraction));
		for (size_t i = 0; i < Y_TERMS; i++)
			vf_put(layout.y_parts, y, i, part.terms[i]);
	}
	layout.run_end = TB_SCRATCH_ARRAY(scratch, uint32_t, window->rows);
	for (size_t y = window->rows, end = y; y-- > 0;) {
		layout.run_end[y] = (uint32_t)end;
		if (y > 0 && layout.y.cell[y - 1] != layout.y.cell[y])
			end = y;
	}
	if (may_tabulate && suits_table(&layout, window))
		set_table(&layout, type, octave, window, scratch);
	else
		set_row_keys(&layout, &octave->y, window->rows, scratch);
	return layout;
}

#endif
