/* option_table.c - every option. The names of a choice are in the order of its enum. */
#include "bake/kind.h"
#include "base/integer.h"
#include "grid/tiling.h"
#include "world/find.h"

#define NOISE (1u << TB_COMMAND_NOISE)
#define TILES (1u << TB_COMMAND_TILES)
#define CONTINENTS (1u << TB_COMMAND_CONTINENTS)
#define COAST (1u << TB_COMMAND_COAST)
#define PLACES (COAST | TILES) /* the commands that show a rectangle of a world */
#define RECTS (NOISE | PLACES)
#define WORLDS (CONTINENTS | PLACES)
#define ALL (NOISE | WORLDS)

#define AT(kind, member) &tb_kind_##kind, offsetof(struct tb_settings, member)
#define NAMES(...) .names = ((const char *const[]){__VA_ARGS__, NULL})
#define FROM(least, most) .min = (least), .max = (most)

const char *const tb_command_names[] = {"noise", "continents", "coast", "tiles", NULL};

static const char *terrain_name(size_t index)
{
	return tb_terrains[index] ? tb_terrains[index]->name : NULL;
}

static const char *layer_name(size_t index)
{
	return tb_layers[index].name;
}

static const char *format_name(size_t index)
{
	return tb_formats[index] ? tb_formats[index]->name : NULL;
}

static const char *finder_name(size_t index)
{
	return tb_finders[index] ? tb_finders[index]->name : NULL;
}

/* clang-format off */
#define RELIEF_NOISE(name, part, wavelength, share, count) \
	{name "-wavelength", "M", AT(real, recipe.relief[part].wavelength_m), WORLDS, TB_GROUP_RECIPE, wavelength, \
	 "fractal terrain: the longest wavelength of the " name " noise", FROM(1, 1e9)}, \
	{name "-persistence", "X", AT(real, recipe.relief[part].persistence), WORLDS, TB_GROUP_RECIPE, share, \
	 "its persistence", FROM(0, 1)}, \
	{name "-octaves", "N", AT(integer, recipe.relief[part].octaves), WORLDS, TB_GROUP_RECIPE, count, \
	 "its octaves", FROM(1, TB_MAX_OCTAVES)}

