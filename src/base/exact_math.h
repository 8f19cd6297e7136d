/* exact_math.h - transcendental functions from + - * / alone. libm's differ in the last bit from system to system. */
#ifndef TB_BASE_EXACT_MATH_H
#define TB_BASE_EXACT_MATH_H

#include "base/integer.h"

#define TB_PI 3.14159265358979323846

/* Each is within 1e-12, of the result where that is above 1, for arguments within +-40. */
double tb_sin(double radians);
double tb_cos(double radians);
double tb_exp(double x);
double tb_log(double positive);
double tb_atan2(double y, double x);

/* A logarithm that is exact at powers of two and straight between them, as a float is stored; and its inverse. */
static inline float tb_rough_log2(float positive)
{
	return (float)((int32_t)tb_float_bits(positive) - (127 << 23)) * 0x1p-23f;
}

static inline float tb_rough_exp2(float x)
{
	return tb_bits_float((uint32_t)((int32_t)(x * 0x1p23f) + (127 << 23)));
}

/* 0 at `zero`, 1 at `one`, a straight line between and level beyond. Either end may be the higher. */
static inline float tb_ramp(float value, float zero, float one)
{
	return TB_CLAMP((value - zero) / (one - zero), 0, 1);
}

#endif
