/*
 * lattice.simd.c - sums octaves over a window.
 *
 * The window is walked in strips one vector wide, from top to bottom and once per octave. Its sums stay in the
 * first-level cache, and the slices stay in registers until the walk crosses into the next lattice row.
 */
#include "noise/kernels.h"
#include "noise/lattice_layout.h"
#include "noise/solid_lattice.h"

/* Once the layouts take this much scratch memory, further octaves go without a table. */
#define MOST_LAYOUT_BYTES ((size_t)4 << 20)

/* A walk goes on through this many unwanted rows, since starting anew costs as much. */
#define BRIDGED_ROWS 4

/* Rows `first` to `end` - 1 of the vector at column x. */
struct strip {
	size_t x, first, end;
};

/* Where an octave's slices come from. */
enum source { FROM_TABLE, FROM_HASHES, FROM_SOLID };

/* An octave on its way down a strip. */
struct walk {
	enum tb_noise_type type;
	enum source source;
	const struct layout *layout;
	float amplitude;
	struct place x;
	const struct place *z; /* of solid noise */
	size_t table_col;
};

TB_INLINE struct walk walk_start(enum tb_noise_type type, enum source source, const struct tb_octave *octave,
                                 enum tb_fade fade, const struct layout *layout, size_t x)
{
	const struct tb_halves cells = vu_load_halves(layout->x.cell + x);
	const tb_vf fraction = vf_load(layout->x.fraction + x);
	const tb_vu before = cells.low - (uint32_t)layout->x.cell[x];
	return (struct walk){
		type,
		source,
		layout,
		octave->amplitude,
		source == FROM_TABLE
			? (struct place){{before, before + 1, before + 2}, fraction, fade_curve(fade, fraction)}
			: place_make(&octave->x, fade, cells, fraction),
		.table_col = (size_t)(layout->x.cell[x] - layout->x.cell[0])};
}

/* Of the lattice row before (i = 0), of (1) or after (2) the cell of the window's row y. */
TB_INLINE struct slice slice_at(const struct walk *walk, size_t y, size_t i)
{
	const struct layout *const layout = walk->layout;
	if (walk->source == FROM_SOLID)
		return solid_slice(walk->type, &walk->x, walk->z, vu_all(layout->row_key[i][y]), walk->amplitude);
	if (walk->source == FROM_HASHES)
		return slice_make(walk->type, &walk->x, row_hashed(vu_all(layout->row_key[i][y])), walk->amplitude);
	const size_t table_row = (size_t)(layout->y.cell[y] - layout->y.cell[0]) + i;
	const struct lattice_row row = {.key = vu_all((uint32_t)layout->y.cell[y] + (uint32_t)i - 1),
	                                .tabled = true,
	                                .points = {vf_at(layout->table_east, walk->table_col, table_row),
	                                           vf_at(layout->table_south, walk->table_col, table_row)}};
	return slice_make(walk->type, &walk->x, row, walk->amplitude);
}

TB_INLINE void walk_strip(const struct walk *walk, enum tb_fractal fractal, struct strip strip, tb_vf *sums)
{
	const struct layout *const layout = walk->layout;
	const struct tb_field parts = layout->y_parts;
	struct slice rows[3] = {0};
	for (size_t y = strip.first; y < strip.end;) {
		if (y > strip.first && (walk->source == FROM_TABLE || layout->y.cell[y] == layout->y.cell[y - 1] + 1)) {
			rows[0] = rows[1];
			rows[1] = rows[2];
		} else {
			if (first_key(walk->type) == 0)
				rows[0] = slice_at(walk, y, 0);
			rows[1] = slice_at(walk, y, 1);
		}
		rows[2] = slice_at(walk, y, 2);

		for (const size_t end = TB_MIN(layout->run_end[y], strip.end); y < end; y++) {
			struct y_part part;
#pragma GCC unroll 4
			for (size_t i = 0; i < Y_TERMS; i++)
				part.terms[i] = vf_all(tb_field_row(parts, i)[y]);
			const tb_vf octave = slices_blend(walk->type, rows, part, walk->amplitude);
			sums[y] += fold_octave(fractal, octave, walk->amplitude);
		}
	}
}

/* Plain sums, which every terrain uses, get a loop of their own. */
TB_INLINE void add_octave(enum tb_noise_type type, enum source source, const struct tb_octaves *octaves, size_t k,
                          const struct layout *layout, const struct place *z, struct strip strip, tb_vf *sums)
{
	const struct tb_noise *const noise = octaves->noise;
	struct walk walk = walk_start(type, source, &octaves->list[k], noise->fade, layout, strip.x);
	walk.z = z;
	if (noise->fractal == TB_FRACTAL_FBM)
		walk_strip(&walk, TB_FRACTAL_FBM, strip, sums);
	else
		walk_strip(&walk, noise->fractal, strip, sums);
}

