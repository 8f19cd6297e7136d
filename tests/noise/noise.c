/* noise.c - every noise kernel, on every instruction set, against the plain reference. */
#include "noise_reference.h"
#include "support/unit.h"

#include <inttypes.h>
#include <math.h>

#define M TB_UM_PER_M

/* Two of the widest vectors and a tail, and more rows than one holds. */
#define COLS 35
#define ROWS 18

/* Gradients come from a cosine that is good to 1e-5, and ridges double that. */
#define TOLERANCE 2e-5

/* A window of evenly spaced samples. */
struct view {
	struct tb_point corner;
	int64_t step_um;
};

static const struct view views[] = {
	{{-20 * M, -9 * M}, M},                               /* across both axes, and on SHA-1 lattice points */
	{{-7654321987, 123456789}, 37100001},                 /* skipping cells */
	{{100000000000 * M, -100000000000 * M}, 2 * M + 300}, /* far */
	{{-TB_MAX_COORDINATE_UM, 999999999000 * M}, 7 * M},   /* at the limit */
	{{(INT64_C(16) << 32) * M - 50 * M, -(INT64_C(16) << 32) * M - 30 * M}, 3 * M}, /* cell numbers carry */
};

static int set_up(void **state)
{
	static struct tb_worker worker;
	struct tb_error error;
	*state = &worker;
	return tb_scratch_init(&worker.scratch, &error) != TB_OK;
}

static int tear_down(void **state)
{
	struct tb_worker *const worker = *state;
	tb_scratch_release(&worker->scratch);
	return 0;
}

static struct tb_window compute_window(struct view view, struct tb_worker *worker)
{
	const struct tb_grid grid = {.corner = view.corner, .span_um = view.step_um, .divisions = 1};
	return tb_window_compute(&worker->scratch, &grid, (struct tb_box){0, 0, COLS, ROWS});
}

static struct tb_field random_field(uint64_t seed, struct tb_worker *worker)
{
	const struct tb_field field = tb_field_alloc(&worker->scratch, COLS, ROWS);
	for (size_t i = 0; i < field.stride * ROWS; i++)
		field.values[i] = (float)(2 * tb_hash_unit(tb_seed_for(seed, i)) - 1);
	return field;
}

/* The noise, once every instruction set has given the same bits for it. `shift` may be NULL. */
static struct tb_field compute_noise(const struct tb_noise *noise, const struct tb_window *window,
                                     const struct tb_shift *shift, struct tb_worker *worker)
{
	struct tb_field fields[TB_ISA_COUNT] = {0};
	for (enum tb_isa isa = TB_ISA_BASE; isa < TB_ISA_COUNT && tb_isa_supported(isa); isa++) {
		worker->isa = isa;
		fields[isa] = random_field(isa, worker);
		if (shift)
			tb_noise_fill_shifted(noise, window, shift, fields[isa], worker);
		else
			tb_noise_fill(noise, window, fields[isa], worker);
		for (size_t y = 0; y < ROWS; y++)
			assert_memory_equal(tb_field_row(fields[isa], y), tb_field_row(fields[TB_ISA_BASE], y),
			                    COLS * sizeof(float));
	}
	return fields[TB_ISA_BASE];
}

/* With shift_m above 0, each sample moves at random by up to so much. */
static void check_view(const struct tb_noise *noise, struct view view, float shift_m, struct tb_worker *worker)
{
	tb_scratch_rewind(&worker->scratch, 0);
	const struct tb_window window = compute_window(view, worker);
	const struct tb_shift shift = {random_field(11, worker), random_field(12, worker), shift_m};
	const struct tb_field field = compute_noise(noise, &window, shift_m > 0 ? &shift : NULL, worker);
	for (size_t y = 0; y < ROWS; y++) {
		for (size_t x = 0; x < COLS; x++) {
			const struct tb_point point = {window.x_um[x], window.y_um[y]};
			const double got = tb_field_row(field, y)[x];
			const double wanted =
				reference_noise(noise, point, (double)shift_m * tb_field_row(shift.east, y)[x],
			                        (double)shift_m * tb_field_row(shift.south, y)[x]);
			if (!(fabs(got - wanted) <= TOLERANCE))
				fail_msg("type %d, fractal %d, fade %d at %" PRId64 ",%" PRId64 " um: %.7f, not %.7f",
				         noise->type, noise->fractal, noise->fade, point.x_um, point.y_um, got, wanted);
		}
	}
}

