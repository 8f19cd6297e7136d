/* eroded.h - the kernel of the eroded terrain. */
#ifndef TB_WORLD_ERODED_H
#define TB_WORLD_ERODED_H

#include "world/coast.h"

/* Sets the heights of the land, and whichever of the flow and the rivers are wanted. */
TB_KERNEL_DECLARE(tb_land_fn, tb_eroded_land);

#endif
