/* footprints.h - a manifest's record of where its edits lie, by which a later bake finds the tiles that they change. */
#ifndef TB_TILESET_FOOTPRINTS_H
#define TB_TILESET_FOOTPRINTS_H

#include "plan/plan.h"

/* Takes a head over, and gives it back with the footprints of an open world, if that has edits. NULL without memory. */
json_t *tb_footprints_record(json_t *head, const struct tb_world *world);

/* Whether a head has a sound footprint for each of its edits. */
bool tb_footprints_are_sound(const json_t *head);

/* Their term of the seal; 0 if there are none. */
uint32_t tb_footprints_seal(const json_t *head);

/*
 * For the tiles of a plan, hashes of the footprints in a head that touch them. The caller frees the array, which is
 * NULL when memory runs out.
 */
uint64_t *tb_footprints_by_tile(const json_t *head, const struct tb_plan *plan);

/* From that array; 0 if no edit touches the file. Files with the same hash have the same edits. */
uint64_t tb_footprints_of_file(const uint64_t *hashes, const struct tb_layout *layout, size_t file);

#endif
