/* eroded_texture.simd.c - the last metres of relief: blocks and ledges in rock, hummocks and fallen stones in soil. */
#include "base/vector_math.h"
#include "erosion/slope_law.h"
#include "grid/field_vector.h"
#include "terrain/eroded.h"

static const struct tb_pattern patch_pattern = {TB_STAGE_OUTCROPS, TB_NOISE_PERLIN, .wavelength = 70, .octaves = 4};
static const struct tb_pattern block_pattern = {TB_STAGE_BLOCKS, TB_NOISE_CELLULAR,   .wavelength = 17,
                                                .octaves = 4,    .persistence = 0.42, .lacunarity = 2.3};
static const struct tb_pattern grit_pattern = {TB_STAGE_GRIT, TB_NOISE_SIMPLEX, .wavelength = 9, .octaves = 10,
                                               .persistence = 0.57};
static const struct tb_pattern stone_pattern = {TB_STAGE_STONES, TB_NOISE_CELLULAR, .wavelength = 7, .octaves = 1};
/* Octaves shorter than this many times the detail would only alias. */
#define FINEST_DETAILS 1.4

/* Rock replaces soil between the first two slopes. The other two are what the patch and grit noises add to a slope. */
#define OUTCROP_SLOPE 0.55f
#define BARE_SLOPE 0.92f
#define PATCH_SLOPE 0.7f
#define GRIT_SLOPE 0.15f
/* Whatever the noises add, rock fades out between these slopes of the ground itself. */
#define LEAST_ROCKY_SLOPE 0.2f
#define ROCKY_SLOPE 0.5f

/* The heights of the textures of rock. */
#define BLOCK_M 2.0f
#define LEDGE_M 0.55f
#define GRIT_M 0.85f
#define MEAN_BLOCK (-0.14f) /* of the pattern */
/* Ledges repeat at one height, in groups that repeat at another. */
#define LEDGE_SPACING_M 11.0f
#define GROUP_SPACING_M 37.0f

/* Soil is all but smooth up to the first slope, and has all its hummocks at the second. */
#define LEVEL_SLOPE 0.06f
#define HUMMOCKY_SLOPE 0.4f
#define LEVEL_GROUND_M 0.035f
#define HUMMOCK_M 0.42f

/* The largest stone: its radius in cells of its pattern, and its height over that. A coarser detail has none. */
#define STONE_RADIUS 0.26f
#define STONE_HEIGHT_M 3.5f
#define STONE_DETAIL_M 1.5
/* Stones reach that size between these slopes, with the noises added as for rock. */
#define STONY_SLOPE 0.5f
#define STONIEST_SLOPE 0.85f

TB_INLINE tb_vf ledge_groups_at(tb_vf height_m, tb_vf patch)
{
	return vf_sin_turns(height_m * (1 / GROUP_SPACING_M) + patch);
}

/* The patches tilt the ledges, and the groups and the grit make them uneven. The factors are in turns. */
TB_INLINE tb_vf ledges_at(tb_vf height_m, tb_vf group, tb_vf patch, tb_vf grit)
{
	const float tilt = 2.2f, unevenness = 0.3f;
	return vf_sin_turns(height_m * (1 / LEDGE_SPACING_M) + unevenness * group + tilt * patch + unevenness * grit) *
	       vf_ramp(group, -0.2f, 0.8f);
}

/* Hummocks grow with the slope, and are three times as high in some patches as in others. */
TB_INLINE tb_vf hummocks_at(tb_vf steepness, tb_vf patch, tb_vf grit)
{
	const tb_vf sloping = vf_ramp(steepness, LEVEL_SLOPE, HUMMOCKY_SLOPE);
	const tb_vf patchy = 0.5f + vf_smoothstep(patch, -0.45f, 0.45f);
	return grit * (LEVEL_GROUND_M + HUMMOCK_M * sloping * (0.35f + steepness) * patchy);
}

/* A dome around each point of the pattern. */
TB_INLINE tb_vf stones_at(tb_vf pattern, tb_vf radius)
{
	const tb_vf off = 0.5f + 0.5f * pattern;
	return STONE_HEIGHT_M * vf_max(radius * radius - off * off, vf_all(0)) / (radius + 1e-3f);
}

