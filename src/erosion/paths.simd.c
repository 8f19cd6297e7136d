/*
 * paths.simd.c - path cutting: carries a level's drainage down to the next.
 *
 * Each coarse cell (a parent) covers four fine ones (its children). The child under the parent's node is its anchor,
 * and takes its height. A path of one to three children falls evenly from there to the anchor of the parent's receiver.
 * Where paths cross, the lower one leads on, so all still drain. tests/erosion/paths_reference.c does the same without
 * vectors.
 */
#include "base/vector_math.h"
#include "erosion/d8_vector.h"
#include "grid/field_vector.h"

/* A river meanders at the level whose cells are 4 to 8 of its widths, so a pair of bends is 8 to 16 widths long. */
#define MEANDER_WIDTHS 4.0f
#define MEANDER_CELLS 0.95f
#define MOST_MEANDER_CELLS 1.5f
#define MEANDER_SLOPE 0.03f /* halves the swing */

/* Random variation of each bend: of its amplitude, and of its place along the river, in cells. */
#define MEANDER_VARIETY 2.2f
#define MEANDER_DRIFT 0.7f

/* At coarser levels, a river's node moves at random within a square of this side, in cells. */
#define WANDER_CELLS 0.95f

/* The fraction of a corner that each level cuts off. An eighth tends to a cubic B-spline; meanders are rounded more. */
#define VALLEY_CUT 0.125f
#define MEANDER_CUT 0.17f

/* The length of a Hermite curve's tangents, in chords. Above 1, bends are round and not pointed. */
#define FULLNESS 1.4f

/* How far a node may lie from its cell's centre, in cells. Any further would not fit in the link of its anchor. */
#define MOST_STRAY 0.7f

#define MOST_STEPS 3

/* Marks are kept for so many rows of children, in a ring. The paths of one row of parents reach six. */
#define MARKED_ROWS 8

struct pair {
	tb_vf east, south;
};

/* The parents' planes, and their anchors. All have one stride. */
struct cutting {
	const float *height, *flow, *link, *cell_hash;
	float *at_east, *at_south;   /* of each anchor's node, in children from the parent's corner */
	float *way_east, *way_south; /* the unit vector along which a river passes it; 0 if it is on none */
	size_t stride;
	float child_m, river_flow;
};

/* What the paths leave in each child. Both merge by comparison alone, so the order of the paths does not matter. */
struct marks {
	uint64_t *lowest; /* the bits of the height above those of the link */
	uint32_t *area;   /* its bits; a river's sign makes it outweigh any other */
	size_t cols, rows, stride;
};

TB_INLINE struct pair node_of(tb_vu link)
{
	return (struct pair){vf_from_int((tb_vi)(link >> TB_LINK_EAST_SHIFT & TB_NODE_MASK)) * (1.0f / TB_NODE_STEPS) -
	                             1,
	                     vf_from_int((tb_vi)(link >> TB_LINK_SOUTH_SHIFT)) * (1.0f / TB_NODE_STEPS) - 1};
}

TB_INLINE tb_vu node_bits(tb_vf offset)
{
	return (tb_vu)vi_truncate(vf_clamp((offset + 1) * (float)TB_NODE_STEPS, 0, TB_NODE_MASK));
}

/* Directions are numbered clockwise from the east. */
TB_INLINE tb_vi southward(tb_vu direction)
{
	return (direction - 5 < 3) - (direction - 1 < 3);
}

TB_INLINE struct pair step_of(tb_vu direction)
{
	const tb_vi east = southward((direction + 2) & 7u) & (direction != TB_NO_RECEIVER);
	return (struct pair){vf_from_int(east), vf_from_int(southward(direction))};
}

/* The node of a neighbour, as seen from this cell's centre. */
TB_INLINE struct pair node_toward(const struct cutting *c, size_t at, tb_vu direction)
{
	const tb_vf link = vf_pick(flags_equal(direction, TB_NO_RECEIVER), vf_load(c->link + at),
	                           toward(c->link + at, c->stride, heading_of(direction)));
	const struct pair node = node_of((tb_vu)link), step = step_of(direction);
	return (struct pair){node.east + step.east, node.south + step.south};
}