static void check_views(const struct tb_noise *noise, float shift_m, struct tb_worker *worker)
{
	for (size_t i = 0; i < TB_COUNT(views); i++)
		check_view(noise, views[i], shift_m, worker);
}

static void check_fades_and_fractals(enum tb_noise_type type, struct tb_worker *worker)
{
	struct tb_noise noise = tb_noise_default(42, 32, 3);
	noise.type = type;
	for (noise.fade = TB_FADE_QUINTIC; noise.fade <= TB_FADE_LINEAR; noise.fade++) {
		for (noise.fractal = TB_FRACTAL_FBM; noise.fractal <= TB_FRACTAL_BILLOW; noise.fractal++) {
			check_views(&noise, 0, worker);
			check_views(&noise, 50, worker);
			noise.seed = ~noise.seed + (uint64_t)noise.fade;
		}
	}
}

static void check_types(struct tb_noise noise, float shift_m, struct tb_worker *worker)
{
	for (noise.type = TB_NOISE_VALUE; noise.type <= TB_NOISE_SHA1; noise.type++)
		check_views(&noise, shift_m, worker);
}

static void value_noise_matches_the_reference(void **state)
{
	check_fades_and_fractals(TB_NOISE_VALUE, *state);
}

static void perlin_noise_matches_the_reference(void **state)
{
	check_fades_and_fractals(TB_NOISE_PERLIN, *state);
}

static void simplex_noise_matches_the_reference(void **state)
{
	check_fades_and_fractals(TB_NOISE_SIMPLEX, *state);
}

static void cellular_noise_matches_the_reference(void **state)
{
	check_fades_and_fractals(TB_NOISE_CELLULAR, *state);
}

static void sha1_noise_matches_the_reference(void **state)
{
	check_fades_and_fractals(TB_NOISE_SHA1, *state);
}

static void any_persistence_and_lacunarity_match_the_reference(void **state)
{
	struct tb_noise noise = tb_noise_default(7, 123.456, 4);
	noise.lacunarity = 2.37;
	noise.persistence = 1.3;
	check_types(noise, 0, *state);
	noise.persistence = 0;
	check_types(noise, 0, *state);
}

static void the_most_octaves_match_the_reference(void **state)
{
	struct tb_noise noise = tb_noise_default(8, 1e12, TB_MAX_OCTAVES);
	noise.persistence = 1;
	check_types(noise, 0, *state);
}

static void octaves_left_out_still_count_in_the_amplitudes(void **state)
{
	struct tb_noise noise = tb_noise_default(9, 64, 6);
	noise.finest_m = 16;
	check_types(noise, 0, *state);
	check_types(noise, 20, *state);
	noise.finest_m = 65;
	check_types(noise, 0, *state);
}

static void periodic_noise_matches_the_reference(void **state)
{
	struct tb_noise noise = tb_noise_default(10, 64, 4);
	noise.period_x_um = 301 * M + 7;
	check_types(noise, 0, *state);
	check_types(noise, 150, *state);
	noise.period_y_um = 333 * M + 1;
	check_types(noise, 0, *state);
	check_types(noise, 150, *state);
}

/* A period of one or two cells is where a shifted sample lies the most periods away. */
static void periods_of_few_cells_match_the_reference(void **state)
{
	for (uint64_t seed = 0; seed < 6; seed++) {
		struct tb_noise noise = tb_noise_default(seed, 64, 3);
		noise.period_x_um = 40 * M;
		noise.period_y_um = seed % 2 ? 45 * M : 0;
		check_types(noise, 0, *state);
		check_types(noise, 19.9f, *state);
	}
}

