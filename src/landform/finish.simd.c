/* finish.simd.c - from a level of the new land to samples: the last metres of rock and soil, dunes, and water. */
#include "grid/extremes.h"
#include "landform/country.h"
#include "landform/land.h"
#include "landform/rock.h"
#include "water/surface.h"

static const struct tb_pattern grit_pattern = {TB_STAGE_GRIT, TB_NOISE_SIMPLEX, .wavelength = 9.3, .octaves = 9,
                                               .persistence = 0.9};
static const struct tb_pattern patch_pattern = {TB_STAGE_OUTCROPS, TB_NOISE_PERLIN, .wavelength = 45, .octaves = 2,
                                                .persistence = 0.6};
/* Octaves shorter than this many times the detail would only alias. */
#define FINEST_DETAILS 1.9

/* The heights of the facets of rock, over their size; and of the hummocks of smooth ground and of the roughest. */
#define CRAGS 0.34f
#define SMOOTH_M 0.12f
#define ROUGH_M 0.6f
/* Boulders come in two sizes of square. The largest has this radius in squares, and faces of that slope. */
static const float boulder_squares_m[] = {3.1f, 10.7f};
#define BOULDER_RADIUS 0.3f
#define BOULDER_STEEPNESS 2.2f

/* Dunes leave the valleys open that cells of this size show. */
#define SWEPT_CELL_M 100

struct finish {
	const struct tb_world *world;
	const struct tb_query *query;
	struct tb_reading cells, country;
	struct tb_field grit;
	float cell_m;
	struct tb_worker *worker;
};

/*
 * Each square of a lattice may have a boulder: a block with three pairs of faces and a tilted top. Most are small, and
 * the fraction `strewn` of the squares has one.
 */
TB_INLINE tb_vf boulder_at(struct joints joints, float square_m, uint32_t seed, tb_vf strewn)
{
	const tb_vf a = joints.a * (1 / square_m), b = joints.b * (1 / square_m);
	const tb_vi col = vi_floor(a), row = vi_floor(b);
	const tb_vu hash = vu_mix(((tb_vu)col * TB_COLUMN_STEP + seed) ^ (tb_vu)row * TB_ROW_STEP);
	const tb_vf spare = strewn - vf_abs(vf_from_hash(hash));
	if (!vi_any(spare > 0))
		return vf_all(0);
	const tb_vf luck = vf_max(spare, vf_all(0)) / (strewn + 0.1f),
		    radius = BOULDER_RADIUS * luck * (0.4f + 0.6f * luck * luck);
	const tb_vf s = a - vf_from_int(col) - 0.5f + vf_from_hash(hash << 6) * (0.5f - 1.3f * radius);
	const tb_vf t = b - vf_from_int(row) - 0.5f + vf_from_hash(hash << 12) * (0.5f - 1.3f * radius);
	const tb_vf shear = 0.6f * vf_from_hash(hash << 18), skew = vf_from_hash(hash << 24);
	const tb_vf out = vf_max(vf_max(vf_abs(s + shear * t), vf_abs(t - shear * s) * (1.2f + 0.4f * skew)),
	                         0.8f * vf_abs(s + skew * t) + 0.3f * vf_abs(t));
	return vf_where(spare > 0, square_m * vf_max(vf_min(BOULDER_STEEPNESS * (radius - out),
	                                                    0.75f * radius + 0.35f * (skew * s + shear * t)),
	                                             vf_all(0)));
}

