/* swatch.c - one window of a texture in the making. */
#include "world/swatch.h"

#include "base/hash.h"
#include "noise/kernels.h"

#include <math.h>

/* How fast the first octave of a noise drifts, at the usual pace. */
#define CELLS_PER_S 0.5

/* Enough to make the swirls uneven; more only roughens them. */
#define WARP_OCTAVES 3

/* Past the uses of the seed that the main noise's x and y take. Solid noise takes more from twice this on. */
#define FIRST_USE (2 * TB_MAX_OCTAVES)

static double or_else(double value, double usual)
{
	return value > 0 ? value : usual;
}

static struct tb_solid solid_for(const struct tb_swatch *swatch, struct tb_noise noise, struct tb_strand strand)
{
	const struct tb_noise_recipe *const keys = swatch->keys;
	noise.period_x_um = swatch->period_x_um;
	noise.period_y_um = swatch->period_y_um;
	return (struct tb_solid){.noise = noise,
	                         .view = strand.cells,
	                         .stretch = or_else(strand.stretch, 1),
	                         .moment = {keys->time_s, keys->loop ? keys->duration_s : 0},
	                         .cells_per_s = CELLS_PER_S * or_else(strand.pace, 1)};
}

static struct tb_solid next_solid(struct tb_swatch *swatch, struct tb_strand strand, double wavelength_m)
{
	struct tb_noise noise =
		tb_noise_default(tb_seed_for(swatch->seed, swatch->uses++), wavelength_m, TB_MAX(strand.octaves, 1));
	noise.type = strand.cells == TB_CELLS_DISTANCE ? TB_NOISE_PERLIN : TB_NOISE_CELLULAR;
	noise.fractal = strand.fractal;
	noise.persistence = or_else(strand.persistence, noise.persistence);
	return solid_for(swatch, noise, strand);
}

static double metres(const struct tb_swatch *swatch, double wavelengths)
{
	return wavelengths * swatch->keys->sum.wavelength_m;
}

static const struct tb_surface *surface_of(const struct tb_swatch *swatch, struct tb_strand strand)
{
	return strand.on ? strand.on : &swatch->surface;
}

static struct tb_field take_blank(const struct tb_swatch *swatch)
{
	return tb_field_take(&swatch->worker->scratch, swatch->surface.window.cols, swatch->surface.window.rows);
}

/* Adds `by` times `scale` to a field that may be absent, in a new one. */
static struct tb_field take_sum(const struct tb_swatch *swatch, struct tb_field base, struct tb_field by, double scale)
{
	const struct tb_field sum = take_blank(swatch);
	const float factor = (float)scale;
	for (size_t y = 0; y < sum.rows; y++) {
		float *const to = tb_field_row(sum, y);
		const float *const added = tb_field_row(by, y);
		const float *const from = base.values ? tb_field_row(base, y) : NULL;
		for (size_t x = 0; x < sum.cols; x++)
			to[x] = (from ? from[x] : 0) + added[x] * factor;
	}
	return sum;
}

static struct tb_surface swirl(struct tb_swatch *swatch, struct tb_strand strand, double wavelength_m, double reach_m)
{
	const struct tb_surface *const base = surface_of(swatch, strand);
	struct tb_surface pushed = *base;
	for (size_t i = 0; i < (base->radius_m > 0 ? 3u : 2u); i++) {
		const struct tb_solid solid = next_solid(swatch, strand, wavelength_m);
		pushed.push_m[i] =
			take_sum(swatch, base->push_m[i], tb_solid_take(&solid, base, swatch->worker), reach_m);
	}
	return pushed;
}

static double warp_wavelength_m(const struct tb_noise_recipe *keys)
{
	return or_else(keys->warp_wavelength_m, keys->sum.wavelength_m);
}

