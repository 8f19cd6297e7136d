/* volcano.simd.c - the guide of a volcano: a cone with concave flanks, and a crater. */
#include "landform/volcano.h"
#include "base/exact_math.h"
#include "base/vector_math.h"
#include "grid/field_vector.h"
#include "landform/guide.h"

/* The guide lets go when the crater's radius is this many cells. */
#define LAST_CRATER_CELLS 9
/* The flank's height halves so many times from the rim to the foot. */
#define FLANK_LOG2 3.2f
/* Its foot rises with the hills around, or it would lie in a moat. That is done between cells of these sizes. */
#define RISING_CELLS_LOG2 9, 12
/* Lobes of lava make the cone uneven by this fraction of its radius, and its rim by that of the crater's depth. */
#define LOBES 0.13f
#define RIM_VARIETY 0.3f

/* A vector of cells, as seen from a volcano. */
struct flank {
	size_t x, y;
	tb_vf radius_m, east, south; /* the last two make a vector of length 1 */
};

typedef void flank_fn(const struct tb_volcano *volcano, struct flank at, float cell_m, struct tb_field field);

TB_INLINE void each_flank(const struct tb_world *world, struct tb_region region, flank_fn *apply, struct tb_field field)
{
	const struct tb_watershed *const shed = world->watershed;
	const float cell_m = (float)tb_level_cell_m(world, region.level);
	const int64_t scale = INT64_C(1) << region.level, width = (int64_t)world->macro.cols * scale;
	for (const struct tb_volcano *volcano = shed->volcanoes; volcano < shed->volcanoes + shed->volcano_count;
	     volcano++) {
		/* It stands at the centre of a macro cell, which at finer levels is a corner. */
		const float half = region.level > 0 ? 0.5f : 0;
		const int64_t reach = (int64_t)(1.3f * volcano->radius_m / cell_m) + 2,
			      row = tb_reach_cell(volcano->y) * scale + scale / 2 - region.box.row;
		const int64_t first =
			tb_wrap(tb_reach_cell(volcano->x) * scale + scale / 2 - region.box.col + reach, width) - reach;
		for (int64_t col = first; col - reach < (int64_t)field.cols; col += width) {
			for (int64_t y = TB_MAX(row - reach, 0); y < TB_MIN(row + reach, (int64_t)field.rows); y++) {
				for (int64_t x = TB_MAX(col - reach, 0) / TB_LANES * TB_LANES;
				     x < TB_MIN(col + reach, (int64_t)field.cols); x += TB_LANES) {
					const tb_vf east = vf_from_int(vi_lanes() + (int32_t)(x - col)) + half,
						    south = vf_all((float)(y - row) + half);
					const tb_vf cells = vf_length(east, south) + 1e-6f;
					apply(volcano,
					      (struct flank){(size_t)x, (size_t)y, cells * cell_m, east / cells,
					                     south / cells},
					      cell_m, field);
				}
			}
		}
	}
}

/* Within about -1..1, and smooth around the cone. */
TB_INLINE tb_vf lobes_at(uint32_t hash, struct flank at)
{
	tb_vf sum = vf_all(0), east = at.east, south = at.south;
	for (uint32_t i = 1; i <= 5; i++) {
		sum += (east * tb_chance(hash, 10 + i) + south * tb_chance(hash, 20 + i)) / (1 + 0.5f * (float)i);
		const tb_vf turned = east * at.east - south * at.south;
		south = east * at.south + south * at.east;
		east = turned;
	}
	return sum;
}

TB_INLINE void cover(const struct tb_volcano *volcano, struct flank at, float cell_m, struct tb_field field)
{
	(void)cell_m;
	vf_put(field, at.x, at.y,
	       vf_max(vf_at(field, at.x, at.y),
	              vf_smoothstep(at.radius_m, 1.25f * volcano->radius_m, 0.75f * volcano->radius_m)));
}

struct tb_field TB_KERNEL(tb_volcanoes_cover)(const struct tb_world *world, struct tb_region region,
                                              struct tb_scratch *scratch)
{
	const struct tb_field field = tb_field_alloc(scratch, region.box.cols, region.box.rows);
	tb_field_clear(field);
	each_flank(world, region, cover, field);
	return field;
}

/* The cone as cells of this size can show it: blunt at first, and with its crater last. */
TB_INLINE tb_vf cone_at(const struct tb_volcano *volcano, struct flank at, float cell_m)
{
	const float crater_m = volcano->crater_m,
		    depth_m = TB_CRATER_DEPTH * crater_m * TB_CLAMP(crater_m / cell_m - 0.6f, 0, 1);
	const tb_vf lobes = lobes_at(volcano->hash, at), radius_m = at.radius_m * (1 + LOBES * lobes);
	const tb_vf blunt_m = vf_length(vf_max(radius_m - crater_m, vf_all(0)), vf_all(0.3f * cell_m));
	const tb_vf out = vf_min(blunt_m * (1 / volcano->radius_m), vf_all(2)),
		    in = vf_min(radius_m * (1 / crater_m), vf_all(1));
	const tb_vf flank = vf_exp2(-FLANK_LOG2 * out) * (1 - 0.5f * out) * 1.06f - 0.06f;
	const tb_vf rim =
		RIM_VARIETY * depth_m * lobes_at(~volcano->hash, at) * in * vf_ramp(radius_m, 3 * crater_m, crater_m);
	const float unraised_m = volcano->hills_m * tb_ramp(tb_rough_log2(cell_m), RISING_CELLS_LOG2);
	return volcano->foot_m - unraised_m + volcano->height_m * flank -
	       depth_m * vf_min(1.3f * (1 - in * in), vf_all(1)) + rim;
}

/* Level 0 gets the cone, and each later level what it adds. Toward the summit they hold the ground to it as well. */
TB_INLINE void build(const struct tb_volcano *volcano, struct flank at, float cell_m, struct tb_field height)
{
	if (cell_m * LAST_CRATER_CELLS < volcano->crater_m)
		return;
	const tb_vf was = vf_at(height, at.x, at.y), cone = cone_at(volcano, at, cell_m),
		    out = at.radius_m * (1 / volcano->radius_m);
	const float coarse = TB_CLAMP(cell_m / volcano->crater_m - 0.4f, 0, 1);
	const tb_vf held = vf_max(vf_smoothstep(out, 1.1f, 0.6f) * coarse,
	                          vf_smoothstep(at.radius_m, 4 * volcano->crater_m, 1.1f * volcano->crater_m));
	const tb_vf raised = was + (cone - cone_at(volcano, at, 2 * cell_m)) * vf_ramp(out, 1.1f, 0.6f);
	vf_put(height, at.x, at.y,
	       vf_lerp(raised, vf_max(cone, vf_lerp(cone, was, vf_smoothstep(out, 0.35f, 0.8f))), held));
}

enum tb_status TB_KERNEL(tb_guide_volcanoes)(const struct tb_world *world, struct tb_region region,
                                             struct tb_field height, struct tb_worker *worker, struct tb_error *error)
{
	(void)worker;
	(void)error;
	each_flank(world, region, build, height);
	return TB_OK;
}
