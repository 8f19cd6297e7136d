/* mouths.h - where the great rivers of a planet meet the sea. */
#ifndef TB_LANDFORM_MOUTHS_H
#define TB_LANDFORM_MOUTHS_H

#include "world/world.h"

/* Changes the heights and marks of a watershed that is not yet drained, by the rivers of the world's basins. */
void tb_mouths_shape(const struct tb_world *world);

#endif
