/* dig.h - cuts and fills a window of ground. */
#ifndef TB_EDIT_DIG_H
#define TB_EDIT_DIG_H

#include "edit/earthworks.h"

/* A road blends into an earlier surface over this distance from its verge. */
#define TB_JUNCTION_M 4.0f

/* Stands for a distance to a surface when none is near. */
#define TB_NO_SURFACE_M 1e9f

/* The surfaces of the earthworks that have been dug so far. Both fields are absent if none is near the window. */
struct tb_surfaces {
	struct tb_field distance_m; /* to the verge of the nearest; 0 on it, and stretched beyond its daylight */
	struct tb_field height_m;
};

/* As tb_earthworks_fill. */
enum tb_status tb_dig(const struct tb_world *world, const struct tb_query *query, struct tb_ground *ground,
                      struct tb_surfaces *surfaces, struct tb_worker *worker, struct tb_error *error);

/* The samples of a window that lie in one earthwork's footprint. Its fields are views of the window's. */
struct tb_dig_patch {
	const struct tb_earthwork *work;
	const double *x_m, *y_m; /* rising, from the earthwork's origin */
	size_t cols, rows;
	float detail_m;
	struct tb_field fields[TB_GROUND_FIELDS];
	struct tb_surfaces surfaces;
	struct tb_field roughness; /* noise */
};

/* What the stakes of one earthwork ask of each sample of a patch. Heights are above that of the first stake. */
struct tb_envelope {
	struct tb_field floor_m, ceiling_m; /* the top of the fill, and the face of the cut */
	struct tb_field weight, weighted_m; /* their ratio is the surface, spread smoothly beyond the verge */
	struct tb_field distance_m;         /* as in struct tb_surfaces */
	struct tb_field edge_m;             /* to the edge of the road or pad; negative on it */
};

typedef struct tb_envelope tb_envelope_fn(const struct tb_dig_patch *patch, struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_envelope_fn, tb_envelope_compute);

typedef void tb_patch_dig_fn(const struct tb_dig_patch *patch, struct tb_scratch *scratch);
TB_KERNEL_DECLARE(tb_patch_dig_fn, tb_patch_dig);

#endif
