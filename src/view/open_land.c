/* open_land.c - from settings to the land that is viewed. */
#include "view/open_land.h"

#include "cli/say.h"
#include "load/input.h"
#include "load/open_world.h"
#include "load/recipe_file.h"
#include "stream/baked.h"

#include <stdlib.h>
#include <string.h>

#define TILE_CACHE_MIB 512

static enum tb_status prepare(struct tb_land *land, struct tb_settings *settings, struct tb_error *error)
{
	static const char blame[] = "--from: ";
	if (settings->operand_count)
		TB_TRY(tb_input_replace_heightmap(settings, settings->operands[0], error));
	/* With no output for it to describe, --step beats a survey's own. */
	if (TB_GIVEN(settings, input.from_path) && TB_TYPED(settings, grid.step_um) &&
	    !TB_TYPED(settings, input.step) && !TB_GIVEN(settings, recipe.tract.erode_um)) {
		settings->input.step = (struct tb_point){settings->grid.step_um, settings->grid.step_um};
		TB_SETTLE(settings, input.step);
	}
	const enum tb_status status = tb_world_prepare(&land->world, settings, error);
	if (status != TB_OK && settings->operand_count && strncmp(error->message, blame, strlen(blame)) == 0)
		memmove(error->message, error->message + strlen(blame), strlen(error->message) - strlen(blame) + 1);
	for (size_t i = 0; status == TB_OK && !settings->quiet && i < settings->input.note_count; i++)
		tb_say("%s", settings->input.notes[i]);
	return status;
}

static enum tb_status open_live(struct tb_land *land, struct tb_settings *settings, struct tb_thread_pool *pool,
                                struct tb_error *error)
{
	/* A step in a recipe is meant for bakes, so only a typed one counts. */
	const int64_t step_um = TB_TYPED(settings, grid.step_um) ? settings->grid.step_um : TB_UM_PER_M;
	TB_TRY(prepare(land, settings, error));
	return tb_land_start_world(land, step_um, tb_settings_world_setup(settings), pool, error);
}

static void warn_of_bad_tile(const char *reason)
{
	tb_say("warning: %s; other levels stand in for such tiles, which 'terrabake verify' lists", reason);
}

static enum tb_status open_baked(struct tb_land *land, struct tb_settings *settings, struct tb_error *error)
{
	const size_t cache_mib = TB_GIVEN(settings, cache_mib) ? (size_t)settings->cache_mib : TILE_CACHE_MIB;
	TB_TRY(tb_baked_open(&land->baked, settings->operands[0], cache_mib << 20, error));
	if (TB_GIVEN(settings, texture.palette))
		land->baked->color = NULL;
	if (!TB_GIVEN(settings, recipe_path))
		TB_TRY(tb_recipe_load(settings, land->baked->stored.manifest.path, error));
	land->baked->warn = settings->quiet ? NULL : warn_of_bad_tile;
	tb_land_use_baked(land, &settings->recipe);
	return TB_OK;
}

/* The point of --center, or the middle of --rect, or the origin. */
static void set_focus(struct tb_land *land, const struct tb_settings *settings)
{
	const struct tb_rect rect = settings->grid.rect;
	if (TB_GIVEN(settings, grid.rect)) {
		land->focus = (struct tb_point){rect.x_um + rect.width_um / 2, rect.y_um + rect.height_um / 2};
		land->focus_side_um = TB_MAX(rect.width_um, rect.height_um);
	}
	if (TB_GIVEN(settings, grid.center))
		land->focus = settings->grid.center;
	const struct tb_tract_recipe *const tract = &land->world.recipe.tract;
	land->focus_is_map = land->world.terrain == &tb_terrain_map && land->focus_side_um == tract->size_um &&
	                     land->focus.x_um == tract->size_um / 2 && land->focus.y_um == tract->size_um / 2;
}

enum tb_status tb_land_open(struct tb_land **land, struct tb_settings *settings, struct tb_thread_pool *pool,
                            struct tb_error *error)
{
	*land = calloc(1, sizeof **land);
	if (!*land)
		return TB_FAIL_MEMORY(error);
	TB_SOURCE(settings, grid.size) = TB_SOURCE_DEFAULT; /* --size is that of the picture, not of the land */
	settings->grid.size = (struct tb_size){0, 0};
	const bool baked = settings->operand_count && tb_stored_is_meant(settings->operands[0]);
	const enum tb_status status =
		baked ? open_baked(*land, settings, error) : open_live(*land, settings, pool, error);
	if (status != TB_OK) {
		tb_land_close(*land);
		*land = NULL;
		return status;
	}
	(*land)->look = tb_settings_look(settings);
	set_focus(*land, settings);
	return TB_OK;
}
