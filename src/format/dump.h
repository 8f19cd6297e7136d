/* dump.h - a world's macro-matrix as a .tbm file. terrabake-files(5) gives the layout. */
#ifndef TB_FORMAT_DUMP_H
#define TB_FORMAT_DUMP_H

#include "world/world.h"

/*
 * Fills in the matrix of a world that has only its terrain and recipe, any basins, and the seed and continent keys of
 * its recipe. A file that is cut short, damaged or of a later version is refused. tb_world_close is due whatever this
 * returns.
 */
enum tb_status tb_dump_load(struct tb_world *world, const char *path, struct tb_error *error);

#endif