/* `depths` is NULL for flat noise. */
TB_INLINE void sum_strip(enum tb_noise_type type, const struct tb_octaves *octaves, const struct layout *layouts,
                         const struct place *depths, struct strip strip, tb_vf *sums)
{
	for (size_t k = 0; k < octaves->count; k++) {
		if (depths)
			add_octave(type, FROM_SOLID, octaves, k, &layouts[k], &depths[k], strip, sums);
		else if (TB_PERMUTES && layouts[k].table_east.values)
			add_octave(type, FROM_TABLE, octaves, k, &layouts[k], NULL, strip, sums);
		else
			add_octave(type, FROM_HASHES, octaves, k, &layouts[k], NULL, strip, sums);
	}
}

/* The next rows of that column, from row y on, in which some lane is wanted. At the bottom there are none. */
TB_INLINE struct strip next_strip(struct tb_field wanted, size_t x, size_t y, size_t rows)
{
	if (!wanted.values)
		return (struct strip){x, y, rows};
	while (y < rows && !vi_any(vf_at(wanted, x, y) > 0))
		y++;
	struct strip strip = {x, y, y};
	for (; y < rows && y <= strip.end + BRIDGED_ROWS; y++)
		strip.end = vi_any(vf_at(wanted, x, y) > 0) ? y + 1 : strip.end;
	return strip;
}

TB_INLINE void sum_window(enum tb_noise_type type, const struct tb_octaves *octaves, const struct tb_window *window,
                          const struct place *depths, struct tb_field wanted, struct tb_field out,
                          struct tb_scratch *scratch)
{
	const size_t limit = scratch->used + MOST_LAYOUT_BYTES;
	struct layout layouts[TB_MAX_OCTAVES];
	for (size_t k = 0; k < octaves->count; k++)
		layouts[k] = lay_out(type, octaves->noise->fade, &octaves->list[k], window,
		                     !depths && scratch->used < limit, scratch);
	tb_vf *const sums = memset(TB_SCRATCH_ARRAY(scratch, tb_vf, out.rows), 0, out.rows * sizeof *sums);
	for (size_t x = 0; x < out.cols; x += TB_LANES) {
		for (struct strip strip = {0}; strip.end < out.rows;) {
			strip = next_strip(wanted, x, strip.end, out.rows);
			sum_strip(type, octaves, layouts, depths, strip, sums);
		}
		for (size_t y = 0; y < out.rows; y++) {
			vf_put(out, x, y, vf_clamp(sums[y], -1, 1));
			sums[y] = vf_all(0);
			__builtin_prefetch(tb_field_row(out, y) + x + TB_MAX_LANES, 1);
		}
	}
}

void TB_KERNEL(tb_lattice_sum)(const struct tb_octaves *octaves, const struct tb_window *window, struct tb_field wanted,
                               struct tb_field out, struct tb_scratch *scratch)
{
	switch (octaves->noise->type) {
	case TB_NOISE_PERLIN:
		sum_window(TB_NOISE_PERLIN, octaves, window, NULL, wanted, out, scratch);
		break;
	case TB_NOISE_SIMPLEX:
		sum_window(TB_NOISE_SIMPLEX, octaves, window, NULL, wanted, out, scratch);
		break;
	case TB_NOISE_CELLULAR:
		sum_window(TB_NOISE_CELLULAR, octaves, window, NULL, wanted, out, scratch);
		break;
	default:
		sum_window(TB_NOISE_VALUE, octaves, window, NULL, wanted, out, scratch);
	}
}

void TB_KERNEL(tb_plane_sum)(const struct tb_octaves *octaves, const struct tb_surface *surface, struct tb_field out,
                             struct tb_scratch *scratch)
{
	struct place depths[TB_MAX_OCTAVES];
	for (size_t k = 0; k < octaves->count; k++) {
		const struct tb_axis *const axis = &octaves->list[k].z;
		const struct tb_phases z = tb_phases_compute(scratch, axis, &surface->z_um, 1);
		depths[k] = place_make(axis, octaves->noise->fade, vu_load_halves(z.cell), vf_load(z.fraction));
	}
	if (octaves->noise->type == TB_NOISE_PERLIN)
		sum_window(TB_NOISE_PERLIN, octaves, &surface->window, depths, TB_EVERYWHERE, out, scratch);
	else
		sum_window(TB_NOISE_VALUE, octaves, &surface->window, depths, TB_EVERYWHERE, out, scratch);
}
