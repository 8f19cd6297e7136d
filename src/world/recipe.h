/* recipe.h - everything that shapes a world. */
#ifndef TB_WORLD_RECIPE_H
#define TB_WORLD_RECIPE_H

#include "noise/noise.h"
#include "noise/shape.h"

#define TB_MAX_SEED_BYTES 200

struct tb_seed {
	uint64_t value;
	bool negative;                    /* how it was written, so that it prints the same */
	char word[TB_MAX_SEED_BYTES + 1]; /* what the value is the hash of; empty if it was given as a number */
};

enum tb_sea { TB_SEA_FLOOR, TB_SEA_FLAT };

/* The keys of `terrabake noise`. */
struct tb_noise_recipe {
	struct tb_noise sum; /* but for its seed */
	double warp_m, warp_wavelength_m;
	struct tb_shape shape;
};

struct tb_recipe {
	struct tb_seed seed;
	int terrain; /* an index into tb_terrains */
	enum tb_sea sea;
	struct tb_noise_recipe noise;
};

#endif
