/*
 * dunes.simd.c - seas of sand. Crests lie across the prevailing wind, with a long slope facing it and a slip face
 * behind.
 *
 * Small dunes ride on large ones. Each size is two trains of slightly different spacing, and the higher shows, so that
 * crests fork and end as real ones do.
 */
#include "base/vector_math.h"
#include "grid/field_vector.h"
#include "landform/land.h"

#include <math.h>

struct size {
	double spacing_m;
	float height_m;
	float slip; /* the fraction of the spacing that is lee slope */
};

static const struct size sizes[] = {{1700, 95, 0.4f}, {330, 42, 0.25f}, {57, 4.4f, 0.18f}};

/* The westerlies blow toward the poles by this angle's sine and cosine. The second train is turned by the second. */
static const double winds[2][2] = {{0.39, 0.92}, {0.19, 1.13}};
/* A size needs this many samples to a spacing. */
#define LEAST_SAMPLES 3

/* The fraction of a spacing at each column and row. Their sum is the phase. */
struct train {
	float *across, *down;
};

static float phase_of(int64_t um, int64_t span_um, int64_t cycles)
{
	return (float)((double)(int64_t)((tb_int128)tb_wrap(um, span_um) * cycles % span_um) / (double)span_um);
}

static struct train train_of(const struct tb_world *world, const struct tb_window *window, double spacing_m,
                             const double wind[2], struct tb_scratch *scratch)
{
	const struct train train = {TB_SCRATCH_ARRAY(scratch, float, window->cols),
	                            TB_SCRATCH_ARRAY(scratch, float, window->rows)};
	const int64_t width_um = tb_world_width_um(world),
		      cycles = TB_MAX((int64_t)(tb_metres(width_um) * wind[1] / spacing_m), 1);
	const int64_t equator_um =
		((int64_t)world->macro.rows / 2 - (int64_t)world->macro.origin_row) * world->macro.cell_um;
	for (size_t x = 0; x < window->cols; x++)
		train.across[x] = phase_of(window->x_um[x], width_um, cycles);
	for (size_t y = 0; y < window->rows; y++) {
		const int64_t poleward_um =
			world->macro.painted ? -window->y_um[y]
					     : TB_MAX(window->y_um[y] - equator_um, equator_um - window->y_um[y]);
		train.down[y] = phase_of(poleward_um, (int64_t)(spacing_m / wind[0] * TB_UM_PER_M), 1);
	}
	return train;
}

/* From 0 in the trough to 1 at the brink, which is sharp. */
TB_INLINE tb_vf profile(tb_vf turns, float slip)
{
	const tb_vf phase = turns - vf_floor(turns), up = vf_min(phase * (0.88f / (1 - slip)), vf_all(1));
	return vf_min(up * (0.45f + up * (1.75f - 1.16f * up)), (1 - phase) * (1 / slip));
}

/* 1 on a slip face, where no smaller dune can stand. */
TB_INLINE tb_vf lee_of(tb_vf turns, tb_vf dune, float slip)
{
	return vf_ramp(turns - vf_floor(turns), 0.8f - slip, 1 - slip) * vf_ramp(dune, 0, 0.2f);
}

/* On a tract, larger dunes would bury the shapes that were asked for. */
static double widest_m(const struct tb_world *world)
{
	return world->tract ? tb_level_cell_m(world, 0) * (world->terrain->land->follows ? 1 : 12) : INFINITY;
}

void TB_KERNEL(tb_dunes_add)(const struct tb_world *world, const struct tb_query *query, struct tb_field sand,
                             struct tb_field height, struct tb_worker *worker)
{
	const struct tb_window *const window = &query->window;
	const float stature = world->tract ? 1 : tb_land_stature(&world->recipe);
	const struct tb_field below = tb_field_alloc_all(&worker->scratch, window, 0.6f);
	for (size_t i = 0; i < TB_COUNT(sizes) && sizes[i].spacing_m > LEAST_SAMPLES * query->detail_m; i++) {
		const size_t mark = worker->scratch.used;
		const struct size size = sizes[i];
		if (size.spacing_m > widest_m(world))
			continue;
		const struct tb_pattern bend_pattern = {
			TB_STAGE_DUNES + (enum tb_stage)(2 * i), TB_NOISE_SIMPLEX, 9 * size.spacing_m, 3, 0.5, 2.5};
		const struct tb_pattern swell_pattern = {TB_STAGE_DUNES + (enum tb_stage)(2 * i + 1),
		                                         TB_NOISE_SIMPLEX,
		                                         3.3 * size.spacing_m,
		                                         2,
		                                         0.75,
		                                         2.4};
		const struct tb_field bends = tb_pattern_compute(world, bend_pattern, 0, window, worker),
				      swells = tb_pattern_compute(world, swell_pattern, 0, window, worker);
		const struct train one = train_of(world, window, size.spacing_m, winds[0], &worker->scratch),
				   other = train_of(world, window, size.spacing_m, winds[1], &worker->scratch);
		for (size_t y = 0; y < window->rows; y++) {
			for (size_t x = 0; x < window->cols; x += TB_LANES) {
				const tb_vf bend = vf_at(bends, x, y), swell = vf_at(swells, x, y),
					    sandy = vf_at(sand, x, y), rides = vf_at(below, x, y);
				const tb_vf first_turns =
					vf_load(one.across + x) + one.down[y] + 1.2f * bend + 0.42f * swell;
				const tb_vf second_turns =
					vf_load(other.across + x) + other.down[y] + 0.9f * bend - 0.45f * swell;
				const tb_vf first =
					profile(first_turns, size.slip) * vf_clamp(0.75f + 1.1f * swell, 0, 1.1f);
				const tb_vf second =
					profile(second_turns, size.slip) * vf_clamp(0.45f - 1.3f * swell, 0, 1);
				const tb_vf dune = vf_max(first, second);
				const tb_vf lee = vf_lerp(lee_of(second_turns, second, size.slip),
				                          lee_of(first_turns, first, size.slip),
				                          vf_ramp(first - second, -0.06f, 0.06f));
				/* The largest need the deepest sand, and the hollows between them are swept almost
				 * bare. */
				const tb_vf supply = i == 0 ? sandy * sandy : sandy * vf_ramp(rides, -0.15f, 0.45f);
				vf_put(height, x, y,
				       vf_at(height, x, y) +
				               vf_where(sandy > 0, dune * supply * (size.height_m * stature)));
				vf_put(below, x, y,
				       i == 0 ? vf_lerp(rides, dune, sandy * sandy)
				              : rides * (1.1f - dune * dune) * (1 - lee) - 0.15f * lee);
			}
		}
		tb_scratch_rewind(&worker->scratch, mark);
	}
}