const struct tb_option tb_options[] = {
	{"seed", "SEED", AT(seed, recipe.seed), ALL, TB_GROUP_RECIPE, "0",
	 .help = "a 64-bit integer or a word"},
	{"terrain", "NAME", AT(choice, recipe.terrain), WORLDS, TB_GROUP_RECIPE, "eroded",
	 "the kind of world", .name_at = terrain_name},
	{"sea", "KIND", AT(choice, recipe.sea), WORLDS, TB_GROUP_RECIPE, "floor",
	 "whether heights at sea are the sea floor's or 0", NAMES("floor", "flat")},
	{"palette", "NAME", AT(choice, palette), WORLDS, TB_GROUP_RECIPE, "natural",
	 "the colours of the color and shade layers", NAMES("natural", "gradient", "bands")},

	{"macro", "WxH", AT(size, recipe.continents.size), WORLDS, TB_GROUP_RECIPE, "1024x512",
	 "cells in the macro-matrix", FROM(TB_MIN_MACRO_SIDE, TB_MAX_MACRO_SIDE)},
	{"macro-cell", "M", AT(length, recipe.continents.cell_um), WORLDS, TB_GROUP_RECIPE, "4096",
	 "the side of one of those cells", FROM(TB_MIN_MACRO_CELL_M, 1 << 28)},
	{"land", "FRACTION", AT(real, recipe.continents.land), WORLDS, TB_GROUP_RECIPE, "0.4",
	 "the share of them that is land", FROM(0, 1)},
	{"world", "FILE", AT(path, world_path), WORLDS, TB_GROUP_RECIPE, NULL,
	 .help = "start from a .tbm dump, which fixes the seed and the three keys above"},

	{"granularity", "X", AT(real, recipe.coast.granularity), WORLDS, TB_GROUP_RECIPE, "0.5",
	 "how much of the coastal belt is land; more gives more", FROM(0, 1)},
	{"coast-roughness", "X", AT(real, recipe.coast.roughness), WORLDS, TB_GROUP_RECIPE, "1",
	 "how broken the shoreline is; 0 leaves it smooth", FROM(0, 2)},
	{"beach-width", "M", AT(real, recipe.coast.beach_width_m), WORLDS, TB_GROUP_RECIPE, "40",
	 "the width of a usual beach; 0 gives none", FROM(0, 500)},
	{"beach-variation", "X", AT(real, recipe.coast.beach_variation), WORLDS, TB_GROUP_RECIPE, "0.6",
	 "how much beaches widen and give way to rock; 0 makes all alike", FROM(0, 1)},
	{"beach-top", "M", AT(real, recipe.coast.beach_top_m), WORLDS, TB_GROUP_RECIPE, "2.5",
	 "the height at the back of a beach", FROM(0, 50)},
	{"beach-bottom", "M", AT(real, recipe.coast.beach_bottom_m), WORLDS, TB_GROUP_RECIPE, "0",
	 "the height at the water's edge", FROM(0, 50)},
	{"cliff-height", "M", AT(real, recipe.coast.cliff_height_m), WORLDS, TB_GROUP_RECIPE, "40",
	 "the height of a usual cliff; 0 gives none", FROM(0, 500)},
	{"island-density", "X", AT(real, recipe.coast.island_density), WORLDS, TB_GROUP_RECIPE, "0.5",
	 "how thick archipelagos and skerries are; 0 gives none", FROM(0, 1)},

	{"mountain-height", "M", AT(real, recipe.mountain_height_m), WORLDS, TB_GROUP_RECIPE, "4800",
	 "about the height of the highest summits", FROM(10, 20000)},
	{"mountain-share", "X", AT(real, recipe.erosion.mountain_share), WORLDS, TB_GROUP_RECIPE, "0.3",
	 "how much of the land is mountains; 0 gives none", FROM(0, 1)},
	{"plateau-share", "X", AT(real, recipe.erosion.plateau_share), WORLDS, TB_GROUP_RECIPE, "0.2",
	 "how much is tableland with canyons; 0 gives none", FROM(0, 1)},
	{"ruggedness", "X", AT(real, recipe.erosion.ruggedness), WORLDS, TB_GROUP_RECIPE, "0.5",
	 "from soft, rounded slopes to crags", FROM(0, 1)},
	{"valley-width", "X", AT(real, recipe.erosion.valley_width), WORLDS, TB_GROUP_RECIPE, "1",
	 "scales the flat floors of valleys; 0 gives none", FROM(0, 4)},
	{"river-density", "X", AT(real, recipe.erosion.river_density), WORLDS, TB_GROUP_RECIPE, "1",
	 "scales the length of stream that has water; 0 gives none", FROM(0, 4)},
	{"temperature", "C", AT(real, recipe.climate.temperature_c), WORLDS, TB_GROUP_RECIPE, "0",
	 "degrees warmer than usual", FROM(-40, 40)},
	{"moisture", "X", AT(real, recipe.climate.moisture), WORLDS, TB_GROUP_RECIPE, "0",
	 "from -1, all desert, to 1, all lush", FROM(-1, 1)},
	RELIEF_NOISE("base", TB_RELIEF_BASE, "120000", "0.45", "5"),
	RELIEF_NOISE("hill", TB_RELIEF_HILLS, "7000", "0.47", "13"),
	RELIEF_NOISE("ridge", TB_RELIEF_RIDGES, "22000", "0.48", "15"),
	RELIEF_NOISE("mask", TB_RELIEF_MASK, "260000", "0.55", "5"),

	{"type", "NAME", AT(choice, recipe.noise.sum.type), NOISE, TB_GROUP_RECIPE, "perlin",
	 "the noise of one octave", NAMES("value", "perlin", "simplex", "cellular", "sha1")},
	{"fractal", "NAME", AT(choice, recipe.noise.sum.fractal), NOISE, TB_GROUP_RECIPE, "fbm",
	 "how octaves add up", NAMES("fbm", "ridged", "billow")},
	{"fade", "NAME", AT(choice, recipe.noise.sum.fade), NOISE, TB_GROUP_RECIPE, "quintic",
	 "the blend between lattice points", NAMES("quintic", "cubic", "cosine", "linear")},
	{"octaves", "N", AT(integer, recipe.noise.sum.octaves), NOISE, TB_GROUP_RECIPE, "8",
	 "how many octaves to add", FROM(1, TB_MAX_OCTAVES)},
	{"wavelength", "M", AT(real, recipe.noise.sum.wavelength_m), NOISE, TB_GROUP_RECIPE, "1024",
	 "the lattice spacing of the first octave", FROM(0.001, 1e12)},
	{"persistence", "X", AT(real, recipe.noise.sum.persistence), NOISE, TB_GROUP_RECIPE, "0.5",
	 "each octave's amplitude, over the one before", FROM(0, 4)},
	{"lacunarity", "X", AT(real, recipe.noise.sum.lacunarity), NOISE, TB_GROUP_RECIPE, "2",
	 "each octave's frequency, over the one before", FROM(1, 16)},
	{"warp", "M", AT(real, recipe.noise.warp_m), NOISE, TB_GROUP_RECIPE, "0",
	 "how far a second noise may push each sample", FROM(0, 1e12)},
	{"warp-wavelength", "M", AT(real, recipe.noise.warp_wavelength_m), NOISE, TB_GROUP_RECIPE, NULL,
	 "the size of the warp's swirls (default: the wavelength)", FROM(0.001, 1e12)},
	{"shape", "NAME", AT(choice, recipe.noise.shape.kind), NOISE, TB_GROUP_RECIPE, "none",
	 "a function of the sum", NAMES("none", "cube", "abs", "cosine", "tangent", "terraces", "curve")},
	{"terraces", "N", AT(integer, recipe.noise.shape.terraces), NOISE, TB_GROUP_RECIPE, "16",
	 "steps from -1 to 1, for --shape terraces", FROM(1, 1024)},
	{"curve", "POINTS", AT(curve, recipe.noise.shape.curve), NOISE, TB_GROUP_RECIPE,
	 "-1:-1,-0.1:-0.1,0.1:0:root,0.6:1:square",
	 .help = "IN:OUT[:BEND],... for --shape curve"},

	{"rect", "X,Y,W,H", AT(rect, grid.rect), RECTS, TB_GROUP_GRID, "0,0,4096,4096",
	 .help = "north-west corner and extent; y grows south"},
	{"center", "X,Y", AT(point, grid.center), ALL, TB_GROUP_GRID, NULL,
	 .help = "the place to centre the rectangle on, or to turn the globe to"},
	{"step", "M", AT(length, grid.step_um), RECTS, TB_GROUP_GRID, "1",
	 "the distance between samples", FROM(0.001, 1e7)},
	{"size", "N|WxH", AT(size, grid.size), ALL, TB_GROUP_GRID, NULL,
	 "samples across and down, in place of --step or --rect; for continents, only N across", FROM(1, 1e9)},
	{"grid", "KIND", AT(choice, grid.kind), RECTS, TB_GROUP_GRID, NULL,
	 "samples on corners (default) or in pixel centres (default for noise)", NAMES("vertex", "cell")},
	{"detail", "M", AT(real, detail_m), RECTS, TB_GROUP_GRID, NULL,
	 "the finest scale of terrain (default: the step, rounded down to a power of two)", FROM(0.0001, 1e7)},

	{"output", "PATH", AT(path, output), ALL, TB_GROUP_RUN, NULL,
	 .help = "a file, or - for standard output; continents takes several, and tiles also a directory, by default tiles"},
	{"layers", "LIST", AT(layers, layers), ALL, TB_GROUP_OUTPUT, NULL,
	 "what to paint (default: height; for a tile set height,normal,color; for continents shade; for coast shore)", .name_at = layer_name},
	{"format", "NAME", AT(choice, format), ALL, TB_GROUP_OUTPUT, "png",
	 "of an image, if not by its extension, or of a tile set's heights", .name_at = format_name},
	{"texture-format", "NAME", AT(choice, texture_format), TILES, TB_GROUP_OUTPUT, "png",
	 "of a tile set's other layers", .name_at = format_name},
	{"compression", "KIND", AT(choice, compression), ALL, TB_GROUP_OUTPUT, "fast",
	 "what PNG files favour", NAMES("fast", "small")},
	{"range", "MIN,MAX", AT(range, range), ALL, TB_GROUP_OUTPUT, NULL,
	 .help = "heights of the lowest and top code, or auto (default: the recipe's bounds; auto for an 8-bit image)"},
	{"big-endian", NULL, AT(switch, big_endian), ALL, TB_GROUP_OUTPUT, "false",
	 .help = "write r16 with the high byte first"},
	{"normal-y", "WAY", AT(choice, normal_y), WORLDS, TB_GROUP_OUTPUT, "up",
	 "green is north as in OpenGL, or south as in DirectX", NAMES("up", "down")},
	{"tile-size", "N", AT(integer, tile_size), TILES, TB_GROUP_OUTPUT, NULL,
	 "samples along a tile's side (default: 1025, or 1024 on the cell grid)", FROM(1, TB_MAX_IMAGE_SIDE)},
	{"levels", "N", AT(integer, levels), TILES, TB_GROUP_OUTPUT, "0",
	 "coarser levels to add, each with twice the step", FROM(0, TB_MAX_LEVELS)},
	{"around", "X,Y", AT(point, around), TILES, TB_GROUP_OUTPUT, NULL,
	 .help = "keep only the four tiles of each level around this point"},
	{"projection", "NAME", AT(choice, projection), CONTINENTS, TB_GROUP_OUTPUT, "flat",
	 "a map, or a globe", NAMES("flat", "orthographic")},

	{"find", "KIND", AT(choice, find), PLACES, TB_GROUP_RUN, NULL,
	 "print places, one X,Y to a line, instead of baking", .name_at = finder_name},
	{"near", "X,Y", AT(point, near), PLACES, TB_GROUP_RUN, "0,0",
	 .help = "where --find starts"},
	{"count", "N", AT(integer, count), PLACES, TB_GROUP_RUN, "1",
	 "how many places to find", FROM(1, 10000)},

	{"recipe", "FILE", AT(path, recipe_path), ALL, TB_GROUP_RUN, NULL,
	 .help = "read options from an INI file or a manifest.json"},
	{"print-recipe", NULL, AT(switch, print_recipe), ALL, TB_GROUP_RUN, NULL,
	 .help = "print the whole recipe instead of baking"},
	{"force", NULL, AT(switch, force), TILES, TB_GROUP_RUN, NULL,
	 .help = "replace a tile set of another rectangle"},
	{"threads", "N", AT(integer, threads), ALL, TB_GROUP_RUN, NULL,
	 "threads to use (default: one for each usable core)", FROM(1, TB_MAX_THREADS)},
	{"cache", "MIB", AT(integer, cache_mib), WORLDS, TB_GROUP_RUN, NULL,
	 "memory for ground that neighbouring samples share (default: 128, or 48 below detail 2)", FROM(0, 1 << 20)},
	{"isa", "NAME", AT(choice, isa), ALL, TB_GROUP_RUN, NULL,
	 "the instruction set, if not the best that this CPU has", .names = tb_isa_names},
	{"quiet", NULL, AT(switch, quiet), ALL, TB_GROUP_RUN, NULL,
	 .help = "print nothing but errors"},
	{"help", NULL, AT(switch, help), ALL, TB_GROUP_RUN, NULL,
	 .help = "print this help"},
	{0},
};
/* clang-format on */

_Static_assert(TB_COUNT(tb_options) <= TB_MAX_OPTIONS, "raise TB_MAX_OPTIONS");

const struct tb_alias tb_option_aliases[] = {{"layer", "layers"}, {"centre", "center"}, {0}};

bool tb_option_offers(const struct tb_option *option, size_t index, enum tb_command command)
{
	if (option->name_at == layer_name)
		return command != TB_COMMAND_NOISE || !(tb_layers[index].wanted & ~tb_terrain_noise.fields);
	if (option->offset == offsetof(struct tb_settings, texture_format))
		return tb_formats[index]->holds_textures;
	return option->name_at != format_name || command == TB_COMMAND_CONTINENTS || !tb_formats[index]->write_world;
}