TB_INLINE tb_vu main_donor(const struct cutting *c, size_t at)
{
	tb_vu main = vu_all(TB_NO_RECEIVER);
	tb_vf most = vf_all(0);
#pragma GCC unroll 8
	for (unsigned way = 0; way < TB_DIRECTIONS; way++) {
		const ptrdiff_t other = (ptrdiff_t)at + tb_direction_offset(way, c->stride);
		const tb_vf flow =
			vf_where((vu_load(c->link + other) & TB_LINK_RECEIVER) == (way ^ 4), vf_load(c->flow + other));
		main = vu_select(flow > most, vu_all(way), main);
		most = vf_max(flow, most);
	}
	return main;
}

/*
 * The new node of a river, and its direction in *way. While the river is far narrower than the cells, the node moves at
 * random. At one level it meanders: neighbouring cells swing to opposite sides, less where it is steep. At finer levels
 * its corners are only cut.
 */
TB_INLINE struct pair river_node(const struct cutting *c, size_t at, struct pair chance, struct pair *way)
{
	const tb_vu link = vu_load(c->link + at), receiver = link & TB_LINK_RECEIVER,
		    cell_hash = vu_load(c->cell_hash + at);
	const struct pair own = node_of(link), up = node_toward(c, at, main_donor(c, at)),
			  down = node_toward(c, at, receiver);
	const struct pair along = {down.east - up.east, down.south - up.south};
	const tb_vf per_length = 1 / (vf_length(along.east, along.south) + 1e-3f);
	*way = (struct pair){along.east * per_length, along.south * per_length};

	const tb_vf fall = vf_load(c->height + at) - toward(c->height + at, c->stride, heading_of(receiver));
	const tb_vf swing = MEANDER_SLOPE *
	                    vf_clamp(MEANDER_CELLS + MEANDER_VARIETY * chance.east, 0, MOST_MEANDER_CELLS) /
	                    (MEANDER_SLOPE + vf_abs(fall) / (2 * c->child_m));
	const tb_vu side = vu_select(vf_abs(along.east) > vf_abs(along.south), vu_all(TB_CELL_HASH_ODD_COL),
	                             vu_all(TB_CELL_HASH_ODD_ROW));
	const tb_vf half_width_m = TB_HALF_WIDTH_PER_ROOT * vf_sqrt(vf_rough_exp2(vf_load(c->flow + at)));
	const tb_vi wanders = 2 * MEANDER_WIDTHS * half_width_m <= c->child_m,
		    settled = MEANDER_WIDTHS * half_width_m > c->child_m;
	const tb_vf left = vf_where(~settled, vf_select((cell_hash & side) != 0, swing, -swing));
	const tb_vf ahead = vf_where(~settled, MEANDER_DRIFT * chance.south);
	const tb_vf cut = vf_select(settled, vf_all(MEANDER_CUT), vf_all(VALLEY_CUT));
	return (struct pair){
		own.east + (up.east + down.east - 2 * own.east) * cut +
			vf_select(wanders, WANDER_CELLS * chance.east, way->south * left + way->east * ahead),
		own.south + (up.south + down.south - 2 * own.south) * cut +
			vf_select(wanders, WANDER_CELLS * chance.south, way->south * ahead - way->east * left)};
}

TB_INLINE void place_anchors(const struct cutting *c, size_t at)
{
	const tb_vu cell_hash = vu_load(c->cell_hash + at);
	const tb_vi river = vf_load(c->flow + at) >= c->river_flow;
	struct pair node = {0.5f * vf_from_hash(cell_hash << 16), 0.5f * vf_from_hash(cell_hash)},
		    way = {vf_all(0), vf_all(0)};
	if (vi_any(river)) {
		const struct pair kept = river_node(c, at, node, &way);
		node = (struct pair){vf_select(river, kept.east, node.east), vf_select(river, kept.south, node.south)};
	}
	vf_store(c->at_east + at, 1 + 2 * vf_clamp(node.east, -MOST_STRAY, MOST_STRAY));
	vf_store(c->at_south + at, 1 + 2 * vf_clamp(node.south, -MOST_STRAY, MOST_STRAY));
	vf_store(c->way_east + at, vf_where(river, way.east));
	vf_store(c->way_south + at, vf_where(river, way.south));
}

/* A path along one axis, in children from the parent's corner. */
struct course {
	tb_vf from, chord, leave, arrive; /* a Hermite curve through the nodes */
	tb_vf node, child, last_child;    /* how far it has come, and where it ends */
};

