/* refine.simd.c - one level of the drainage pyramid from the level above: interpolate, cut paths, relax. */
#include "base/vector_math.h"
#include "erosion/network.h"
#include "erosion/rivers.h"
#include "grid/field_vector.h"

#include <float.h>

/* The half-width of a valley floor, per square root of the area drained. */
#define FLOOR_PER_ROOT 0.012f
#define LEAST_FLOORED_M2 2e6f
#define LEAST_FLOOR_CELLS 0.2f /* of the parents; a narrower floor is left to the next level */
/* Each level moves the edges of the floors by about a cell, into spurs and side bays. */
static const struct tb_pattern fraying = {TB_STAGE_FLOORS, TB_NOISE_PERLIN, .wavelength = 3.3, .octaves = 1};
#define FRAY_CELLS 1.9f
/* Floors in cells larger than this fade out near the origin, between these values of tb_world_compute_origin_bias. */
#define HOME_FLOOR_CELL_M 200
#define HOME_RIM 0.9f
#define HOME_CORE 0.97f
/* Twice TB_WIDE_RIVER_CELLS and a little, so that every river is drawn at some level. */
#define WIDEST_CELLS 1.6f

/* Noise in the children's first heights, as a fraction of the rise across two parents. It seeds spurs and gullies. */
#define ROUGHNESS 0.6f
#define ROUGHEST_SLOPE 0.7f /* steeper ground gets no more, or it would pop from level to level */

/* Ground below this is lowered by sink_open_sea. It exceeds the height of any coastal water on the macro grid. */
#define PRESSED_M 1.4f

/* The weight of curvature in the steepness, so that rock shows on a sharp crest, whose top is level. */
#define CREST_STEEPNESS 2.0f

/* The halo of relaxation, and one cell for the steepness. Boxes must stay even. */
static size_t halo_for(float cell_m)
{
	return tb_round_up(tb_relax_halo(cell_m) + 1, 2);
}

static struct tb_field upsample(struct tb_field parents, struct tb_scratch *scratch)
{
	return TB_KERNEL(tb_upsample)(tb_field_inner(parents, TB_PATH_HALO - TB_UPSAMPLE_HALO), scratch);
}

/* Every child starts above its parent, and so above the parent's anchor, which is its neighbour. */
static void roughen(const struct tb_network *network, struct tb_field parent_heights, struct tb_field cell_hash,
                    struct tb_scratch *scratch)
{
	const struct tb_field parents = tb_field_inner(parent_heights, TB_PATH_HALO), height = network->height;
	const float roughest_m = ROUGHEST_SLOPE * 4 * network->cell_m, least_rise_m = tb_least_rise_m(network->cell_m),
		    least_factor = 1 + 2 * network->min_drop;
	float *const base = TB_SCRATCH_ARRAY(scratch, float, height.stride);
	float *const rise = TB_SCRATCH_ARRAY(scratch, float, height.stride);
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; y % 2 == 0 && x < parents.cols; x += TB_LANES) {
			const float *const at = tb_field_row(parents, y / 2) + x;
			const tb_vf across = vf_load(at + 1) - vf_load(at - 1),
				    along = vf_load(at + parents.stride) - vf_load(at - parents.stride);
			const tb_vf steep = vf_min(vf_length(across, along), vf_all(roughest_m));
			vf_store_pairs(base + 2 * x, vf_load(at), vf_load(at));
			vf_store_pairs(rise + 2 * x, steep, steep);
		}
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const tb_vf parent = vf_load(base + x),
				    noise = vf_from_hash(vu_mix((tb_vu)vf_at(cell_hash, x, y))) * vf_load(rise + x) *
			                    ROUGHNESS;
			const tb_vf least = parent * least_factor + least_rise_m;
			vf_put(height, x, y, vf_where(parent > 0, vf_max(vf_at(height, x, y) + noise, least)));
		}
	}
}

/*
 * Turns sure sea into sinks. Coastal water then has less far to fall, but relaxation has too few rounds to pass that
 * upstream. So all the lowest ground is lowered at once, by a monotonic function, which keeps every drop.
 */
static void sink_open_sea(const struct tb_network *network, struct tb_field distance)
{
	const float open_m = -TB_SURE_SEA_CELLS * network->cell_m;
	for (size_t y = 0; y < distance.rows; y++) {
		for (size_t x = 0; x < distance.cols; x += TB_LANES) {
			const tb_vf height = vf_at(network->height, x, y),
				    kept = vf_ramp(height, -PRESSED_M, PRESSED_M);
			vf_put(network->height, x, y, vf_where(vf_at(distance, x, y) > open_m, height * kept));
		}
	}
}

