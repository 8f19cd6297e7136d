/* site.h - the cells around a shaping edit while its patch is being solved, and the steps that solve it. */
#ifndef TB_SHAPING_SITE_H
#define TB_SHAPING_SITE_H

#include "base/heap.h"
#include "landform/patch.h"
#include "world/d8.h"

#define TB_NO_CELL UINT32_MAX

/* Noise moves a line by up to so many radii, so that it is nowhere straight. */
#define TB_WIGGLE_RADII 0.26f

/* What is known of a cell, as bits. */
enum {
	TB_SITE_CHANGED = 1,    /* the edit has a say in it; no such cell lies at the site's edge */
	TB_SITE_OPEN = 2,       /* it lies under the sea, a lake or a wide river, at the level `water_m` */
	TB_SITE_WIDE = 4,       /* under a wide river, which no edit moves */
	TB_SITE_LAKE = 8,       /* under the edit's own lake */
	TB_SITE_STREAM = 16,    /* a new reach starts in it */
	TB_SITE_WET = 32,       /* and holds water */
	TB_SITE_MET = 64,       /* for searches */
	TB_SITE_BASIN = 128,    /* within the basin of an old lake */
	TB_SITE_SHORE = 256,    /* so near the edit's lake that it would flood a lower stream */
	TB_SITE_COURSE = 512,   /* an old river ran here */
	TB_SITE_AFLOAT = 1024,  /* what covers it is water, and no dry pan, wash or puddle: a river may end here */
	TB_SITE_DROWNED = 2048, /* a lake covers a wide river here */
};

struct tb_site_cell {
	float height_m, water_m;
	float out;                  /* from the edit, in radii; 1 on an outline */
	float edge;                 /* as that, but 1 on the natural edge of a plain or a lake */
	float broad, fine, winding; /* noise: about a radius long, a third of that, and a third again */
	float weight;               /* as the patch's */
	float own; /* 1 where the ground is of the edit's kind, and 0 where it has at most been moved */
	float cost, cells;
	uint32_t from;  /* the last on the way here; in a flood, the receiver */
	uint32_t reach; /* one that starts here: of the site's new ones for a stream, and else of its old ones */
	uint16_t marks;
};

struct tb_site {
	const struct tb_world *world;
	const struct tb_edit *edit;
	struct tb_patch *patch; /* which has the old planes, until the last step */
	size_t cols, rows;
	float cell_m;
	float radii;                 /* no cell is changed whose `out` is as much */
	bool has_outflow;            /* its lake joins old water, and needs none of its own */
	const struct tb_reach *goal; /* if set, the only one that the stream in hand may join */
	uint64_t crossed_by;         /* the river that runs through its lake, or 0 */
	size_t line_cells;           /* if not 0, a river ends after so many cells of its line */
	uint32_t hash;
	struct tb_catchment country; /* its runoff and ice, in the middle */
	/* All owned. */
	struct tb_site_cell *cells;
	struct tb_reaches old, wide; /* of the second, only the upper ends are set */
	size_t old_room, wide_room, new_room;
	struct tb_vector *points; /* the edit's, in cells from the middle of the first */
	size_t point_count;
	struct tb_heap heap;
	uint32_t *path; /* room for every cell */
};

/* The patch has its region. Its owner frees what it gets; tb_site_release is due whatever this returns. */
enum tb_status tb_site_read(struct tb_site *site, const struct tb_point *points, size_t point_count,
                            struct tb_worker *worker, struct tb_error *error);

void tb_site_release(struct tb_site *site);

/* Marks the open cells, once the ground has its form. */
void tb_site_find_water(struct tb_site *site);

#define TB_EACH_CELL(site) \
	for (struct tb_site_cell *cell = (site)->cells; cell < (site)->cells + (site)->cols * (site)->rows; cell++)

static inline float tb_site_old_m(const struct tb_site *site, const struct tb_site_cell *cell)
{
	return site->patch->planes[TB_LAND_HEIGHT][cell - site->cells];
}

static inline uint32_t tb_site_neighbour(const struct tb_site *site, uint32_t cell, unsigned way)
{
	return (uint32_t)((ptrdiff_t)cell + tb_direction_offset(way, site->cols));
}

/* Whether a cell has all its neighbours. */
static inline bool tb_site_is_inner(const struct tb_site *site, uint32_t cell)
{
	return cell % site->cols - 1 < site->cols - 2 && cell / site->cols - 1 < site->rows - 2;
}

static inline struct tb_vector tb_site_middle(const struct tb_site *site, uint32_t cell)
{
	const uint32_t row = cell / (uint32_t)site->cols;
	return (struct tb_vector){(float)(cell - row * site->cols), (float)row};
}

/* The cell that a reach's node counts as in, or TB_NO_CELL. */
uint32_t tb_site_cell_of(const struct tb_site *site, int64_t x, int64_t y);

static inline uint32_t tb_site_nearest(const struct tb_site *site, struct tb_vector at)
{
	return (uint32_t)((size_t)(at.south + 0.5f) * site->cols + (size_t)(at.east + 0.5f));
}

/* Whether the reaches that started in a cell are gone. Those under old water stay. */
static inline bool tb_site_replaces(const struct tb_site_cell *cell)
{
	return cell->marks & TB_SITE_CHANGED &&
	       !(cell->marks & (cell->marks & TB_SITE_LAKE ? TB_SITE_DROWNED : TB_SITE_OPEN));
}

/* Adds a reach to a list that is allocated, and has `*room`. */
enum tb_status tb_reaches_append(struct tb_reaches *reaches, size_t *room, const struct tb_reach *reach,
                                 struct tb_error *error);

typedef enum tb_status tb_site_fn(struct tb_site *site, struct tb_error *error);

/* In the order in which they run. A refusal gives only the cause. */
tb_site_fn tb_site_measure; /* sets `out` */
tb_site_fn tb_site_shape;   /* gives the ground the edit's form */
tb_site_fn tb_site_lead_streams;
tb_site_fn tb_site_drain;

/* For a peak or a ridge: cuts valleys in the changed cells. */
void tb_site_cut_valleys(struct tb_site *site);

/* A chamfer sweep each way: no cell's cost stays more than `per_cell` for each cell's distance above another's. */
void tb_site_spread_costs(struct tb_site *site, float per_cell);

/* The cells along the edit's line, each beside the last and none twice. Returns their number. */
size_t tb_site_trace_line(struct tb_site *site);

#define TB_USUAL_RIVER_M 8

#endif