static void add_texture(struct finish *f, const struct tb_coast *coast)
{
	const struct tb_window *const window = &f->query->window;
	const struct tb_field height = f->cells.planes[TB_LAND_HEIGHT], bares = f->cells.planes[TB_LAND_BARE];
	f->grit = tb_pattern_compute(f->world, grit_pattern, FINEST_DETAILS * f->query->detail_m, window, f->worker);
	const size_t mark = f->worker->scratch.used;
	const struct tb_field patches = tb_pattern_compute(f->world, patch_pattern, 0, window, f->worker);
	const struct frame frame = frame_of(f->world, window, 4000, &f->worker->scratch);
	const uint32_t seed = (uint32_t)tb_stage_seed(&f->world->recipe, TB_STAGE_JOINTS);
	const float least_m = TB_MAX(0.6f * (float)f->query->detail_m, 0.02f),
		    stature = TB_MIN(5 * tb_land_stature(&f->world->recipe), 1);
	/* A boulder that one sample can hide would only be a spike. */
	const uint32_t smallest = BOULDER_RADIUS * boulder_squares_m[0] < f->query->detail_m;
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf grit = vf_at(f->grit, x, y), patch = vf_at(patches, x, y),
				    exposed = vf_at(bares, x, y), ground = vf_at(height, x, y);
			const tb_vf bare =
				vf_smoothstep(exposed + 0.6f * grit, 0.25f, 0.7f) * vf_ramp(exposed, 0, 0.1f);
			const tb_vf stony =
				vf_smoothstep(0.6f * patch + exposed +
			                              0.5f * vf_at(f->country.planes[TB_COUNTRY_ROCK], x, y) +
			                              0.55f * vf_at(f->country.planes[TB_COUNTRY_ICE], x, y),
			                      0.15f, 1.2f) *
				vf_ramp(vf_at(f->cells.planes[TB_LAND_FLOOR], x, y), 0.6f, -0.1f);
			const struct joints joints = joints_at(frame, &f->country.planes[TB_COUNTRY_WARP_A], x, y);
			const tb_vf strewn =
				vf_clamp(1.6f * exposed * (1 - exposed) + stony * (0.3f * stony + 1.5f * patch) - 0.08f,
			                 0, 0.8f);
			tb_vf relief = grit * (SMOOTH_M + ROUGH_M * stony);
			tb_vf boulders = vf_all(0);
			for (uint32_t i = smallest; i < TB_COUNT(boulder_squares_m) && vi_any(strewn > 0); i++)
				boulders = vf_max(boulders, boulder_at(joints, boulder_squares_m[i], seed + i,
				                                       strewn / (float)(1 + i)));
			relief += boulders;
			if (vi_any(bare > 0)) {
				tb_vf crags = vf_all(0);
				for (uint32_t octave = 0; f->cell_m / (float)(1u << octave) >= least_m; octave++) {
					const float size = f->cell_m / (float)(1u << octave);
					crags += size * facets_at((joints.a + 9 * patch + grit) /
					                                  ((octave % 2 ? 2.6f : 1.9f) * size),
					                          (joints.b - 7 * patch + 2 * grit) /
					                                  ((octave % 2 ? 2.1f : 3.1f) * size),
					                          seed + octave);
				}
				relief += vf_where(bare > 0, crags * bare *
				                                     vf_clamp(0.65f - 1.2f * patch + grit, 0.1f, 1.3f) *
				                                     CRAGS);
			}
			/* Sand is smooth, and nothing may reach under the sea. */
			const tb_vf calm =
				vf_ramp(vf_at(coast->distance, x, y) - vf_at(coast->kind.beach_m, x, y), -6, 6) *
					(1 - vf_at(f->country.planes[TB_COUNTRY_SAND], x, y)) +
				0.1f;
			vf_put(height, x, y, ground + relief * vf_min(calm, vf_clamp(vf_abs(ground), 0, 1)) * stature);
			vf_put(bares, x, y, vf_max(bare, vf_ramp(relief, 0.25f, 0.5f)));
		}
	}
	tb_scratch_rewind(&f->worker->scratch, mark);
}

/* The sea and the larger rivers sweep the sand away. It buries the valleys that only finer levels have. */
static enum tb_status confine_sand(const struct finish *f, int level, struct tb_error *error)
{
	const struct tb_field sand = f->country.planes[TB_COUNTRY_SAND];
	struct tb_reading valleys = {&tb_pyramid_land, 1u << TB_LAND_FLOOR, {{0}}};
	TB_TRY(tb_pyramid_sample(f->world, &valleys, TB_MIN(level, tb_level_for(f->world, SWEPT_CELL_M)),
	                         TB_SPLINE_SMOOTH, &f->query->window, f->worker, error));
	for (size_t y = 0; y < sand.rows; y++)
		for (size_t x = 0; x < sand.cols; x += TB_LANES)
			vf_put(sand, x, y,
			       vf_at(sand, x, y) *
			               vf_smoothstep(vf_at(valleys.planes[TB_LAND_FLOOR], x, y), 0.5f, -0.8f) *
			               vf_smoothstep(vf_at(f->cells.planes[TB_LAND_HEIGHT], x, y), 0, 12));
	return TB_OK;
}

