/*
 * tetrahedra.c - altitudes on a sphere, by the subdivision of Torben Mogensen ("Planet map generation by tetrahedral
 * subdivision", 2009).
 *
 * A tetrahedron around the sphere is cut across its longest edge, again and again, and each cut makes a vertex whose
 * altitude is near that of the edge. Instead of descending once for each point, a whole patch of points descends
 * together and is divided at each cut, so that no cut is made twice within a patch.
 */
#include "base/exact_math.h"
#include "base/hash.h"
#include "base/integer.h"
#include "world/matrix.h"

#include <math.h>

#define PATCH_SIDE 64

/* A cut lies up to this share of its edge from the middle. */
#define CUT_JITTER 0.08f

/* A new vertex strays from its edge by these shares of the edge's rise and of its length^0.75. */
#define STRAY_BY_RISE 0.3f
#define STRAY_BY_LENGTH 1.2f

/* Longer edges stray no more than this one, or one hemisphere would hold all the land. Squared, in radii. */
#define CONTINENT_SPAN 0.8f

/* Three cuts halve a tetrahedron, and the smallest cell is 2^-17 of the first. */
#define MAX_DEPTH 128

/* x, y and z on the unit sphere's scale, and an altitude. */
typedef float corner __attribute__((vector_size(4 * sizeof(float))));
enum { X, Y, Z, ALTITUDE };

struct point {
	float x, y, z;
	uint32_t cell;
};

/* A tetrahedron and the points that lie in it. */
struct piece {
	corner corners[4];
	uint32_t seeds[4];
	struct point *points;
	size_t count;
};

struct job {
	struct tb_matrix *matrix;
	uint64_t seed;
};

static float signed_unit(uint32_t hash)
{
	return (float)(int32_t)hash * 0x1p-31f;
}

static float dot(corner a, corner b)
{
	const corner product = a * b;
	return product[X] + product[Y] + product[Z];
}

static corner cross(corner a, corner b)
{
	return __builtin_shufflevector(a, a, Y, Z, X, X) * __builtin_shufflevector(b, b, Z, X, Y, X) -
	       __builtin_shufflevector(a, a, Z, X, Y, X) * __builtin_shufflevector(b, b, Y, Z, X, X);
}

/* The two ends of each edge, then the other two corners. */
static const uint8_t edges[6][4] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}};

static const uint8_t *longest_edge(const struct piece *piece, float *squared)
{
	/* Lengths sort as their bits do. The lowest bits carry the edge, so that there is no branch to mispredict. */
	uint64_t longest = 0;
#pragma GCC unroll 6
	for (uint64_t i = 0; i < TB_COUNT(edges); i++) {
		const corner along = piece->corners[edges[i][0]] - piece->corners[edges[i][1]];
		const union {
			float length;
			uint32_t bits;
		} edge = {dot(along, along)};
		longest = TB_MAX(longest, (uint64_t)edge.bits << 3 | i);
	}
	const union {
		uint32_t bits;
		float length;
	} edge = {(uint32_t)(longest >> 3)};
	*squared = edge.length;
	return edges[longest & 7];
}

/* Every tetrahedron on this edge must make the same vertex, whichever end it names first. */
static corner cut_edge(const struct piece *piece, const uint8_t *edge, float squared, uint32_t *seed)
{
	const uint32_t seed_a = piece->seeds[edge[0]], seed_b = piece->seeds[edge[1]];
	const corner a = piece->corners[edge[0]], b = piece->corners[edge[1]];
	*seed = tb_mix32(seed_a + seed_b);
	const float way = (float)((seed_a > seed_b) - (seed_a < seed_b));
	corner middle = (a + b) * 0.5f + (a - b) * (way * CUT_JITTER * signed_unit(*seed << 22));
	const float root = sqrtf(sqrtf(TB_MIN(squared, CONTINENT_SPAN)));
	middle[ALTITUDE] += signed_unit(*seed << 11) * STRAY_BY_RISE * fabsf(a[ALTITUDE] - b[ALTITUDE]) +
	                    signed_unit(*seed) * STRAY_BY_LENGTH * root * sqrtf(root);
	return middle;
}

/* Moves the points on the side that `normal` faces to the front, and returns their number. */
static size_t divide(struct point *points, size_t count, corner origin, corner normal)
{
	size_t front = 0;
	for (size_t i = 0; i < count; i++) {
		const struct point point = points[i];
		points[i] = points[front];
		points[front] = point;
		front += dot((corner){point.x, point.y, point.z} - origin, normal) > 0;
	}
	return front;
}

