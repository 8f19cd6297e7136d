/* country.simd.c - the kinds of country, from the geology, the climate and noise. */
#include "landform/country.h"

#include "base/vector_math.h"
#include "climate/climate.h"
#include "erosion/drainage.h"
#include "grid/field_vector.h"
#include "landform/land.h"
#include "landform/volcano.h"

/* The first few vary within a view as well as between regions, so that smooth ground can stand beside rough. */
enum { VIGOUR, ROCK, SOIL, YOUTH, BEDS, ERG, FOLDS, DATUM, WARP_A, WARP_B, NOISES };
static const struct tb_pattern patterns[] = {
	[VIGOUR] = {TB_STAGE_VIGOUR, TB_NOISE_SIMPLEX, 50000, 4, 0.5, 2.3},
	[ROCK] = {TB_STAGE_ROCKINESS, TB_NOISE_SIMPLEX, 60000, 6, 0.8, 2.4},
	[SOIL] = {TB_STAGE_DISSECTION, TB_NOISE_SIMPLEX, 50000, 5, 0.6, 2.4},
	[YOUTH] = {TB_STAGE_YOUTH, TB_NOISE_SIMPLEX, 45000, 5, 0.55, 2.4},
	[BEDS] = {TB_STAGE_BEDDING, TB_NOISE_SIMPLEX, 90000, 4, 0.6, 2.6},
	[ERG] = {TB_STAGE_SAND_SEAS, TB_NOISE_SIMPLEX, 130000, 5, 0.5, 2.4},
	[FOLDS] = {TB_STAGE_FOLDS, TB_NOISE_SIMPLEX, 340000, 2, 0.4, 2},
	[DATUM] = {TB_STAGE_DATUM, TB_NOISE_SIMPLEX, 260000, 4, 0.13, 3.1},
	[WARP_A] = {TB_STAGE_JOINTS, TB_NOISE_SIMPLEX, 9000, 1, 0, 0},
	[WARP_B] = {TB_STAGE_BLOCKS, TB_NOISE_SIMPLEX, 9000, 1, 0, 0},
};

/* The slope of a plain, which doubles so many times up to the highest ranges, and with its noise. */
#define PLAIN_SLOPE 0.013f
#define UPLIFT_LOG2 3.9f
#define VIGOUR_LOG2 2.3f
#define USUAL_MOUNTAIN_M 4800
/* A gully usually starts where half a hectare drains. That doubles so many times with its noise, and in a desert halves
 * so.
 */
#define USUAL_SOIL_LOG2 12.5f
#define SOIL_LOG2 4.5f
#define ARID_SOIL_LOG2 3
/* Ice lay where the yearly mean is below about this now, with the default --glaciation, which moves it by so much. */
#define ICE_C 2.5f
#define ICE_PER_KEY_C 24
#define SUMMIT_C 9 /* how much colder a range's summits are than its valleys */
/* How far the beds rise and fall where they lie flat, and where they are folded. */
#define FLAT_DATUM_M 500
#define FOLDED_DATUM_M 26000
#define JOINT_WARP_M 1300
#define TRACT_YOUTH 0.35f
/* On a tract, the first noises are no longer than so many macro cells, so that even a small one has variety. */
#define TRACT_VARIETY_CELLS 400

/* A vector of what the country follows from. */
struct causes {
	tb_vf noise[NOISES];
	tb_vf home; /* 1 at the origin, where the default terrain has its steepest mountains */
	tb_vf uplift, table, volcanic, warmth_c, moisture;
	/* Of a tract. Its soil is added to the country's. Where the last two are negative, the climate decides. */
	tb_vf vigour, soil, ice, sand;
};