enum tb_status TB_KERNEL(tb_land_finish)(const struct tb_world *world, const struct tb_query *query,
                                         const struct tb_coast *coast, struct tb_ground *ground,
                                         struct tb_worker *worker, struct tb_error *error)
{
	const int level = TB_MAX(tb_shore_level(world, query->detail_m), ground->least_level);
	const bool fine = tb_level_for(world, query->detail_m) > level, painted = query->wanted & TB_LANDFORM_FIELDS;
	struct finish f = {world,
	                   query,
	                   {&tb_pyramid_land, 1u << TB_LAND_HEIGHT, {{0}}},
	                   {&tb_pyramid_country, 1u << TB_COUNTRY_SAND, {{0}}},
	                   .cell_m = (float)tb_level_cell_m(world, level),
	                   .worker = worker};
	f.country.wanted |= fine ? TB_PLANES_BEFORE(TB_COUNTRY_VIGOUR) : painted ? 1u << TB_COUNTRY_ICE : 0;
	TB_TRY(tb_pyramid_sample(world, &f.country, tb_country_level(world, level + 1), TB_SPLINE_SMOOTH,
	                         &query->window, worker, error));
	const bool sandy = TB_KERNEL(tb_extremes_of_field)(f.country.planes[TB_COUNTRY_SAND], 0, 0).highest > 0;
	f.cells.wanted |= (fine || painted ? 1u << TB_LAND_BARE | 1u << TB_LAND_FLOOR : 0) |
	                  (query->wanted & TB_WANT(FLOW) ? 1u << TB_LAND_FLOW : 0);
	TB_TRY(tb_pyramid_sample(world, &f.cells, level, TB_SPLINE_THROUGH, &query->window, worker, error));
	if (sandy)
		TB_TRY(confine_sand(&f, level, error));
	if (fine)
		add_texture(&f, coast);
	if (sandy)
		TB_KERNEL(tb_dunes_add)
	(world, query, f.country.planes[TB_COUNTRY_SAND], f.cells.planes[TB_LAND_HEIGHT], worker);
	struct tb_field *const fields = ground->fields;
	fields[TB_GROUND_HEIGHT] = f.cells.planes[TB_LAND_HEIGHT];
	fields[TB_GROUND_FLOW] = f.cells.planes[TB_LAND_FLOW];
	fields[TB_GROUND_OUTCROP] = f.cells.planes[TB_LAND_BARE];
	fields[TB_GROUND_FLOOR] = f.cells.planes[TB_LAND_FLOOR];
	fields[TB_GROUND_DUNES] = f.country.planes[TB_COUNTRY_SAND];
	fields[TB_GROUND_GLACIATED] = f.country.planes[TB_COUNTRY_ICE];
	TB_TRY(TB_KERNEL(tb_surface_draw)(world, query, level, f.grit, ground, worker, error));
	return TB_OK;
}

enum tb_status TB_KERNEL(tb_water_settle)(const struct tb_world *world, const struct tb_query *query,
                                          struct tb_ground *ground, struct tb_worker *worker, struct tb_error *error)
{
	(void)error;
	struct tb_field *const fields = ground->fields;
	const struct tb_field height = fields[TB_GROUND_HEIGHT], river = fields[TB_GROUND_RIVER],
			      drawn = fields[TB_GROUND_WATER_LEVEL];
	const float bottom_m = (float)world->recipe.coast.beach_bottom_m,
		    top_m = TB_MAX((float)world->terrain->range(&world->recipe).max, world->highest_edit_m);
	if (bottom_m == 0 && !(query->wanted & TB_WANT(WATER_LEVEL)))
		return TB_OK;
	const struct tb_field level = fields[TB_GROUND_WATER_LEVEL] =
		tb_field_alloc(&worker->scratch, height.cols, height.rows);
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf below = vf_at(height, x, y);
			const tb_vf surface = river.values ? vf_select(vf_at(river, x, y) > 0,
			                                               vf_max(vf_at(drawn, x, y), below), below)
			                                   : below;
			vf_put(height, x, y, vf_select(below > 0, vf_min(below + bottom_m, vf_all(top_m)), below));
			vf_put(level, x, y, vf_where(below > 0, vf_min(surface + bottom_m, vf_all(top_m))));
		}
	}
	return TB_OK;
}
