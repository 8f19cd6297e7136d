/*
 * scatter.c - trees and rocks.
 *
 * The darts say where one could stand, from the seed and the density key alone. The habitat there then keeps a fraction
 * of them. So at another detail most stand where they did.
 */
#include "vector/scatter.h"

#include "vector/darts.h"

#include <math.h>

/* With a density of 1, the darts have cells of this side. That gives about 250 to a hectare, at least 3.6 m apart. */
#define DART_CELL_M 2.4
#define WIDEST_DART_CELL_M 1e6
#define PLACE_UM 10000 /* places are whole centimetres */

/* The darts of a square of so many cells are thrown at once. */
#define MOST_DART_CELLS 440

/* Sizes lie between the two, with a vigour of 1. Those of rocks are mostly near the least. */
struct sizes {
	float least_m, most_m;
};

struct species {
	enum tb_stage stage;
	tb_habitat_fn *habitat[TB_ISA_COUNT];
	const char *const *names;
	struct sizes sizes[TB_POINT_KINDS];
	bool mostly_small;
};

const char *const tb_tree_names[] = {"shrub", "palm", "conifer", "broadleaf"};
static const char *const rock_names[] = {"cobble", "slab", "scree", "boulder"};

static const struct species trees = {TB_STAGE_TREES,
                                     {TB_KERNEL_VARIANTS(tb_habitat_of_trees)},
                                     tb_tree_names,
                                     {{2.5f, 6.5f}, {10, 22}, {13, 31}, {11, 26}},
                                     false};
static const struct species rocks = {TB_STAGE_ROCKS,
                                     {TB_KERNEL_VARIANTS(tb_habitat_of_rocks)},
                                     rock_names,
                                     {{0.2f, 0.7f}, {1, 3.2f}, {0.35f, 1.8f}, {0.6f, 3}},
                                     true};

struct sowing {
	const struct species *species;
	const struct tb_ground *ground;
	struct tb_habitat habitat;
	struct tb_rect rect;
	struct tb_feature_sink sink;
	uint64_t seed;
	struct tb_grid cells; /* of the darts */
	int64_t period;       /* in those cells, or 0 */
};

/* A place among the samples: its cell, and how far across that it lies. */
struct spot {
	size_t x, y;
	float east, south;
};

static struct spot spot_of(const struct tb_window *window, struct tb_point at)
{
	const double pitch_um = (double)(window->x_um[1] - window->x_um[0]);
	const double x = (double)(at.x_um - window->x_um[0]) / pitch_um,
		     y = (double)(at.y_um - window->y_um[0]) / pitch_um;
	const size_t col = (size_t)x, row = (size_t)y;
	return (struct spot){col, row, (float)((double)(at.x_um - window->x_um[col]) / pitch_um),
	                     (float)((double)(at.y_um - window->y_um[row]) / pitch_um)};
}

static float nearest(struct tb_field field, struct spot spot)
{
	return tb_field_row(field, spot.y + (spot.south >= 0.5f))[spot.x + (spot.east >= 0.5f)];
}

static float bilinear(struct tb_field field, struct spot spot)
{
	const float *const upper = tb_field_row(field, spot.y) + spot.x, *const lower = upper + field.stride;
	const float north = upper[0] + (upper[1] - upper[0]) * spot.east,
		    south = lower[0] + (lower[1] - lower[0]) * spot.east;
	return north + (south - north) * spot.south;
}

static float least_corner(struct tb_field field, struct spot spot)
{
	const float *const upper = tb_field_row(field, spot.y) + spot.x, *const lower = upper + field.stride;
	return TB_MIN(TB_MIN(upper[0], upper[1]), TB_MIN(lower[0], lower[1]));
}

/* Takes a number from 0 to 1 out of some random bits. */
static float draw(uint64_t *luck)
{
	const int bits = 9;
	const float drawn = ((float)(*luck & ((1u << bits) - 1)) + 0.5f) / (float)(1u << bits);
	*luck >>= bits;
	return drawn;
}

static void settle(const struct sowing *sowing, struct tb_point at, uint32_t hash)
{
	const struct tb_habitat *const habitat = &sowing->habitat;
	const struct spot spot = spot_of(&sowing->ground->window, at);
	const uint64_t rank = tb_mix64(sowing->seed + hash);
	if (tb_hash_unit(rank) >= bilinear(habitat->density, spot) ||
	    nearest(habitat->density, spot) < TB_LEAST_DENSITY || least_corner(habitat->density, spot) < 0)
		return;
	uint64_t luck = tb_mix64(rank);
	const float rotation = 360 * draw(&luck), first = draw(&luck), second = draw(&luck);
	const float grown = sowing->species->mostly_small ? first * first * second : (first + second) / 2;
	size_t kind = 0;
	while (kind < TB_COUNT(habitat->shares) && draw(&luck) >= nearest(habitat->shares[kind], spot))
		kind++;
	const struct sizes sizes = sowing->species->sizes[kind];
	const float size_m = (sizes.least_m + (sizes.most_m - sizes.least_m) * grown) * nearest(habitat->vigour, spot);
	const struct tb_feature_vertex foot = {at, bilinear(sowing->ground->fields[TB_GROUND_HEIGHT], spot), 0};
	const struct tb_feature point = {
		&foot, &(size_t){1}, 1,
		.traits = {.kind = sowing->species->names[kind], .size_m = size_m, .rotation = rotation}};
	sowing->sink.take(sowing->sink.context, &point);
}

