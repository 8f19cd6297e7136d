/* kernels.h - the kernels behind noise.h. */
#ifndef TB_NOISE_KERNELS_H
#define TB_NOISE_KERNELS_H

#include "noise/octave.h"
#include "noise/scatter.h"

/*
 * Sets `out` to the sum of the octaves, clamping the running total to -1..1 after the last, or for SHA-1 noise after
 * each. On an axis with a period, the window's positions lie within the first one.
 */
typedef void tb_sum_fn(const struct tb_octaves *octaves, const struct tb_window *window, struct tb_field out,
                       struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_sum_fn, tb_sha1_sum);

/* For `wanted`, see tb_noise_fill_where. */
typedef void tb_lattice_sum_fn(const struct tb_octaves *octaves, const struct tb_window *window, struct tb_field wanted,
                               struct tb_field out, struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_lattice_sum_fn, tb_lattice_sum);

typedef void tb_shifted_sum_fn(const struct tb_octaves *octaves, const struct tb_window *window,
                               const struct tb_shift *shift, struct tb_field out, struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_shifted_sum_fn, tb_shifted_sum);

/* Solid value or Perlin noise on a plane, which shares its work along rows as the flat kinds do. */
typedef void tb_plane_sum_fn(const struct tb_octaves *octaves, const struct tb_surface *surface, struct tb_field out,
                             struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_plane_sum_fn, tb_plane_sum);

/* Any solid noise on any surface, sample by sample. */
typedef void tb_solid_sum_fn(const struct tb_octaves *octaves, enum tb_cell_view view, const struct tb_surface *surface,
                             struct tb_field out, struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_solid_sum_fn, tb_solid_sum);

typedef void tb_scatter_fn(const struct tb_octaves *octaves, const struct tb_scatter *scatter,
                           const struct tb_surface *surface, const struct tb_scatter_fields *out,
                           struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_scatter_fn, tb_scatter_pile);

/* The window with its positions brought into the noise's first period, on each axis that has one. */
struct tb_window tb_noise_wrap(const struct tb_noise *noise, const struct tb_window *window,
                               struct tb_scratch *scratch);

/* The SHA-1 lattice (Johnston, 2006) at point (i, j), in -1..1. */
float tb_sha1_lattice(uint64_t seed, const struct tb_octave *octave, int64_t i, int64_t j);

#endif
