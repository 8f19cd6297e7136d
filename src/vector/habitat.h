/* habitat.h - how well each sample suits trees or rocks, and of which kinds. */
#ifndef TB_VECTOR_HABITAT_H
#define TB_VECTOR_HABITAT_H

#include "paint/layer.h"

#define TB_POINT_KINDS 4

enum tb_tree_kind { TB_TREE_SHRUB, TB_TREE_PALM, TB_TREE_CONIFER, TB_TREE_BROADLEAF };
enum tb_rock_kind { TB_ROCK_COBBLE, TB_ROCK_SLAB, TB_ROCK_SCREE, TB_ROCK_BOULDER };

/* A density that a texture would round to 0 or 1 counts as none. Below it, the other fields are not set. */
#define TB_LEAST_DENSITY (1.5f / 255)

struct tb_habitat {
	bool is_barren;          /* no sample has that density */
	struct tb_field density; /* from 0 to 1, or below 0 where nothing may stand next to the sample */
	struct tb_field vigour;  /* a factor on sizes, about 1 */
	/* Each kind takes this fraction of what those before it leave, and the last takes the rest. */
	struct tb_field shares[TB_POINT_KINDS - 1];
};

/* The ground has TB_COVER_FIELDS and a halo of one sample. The habitat is in scratch memory. */
typedef struct tb_habitat tb_habitat_fn(const struct tb_style *style, const struct tb_ground *ground,
                                        struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_habitat_fn, tb_habitat_of_trees);
TB_KERNEL_DECLARE(tb_habitat_fn, tb_habitat_of_rocks);

#endif
