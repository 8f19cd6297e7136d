/* albedo.simd.c - the colour of the ground: natural, or from a palette. */
#include "paint/albedo.h"

#include "base/vector_math.h"
#include "paint/cover.h"

/* Two tones of each material. */
static const struct tb_rgb dirt[] = {{122, 100, 74}, {150, 126, 92}}, red_dirt[] = {{166, 118, 80}, {196, 156, 110}};
static const struct tb_rgb sand[] = {{200, 180, 138}, {224, 208, 170}}, gravel[] = {{128, 122, 112}, {160, 152, 138}};
static const struct tb_rgb rock[] = {{108, 103, 98}, {160, 152, 142}}, red_rock[] = {{140, 88, 62}, {190, 142, 102}};
static const struct tb_rgb snow[] = {{214, 221, 232}, {230, 234, 240}};
static const struct tb_rgb lush_grass[] = {{96, 122, 62}, {134, 148, 84}},
			   dry_grass[] = {{152, 146, 94}, {178, 166, 112}};
static const struct tb_rgb tundra[] = {{108, 112, 72}, {138, 130, 88}};
static const struct tb_rgb conifers[] = {{48, 74, 52}, {80, 106, 68}}, broadleaves[] = {{54, 86, 46}, {96, 126, 64}};

static const struct tb_rgb wet_sand = {176, 160, 126}, reef = {44, 100, 118};

static const struct tb_rgb dune_sand[] = {{214, 168, 112}, {228, 192, 136}},
			   salt[] = {{214, 206, 190}, {236, 232, 222}};
static const struct tb_rgb road_gravel[] = {{154, 143, 121}, {178, 167, 143}};
static const struct tb_rgb silt[] = {{112, 104, 82}, {138, 126, 100}};
static const struct tb_rgb shallows = {92, 128, 122}, deep_lake = {26, 66, 100};
static const struct tb_rgb river_water = {62, 112, 136};
static const struct tb_rgb lagoon = {70, 158, 166}, shelf_sea = {30, 92, 136}, deep_sea = {14, 40, 88};

/* The wetness and the yearly means between which the ground reddens, grass greens, and plants change their kind. */
#define ARID_WETNESS 0.4f, 0.12f
#define ARID_C 3, 13
#define LUSH_WETNESS 0.26f, 0.6f
#define TUNDRA_C 4, (-1)
#define BROADLEAF_C 6, 15
/* Waves wet a beach up to this height. */
#define WASH_M 0.45f
/* The depths at which the water has gone half the way to the next colour. */
#define SHELF_DEPTH_M 9
#define DEEP_DEPTH_M 380
#define STREAM_DEPTH_M 0.35f
#define LAKE_DEPTH_M 7
/* Beds turn from gravel or sand to silt at about this depth. */
#define SILTED_DEPTH_M 6

TB_INLINE struct rgb tone(const struct tb_rgb tones[2], tb_vf t)
{
	return rgb_lerp(rgb_all(tones[0]), rgb_all(tones[1]), t);
}

TB_INLINE struct rgb two_kinds(const struct tb_rgb usual[2], const struct tb_rgb other[2], tb_vf t, tb_vf otherness)
{
	return shows(otherness) ? rgb_lerp(tone(usual, t), tone(other, t), otherness) : tone(usual, t);
}

/* A place between two tones. Each material mixes the noises in its own way, so that their patches do not coincide. */
TB_INLINE tb_vf mottled(const struct cover *cover, float by_grain, float by_mottle)
{
	return vf_clamp(0.5f + by_grain * cover->grain + by_mottle * cover->mottle, 0, 1);
}

TB_INLINE struct rgb plant_color(const struct cover *cover, tb_vf patchy, bool landforms)
{
	const tb_vf lush = vf_smoothstep(cover->wetness + 0.2f * cover->grain, LUSH_WETNESS);
	struct rgb color = rgb_lerp(tone(dry_grass, patchy), tone(lush_grass, patchy), lush);
	const tb_vf cold = vf_ramp(cover->warmth_c, TUNDRA_C);
	if (shows(cold))
		color = rgb_lerp(color, tone(tundra, patchy), cold);
	if (!shows(cover->forest))
		return color;
	const tb_vf crowns = landforms ? 0.7f * mottled(cover, 1.8f, 0.5f) : mottled(cover, 1.8f, 1),
		    broad = vf_ramp(cover->warmth_c + 14 * cover->mottle, BROADLEAF_C);
	return rgb_lerp(color, two_kinds(conifers, broadleaves, crowns, broad), cover->forest);
}

