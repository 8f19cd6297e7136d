/* divide.h - carries reaches down to the next level. */
#ifndef TB_WATER_DIVIDE_H
#define TB_WATER_DIVIDE_H

#include "water/reach.h"

/* The ground of the level above. */
struct tb_banks {
	struct tb_field height;
	struct tb_box box;
};

/* The banks are looked at up to this many of their cells from a reach's upper end. */
#define TB_BANKS_HALO 6

/* How far the middle of a reach stands above each of its banks; negative in a valley. */
struct tb_perch {
	float over_higher_m, over_lower_m;
};

struct tb_perch tb_reach_perch(const struct tb_reach *reach, struct tb_banks banks);

struct tb_division {
	const struct tb_recipe *recipe;
	float cell_m; /* of the new level */
	struct tb_banks banks;
	struct tb_reaches narrow, wide; /* the results, in scratch memory */
};

void tb_reaches_divide(struct tb_division *division, struct tb_reaches parents, struct tb_scratch *scratch);

/* For the files that divide. A reach of the new level goes to one list or the other, by its width. */
void tb_division_add(struct tb_division *division, const struct tb_reach *reach);

/* Each of these returns false, and adds nothing, if it does not suit the reach. */
bool tb_division_meander(struct tb_division *division, const struct tb_reach *reach);
bool tb_division_pond(struct tb_division *division, const struct tb_reach *reach);

/* Whether it could at any level. */
bool tb_reach_may_meander(const struct tb_reach *reach, float cell_m);

#endif