static void periodic_noise_repeats_bit_for_bit(void **state)
{
	struct tb_noise noise = tb_noise_default(11, 64, 4);
	noise.period_x_um = 301 * M + 7;
	struct view moved = views[0];
	moved.corner.x_um -= 1000000007 * noise.period_x_um;
	const struct tb_window here = compute_window(views[0], *state), there = compute_window(moved, *state);
	for (noise.type = TB_NOISE_VALUE; noise.type <= TB_NOISE_SHA1; noise.type++) {
		const struct tb_field a = compute_noise(&noise, &here, NULL, *state),
				      b = compute_noise(&noise, &there, NULL, *state);
		for (size_t y = 0; y < ROWS; y++)
			assert_memory_equal(tb_field_row(a, y), tb_field_row(b, y), COLS * sizeof(float));
	}
}

static void wanted_samples_are_those_of_the_whole_noise(void **state)
{
	struct tb_worker *const worker = *state;
	struct tb_noise noise = tb_noise_default(5, 12, 5);
	for (size_t trial = 0; trial < 200; trial++) {
		tb_scratch_rewind(&worker->scratch, 0);
		noise.type = (enum tb_noise_type)(trial % TB_NOISE_SHA1);
		const struct tb_window window = compute_window(views[trial % TB_COUNT(views)], worker);
		const struct tb_field whole = compute_noise(&noise, &window, NULL, worker),
				      wanted = random_field(trial, worker);
		/* From one sample in ten to none, so that gaps of every length occur. */
		for (size_t i = 0; i < wanted.stride * ROWS; i++)
			wanted.values[i] -= 0.8f + 0.001f * (float)trial;
		for (worker->isa = TB_ISA_BASE; worker->isa < TB_ISA_COUNT && tb_isa_supported(worker->isa);
		     worker->isa++) {
			const struct tb_field part = random_field(1, worker);
			tb_noise_fill_where(&noise, &window, wanted, part, worker);
			for (size_t y = 0; y < ROWS; y++)
				for (size_t x = 0; x < COLS; x++)
					if (tb_field_row(wanted, y)[x] > 0 || tb_field_row(part, y)[x] != 0)
						assert_true(tb_field_row(part, y)[x] == tb_field_row(whole, y)[x]);
		}
	}
}

static void the_reference_has_the_published_sha1_lattice(void **state)
{
	(void)state;
	struct tb_noise noise = tb_noise_default(42, 1, 1);
	noise.type = TB_NOISE_SHA1;
	assert_true(fabs(reference_noise(&noise, (struct tb_point){0, 0}, 0, 0) - 0.88345113) < 1e-8);
	assert_true(fabs(reference_noise(&noise, (struct tb_point){-M, 7 * M}, 0, 0) - 0.70716092) < 1e-8);
}

GROUP(noise)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(value_noise_matches_the_reference),
		cmocka_unit_test(perlin_noise_matches_the_reference),
		cmocka_unit_test(simplex_noise_matches_the_reference),
		cmocka_unit_test(cellular_noise_matches_the_reference),
		cmocka_unit_test(sha1_noise_matches_the_reference),
		cmocka_unit_test(any_persistence_and_lacunarity_match_the_reference),
		cmocka_unit_test(the_most_octaves_match_the_reference),
		cmocka_unit_test(octaves_left_out_still_count_in_the_amplitudes),
		cmocka_unit_test(periodic_noise_matches_the_reference),
		cmocka_unit_test(periods_of_few_cells_match_the_reference),
		cmocka_unit_test(periodic_noise_repeats_bit_for_bit),
		cmocka_unit_test(wanted_samples_are_those_of_the_whole_noise),
		cmocka_unit_test(the_reference_has_the_published_sha1_lattice),
	};
	return cmocka_run_group_tests_name("noise", tests, set_up, tear_down);
}