/*
 * A row of beds of uneven thickness, from -1.5 to 1.5. Each sine is a long chain of steps. In loops of their own, the
 * CPU overlaps those of many vectors.
 */
static void find_beds(struct tb_field height, struct tb_field mottle, size_t y, float *beds)
{
	for (size_t x = 0; x < height.cols; x += TB_LANES)
		vf_store(beds + x, vf_sin_turns(vf_at(height, x, y) * (1 / TB_THICK_BED_M) + vf_at(mottle, x, y)));
	for (size_t x = 0; x < height.cols; x += TB_LANES) {
		const tb_vf thick = vf_load(beds + x);
		const tb_vf thin = vf_sin_turns(vf_at(height, x, y) * (1 / TB_THIN_BED_M) + 0.45f * thick +
		                                2 * vf_at(mottle, x, y));
		vf_store(beds + x, thin + 0.5f * thick);
	}
}

/* They show in bare, dry rock; elsewhere stains hide them. */
TB_INLINE tb_vf bedded(const struct cover *cover, tb_vf beds, tb_vf speckle, tb_vf arid)
{
	const tb_vf stains = 0.9f * cover->mottle;
	return vf_clamp(speckle + stains + 0.2f * beds * (0.12f + arid), 0, 1);
}

TB_INLINE struct rgb sand_color(const struct cover *cover, tb_vf patchy, bool landforms)
{
	const tb_vf washed = vf_smoothstep(cover->height + 0.5f * cover->mottle, WASH_M, 0);
	const struct rgb color = rgb_lerp(tone(sand, patchy), rgb_all(wet_sand), washed);
	return landforms ? rgb_lerp(rgb_lerp(color, tone(dune_sand, patchy), cover->dunes), tone(salt, patchy),
	                            cover->salt)
	                 : color;
}

TB_INLINE struct rgb land_color(const struct cover *cover, tb_vf beds, bool landforms)
{
	const tb_vf arid = vf_smoothstep(cover->wetness, ARID_WETNESS) * vf_ramp(cover->warmth_c, ARID_C);
	const tb_vf speckle = mottled(cover, 1.3f, 0.5f), patchy = mottled(cover, 0.9f, -1.5f);
	struct rgb color = two_kinds(dirt, red_dirt, patchy, arid);
	if (shows(cover->plants))
		color = rgb_lerp(color, plant_color(cover, patchy, landforms), cover->plants);
	if (shows(cover->sand))
		color = rgb_lerp(color, sand_color(cover, patchy, landforms), cover->sand);
	if (shows(cover->gravel + cover->rock)) {
		const tb_vf banded = bedded(cover, beds, speckle, arid);
		const struct rgb stones = shows(arid)
		                                  ? rgb_lerp(tone(gravel, speckle), tone(red_dirt, banded), 0.7f * arid)
		                                  : tone(gravel, speckle);
		color = rgb_lerp(rgb_lerp(color, stones, cover->gravel), two_kinds(rock, red_rock, banded, arid),
		                 cover->rock);
	}
	if (shows(cover->worn))
		color = rgb_lerp(color, tone(road_gravel, speckle), cover->worn);
	return shows(cover->snow) ? rgb_lerp(color, tone(snow, patchy), cover->snow) : color;
}

/* Rivers and lakes. One that is too narrow for the samples to show its depth is as dark as a stream. */
TB_INLINE struct rgb fresh_water_color(const struct cover *cover)
{
	const tb_vf depth_m = vf_max(cover->depth_m, vf_all(0.1f));
	const struct rgb near = rgb_lerp(rgb_all(shallows), rgb_all(river_water), depth_m / (depth_m + STREAM_DEPTH_M));
	return rgb_lerp(near, rgb_all(deep_lake), depth_m / (depth_m + LAKE_DEPTH_M));
}

