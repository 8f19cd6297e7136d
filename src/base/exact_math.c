/* exact_math.c - plain series on a reduced argument. None of this is on a hot path. */
#include "base/exact_math.h"

#include <math.h>

#define LN2 0.69314718055994530942

/* Enough for the slowest series, the logarithm's, whose terms fall ninefold. */
#define TERMS 14

double tb_sin(double radians)
{
	const double x = radians - 2 * TB_PI * floor(radians / (2 * TB_PI) + 0.5);
	double sum = 1;
	for (int n = 2 * TERMS; n > 0; n -= 2)
		sum = 1 - sum * x * x / (n * (n + 1));
	return x * sum;
}

double tb_cos(double radians)
{
	return tb_sin(radians + TB_PI / 2);
}

double tb_exp(double x)
{
	const int doublings = (int)floor(x / LN2 + 0.5);
	const double rest = x - doublings * LN2;
	double sum = 1;
	for (int n = TERMS; n > 0; n--)
		sum = 1 + sum * rest / n;
	return ldexp(sum, doublings);
}

/* x + s x^3/3 + x^5/5 + s x^7/7...: atanh if the sign s is 1, atan if it is -1. */
static double odd_series(double x, double sign)
{
	double sum = 0;
	for (int n = 2 * TERMS + 1; n > 0; n -= 2)
		sum = 1.0 / n + sign * x * x * sum;
	return x * sum;
}

double tb_log(double positive)
{
	int exponent;
	const double mantissa = frexp(positive, &exponent);
	return exponent * LN2 + 2 * odd_series((mantissa - 1) / (mantissa + 1), 1);
}

double tb_atan2(double y, double x)
{
	if (y == 0)
		return x < 0 ? TB_PI : 0;
	/* Adding a vector's length to its x halves its angle. Thrice takes 90 degrees to under 12. */
	const double scale = TB_MAX(fabs(x), fabs(y));
	double ahead = fabs(x) / scale;
	y /= scale;
	for (int i = 0; i < 3; i++)
		ahead += sqrt(ahead * ahead + y * y);
	const double angle = 8 * odd_series(y / ahead, -1);
	return x >= 0 ? angle : copysign(TB_PI, y) - angle;
}
