/* main.c - runs every group of unit tests, or the tests whose names match a pattern such as 'simplex*'. */
#include "unit.h"

int main(int argc, char **argv)
{
	static int (*const groups[])(void) = {
		run_number_tests,   run_grid_tests,       run_tiling_tests,     run_vector_math_tests,
		run_noise_tests,    run_shape_tests,      run_png_filter_tests, run_option_tests,
		run_crew_tests,     run_exact_math_tests, run_deflate_tests,    run_heap_tests,
		run_distance_tests, run_resample_tests,   run_cache_tests,      run_pyramid_tests,
	};
	if (argc > 1)
		cmocka_set_test_filter(argv[1]);
	int failed = 0;
	for (size_t i = 0; i < TB_COUNT(groups); i++)
		failed += groups[i]();
	return failed != 0;
}
