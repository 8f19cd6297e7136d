/* layers.c - describes grids and layers, and paints a layer into the caller's buffer. */
#include "api/argument.h"
#include "api/call.h"
#include "api/handle.h"
#include "bake/strip.h"

#include <string.h>

/* A layer on its way into a buffer. */
struct filling {
	const struct tb_world *world;
	const struct tb_layer *layer;
	struct tb_grid grid;
	double detail_m;
	struct tb_style style;
	size_t sample_bytes;
	struct tb_canvas buffer; /* the caller's, which has no room for a painter's spill */
};

static terrabake_layer_info info_of(const struct tb_layer *layer)
{
	if (tb_layer_is_texture(layer))
		return (terrabake_layer_info){.sample_bytes = layer->channels,
		                              .type = TERRABAKE_UINT8,
		                              .channels = (uint32_t)layer->channels};
	return (terrabake_layer_info){.sample_bytes = sizeof(float), .type = TERRABAKE_FLOAT32, .channels = 1};
}

static enum tb_status describe_layer(const terrabake_world *world, const char *name, terrabake_layer_info *info,
                                     struct tb_error *error)
{
	const struct tb_layer *layer;
	TB_TRY(tb_handle_choose_layer(world, name, false, &layer, error));
	const terrabake_layer_info ours = info_of(layer);
	return tb_struct_write(&tb_struct_layer_info, info, &ours, error);
}

terrabake_status terrabake_describe_layer(const terrabake_world *world, const char *layer, terrabake_layer_info *info,
                                          terrabake_error *error)
{
	struct tb_call call;
	return TB_CALL(&call, describe_layer(world, layer, info, &call.error), error);
}

static enum tb_status describe_grid(const terrabake_world *world, terrabake_grid *grid, struct tb_error *error)
{
	TB_REQUIRE(world, error);
	const struct tb_grid *const own = &world->recipe_grid;
	if (TB_MAX(own->size.cols, own->size.rows) > UINT32_MAX)
		return TB_REFUSE(error, "the recipe's grid has more than 2^32 - 1 samples a side");
	const bool whole = own->span_um % own->divisions == 0;
	const terrabake_grid ours = {.x = tb_nearest_metres(own->corner.x_um),
	                             .y = tb_nearest_metres(own->corner.y_um),
	                             .step = tb_nearest_metres((int64_t)(own->span_um / (whole ? own->divisions : 1))),
	                             .cols = (uint32_t)own->size.cols,
	                             .rows = (uint32_t)own->size.rows,
	                             .kind = own->kind == TB_GRID_CELL ? TERRABAKE_GRID_CELL : TERRABAKE_GRID_VERTEX,
	                             .divisions = whole ? 0 : (uint32_t)own->divisions};
	return tb_struct_write(&tb_struct_grid, grid, &ours, error);
}

terrabake_status terrabake_recipe_grid(const terrabake_world *world, terrabake_grid *grid, terrabake_error *error)
{
	struct tb_call call;
	return TB_CALL(&call, describe_grid(world, grid, &call.error), error);
}

static enum tb_status take_buffer(struct filling *filling, void *samples, size_t size_bytes, size_t stride_bytes,
                                  struct tb_error *error)
{
	TB_REQUIRE(samples, error);
	const size_t cols = (size_t)filling->grid.size.cols, rows = (size_t)filling->grid.size.rows;
	const tb_int128 row_bytes = (tb_int128)cols * filling->sample_bytes;
	const tb_int128 stride = stride_bytes ? stride_bytes : row_bytes, needed = (rows - 1) * stride + row_bytes;
	if (stride < row_bytes)
		return TB_REFUSE(error, "stride_bytes is %zu, but a row of %zu samples of %s takes %.0f", stride_bytes,
		                 cols, filling->layer->name, (double)row_bytes);
	if (needed > size_bytes)
		return TB_REFUSE(error, "size_bytes is %zu, but %zu by %zu samples of %s take %.0f", size_bytes, cols,
		                 rows, filling->layer->name, (double)needed);
	filling->buffer = (struct tb_canvas){samples, (size_t)stride};
	return TB_OK;
}

