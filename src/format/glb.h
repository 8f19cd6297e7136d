/* glb.h - binary glTF 2.0, as its writer and the reader of its heights both know it. */
#ifndef TB_FORMAT_GLB_H
#define TB_FORMAT_GLB_H

#include "format/raster.h"

#define TB_GLB_MAGIC 0x46546c67u  /* "glTF" */
#define TB_GLB_JSON 0x4e4f534au   /* "JSON" */
#define TB_GLB_BINARY 0x004e4942u /* "BIN" */

struct tb_glb_chunk {
	uint32_t size, type;
};

/* How a file starts. Its text follows, and then the binary chunk. */
struct tb_glb_head {
	uint32_t magic, version, size;
	struct tb_glb_chunk text;
};

/* Reads the heights of a mesh that terrabake wrote, of this size unless that is 0x0. On failure *raster is zeroed. */
enum tb_status tb_glb_read_heights(struct tb_raster *raster, const char *path, size_t cols, size_t rows,
                                   struct tb_error *error);

#endif
