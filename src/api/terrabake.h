/*
 * terrabake.h - the ground of terrabake, made at run time. See libterrabake(3).
 *
 * Open a world from a recipe, fill buffers with its layers, ask for heights and places, and close it. Samples have
 * the same bits as those that `terrabake tiles` bakes. Lengths are metres; x grows east and y grows south.
 *
 * Any number of threads may use one world at once, in every function but terrabake_close. No function prints, exits
 * or changes the state of the process, and no result depends on the caller's locale or floating-point modes.
 *
 * A struct that starts with `struct_size` may grow at its end in a later release. Start from its terrabake_default_*
 * function, which records the size that you compiled with. Other languages set that member and zero the rest.
 */
#ifndef TERRABAKE_H
#define TERRABAKE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A recipe with its continents, and a cache of the ground that was last asked for. */
typedef struct terrabake_world terrabake_world;

/* Treat any status but TERRABAKE_OK as a failure, as later releases may add more. The world stays usable. */
typedef enum terrabake_status {
	TERRABAKE_OK = 0,
	TERRABAKE_FAILED = 1, /* the request was sound, but the system could not carry it out: out of memory, say */
	TERRABAKE_REFUSED = 2 /* the request is wrong: an argument, the recipe, or a file that it names */
} terrabake_status;

/* Why a call failed, as one line of printable UTF-8; empty after a success. Every `error` argument may be NULL. */
typedef struct terrabake_error {
	char message[1024];
} terrabake_error;

/* The release of the library that is loaded, such as "1.1.0". */
const char *terrabake_version(void);

/* What a world is opened from. With neither path nor text it is the default world, of seed 0. */
typedef struct terrabake_world_def {
	size_t struct_size;
	const char *recipe_path; /* an INI recipe or a manifest.json, as for --recipe; or NULL */
	const char *recipe_text; /* the same as text, such as "seed = 42"; or NULL. Its keys replace the file's */
	uint32_t threads;        /* for terrabake_open and terrabake_find; 0 means one for each usable core */
	uint32_t cache_mib;      /* memory for ground that neighbouring samples share; 0 suits the terrain */
} terrabake_world_def;

static inline terrabake_world_def terrabake_default_world_def(void)
{
	const terrabake_world_def def = {sizeof def, NULL, NULL, 0, 0};
	return def;
}

/*
 * Reads the recipe and the files that it names, and computes what the whole world shares. This is the slow step, so
 * keep a world open. Names of files are relative to recipe_path, or without one to the working directory.
 *
 * *world is set to the new world, or to NULL on failure. Nothing in `def` need outlive the call.
 */
terrabake_status terrabake_open(const terrabake_world_def *def, terrabake_world **world, terrabake_error *error);

/* Frees a world, which no other thread may be using. Harmless on NULL. */
void terrabake_close(terrabake_world *world);

/*
 * What terrabake_open had to assume or mend in an imported file, as lines to show to the user. Count `index` up from 0
 * until the result is NULL. The text lasts as long as the world.
 */
const char *terrabake_note(const terrabake_world *world, size_t index);

/* The values of terrabake_grid.kind. */
enum {
	TERRABAKE_GRID_VERTEX = 0, /* the first sample lies at x, y; neighbouring tiles share their edges */
	TERRABAKE_GRID_CELL = 1    /* it lies half a step further east and south, in the middle of a pixel */
};

/* Where samples lie. Lengths are rounded to micrometres. */
typedef struct terrabake_grid {
	size_t struct_size;
	double x, y; /* the north-west corner; the whole grid must lie within +-10^12 */
	double step; /* between samples, from 0.001 to 10^7 */
	/* The finest scale computed. 0 means the recipe's, or else the default of --detail. */
	double detail;
	uint32_t cols, rows;
	uint32_t kind;
	/* If not 0, samples lie exactly step / divisions apart: 1000 and 1008 put 1009 vertices on a kilometre. */
	uint32_t divisions;
} terrabake_grid;

/* 257 by 257 vertices at a step of 1 m, from 0, 0. */
static inline terrabake_grid terrabake_default_grid(void)
{
	const terrabake_grid grid = {sizeof grid, 0, 0, 1, 0, 257, 257, TERRABAKE_GRID_VERTEX, 0};
	return grid;
}

/*
 * Gives the grid that the command line would bake from the recipe alone: the rectangle of a manifest, say, or the
 * pixels of an imported heightmap. The caller sets grid->struct_size.
 */
terrabake_status terrabake_recipe_grid(const terrabake_world *world, terrabake_grid *grid, terrabake_error *error);

