/* unit.h - cmocka, what the unit tests share, and the group of each file. */
#ifndef TB_UNIT_H
#define TB_UNIT_H

#include "base/hash.h"
#include "base/integer.h"
#include "base/isa.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

/* Defines a test that needs no state. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* The next of a repeatable sequence of numbers in least..most. */
static inline int64_t random_between(uint64_t *sequence, int64_t least, int64_t most)
{
	return least + (int64_t)(tb_mix64((*sequence)++) % (uint64_t)(most - least + 1));
}

/* Each returns how many of its tests failed. */
int run_cache_tests(void);
int run_crew_tests(void);
int run_distance_tests(void);
int run_exact_math_tests(void);
int run_grid_tests(void);
int run_deflate_tests(void);
int run_heap_tests(void);
int run_noise_tests(void);
int run_number_tests(void);
int run_option_tests(void);
int run_png_filter_tests(void);
int run_pyramid_tests(void);
int run_resample_tests(void);
int run_shape_tests(void);
int run_tiling_tests(void);
int run_vector_math_tests(void);

#endif
