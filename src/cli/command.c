/* command.c - the table of commands. */
#include "cli/command.h"

const struct tb_command_info tb_commands[] = {
	[TB_COMMAND_NOISE] =
		{"One noise field",
                 "  terrabake noise -o noise.png\n"
                 "  terrabake noise --type simplex --fractal ridged --size 1024 --wavelength 256 -o ridges.png\n"
                 "  terrabake noise --warp 400 --shape terraces --size 2048 -o strata.r32\n",
                 tb_run_bake},
	[TB_COMMAND_CONTINENTS] = {"The macro-matrix of a world, as a map, text or a reloadable dump",
                                   "  terrabake continents --seed 42 -o world.png -o world.tbm\n"
                                   "  terrabake continents --seed 42 --projection orthographic -o globe.png\n"
                                   "  terrabake continents --macro 120x40 --land 0.3 -o world.txt\n",
                                   tb_run_continents},
	[TB_COMMAND_COAST] =
		{"The shoreline of a rectangle, or a list of coastal places",
                 "  terrabake coast --seed 42 --center 0,0 --size 1025 --step 64 -o coast.png\n"
                 "  terrabake coast --seed 42 --find bay --near 100000,0 --count 3\n"
                 "  terrabake coast --seed 42 --center 0,0 --size 1025 --step 32 --layer distance -o distance.r32\n",
                 tb_run_bake},
	[TB_COMMAND_TILES] =
		{"Heightmaps and textures of a rectangle, as a tile set or one image",
                 "  terrabake tiles --seed 42 --rect 0,0,4096,4096 -o out\n"
                 "  terrabake tiles --seed 42 --center 0,0 --size 1025 --step 64 --layer shade -o map.png\n"
                 "  terrabake tiles --recipe out/manifest.json --format r16 --layers height --levels 2 -o raw\n",
                 tb_run_bake},
};
