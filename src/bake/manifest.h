/* manifest.h - the record of a tile set. terrabake-files(5) gives its layout. */
#ifndef TB_BAKE_MANIFEST_H
#define TB_BAKE_MANIFEST_H

#include "bake/plan.h"
#include "base/digest.h"

#include <jansson.h>

#define TB_MANIFEST_NAME "manifest.json"
#define TB_MANIFEST_FORMAT "terrabake-manifest"
#define TB_MANIFEST_VERSION 1

/* Room for the most files that a bake may have. */
#define TB_MAX_MANIFEST_BYTES ((size_t)512 << 20)

/* `digests` has one for each product of each tile. */
enum tb_status tb_manifest_write(const struct tb_plan *plan, struct tb_range range, const struct tb_digest *digests,
                                 const char *path, struct tb_error *error);

/* Each implies those before it. */
enum tb_likeness { TB_UNLIKE, TB_SAME_RECTANGLE, TB_SAME_FILES };

enum tb_likeness tb_manifest_compare(const json_t *manifest, const struct tb_plan *plan);

/* Refuses what is no manifest, or one of a later version. The caller releases *manifest. */
enum tb_status tb_manifest_load(json_t **manifest, const char *path, struct tb_error *error);

/* Takes the recipe and the options of a manifest, as from a recipe file. `path` is for messages. */
enum tb_status tb_manifest_read_settings(struct tb_settings *settings, const char *text, const char *path,
                                         struct tb_error *error);

/* The path of an entry of "files", and its tile. NULL unless a bake could have given that tile that name. */
const char *tb_manifest_file(const json_t *entry, struct tb_tile *tile);

#endif