/* The values of terrabake_layer_info.type. */
enum {
	TERRABAKE_UINT8 = 1,  /* a texture, such as "normal", "color" or "splat" */
	TERRABAKE_FLOAT32 = 2 /* metres, such as "height" */
};

/* What one sample of a layer holds. Channels are interleaved. */
typedef struct terrabake_layer_info {
	size_t struct_size;
	size_t sample_bytes; /* of all channels together */
	uint32_t type;       /* of each channel */
	uint32_t channels;
} terrabake_layer_info;

static inline terrabake_layer_info terrabake_default_layer_info(void)
{
	const terrabake_layer_info info = {sizeof info, 0, 0, 0};
	return info;
}

/* Describes a layer by its name in --layers, or refuses one that this world lacks. The caller sets struct_size. */
terrabake_status terrabake_describe_layer(const terrabake_world *world, const char *layer, terrabake_layer_info *info,
                                          terrabake_error *error);

/*
 * Fills a buffer with a layer, in rows from north to south. It works on the calling thread alone; to use more cores,
 * fill several grids at once. A grid near an earlier one is quick, as they share cached ground.
 *
 * layer         a name as in --layers, such as "height"
 * samples       needs no alignment. After a refusal it is untouched; after another failure it may be partly filled
 * size_bytes    the size of `samples`: at least (rows - 1) * stride_bytes + cols * sample_bytes
 * stride_bytes  from the start of one row to that of the next, or 0 for no gap. Gaps are left untouched
 */
terrabake_status terrabake_fill(terrabake_world *world, const char *layer, const terrabake_grid *grid, void *samples,
                                size_t size_bytes, size_t stride_bytes, terrabake_error *error);

typedef struct terrabake_point {
	double x, y;
} terrabake_point;

/*
 * Sets heights[i] to the height at points[i], for `count` points in any order. Each is what the "height" layer has
 * there at the same detail. A `detail` of 0 means the recipe's, or else 1. For many points in rows, filling is quicker.
 */
terrabake_status terrabake_heights(terrabake_world *world, const terrabake_point *points, size_t count, double detail,
                                   float *heights, terrabake_error *error);

/*
 * Finds places of a kind, as --find does: at most one in each square of 4096 m, from the nearest squares outward.
 *
 * kind    a name as in --find, such as "peak" or "beach"
 * places  has room for `wanted` places; the limit is 10000
 * found   is set to how many were found. That there are fewer than wanted, or none, is no failure
 */
terrabake_status terrabake_find(terrabake_world *world, const char *kind, terrabake_point origin,
                                terrabake_point *places, size_t wanted, size_t *found, terrabake_error *error);

/* The points, lines or outlines of one layer in one rectangle. They do not need their world to stay open. */
typedef struct terrabake_features terrabake_features;

typedef struct terrabake_vertex {
	double x, y;
	float z;     /* of the ground under a point, the water's surface, or a road's bed */
	float width; /* of a river or a road, and otherwise 0 */
} terrabake_vertex;

/* One feature, as terrabake-vectors(7) describes them. Members that its layer lacks are 0, or "". */
typedef struct terrabake_feature {
	size_t struct_size;
	/* A point or a line is one part. An outline has its outer ring and then its holes; each ends where it began. */
	const terrabake_vertex *vertices;
	size_t vertex_count;
	const size_t *part_ends; /* the index after each part's last vertex */
	size_t part_count;
	const char *kind;      /* of a tree or a rock, or of a river's mouth */
	uint64_t id, into;     /* the second is the river that a river flows into */
	double size, rotation; /* of a tree or a rock */
	double area;           /* that a river drains, in square metres */
	double level, depth;   /* of a lake */
} terrabake_feature;

static inline terrabake_feature terrabake_default_feature(void)
{
	const terrabake_feature feature = {sizeof feature, NULL, 0, NULL, 0, "", 0, 0, 0, 0, 0, 0, 0};
	return feature;
}

/*
 * Finds the features of a layer such as "trees" or "rivers" in the rectangle of a grid: those that a bake of that grid
 * writes, in the same order. It works on the calling thread alone.
 *
 * *features is set to a new list, which the caller frees, or to NULL on failure.
 */
terrabake_status terrabake_collect(terrabake_world *world, const char *layer, const terrabake_grid *grid,
                                   terrabake_features **features, terrabake_error *error);

/* 0 for NULL. */
size_t terrabake_feature_count(const terrabake_features *features);

/* Describes the feature with an index below that count. The caller sets struct_size. Its pointers last as the list
 * does. */
terrabake_status terrabake_get_feature(const terrabake_features *features, size_t index, terrabake_feature *feature,
                                       terrabake_error *error);

/* Harmless on NULL. */
void terrabake_free_features(terrabake_features *features);

#ifdef __cplusplus
}
#endif

#endif