static void fray_floor(const struct tb_world *world, const struct tb_slope_law_inputs *inputs,
                       const struct tb_window *window, struct tb_worker *worker)
{
	const float cell_m = (float)tb_level_cell_m(world, inputs->region.level);
	const struct tb_field moves = tb_level_compute_noise(world, inputs->region.level, fraying, window, worker);
	for (size_t y = 0; y < moves.rows; y++)
		for (size_t x = 0; x < moves.cols; x += TB_LANES)
			vf_put(inputs->floor, x, y,
			       vf_at(inputs->floor, x, y) + vf_at(moves, x, y) * (FRAY_CELLS * cell_m));
}

/* A great river may pass the origin, but as a gorge: the first bake must have relief. */
static void narrow_floor_at_home(const struct tb_world *world, const struct tb_slope_law_inputs *inputs,
                                 const struct tb_window *window, struct tb_scratch *scratch)
{
	const float cell_m = (float)tb_level_cell_m(world, inputs->region.level);
	if (cell_m < HOME_FLOOR_CELL_M)
		return;
	const struct tb_field home = tb_world_compute_origin_bias(world, window, scratch);
	for (size_t y = 0; y < home.rows; y++) {
		for (size_t x = 0; x < home.cols; x += TB_LANES) {
			const tb_vf floor = vf_at(inputs->floor, x, y);
			vf_put(inputs->floor, x, y,
			       vf_lerp(floor, vf_min(floor, vf_all(-cell_m)),
			               vf_ramp(vf_at(home, x, y), HOME_RIM, HOME_CORE)));
		}
	}
}

/*
 * A floor or a river is drawn at the levels where it is one to three cells wide. After that it is only interpolated,
 * so however wide it becomes, the halo that it needs does not grow.
 */
static enum tb_status draw_valleys(const struct tb_world *world, const struct tb_slope_law_inputs *inputs,
                                   struct tb_worker *worker, struct tb_error *error)
{
	const struct tb_window window = tb_region_window(world, inputs->region, &worker->scratch);
	const float parent_m = (float)tb_level_cell_m(world, inputs->region.level - 1);
	const float floor_per_root = FLOOR_PER_ROOT * (float)world->recipe.erosion.valley_width;
	const float least_floor_root = LEAST_FLOOR_CELLS * parent_m / TB_MAX(floor_per_root, 1e-6f),
		    least_river_root = TB_WIDE_RIVER_CELLS * parent_m / TB_HALF_WIDTH_PER_ROOT;
	struct tb_ribbons ribbons = {.level = inputs->region.level - 1,
	                             .per_root = floor_per_root,
	                             .least_m2 = TB_MAX(least_floor_root * least_floor_root, LEAST_FLOORED_M2),
	                             .widest_m = WIDEST_CELLS * parent_m,
	                             .narrow_the_widest = inputs->region.level == 1,
	                             .margin_m = (TB_RIBBON_CELLS - WIDEST_CELLS) * parent_m};
	field_clamp(inputs->floor, -ribbons.margin_m, FLT_MAX);
	field_clamp(inputs->bank, -ribbons.margin_m, FLT_MAX);
	TB_TRY(TB_KERNEL(tb_ribbons_draw)(world, &ribbons, &window, (struct tb_drawing){inputs->floor, {0}}, worker,
	                                  error));
	fray_floor(world, inputs, &window, worker);
	narrow_floor_at_home(world, inputs, &window, &worker->scratch);
	ribbons.per_root = TB_HALF_WIDTH_PER_ROOT;
	ribbons.least_m2 = TB_MAX(least_river_root * least_river_root, tb_river_least_area_m2(&world->recipe));
	return TB_KERNEL(tb_ribbons_draw)(world, &ribbons, &window, (struct tb_drawing){inputs->bank, {0}}, worker,
	                                  error);
}

/* The steepest of the four sides, so that a sharp crest or a gorge does not count as level. */
static struct tb_field compute_steepness(struct tb_field height, float cell_m, struct tb_scratch *scratch)
{
	const struct tb_field steepness = tb_field_alloc(scratch, height.cols, height.rows);
	for (size_t y = 0; y < height.rows; y++) {
		for (size_t x = 0; x < height.cols; x += TB_LANES) {
			const float *const at = tb_field_row(height, y) + x;
			const tb_vf here = vf_load(at);
			const tb_vf across = vf_max(vf_abs(vf_load(at + 1) - here), vf_abs(vf_load(at - 1) - here));
			const tb_vf along = vf_max(vf_abs(vf_load(at + height.stride) - here),
			                           vf_abs(vf_load(at - height.stride) - here));
			vf_put(steepness, x, y,
			       (vf_length(across, along) + CREST_STEEPNESS * vf_crest_at(height, x, y)) / cell_m);
		}
	}
	return steepness;
}

