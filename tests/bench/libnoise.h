/* libnoise.h - libnoise's Perlin module, for C. */
#ifndef BENCH_LIBNOISE_H
#define BENCH_LIBNOISE_H

#ifdef __cplusplus
extern "C" {
#endif

void libnoise_fill(float *out, int side, int octaves, double wavelength);

#ifdef __cplusplus
}
#endif

#endif