void tb_swatch_init(struct tb_swatch *swatch, const struct tb_recipe *recipe, const struct tb_window *window,
                    struct tb_worker *worker)
{
	const struct tb_noise_recipe *const keys = &recipe->noise;
	*swatch = (struct tb_swatch){.keys = keys,
	                             .surface = {.window = *window, .z_um = keys->z_um},
	                             .worker = worker,
	                             .seed = recipe->seed.value,
	                             .uses = FIRST_USE,
	                             .period_x_um = keys->tileable ? keys->extent.width_um : 0,
	                             .period_y_um = keys->tileable ? keys->extent.height_um : 0};
	if (keys->sphere)
		swatch->surface = tb_surface_sphere(&worker->scratch, window, keys->extent, keys->z_um);
	if (keys->solid && keys->warp_m > 0)
		swatch->surface = swirl(swatch, (struct tb_strand){.octaves = WARP_OCTAVES}, warp_wavelength_m(keys),
		                        keys->warp_m);
}

static struct tb_field take_flat(struct tb_swatch *swatch, const struct tb_noise *noise)
{
	const struct tb_window *const window = &swatch->surface.window;
	if (swatch->keys->warp_m == 0)
		return tb_noise_take(noise, window, swatch->worker);
	struct tb_field pushes[2];
	for (size_t i = 0; i < TB_COUNT(pushes); i++) {
		const struct tb_solid warp = next_solid(swatch, (struct tb_strand){.octaves = WARP_OCTAVES},
		                                        warp_wavelength_m(swatch->keys));
		pushes[i] = tb_noise_take(&warp.noise, window, swatch->worker);
	}
	const struct tb_field field = take_blank(swatch);
	tb_noise_fill_shifted(noise, window, &(struct tb_shift){pushes[0], pushes[1], (float)swatch->keys->warp_m},
	                      field, swatch->worker);
	return field;
}

struct tb_field tb_swatch_take_main(struct tb_swatch *swatch, struct tb_strand strand)
{
	struct tb_solid solid = solid_for(swatch, swatch->keys->sum, strand);
	solid.noise.seed = swatch->seed;
	const struct tb_field field = swatch->keys->solid
	                                      ? tb_solid_take(&solid, surface_of(swatch, strand), swatch->worker)
	                                      : take_flat(swatch, &solid.noise);
	TB_KERNEL_FOR(swatch->worker->isa, tb_shape_apply)(&swatch->keys->shape, field);
	return field;
}

struct tb_field tb_swatch_take(struct tb_swatch *swatch, struct tb_strand strand)
{
	const struct tb_solid solid = next_solid(swatch, strand, metres(swatch, strand.size));
	return tb_solid_take(&solid, surface_of(swatch, strand), swatch->worker);
}

struct tb_litter tb_swatch_scatter(struct tb_swatch *swatch, struct tb_strand strand, struct tb_scatter pieces)
{
	pieces.throws = next_solid(swatch, strand, metres(swatch, strand.size));
	pieces.throws.noise.lacunarity = 1 / pieces.throws.noise.persistence;
	return tb_scatter_take(&pieces, surface_of(swatch, strand), swatch->worker);
}

struct tb_surface tb_swatch_swirl(struct tb_swatch *swatch, struct tb_strand strand, double reach)
{
	return swirl(swatch, strand, metres(swatch, strand.size), metres(swatch, reach));
}

struct tb_surface tb_swatch_bend(struct tb_swatch *swatch, struct tb_field by, double reach)
{
	struct tb_surface bent = swatch->surface;
	bent.push_m[1] = take_sum(swatch, bent.push_m[1], by, metres(swatch, reach));
	return bent;
}

struct tb_surface tb_swatch_shift(struct tb_swatch *swatch, const struct tb_surface *surface, double by)
{
	const struct tb_field ones =
		tb_field_take_level(&swatch->worker->scratch, surface->window.cols, surface->window.rows, 1);
	struct tb_surface moved = *surface;
	moved.push_m[1] = take_sum(swatch, moved.push_m[1], ones, metres(swatch, by));
	return moved;
}

/* A field that holds across[x] + down[y]. Either may be NULL. */
static struct tb_field take_outer_sum(const struct tb_swatch *swatch, const float *across, const float *down)
{
	const struct tb_field field = take_blank(swatch);
	for (size_t y = 0; y < field.rows; y++)
		for (size_t x = 0; x < field.cols; x++)
			tb_field_row(field, y)[x] = (across ? across[x] : 0) + (down ? down[y] : 0);
	return field;
}

