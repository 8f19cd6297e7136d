/* noise_reference.h - noise one point at a time, straight from its definitions. */
#ifndef TB_UNIT_NOISE_REFERENCE_H
#define TB_UNIT_NOISE_REFERENCE_H

#include "noise/noise.h"

/* The noise at a point that has been moved east and south by some metres. */
double reference_noise(const struct tb_noise *noise, struct tb_point point, double east_m, double south_m);

#endif
