/* ground.h - what a terrain says about a window. */
#ifndef TB_WORLD_GROUND_H
#define TB_WORLD_GROUND_H

#include "grid/field.h"
#include "grid/window.h"

enum tb_shore_class {
	TB_SHORE_CLASS_DEEP,
	TB_SHORE_CLASS_SHALLOWS,
	TB_SHORE_CLASS_BEACH,
	TB_SHORE_CLASS_CLIFF,
	TB_SHORE_CLASS_LAND,
	TB_SHORE_CLASS_ISLAND,
};

enum tb_ground_field {
	TB_GROUND_HEIGHT,   /* metres; the sea floor where there is sea */
	TB_GROUND_SURFACE,  /* metres; the height that is baked, which --sea flat keeps from going below 0 */
	TB_GROUND_DISTANCE, /* metres from the shore, positive on land; beyond the reach, only its sign holds */
	TB_GROUND_SHORE,    /* enum tb_shore_class */
	TB_GROUND_CELL,     /* enum tb_cell, of the macro cell */
	TB_GROUND_FIELDS,
};

/* A set of fields is a bit mask. */
#define TB_WANT(field) (1u << TB_GROUND_##field)

/* Fields that were not asked for may be absent. All of it lives in the worker's scratch memory. */
struct tb_ground {
	struct tb_window window;
	struct tb_field fields[TB_GROUND_FIELDS];
};

/* The same ground without a border, which stays readable. */
struct tb_ground tb_ground_inner(const struct tb_ground *ground, size_t border);

#endif
