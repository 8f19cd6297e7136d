/* cells.h - a vector of a draft's cells, as those who add relief to it see them. For *.simd.c files. */
#ifndef TB_LANDFORM_CELLS_H
#define TB_LANDFORM_CELLS_H

#include "landform/draft.h"
#include "landform/rock.h"

/* What is the same for a whole level. */
struct scale {
	float cell_m, cell_log2;
	float fine;     /* 1 in cells small enough to show outcrops, 0 in those that show whole mountains */
	float regional; /* 1 where the country's own slope still holds */
	float resolved; /* how many times the country's slope its hillsides have */
	float broken;   /* 1 in cells small enough to show the breaks in any slope */
	float stature, renewed;
	float faulted, slumped, gorged, sharpened; /* 1 at the levels that show faults, slumps, gorges and aretes */
	struct tb_vector across_faults;
	float thinnest_m; /* of the beds that it shows */
	uint32_t joint_seed, bed_seed;
	struct frame frame;
};

/* The ground among the nine cells around, in metres across a cell. */
struct shape {
	tb_vf here, east, south;    /* its height, and how it rises */
	tb_vf across, along, twist; /* its second derivatives */
	tb_vf rise;
	tb_vf fall;      /* to its lower neighbours, which does not vanish on a crest */
	tb_vf convexity; /* positive where it juts out */
};

struct cells {
	size_t x, y;
	tb_vf uneven, sway, patch, stretch; /* noises in -1..1, about 8, 13, 22 and 70 cells long */
	tb_vf rock, ice, youth;             /* of the country */
	struct shape shape;
	struct joints joints;
	tb_vf slope, bare;
	tb_vf thin;                       /* 1 where the soil hides nothing of this scale */
	tb_vf floor, floor_rise, floored; /* as TB_LAND_FLOOR; its gradient; and 1 on a floor */
	tb_vf beside;                     /* 1 beside a channel */
	tb_vf hard_bed;                   /* 1 on a hard bed that dips, and -1 on a soft one */
	tb_vf height, scars;              /* as they are being made */
	tb_vf dry;                        /* 0 under water */
};

TB_INLINE struct shape shape_at(struct tb_field height, size_t x, size_t y)
{
	const float *const at = tb_field_row(height, y) + x, *const above = at - height.stride,
			   *const below = at + height.stride;
	const tb_vf here = vf_load(at), east = vf_load(at + 1) - here, west = vf_load(at - 1) - here;
	const tb_vf south = vf_load(below) - here, north = vf_load(above) - here, zero = vf_all(0);
	return (struct shape){
		here,
		0.5f * (east - west),
		0.5f * (south - north),
		east + west,
		south + north,
		0.25f * ((vf_load(below + 1) - vf_load(below - 1)) - (vf_load(above + 1) - vf_load(above - 1))),
		0.5f * vf_length(east - west, south - north),
		vf_length(vf_min(vf_min(east, west), zero), vf_min(vf_min(south, north), zero)),
		-((east + west) + (south + north))};
}

#endif