TB_INLINE struct course course_make(const float *at, const float *way, size_t stride, struct heading receiver,
                                    tb_vf step)
{
	const tb_vf from = vf_load(at), to = toward(at, stride, receiver);
	return (struct course){from,
	                       2 * step + to - from,
	                       vf_load(way),
	                       toward(way, stride, receiver),
	                       from,
	                       vf_where(from >= 1, vf_all(1)),
	                       2 * step + vf_where(to >= 1, vf_all(1))};
}

/* Moves to the child nearest the curve at t from which the end can still be reached. Returns the step taken. */
TB_INLINE tb_vf course_advance(struct course *course, tb_vf t, tb_vf reach, tb_vf steps_left)
{
	const tb_vf bow = reach * t * (1 - t), was = course->child;
	course->node = course->from + course->chord * vf_ease(t) + bow * (course->leave * (1 - t) - course->arrive * t);
	const tb_vf reachable = vf_min(vf_max(vf_floor(course->node), course->last_child - steps_left),
	                               course->last_child + steps_left);
	course->child = vf_min(vf_max(reachable, was - 1), was + 1);
	return course->child - was;
}

TB_INLINE tb_vu direction_of(tb_vf east, tb_vf south)
{
	const tb_vf turn = vf_select(south == 0, 2 - 2 * east, 2 - east);
	return (tb_vu)vi_truncate(vf_select(south < 0, 8 - turn, turn));
}

TB_INLINE void mark(const struct marks *marks, tb_vi active, tb_vi x, tb_vi y, tb_vf height, tb_vu link, tb_vf area)
{
	/* Lanes with nothing to mark go to a spare row, each to a place of its own. */
	const tb_vi inside = active & ((tb_vu)x < (uint32_t)marks->cols) & ((tb_vu)y < (uint32_t)marks->rows);
	const tb_vi index = vi_select(inside, y & (MARKED_ROWS - 1), vi_all(MARKED_ROWS)) * (int32_t)marks->stride +
	                    vi_select(inside, x, vi_lanes());
	uint32_t places[TB_LANES], areas[TB_LANES];
	uint64_t keys[TB_LANES];
	vu_store(places, (tb_vu)index);
	vu_store(areas, (tb_vu)area);
	vf_store_pairs((float *)keys, (tb_vf)link, height);
#pragma GCC unroll 4
	for (int lane = 0; lane < TB_LANES; lane++) {
		uint64_t *const lowest = &marks->lowest[places[lane]];
		uint32_t *const largest = &marks->area[places[lane]];
		*lowest = TB_MIN(*lowest, keys[lane]);
		*largest = TB_MAX(*largest, areas[lane]);
	}
}

TB_INLINE void cut_paths(const struct cutting *c, const struct marks *marks, size_t x, size_t y, size_t end)
{
	const size_t at = y * c->stride + x;
	const tb_vu receiver = vu_select(vi_lanes() < (int32_t)(end - x), vu_load(c->link + at) & TB_LINK_RECEIVER,
	                                 vu_all(TB_NO_RECEIVER));
	if (!vi_any(receiver != TB_NO_RECEIVER))
		return;
	const struct pair step = step_of(receiver);
	const struct heading heading = heading_of(receiver);
	struct course across = course_make(c->at_east + at, c->way_east + at, c->stride, heading, step.east);
	struct course down = course_make(c->at_south + at, c->way_south + at, c->stride, heading, step.south);
	const tb_vf steps = vf_where(receiver != TB_NO_RECEIVER, vf_max(vf_abs(across.last_child - across.child),
	                                                                vf_abs(down.last_child - down.child)));
	const tb_vf per_step = 1 / vf_max(steps, vf_all(1)), reach = FULLNESS * vf_length(across.chord, down.chord);
	const tb_vf height = vf_load(c->height + at),
		    fall = (height - toward(c->height + at, c->stride, heading)) * per_step;
	const tb_vf flow = vf_load(c->flow + at),
		    area = vf_select(flow >= c->river_flow, -vf_rough_exp2(flow), vf_rough_exp2(flow));
	const tb_vi west = 2 * (vi_lanes() + (int32_t)x - TB_PATH_HALO),
		    north = vi_all(2 * ((int32_t)y - TB_PATH_HALO));
#pragma GCC unroll 3
	for (int i = 0; i < MOST_STEPS; i++) {
		const tb_vi child_x = west + vi_truncate(across.child), child_y = north + vi_truncate(down.child);
		const tb_vu node = node_bits(across.node - across.child - 0.5f) << TB_LINK_EAST_SHIFT |
		                   node_bits(down.node - down.child - 0.5f) << TB_LINK_SOUTH_SHIFT;
		const tb_vf t = (float)(i + 1) * per_step, left = vf_max(steps - (float)(i + 1), vf_all(0));
		const bool last = i + 1 == MOST_STEPS;
		const tb_vf east = last ? across.last_child - across.child : course_advance(&across, t, reach, left),
			    south = last ? down.last_child - down.child : course_advance(&down, t, reach, left);
		mark(marks, steps > (float)i, child_x, child_y, height - fall * (float)i,
		     node | direction_of(east, south), area);
	}
}

