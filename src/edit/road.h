/* road.h - the steps that make a road: its route, its alignment in plan, and its profile. */
#ifndef TB_EDIT_ROAD_H
#define TB_EDIT_ROAD_H

#include "edit/solve.h"

struct tb_road_rules {
	double width_m, grade;
	double radius_m; /* the least, of its middle */
};

/* Within this distance of an earlier surface, a road has that surface's height. */
#define TB_MEETING_M (TB_JUNCTION_M + 0.5)

/* What a road may rise in a run. In a bend that is less, so that its inner edge keeps the grade too. */
static inline double tb_road_rise_m(struct tb_road_rules rules, double run_m, double radians)
{
	return rules.grade * fmax(run_m - radians * rules.width_m / 2, run_m / 2);
}

struct tb_line {
	struct tb_xy *points; /* owned */
	size_t count;
};

/* How hard a search tries. */
struct tb_effort {
	double greed;         /* above 1, it finds a way sooner, and a worse one */
	double grade_used;    /* the rest is slack for the profile */
	uint32_t quota;       /* of visits, at first; see frontier.h */
	uint32_t most_visits; /* in each leg */
	bool backward;        /* it starts from the last point, which is the easier way if that lies on a cliff */
};

struct tb_route_request {
	struct tb_line through;
	struct tb_line avoided; /* places where earlier routes turned out to have no profile */
	struct tb_road_rules rules;
	struct tb_effort effort;
};

/*
 * Finds a way through some points, as a line whose corners leave room for the least radius. If there is none it
 * refuses, with no message, and gives the leg that failed, counted from 0. The caller frees the route in any case.
 */
enum tb_status tb_route_find(struct tb_line *route, struct tb_route_request request, struct tb_survey *survey,
                             size_t *leg, struct tb_error *error);

/* The distance between the corners of a route. */
double tb_route_step_m(struct tb_road_rules rules);

/* The search looks no further than this from the bounds of a leg's two points. */
double tb_route_outlook_m(double leg_m);

/* Takes the wobble out of a route. The points of `through` stay. */
void tb_route_smooth(struct tb_line route, struct tb_line through, double radius_m);

/* Rounds a line's corners into arcs, and sets out evenly spaced stakes. It drops corners that leave no room for that.
 */
enum tb_status tb_alignment_set(struct tb_earthwork *work, struct tb_line *corners, struct tb_road_rules rules,
                                struct tb_error *error);

/* What is asked of the height at one stake. */
struct tb_station {
	double target_m, weight;
	double least_m, most_m; /* equal where the height is fixed; otherwise they give way to those that are */
	double rise_m;          /* the most, from the station before */
	bool is_crossing;       /* of the road itself: smoothing must not move it */
	bool is_ford;           /* smoothing must not raise it */
};

static inline bool tb_station_is_fixed(const struct tb_station *station)
{
	return station->least_m == station->most_m;
}

/*
 * Sets the heights that are nearest the targets, by weighted least squares, and then rounds off crests and sags. The
 * fixed heights must be within reach of each other.
 */
enum tb_status tb_profile_fit(struct tb_earthwork *work, const struct tb_station *stations, struct tb_error *error);

/* Why a road has no profile. */
enum tb_obstacle { TB_OBSTACLE_NONE, TB_OBSTACLE_CLIMB, TB_OBSTACLE_DEPTH, TB_OBSTACLE_ITSELF };

struct tb_verdict {
	enum tb_obstacle obstacle;
	struct tb_xy at;
};

/* No cut or fill is deeper than this at a road's middle. */
#define TB_MOST_DEPTH_M 80

/* Gives the stakes of a road their heights, so that it meets the ground, water, earlier surfaces and itself. */
enum tb_status tb_road_level(struct tb_earthwork *work, struct tb_road_rules rules, struct tb_survey *survey,
                             struct tb_verdict *verdict, struct tb_error *error);

#endif