TB_INLINE void set_country(const struct tb_recipe *recipe, const struct causes *c, struct tb_field *planes, size_t x,
                           size_t y)
{
	const struct tb_landform_recipe keys = recipe->landforms;
	const float glaciation = (float)keys.glaciation, dunes = (float)keys.dunes,
		    rugged = (float)recipe->erosion.ruggedness - 0.5f;
	const tb_vf *const n = c->noise, older = 1 - c->volcanic, arid = vf_smoothstep(c->moisture, 0.42f, 0.15f);
	const tb_vf coldest_c = c->warmth_c - SUMMIT_C * c->uplift * c->uplift + 8 * arid + 3 * n[YOUTH] -
	                        ICE_PER_KEY_C * (glaciation - 0.5f);
	const tb_vf ice =
		vf_select(c->ice < 0, vf_smoothstep(coldest_c, ICE_C + 2.5f, ICE_C - 2.5f) * (1 - c->table) * older,
	                  c->ice) *
		TB_MIN(8 * glaciation, 1);
	const tb_vf erg = vf_smoothstep(c->moisture - 0.2f * (dunes - 0.5f), 0.22f, 0.12f) *
	                  vf_ramp(c->warmth_c, 0, 6) * older * (1 - c->table) *
	                  vf_smoothstep(n[ERG] - 1.9f * c->uplift * c->uplift + 1.2f * (dunes - 0.5f), -0.25f, -0.05f);
	const tb_vf sand = vf_select(c->sand < 0, erg, c->sand) * TB_MIN(8 * dunes, 1);
	const tb_vf folded =
		vf_smoothstep(n[FOLDS], 0.05f, 0.4f) * vf_smoothstep(c->uplift, 0.1f, 0.45f) * (1 - c->table);
	const tb_vf lift = vf_sqrt(c->uplift) * (1 - 0.9f * c->table) * (1 - 0.6f * folded);
	const tb_vf values[TB_COUNTRY_PLANES] = {
		[TB_COUNTRY_ROCK] = vf_smoothstep(1.7f * n[ROCK] + 0.7f * c->uplift * c->uplift + 0.4f * ice +
	                                                  0.25f * arid + 0.7f * c->table + 1.2f * rugged,
	                                          0, 1),
		[TB_COUNTRY_ICE] = ice,
		[TB_COUNTRY_SAND] = sand,
		[TB_COUNTRY_WARP_A] = JOINT_WARP_M * n[WARP_A],
		[TB_COUNTRY_WARP_B] = JOINT_WARP_M * n[WARP_B],
		[TB_COUNTRY_VIGOUR] = PLAIN_SLOPE *
	                              vf_exp2(UPLIFT_LOG2 * lift + VIGOUR_LOG2 * n[VIGOUR] * (1 - 0.5f * c->home) +
	                                      rugged - 0.8f * c->home) *
	                              older * (1 - 0.9f * sand) *
	                              TB_MIN((float)recipe->mountain_height_m / USUAL_MOUNTAIN_M, 2),
		[TB_COUNTRY_SOIL] = USUAL_SOIL_LOG2 + SOIL_LOG2 * n[SOIL] * older - ARID_SOIL_LOG2 * arid + 5 * ice +
	                            2.2f * c->uplift * c->uplift * (1 - c->table) + 12 * sand - 3 * rugged +
	                            c->volcanic + 4.5f * c->table + 2.5f * folded,
		[TB_COUNTRY_YOUTH] = vf_smoothstep(n[YOUTH] + 0.7f * c->table + 0.5f * folded + 0.1f * ice +
	                                                   c->volcanic - 0.25f * c->uplift * (1 - c->table),
	                                           0.15f, 0.5f),
		[TB_COUNTRY_BEDS] =
			vf_max(vf_max(c->table, folded), vf_smoothstep(n[BEDS] + 0.2f * arid, 0.05f, 0.4f)) * older *
			(1 - sand),
		[TB_COUNTRY_DATUM] = n[DATUM] * (FLAT_DATUM_M + FOLDED_DATUM_M * folded),
		[TB_COUNTRY_RUNOFF] = vf_ramp(c->moisture, 0.15f, 0.7f) * vf_ramp(c->moisture, 0.15f, 0.7f),
	};
	for (size_t i = 0; i < TB_COUNTRY_PLANES; i++)
		vf_put(planes[i], x, y, values[i]);
	if (tb_recipe_is_tract(recipe)) {
		vf_put(planes[TB_COUNTRY_VIGOUR], x, y, c->vigour * (1 - 0.9f * sand));
		vf_put(planes[TB_COUNTRY_SOIL], x, y,
		       values[TB_COUNTRY_SOIL] - 0.5f * SOIL_LOG2 * n[SOIL] * older + c->soil);
		/* Ravines would cut up the open ground, which a tract is to keep. */
		vf_put(planes[TB_COUNTRY_YOUTH], x, y,
		       vf_max(vf_max(c->table, c->volcanic), TRACT_YOUTH * values[TB_COUNTRY_YOUTH]));
	}
}

