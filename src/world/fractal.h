/* fractal.h - the kernel of the fractal terrain. */
#ifndef TB_WORLD_FRACTAL_H
#define TB_WORLD_FRACTAL_H

#include "world/coast.h"

/* Sets the heights of the land. */
typedef enum tb_status tb_fractal_land_fn(const struct tb_world *world, const struct tb_query *query,
                                          const struct tb_coast *coast, struct tb_ground *ground,
                                          struct tb_worker *worker, struct tb_error *error);
TB_KERNEL_DECLARE(tb_fractal_land_fn, tb_fractal_land);

#endif