/* What would show if the water were drained. */
TB_INLINE struct rgb bed_color(const struct cover *cover)
{
	const tb_vf speckle = mottled(cover, 1.3f, 0.5f), depth_m = vf_max(cover->depth_m, -cover->height) + 1e-3f;
	const struct rgb firm = rgb_lerp(tone(gravel, speckle), rgb_all(wet_sand),
	                                 vf_select(cover->height > 0, vf_all(0.25f), cover->sand));
	const tb_vf silted = vf_max(depth_m, vf_all(0)) / (vf_abs(depth_m) + SILTED_DEPTH_M);
	return rgb_lerp(rgb_lerp(firm, tone(silt, speckle), silted), tone(rock, speckle), cover->rock);
}

/* The bottom shows through the first metres, and the water darkens with depth. */
TB_INLINE struct rgb sea_color(const struct cover *cover)
{
	const tb_vf depth_m = vf_max(-cover->height, vf_all(0));
	const struct rgb sandy = rgb_lerp(rgb_all(wet_sand), rgb_all(lagoon), (depth_m + 0.5f) / (depth_m + 1.1f));
	const struct rgb shallow = rgb_lerp(sandy, rgb_all(reef), 0.75f * (1 - cover->sand));
	return rgb_lerp(rgb_lerp(shallow, rgb_all(shelf_sea), depth_m / (depth_m + SHELF_DEPTH_M)), rgb_all(deep_sea),
	                depth_m / (depth_m + DEEP_DEPTH_M));
}

TB_INLINE struct rgb natural_color(const struct cover *cover, tb_vf beds, bool landforms, bool drained)
{
	const struct rgb land = land_color(cover, beds, landforms);
	if (!vi_any(cover->water > 0))
		return land;
	if (drained)
		return rgb_lerp(land, bed_color(cover), cover->water);
	const struct rgb fresh = landforms ? fresh_water_color(cover) : rgb_all(river_water);
	return rgb_select(cover->height > 0, rgb_lerp(land, fresh, cover->water * (1 - cover->snow)), sea_color(cover));
}

TB_INLINE void albedo_put(struct tb_albedo albedo, size_t x, size_t y, struct rgb color)
{
	vf_put(albedo.channels[0], x, y, color.r);
	vf_put(albedo.channels[1], x, y, color.g);
	vf_put(albedo.channels[2], x, y, color.b);
}

/* With `restrict`, what is read from the style and the ground can stay in registers. */
TB_INLINE void color_naturally(const struct tb_style *restrict style, const struct tb_ground *restrict ground,
                               bool landforms, bool drained, struct tb_albedo albedo, struct tb_scratch *scratch)
{
	const struct tb_field height = ground->fields[TB_GROUND_HEIGHT];
	float *const beds = TB_SCRATCH_ARRAY(scratch, float, height.cols);
	for (size_t y = 0; y < height.rows; y++) {
		find_beds(height, ground->fields[TB_GROUND_MOTTLE], y, beds);
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const struct cover cover = landforms ? landform_cover_at(style, ground, x, y)
			                                     : plain_cover_at(style, ground, x, y);
			albedo_put(albedo, x, y, natural_color(&cover, vf_load(beds + x), landforms, drained));
		}
	}
}

static void color_by_height(const struct tb_palette *palette, struct tb_field height, struct tb_albedo albedo)
{
	for (size_t y = 0; y < height.rows; y++)
		for (size_t x = 0; x < height.cols; x += TB_LANES)
			albedo_put(albedo, x, y, palette_color(palette, vf_at(height, x, y)));
}

struct tb_albedo TB_KERNEL(tb_albedo_compute)(const struct tb_style *style, const struct tb_ground *ground,
                                              bool drained, struct tb_scratch *scratch)
{
	const struct tb_field height = ground->fields[TB_GROUND_HEIGHT];
	struct tb_albedo albedo;
	for (size_t i = 0; i < 3; i++)
		albedo.channels[i] = tb_field_alloc(scratch, height.cols, height.rows);
	if (style->palette.count)
		color_by_height(&style->palette, height, albedo);
	else if (has_landforms(ground))
		color_naturally(style, ground, true, drained, albedo, scratch);
	else
		color_naturally(style, ground, false, drained, albedo, scratch);
	return albedo;
}
