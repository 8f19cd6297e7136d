/* fractal.h - the kernel of the fractal terrain. */
#ifndef TB_WORLD_FRACTAL_H
#define TB_WORLD_FRACTAL_H

#include "world/coast.h"

TB_KERNEL_DECLARE(tb_land_fn, tb_fractal_land);

#endif