struct tb_field tb_swatch_take_stripes(struct tb_swatch *swatch, double down, double across)
{
	struct tb_scratch *const scratch = &swatch->worker->scratch;
	const bool slanted = across > 0 && !swatch->keys->sphere;
	const double width = slanted ? across : down;
	struct tb_solid solid = next_solid(swatch, (struct tb_strand){.stretch = down / width}, metres(swatch, width));
	solid.cells_per_s = 0;
	struct tb_octaves octaves;
	tb_octaves_init_solid(&octaves, &solid);
	const struct tb_octave *const lattice = octaves.list;
	const struct tb_window window = tb_noise_wrap(&solid.noise, &swatch->surface.window, scratch);
	const float *const columns = tb_phases_take(scratch, &lattice->x, window.x_um, window.cols).fraction;
	const float *const rows = tb_phases_take(scratch, &lattice->y, window.y_um, window.rows).fraction;
	const struct tb_field phase = take_outer_sum(swatch, slanted ? columns : NULL, rows);

	/* Past this many turns, a float holds no fraction of one. */
	const double most_turns = 0x1p20, warp_m = swatch->keys->warp_m;
	return warp_m > 0 ? take_sum(swatch, phase, swatch->surface.push_m[1],
	                             TB_MIN(lattice->y.cells_per_m, most_turns / warp_m))
	                  : phase;
}

static const float *take_shares(const struct tb_swatch *swatch, const int64_t *positions_um, size_t count,
                                int64_t start_um, int64_t length_um)
{
	float *const shares = TB_SCRATCH_ARRAY(&swatch->worker->scratch, float, count);
	for (size_t i = 0; i < count; i++) {
		const int64_t along_um = positions_um[i] - start_um;
		const int64_t within_um = swatch->keys->tileable ? tb_wrap(along_um, length_um) : along_um;
		shares[i] = (float)TB_CLAMP((double)within_um / (double)length_um, -1, 2);
	}
	return shares;
}

struct tb_field tb_swatch_take_across(struct tb_swatch *swatch)
{
	const struct tb_window *const window = &swatch->surface.window;
	const struct tb_rect extent = swatch->keys->extent;
	return take_outer_sum(swatch, take_shares(swatch, window->x_um, window->cols, extent.x_um, extent.width_um),
	                      NULL);
}

struct tb_field tb_swatch_take_down(struct tb_swatch *swatch)
{
	const struct tb_window *const window = &swatch->surface.window;
	const struct tb_rect extent = swatch->keys->extent;
	return take_outer_sum(swatch, NULL,
	                      take_shares(swatch, window->y_um, window->rows, extent.y_um, extent.height_um));
}

static double times_in_loop(const struct tb_noise_recipe *keys, double per_s)
{
	return TB_MAX(floor(per_s * keys->duration_s + 0.5), 1);
}

/* How many times something has happened, since the start of the loop if there is one. */
static double count_beats(const struct tb_noise_recipe *keys, double per_s)
{
	const double loops = keys->time_s / keys->duration_s;
	return keys->loop ? (loops - floor(loops)) * times_in_loop(keys, per_s) : keys->time_s * per_s;
}

float tb_swatch_beat(const struct tb_swatch *swatch, double per_s)
{
	const double beats = count_beats(swatch->keys, per_s);
	return (float)(beats - floor(beats));
}

void tb_swatch_stream(struct tb_swatch *swatch, double extents_per_s)
{
	const struct tb_noise_recipe *const keys = swatch->keys;
	const double height_um = (double)keys->extent.height_um, most_um = (double)TB_MAX_COORDINATE_UM;
	/* What leaves in one loop must come round again. */
	if (keys->loop && !keys->tileable)
		swatch->period_y_um = (int64_t)TB_MIN(times_in_loop(keys, extents_per_s) * height_um, most_um);
	const double gone_um = count_beats(keys, extents_per_s) * height_um;
	struct tb_window *const window = &swatch->surface.window;
	int64_t *const y_um = TB_SCRATCH_ARRAY(&swatch->worker->scratch, int64_t, window->rows);
	for (size_t y = 0; y < window->rows; y++)
		y_um[y] = window->y_um[y] + (int64_t)TB_CLAMP(gone_um, -most_um, most_um);
	window->y_um = y_um;
}
