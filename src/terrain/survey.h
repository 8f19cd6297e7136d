/* survey.h - measures a square of land at 0,0: what a map was ordered by, and what a designer chooses a seed by. */
#ifndef TB_TERRAIN_SURVEY_H
#define TB_TERRAIN_SURVEY_H

#include "world/world.h"

/* Samples across the map, for the survey by which an order is judged. */
#define TB_SURVEY_SIDE 1024

struct tb_survey {
	float summit_m, foot_m; /* the highest ground, and the lowest that is dry */
	struct tb_point peak;
	float flat;               /* the share of the dry land that is gentler than 10 degrees */
	float sea, lakes, rivers; /* shares of the square */
	/* The share of the gentle ground that one can walk between on slopes under 30 degrees. Rivers may be forded. */
	float connected;
};

/* Looks at so many samples across the square: a power of two, up to 1024. */
enum tb_status tb_survey(const struct tb_world *world, int64_t side_um, size_t side, struct tb_survey *survey,
                         struct tb_thread_pool *pool, struct tb_error *error);

#endif