/* The fraction of the ground that is rock, and the radius of its stones. Where one is 0, its pattern is not needed. */
struct bareness {
	struct tb_field rock, stone_radius;
};

/* Stones lie at the foot of outcrops, and the grit thins them out. */
static struct bareness compute_bareness(struct tb_field steepness, struct tb_field patches, struct tb_field grits,
                                        struct tb_scratch *scratch)
{
	struct bareness bareness;
	bareness.rock = tb_field_alloc(scratch, steepness.cols, steepness.rows);
	bareness.stone_radius = tb_field_alloc(scratch, steepness.cols, steepness.rows);
	for (size_t y = 0; y < steepness.rows; y++) {
		for (size_t x = 0; x < steepness.cols; x += TB_LANES) {
			const tb_vf steep = vf_at(steepness, x, y), grit = vf_at(grits, x, y);
			const tb_vf outcrop = steep + PATCH_SLOPE * vf_at(patches, x, y) + GRIT_SLOPE * grit;
			vf_put(bareness.rock, x, y,
			       vf_smoothstep(outcrop, OUTCROP_SLOPE, BARE_SLOPE) *
			               vf_ramp(steep, LEAST_ROCKY_SLOPE, ROCKY_SLOPE));
			vf_put(bareness.stone_radius, x, y,
			       STONE_RADIUS * vf_ramp(outcrop, STONY_SLOPE, STONIEST_SLOPE) *
			               vf_ramp(grit, -0.15f, 0.25f));
		}
	}
	return bareness;
}

void TB_KERNEL(tb_eroded_roughen)(const struct tb_world *world, const struct tb_query *query, struct tb_field steepness,
                                  struct tb_field calm, struct tb_field height, struct tb_worker *worker)
{
	const struct tb_window *const window = &query->window;
	const double finest_m = FINEST_DETAILS * query->detail_m;
	const struct tb_field patches = tb_pattern_compute(world, patch_pattern, finest_m, window, worker);
	const struct tb_field grits = tb_pattern_compute(world, grit_pattern, finest_m, window, worker);
	const struct bareness bare = compute_bareness(steepness, patches, grits, &worker->scratch);
	const struct tb_field blocks =
		tb_pattern_compute_where(world, block_pattern, finest_m, window, bare.rock, worker);
	struct tb_field stones = {0};
	if (query->detail_m < STONE_DETAIL_M)
		stones = tb_pattern_compute_where(world, stone_pattern, finest_m, window, bare.stone_radius, worker);
	const float contrast = tb_rock_contrast(&world->recipe);
	float *const ledges = TB_SCRATCH_ARRAY(&worker->scratch, float, height.cols);
	for (size_t y = 0; y < height.rows; y++) {
		/* Each sine is a long chain of steps. In loops of their own, the CPU overlaps those of many vectors. */
		for (size_t x = 0; x < height.cols; x += TB_LANES)
			vf_store(ledges + x, ledge_groups_at(vf_at(height, x, y), vf_at(patches, x, y)));
		for (size_t x = 0; x < height.cols; x += TB_LANES)
			vf_store(ledges + x, ledges_at(vf_at(height, x, y), vf_load(ledges + x), vf_at(patches, x, y),
			                               vf_at(grits, x, y)));
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf grit = vf_at(grits, x, y);
			const tb_vf crags = -BLOCK_M * (vf_at(blocks, x, y) - MEAN_BLOCK) +
			                    LEDGE_M * vf_load(ledges + x) + GRIT_M * grit;
			tb_vf soil = hummocks_at(vf_at(steepness, x, y), vf_at(patches, x, y), grit);
			if (stones.values)
				soil += stones_at(vf_at(stones, x, y), vf_at(bare.stone_radius, x, y));
			vf_put(height, x, y,
			       vf_at(height, x, y) +
			               vf_lerp(soil, crags * contrast, vf_at(bare.rock, x, y)) * vf_at(calm, x, y));
		}
	}
}