static int64_t *edges_um(const struct tb_grid *cells, int64_t first, size_t count, struct tb_scratch *scratch)
{
	int64_t *const edges = TB_SCRATCH_ARRAY(scratch, int64_t, count);
	for (size_t i = 0; i < count; i++)
		edges[i] = tb_grid_edge_um(cells, first + (int64_t)i);
	return edges;
}

static int64_t place_um(int64_t edge_um, float fraction, double cell_um)
{
	const int64_t exact_um = edge_um + (int64_t)(fraction * cell_um);
	return exact_um - tb_wrap(exact_um, PLACE_UM);
}

static void sow_box(const struct sowing *sowing, struct tb_box box, struct tb_worker *worker)
{
	struct tb_scratch *const scratch = &worker->scratch;
	const size_t mark = scratch->used;
	const struct tb_darts darts =
		TB_KERNEL_FOR(worker->isa, tb_darts_throw)(sowing->seed, box, sowing->period, scratch);
	const int64_t *const x_um = edges_um(&sowing->cells, box.col, box.cols, scratch);
	const int64_t *const y_um = edges_um(&sowing->cells, box.row, box.rows, scratch);
	const double cell_um = tb_grid_step_m(&sowing->cells) * TB_UM_PER_M;
	for (const struct tb_dart *dart = darts.list; dart < darts.list + darts.count; dart++) {
		const struct tb_point at = {place_um(x_um[dart->col], dart->east, cell_um),
		                            place_um(y_um[dart->row], dart->south, cell_um)};
		if (tb_rect_holds(sowing->rect, at))
			settle(sowing, at, dart->hash);
	}
	tb_scratch_rewind(scratch, mark);
}

int64_t tb_dart_cell_um(double density)
{
	return tb_micrometres(DART_CELL_M / TB_MAX(sqrt(density), DART_CELL_M / WIDEST_DART_CELL_M));
}

/* A whole number of cells goes around a world that wraps. */
static void lay_cells(struct sowing *sowing, const struct tb_world *world, double density)
{
	const int64_t cell_um = tb_dart_cell_um(density);
	const int64_t width_um = tb_world_width_um(world);
	sowing->period = width_um ? TB_MAX(width_um / cell_um, 1) : 0;
	sowing->cells =
		(struct tb_grid){.span_um = width_um ? width_um : cell_um, .divisions = TB_MAX(sowing->period, 1)};
}

static int64_t cell_at(const struct tb_grid *cells, int64_t um)
{
	return tb_divide_floor((tb_int128)um * cells->divisions, cells->span_um);
}

static void sow(struct sowing *sowing, const struct tb_world *world, double detail_m, double density,
                struct tb_worker *worker)
{
	if (density == 0)
		return;
	const struct tb_window *const window = &sowing->ground->window;
	const struct tb_rect rect = sowing->rect;
	const size_t mark = worker->scratch.used;
	struct tb_style style = {0};
	tb_style_set_scale(&style, tb_metres(window->x_um[1] - window->x_um[0]), detail_m,
	                   world->terrain->fields & TB_WANT(FLOW));
	sowing->habitat = sowing->species->habitat[worker->isa](&style, sowing->ground, &worker->scratch);
	sowing->seed = tb_stage_seed(&world->recipe, sowing->species->stage);
	lay_cells(sowing, world, density);
	/* Rounding may move a dart west or north, out of its cell. */
	const int64_t east = cell_at(&sowing->cells, rect.x_um + rect.width_um + PLACE_UM) + 1,
		      south = cell_at(&sowing->cells, rect.y_um + rect.height_um + PLACE_UM) + 1;
	for (int64_t row = cell_at(&sowing->cells, rect.y_um); row < south && !sowing->habitat.is_barren;
	     row += MOST_DART_CELLS)
		for (int64_t col = cell_at(&sowing->cells, rect.x_um); col < east; col += MOST_DART_CELLS)
			sow_box(sowing,
			        (struct tb_box){col, row, (size_t)TB_MIN(east - col, MOST_DART_CELLS),
			                        (size_t)TB_MIN(south - row, MOST_DART_CELLS)},
			        worker);
	tb_scratch_rewind(&worker->scratch, mark);
}

void tb_scatter_trees(const struct tb_world *world, double detail_m, const struct tb_ground *ground,
                      struct tb_rect rect, struct tb_feature_sink sink, struct tb_worker *worker)
{
	sow(&(struct sowing){&trees, ground, .rect = rect, .sink = sink}, world, detail_m,
	    world->recipe.scatter.tree_density, worker);
}

enum tb_status tb_search_trees(const struct tb_feature_query *query, struct tb_rect block, struct tb_finds *finds,
                               struct tb_worker *worker, struct tb_error *error)
{
	struct tb_ground ground;
	TB_TRY(tb_lattice_fill(query, block, 1, TB_COVER_FIELDS, &ground, worker, error));
	tb_scatter_trees(query->world, query->detail_m, &ground, block, finds->points, worker);
	return TB_OK;
}

enum tb_status tb_search_rocks(const struct tb_feature_query *query, struct tb_rect block, struct tb_finds *finds,
                               struct tb_worker *worker, struct tb_error *error)
{
	struct tb_ground ground;
	TB_TRY(tb_lattice_fill(query, block, 1, TB_COVER_FIELDS, &ground, worker, error));
	sow(&(struct sowing){&rocks, &ground, .rect = block, .sink = finds->points}, query->world, query->detail_m,
	    query->world->recipe.scatter.rock_density, worker);
	return TB_OK;
}