static void clear_marks(const struct marks *marks, size_t ring_row)
{
	memset(marks->lowest + ring_row * marks->stride, 0xff, marks->stride * sizeof *marks->lowest);
	memset(marks->area + ring_row * marks->stride, 0, marks->stride * sizeof *marks->area);
}

/* Finishes a row of children. One that no path has reached keeps its height, and drains only itself. */
static void apply_marks(const struct marks *marks, const struct tb_network *children, size_t y)
{
	const uint64_t *const lowests = marks->lowest + y % MARKED_ROWS * marks->stride;
	const uint32_t *const areas = marks->area + y % MARKED_ROWS * marks->stride;
	const struct tb_network to = *children;
	for (size_t x = 0; x < to.height.cols; x += TB_LANES) {
		const struct tb_halves lowest = vu_load_halves(lowests + x);
		const tb_vu area = vu_load(areas + x), link = vu_select(area != 0, lowest.low, vu_all(TB_LINK_CENTRED));
		vf_put(to.height, x, y, vf_select(area != 0, (tb_vf)lowest.high, vf_at(to.height, x, y)));
		vf_put(to.receiver, x, y, (tb_vf)(link & TB_LINK_RECEIVER));
		vf_put(to.node, x, y, (tb_vf)(link & ~TB_LINK_RECEIVER));
		vf_put(to.area, x, y, vf_select(area != 0, (tb_vf)area, vf_all(to.cell_m * to.cell_m)));
	}
	clear_marks(marks, y % MARKED_ROWS);
}

void TB_KERNEL(tb_cut_paths)(const struct tb_field *parents, struct tb_field cell_hash,
                             const struct tb_network *children, struct tb_scratch *scratch)
{
	const size_t start = scratch->used;
	struct cutting c = {parents[TB_DRAINAGE_HEIGHT].values, parents[TB_DRAINAGE_FLOW].values,
	                    parents[TB_DRAINAGE_LINK].values,   cell_hash.values,
	                    .stride = cell_hash.stride,         .child_m = children->cell_m};
	c.river_flow = tb_rough_log2(tb_network_river_m2(children));
	float **const anchors[] = {&c.at_east, &c.at_south, &c.way_east, &c.way_south};
	for (size_t i = 0; i < TB_COUNT(anchors); i++)
		*anchors[i] = tb_field_alloc(scratch, cell_hash.cols, cell_hash.rows).values;
	for (size_t y = 1; y + 1 < cell_hash.rows; y++)
		for (size_t x = 1; x + 1 < cell_hash.cols; x += TB_LANES)
			place_anchors(&c, y * c.stride + x);

	struct marks marks = {
		.cols = children->height.cols, .rows = children->height.rows, .stride = children->height.stride};
	marks.lowest = TB_SCRATCH_ARRAY(scratch, uint64_t, (MARKED_ROWS + 1) * marks.stride);
	marks.area = TB_SCRATCH_ARRAY(scratch, uint32_t, (MARKED_ROWS + 1) * marks.stride);
	for (size_t i = 0; i <= MARKED_ROWS; i++)
		clear_marks(&marks, i);
	for (size_t y = 2, finished = 0; y + 2 < cell_hash.rows; y++) {
		for (size_t x = 2; x + 2 < cell_hash.cols; x += TB_LANES)
			cut_paths(&c, &marks, x, y, cell_hash.cols - 2);
		/* No later path comes further north than the children of this row. */
		for (; finished < marks.rows && finished / 2 + TB_PATH_HALO < y; finished++)
			apply_marks(&marks, children, finished);
	}
	tb_scratch_rewind(scratch, start);
}
