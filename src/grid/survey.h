/* survey.h - the extremes of a field, for fitting a range and for warning of clipped heights. */
#ifndef TB_GRID_SURVEY_H
#define TB_GRID_SURVEY_H

#include "base/isa.h"
#include "grid/field.h"

#include <float.h>
#include <stdint.h>

struct tb_survey {
	float lowest, highest;
	uint64_t outside; /* samples below `low` or above `high` */
};

static inline struct tb_survey tb_survey_empty(void)
{
	return (struct tb_survey){FLT_MAX, -FLT_MAX, 0};
}

static inline void tb_survey_merge(struct tb_survey *survey, struct tb_survey other)
{
	survey->lowest = other.lowest < survey->lowest ? other.lowest : survey->lowest;
	survey->highest = other.highest > survey->highest ? other.highest : survey->highest;
	survey->outside += other.outside;
}

typedef struct tb_survey tb_survey_fn(struct tb_field field, float low, float high);
TB_KERNEL_DECLARE(tb_survey_fn, tb_survey_field);

#endif
