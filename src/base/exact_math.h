/* exact_math.h - transcendental functions from + - * / alone. libm's differ in the last bit from system to system. */
#ifndef TB_BASE_EXACT_MATH_H
#define TB_BASE_EXACT_MATH_H

#define TB_PI 3.14159265358979323846

/* Each is within 1e-12, of the result where that is above 1, for arguments within +-40. */
double tb_sin(double radians);
double tb_cos(double radians);
double tb_exp(double x);
double tb_log(double positive);
double tb_atan2(double y, double x);

#endif