/* Cuts a piece. It keeps one half that has points, and `other` gets the second such half or no points. */
static void split(struct piece *piece, const uint8_t *edge, float squared, struct piece *other)
{
	uint32_t seed;
	const corner middle = cut_edge(piece, edge, squared, &seed);
	const corner normal = cross(piece->corners[edge[2]] - middle, piece->corners[edge[3]] - middle);
	const size_t ahead = dot(piece->corners[edge[0]] - middle, normal) > 0 ? 0 : 1;
	const size_t front = divide(piece->points, piece->count, middle, normal);
	other->count = 0;
	if (front > 0 && front < piece->count) {
		*other = *piece;
		other->corners[edge[ahead]] = middle;
		other->seeds[edge[ahead]] = seed;
		other->points += front;
		other->count -= front;
		piece->count = front;
	}
	const size_t replaced = edge[ahead ^ (front > 0)];
	piece->corners[replaced] = middle;
	piece->seeds[replaced] = seed;
}

static void descend(struct piece piece, struct tb_matrix *matrix)
{
	const float cell = (float)(2 * TB_PI / (double)matrix->cols);
	const float least_cos = 0.08f; /* of the latitude of any cell */
	struct piece waiting[MAX_DEPTH];
	for (size_t depth = 0;;) {
		float squared;
		const uint8_t *const edge = longest_edge(&piece, &squared);
		/* A Mercator cell shrinks with the cosine of its latitude. */
		const corner at = piece.corners[0];
		const float cos_squared = TB_CLAMP(1 - at[Z] * at[Z], least_cos * least_cos, 1);
		if (squared > cell * cell * cos_squared && depth < MAX_DEPTH) {
			split(&piece, edge, squared, &waiting[depth]);
			depth += waiting[depth].count > 0;
			continue;
		}
		const corner sum = (piece.corners[0] + piece.corners[1]) + (piece.corners[2] + piece.corners[3]);
		for (size_t i = 0; i < piece.count; i++)
			matrix->altitude[piece.points[i].cell] = sum[ALTITUDE] / 4;
		if (depth == 0)
			return;
		piece = waiting[--depth];
	}
}

/* Irregular, so that no two edges tie, and large enough to hold the sphere however its corners are moved. */
static struct piece first_piece(uint64_t seed)
{
	struct piece piece = {
		.corners = {{-2.3f, -2.3f, -2.3f}, {-2.3f, 2.3f, 2.3f}, {2.3f, -2.3f, 2.3f}, {2.3f, 2.3f, -2.3f}}};
	for (uint32_t i = 0; i < 4; i++) {
		piece.seeds[i] = (uint32_t)tb_seed_for(seed, i);
		for (uint32_t axis = X; axis <= Z; axis++)
			piece.corners[i][axis] += 0.3f * signed_unit(tb_mix32(piece.seeds[i] + axis));
	}
	return piece;
}

static enum tb_status fill_patch(void *context, size_t task, struct tb_worker *worker, struct tb_error *error)
{
	(void)error;
	const struct job *const job = context;
	struct tb_matrix *const matrix = job->matrix;
	const size_t across = tb_groups(matrix->cols, PATCH_SIDE);
	const size_t west = task % across * PATCH_SIDE, north = task / across * PATCH_SIDE;
	const size_t cols = TB_MIN(PATCH_SIDE, matrix->cols - west), rows = TB_MIN(PATCH_SIDE, matrix->rows - north);

	double sines[PATCH_SIDE], cosines[PATCH_SIDE];
	for (size_t x = 0; x < cols; x++) {
		const double longitude = 2 * TB_PI * ((double)(west + x) + 0.5) / (double)matrix->cols;
		sines[x] = tb_sin(longitude);
		cosines[x] = tb_cos(longitude);
	}
	struct piece piece = first_piece(job->seed);
	piece.points = TB_SCRATCH_ARRAY(&worker->scratch, struct point, PATCH_SIDE * PATCH_SIDE);
	for (size_t y = north; y < north + rows; y++) {
		const double e = tb_exp(tb_matrix_northing(matrix, (double)y + 0.5));
		const double radius = 2 * e / (e * e + 1), up = (e * e - 1) / (e * e + 1);
		for (size_t x = 0; x < cols; x++)
			piece.points[piece.count++] =
				(struct point){(float)(radius * cosines[x]), (float)(radius * sines[x]), (float)up,
			                       (uint32_t)(y * matrix->cols + west + x)};
	}
	descend(piece, matrix);
	return TB_OK;
}

enum tb_status tb_matrix_subdivide(struct tb_matrix *matrix, uint64_t seed, struct tb_crew *crew,
                                   struct tb_error *error)
{
	struct job job = {matrix, seed};
	return tb_crew_run(crew, tb_groups(matrix->cols, PATCH_SIDE) * tb_groups(matrix->rows, PATCH_SIDE), fill_patch,
	                   &job, error);
}