static void set_planes(struct tb_field *planes, const struct tb_network *network,
                       const struct tb_slope_law_inputs *inputs, bool finest, struct tb_scratch *scratch)
{
	const size_t halo = halo_for(network->cell_m);
	const struct tb_field flow = tb_field_inner(network->area, halo), link = tb_field_inner(network->node, halo);
	const struct tb_field receiver = tb_field_inner(network->receiver, halo);
	for (size_t y = 0; y < flow.rows; y++) {
		for (size_t x = 0; x < flow.cols; x += TB_LANES) {
			vf_put(flow, x, y, vf_rough_log2(vf_abs(vf_at(flow, x, y))));
			vf_put(link, x, y, (tb_vf)((tb_vu)vf_at(link, x, y) | (tb_vu)vf_at(receiver, x, y)));
		}
	}
	planes[TB_DRAINAGE_HEIGHT] = tb_field_inner(network->height, halo);
	planes[TB_DRAINAGE_FLOW] = flow;
	planes[TB_DRAINAGE_LINK] = link;
	planes[TB_DRAINAGE_BANK] = tb_field_inner(inputs->bank, halo);
	if (finest)
		planes[TB_DRAINAGE_STEEPNESS] = compute_steepness(planes[TB_DRAINAGE_HEIGHT], network->cell_m, scratch);
	else
		planes[TB_DRAINAGE_FLOOR] = tb_field_inner(inputs->floor, halo);
}

enum tb_status TB_KERNEL(tb_drainage_refine)(const struct tb_world *world, struct tb_region region,
                                             struct tb_field *planes, struct tb_worker *worker, struct tb_error *error)
{
	struct tb_scratch *const scratch = &worker->scratch;
	const float cell_m = (float)tb_level_cell_m(world, region.level);
	struct tb_slope_law_inputs inputs = {.region = tb_region_grown(region, halo_for(cell_m))};
	const struct tb_region above =
		tb_region_grown(tb_region_parents(inputs.region), TB_PATH_HALO - TB_UPSAMPLE_HALO);
	struct tb_reading parents = {&tb_pyramid_drainage, TB_PLANES_BEFORE(TB_DRAINAGE_STEEPNESS), {{0}}};
	struct tb_reading shore = {&tb_pyramid_shore, 1u << TB_SHORE_DISTANCE, {{0}}};
	TB_TRY(tb_pyramid_read(world, &parents, above, worker, error));
	TB_TRY(tb_pyramid_read(world, &shore, inputs.region, worker, error));
	inputs.distance = shore.planes[TB_SHORE_DISTANCE];
	inputs.floor = upsample(parents.planes[TB_DRAINAGE_FLOOR], scratch);
	inputs.bank = upsample(parents.planes[TB_DRAINAGE_BANK], scratch);
	inputs.height = upsample(parents.planes[TB_DRAINAGE_HEIGHT], scratch);
	TB_TRY(draw_valleys(world, &inputs, worker, error));
	struct tb_slope_law law;
	TB_TRY(TB_KERNEL(tb_slope_law_compute)(world, &inputs, &law, worker, error));

	struct tb_network network = {
		.height = inputs.height, .cell_m = cell_m, .min_drop = tb_drainage_min_drop(world, region.level)};
	network.area = tb_field_alloc(scratch, inputs.height.cols, inputs.height.rows);
	network.receiver = tb_field_alloc(scratch, inputs.height.cols, inputs.height.rows);
	network.node = tb_field_alloc(scratch, inputs.height.cols, inputs.height.rows);
	network.cell_hash = tb_region_cell_hash(world, inputs.region, TB_STAGE_ROUTING, worker);
	roughen(&network, parents.planes[TB_DRAINAGE_HEIGHT], network.cell_hash, scratch);
	const struct tb_field anchors = tb_region_cell_hash(world, above, TB_STAGE_ANCHORS, worker);
	TB_KERNEL(tb_cut_paths)(parents.planes, anchors, &network, scratch);
	if (region.level >= TB_ISLAND_LEVEL)
		sink_open_sea(&network, inputs.distance);
	TB_KERNEL(tb_relax)(&network, &law, scratch);
	set_planes(planes, &network, &inputs, region.level == tb_shore_level(world, 0), scratch);
	return TB_OK;
}