static enum tb_status paint_block(const struct filling *filling, struct tb_box block, struct tb_worker *worker,
                                  struct tb_error *error)
{
	const struct tb_layer *const layer = filling->layer;
	struct tb_scratch *const scratch = &worker->scratch;
	const struct tb_query query = {
		.window = tb_window_compute(scratch, &filling->grid, tb_box_grown(block, layer->halo)),
		.detail_m = filling->detail_m,
		.wanted = TB_WANT(SURFACE) | layer->wanted | layer->wished};
	struct tb_ground ground;
	TB_TRY(tb_world_fill(filling->world, &query, &ground, worker, error));
	ground = tb_ground_inner(&ground, layer->halo);

	const size_t row_bytes = block.cols * filling->sample_bytes;
	const size_t stride = tb_round_up(row_bytes + TB_CANVAS_SPILL, TB_CANVAS_SPILL);
	const struct tb_canvas canvas = {TB_SCRATCH_ARRAY(scratch, uint8_t, stride * block.rows), stride};
	layer->paint[worker->isa](&filling->style, &ground, canvas, scratch);
	uint8_t *const corner = filling->buffer.pixels + (size_t)block.row * filling->buffer.stride +
	                        (size_t)block.col * filling->sample_bytes;
	for (size_t y = 0; y < block.rows; y++)
		memcpy(corner + y * filling->buffer.stride, canvas.pixels + y * stride, row_bytes);
	return TB_OK;
}

/* In the strips and blocks of a bake, for which scratch memory is sized. */
static enum tb_status paint_blocks(const struct filling *filling, struct tb_worker *worker, struct tb_error *error)
{
	const size_t cols = (size_t)filling->grid.size.cols, rows = (size_t)filling->grid.size.rows;
	const size_t height = tb_strip_layout_of(filling->world->terrain, filling->grid.size).rows;
	for (size_t row = 0; row < rows; row += height) {
		const struct tb_box strip = {0, (int64_t)row, cols, TB_MIN(height, rows - row)};
		const size_t width = tb_strip_block_cols(strip, filling->layer->halo);
		for (size_t col = 0; col < cols; col += width) {
			const struct tb_box block = {(int64_t)col, strip.row, TB_MIN(width, cols - col), strip.rows};
			TB_TRY(paint_block(filling, block, worker, error));
			tb_scratch_rewind(&worker->scratch, 0);
		}
	}
	return TB_OK;
}

static enum tb_status fill(terrabake_world *world, const char *layer, const terrabake_grid *given, void *samples,
                           size_t size_bytes, size_t stride_bytes, struct tb_error *error)
{
	struct filling filling;
	TB_TRY(tb_handle_choose_layer(world, layer, false, &filling.layer, error));
	filling.world = &world->world;
	filling.sample_bytes = info_of(filling.layer).sample_bytes;
	terrabake_grid grid;
	TB_TRY(tb_struct_read(&tb_struct_grid, &grid, given, error));
	TB_TRY(tb_argument_grid(&filling.grid, &grid, error));
	TB_TRY(tb_handle_choose_detail(world, grid.detail,
	                               tb_terrain_default_detail_m(world->world.terrain, &filling.grid),
	                               &filling.detail_m, error));
	TB_TRY(take_buffer(&filling, samples, size_bytes, stride_bytes, error));
	filling.style = tb_style_for(&world->look, filling.world, tb_grid_step_m(&filling.grid), filling.detail_m);
	filling.style.measure_type = TB_SAMPLE_F32;

	struct tb_lent_worker *lent;
	TB_TRY(tb_handle_borrow_worker(world, &lent, error));
	const enum tb_status status = paint_blocks(&filling, &lent->worker, error);
	tb_handle_return_worker(world, lent);
	return status;
}

terrabake_status terrabake_fill(terrabake_world *world, const char *layer, const terrabake_grid *grid, void *samples,
                                size_t size_bytes, size_t stride_bytes, terrabake_error *error)
{
	struct tb_call call;
	return TB_CALL(&call, fill(world, layer, grid, samples, size_bytes, stride_bytes, &call.error), error);
}