/* A planet's geology lacks the planes of a tract's, so they are added. */
static enum tb_status read_geology(const struct tb_world *world, const struct tb_window *window,
                                   struct tb_reading *geology, struct tb_worker *worker, struct tb_error *error)
{
	*geology = (struct tb_reading){
		world->terrain->land->geology, TB_PLANES_BEFORE(TB_TRACT_PLANES) & ~(1u << TB_GEOLOGY_CAP), {{0}}};
	TB_TRY(tb_pyramid_sample(world, geology, 0, TB_SPLINE_SMOOTH, window, worker, error));
	if (world->tract)
		return TB_OK;
	struct tb_reading macro = {&tb_pyramid_drainage, 1u << TB_DRAINAGE_HEIGHT, {{0}}};
	TB_TRY(tb_pyramid_sample(world, &macro, 0, TB_SPLINE_SMOOTH, window, worker, error));
	for (size_t i = TB_TRACT_VIGOUR; i < TB_TRACT_HEIGHT; i++)
		geology->planes[i] = tb_field_alloc_constant(&worker->scratch, window->cols, window->rows, -1);
	geology->planes[TB_TRACT_HEIGHT] = macro.planes[TB_DRAINAGE_HEIGHT];
	return TB_OK;
}

enum tb_status TB_KERNEL(tb_country_fill)(const struct tb_world *world, struct tb_region region,
                                          struct tb_field *planes, struct tb_worker *worker, struct tb_error *error)
{
	const double cell_m = tb_level_cell_m(world, region.level);
	const struct tb_query query = {tb_region_window(world, region, &worker->scratch), cell_m, 0};
	struct tb_reading geology;
	TB_TRY(read_geology(world, &query.window, &geology, worker, error));
	struct tb_climate climate;
	TB_TRY(TB_KERNEL(tb_climate_compute)(world, &query, geology.planes[TB_TRACT_HEIGHT], &climate, worker, error));
	struct tb_field noises[NOISES];
	for (size_t i = 0; i < NOISES; i++) {
		struct tb_pattern pattern = patterns[i];
		if (world->tract && i <= BEDS)
			pattern.wavelength =
				TB_MIN(pattern.wavelength, TRACT_VARIETY_CELLS * tb_level_cell_m(world, 0));
		noises[i] = tb_pattern_compute(world, pattern, i == DATUM ? 0 : 2 * cell_m, &query.window, worker);
	}
	const struct tb_field home = tb_world_compute_origin_bias(world, &query.window, &worker->scratch);
	const struct tb_field volcanic = TB_KERNEL(tb_volcanoes_cover)(world, region, &worker->scratch);
	for (size_t i = 0; i < TB_COUNTRY_PLANES; i++)
		planes[i] = tb_field_alloc(&worker->scratch, region.box.cols, region.box.rows);
	for (size_t y = 0; y < region.box.rows; y++) {
		for (size_t x = 0; x < region.box.cols; x += TB_LANES) {
			struct causes causes = {.uplift = vf_at(geology.planes[TB_GEOLOGY_UPLIFT], x, y),
			                        .table = vf_at(geology.planes[TB_GEOLOGY_PLATEAU], x, y),
			                        .volcanic = vf_at(volcanic, x, y),
			                        .home = vf_at(home, x, y),
			                        .warmth_c = vf_at(climate.temperature_c, x, y),
			                        .moisture = vf_at(climate.moisture, x, y),
			                        .vigour = vf_at(geology.planes[TB_TRACT_VIGOUR], x, y),
			                        .soil = vf_at(geology.planes[TB_TRACT_SOIL], x, y),
			                        .ice = vf_at(geology.planes[TB_TRACT_ICE], x, y),
			                        .sand = vf_at(geology.planes[TB_TRACT_SAND], x, y)};
			for (size_t i = 0; i < NOISES; i++)
				causes.noise[i] = vf_at(noises[i], x, y);
			set_country(&world->recipe, &causes, planes, x, y);
		}
	}
	return TB_OK;
}
