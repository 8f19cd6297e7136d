/* road.c - lays out a road along its points or by a route of its own, and says why where it cannot. */
#include "edit/road.h"

#include "io/number.h"

#include <stdlib.h>

#define USUAL_WIDTH_M 6
#define USUAL_GRADE 0.1
#define RADIUS_IN_WIDTHS 2
#define LEAST_RADIUS_M 4

/* Points that lie fewer steps apart than this leave a route no room to choose. */
#define LEAST_LEG_STEPS 4

#define MOST_ROUTES 4 /* with each effort */

/* The grade that would do is found in so many halvings. */
#define GRADE_ROUNDS 6

/* In mountains, a longer leg may outlast the search. */
#define LONGEST_SURE_LEG_M 10000

/* Each is tried if those before it fail. The last ones serve to find a grade that would do. */
#define QUICK_EFFORTS 2
static const struct tb_effort efforts[] = {{1.3, 0.93, 1000, 30000, false}, {2.1, 0.93, 1000, 600000, false},
                                           {2.1, 0.93, 300, 1000000, true}, {2.6, 0.85, 300, 600000, false},
                                           {3, 0.75, 100, 300000, true},    {3, 0.75, 100, 300000, false}};

struct road {
	struct tb_earthwork *work;
	const struct tb_edit *edit;
	struct tb_survey *survey;
	struct tb_road_rules rules;
	struct tb_line through; /* its points, less any that a route would find too close together */
	bool finds_way;
	struct tb_verdict verdict;
};

static struct tb_road_rules rules_of(const struct tb_edit *edit)
{
	const double width_m = tb_edit_value_or(edit, TB_EDIT_WIDTH, USUAL_WIDTH_M);
	return (struct tb_road_rules){width_m, tb_edit_value_or(edit, TB_EDIT_GRADE, USUAL_GRADE),
	                              fmax(RADIUS_IN_WIDTHS * width_m, LEAST_RADIUS_M)};
}

static bool is_exact(const struct tb_edit *edit)
{
	return tb_edit_value_or(edit, TB_EDIT_ROUTE, TB_ROUTE_AUTO) == TB_ROUTE_EXACT;
}

struct tb_rect tb_road_bound(const struct tb_edit *edit)
{
	const struct tb_road_rules rules = rules_of(edit);
	const struct tb_rect points = tb_edit_bounds(edit);
	const double diagonal_m = tb_xy_distance(
		(struct tb_xy){0, 0}, (struct tb_xy){tb_metres(points.width_um), tb_metres(points.height_um)});
	const double stray_m = 3 * rules.radius_m + (is_exact(edit) ? 0 : tb_route_outlook_m(diagonal_m));
	return tb_rect_grown(points, tb_micrometres(stray_m + rules.width_m + tb_slopes_most_m(false)));
}

static struct tb_xy given_point(const struct road *road, size_t i)
{
	return tb_xy_of(road->edit->points[i], road->work->origin);
}

static void choose_points(struct road *road)
{
	const size_t count = road->edit->point_count;
	const double least_m = LEAST_LEG_STEPS * tb_route_step_m(road->rules);
	struct tb_xy *const kept = road->through.points;
	size_t last = 0;
	kept[0] = given_point(road, 0);
	for (size_t i = 1; i < count && !is_exact(road->edit); i++)
		if (tb_xy_distance(kept[last], given_point(road, i)) >= least_m)
			kept[++last] = given_point(road, i);
	while (last > 1 && tb_xy_distance(kept[last - 1], given_point(road, count - 1)) < least_m)
		last--;
	road->finds_way = last > 0 && tb_xy_distance(kept[last - 1], given_point(road, count - 1)) >= least_m;
	kept[last] = given_point(road, count - 1);
	road->through.count = road->finds_way ? last + 1 : count;
	for (size_t i = 0; i < count && !road->finds_way; i++)
		kept[i] = given_point(road, i);
}

static enum tb_status refuse_point(const struct road *road, size_t i, const char *cause, struct tb_error *error)
{
	const struct tb_point point = road->edit->points[i];
	return TB_REFUSE(error, "point %zu, %s,%s, %s", i + 1, tb_number_millionths_text(point.x_um).text,
	                 tb_number_millionths_text(point.y_um).text, cause);
}

static enum tb_status check_dry(const struct road *road, struct tb_error *error)
{
	for (size_t i = 0; i < road->edit->point_count; i++) {
		const struct tb_spot_height sounding = tb_survey_sound(road->survey, given_point(road, i));
		if (sounding.wetness == TB_STILL && sounding.surface_distance_m > TB_MEETING_M)
			return refuse_point(
				road, i, "lies in water or at its edge; move it, put a pad there, or give route=exact",
				error);
	}
	return TB_OK;
}

/* Far stakes are passed in long strides. */
static bool passes_near(const struct tb_earthwork *work, struct tb_xy point, double near_m)
{
	const double spacing_m = fmax(1.01 * tb_xy_distance(work->stakes[0].at, work->stakes[1].at), 1);
	for (size_t i = 0; i < work->stake_count;) {
		const double beyond_m = tb_xy_distance(work->stakes[i].at, point) - near_m;
		if (beyond_m <= 0)
			return true;
		i += 1 + (size_t)(beyond_m / spacing_m);
	}
	return false;
}

static enum tb_status follow_points(struct road *road, struct tb_error *error)
{
	TB_TRY(tb_alignment_set(road->work, &road->through, road->rules, error));
	const bool has_length = tb_earthwork_length_m(road->work) > 0;
	for (size_t i = 0; i < road->edit->point_count; i++) {
		if (has_length &&
		    passes_near(road->work, given_point(road, i), road->rules.radius_m + road->rules.width_m))
			continue;
		refuse_point(road, has_length ? i : 1, "makes too tight a bend", error);
		tb_error_append(error, " for the least radius of %s m; spread the points, or give a smaller width",
		                tb_number_real_text(road->rules.radius_m).text);
		return TB_REFUSED;
	}
	return TB_OK;
}

static void reverse(struct tb_line line)
{
	for (size_t i = 0; i < line.count / 2; i++) {
		const struct tb_xy first = line.points[i];
		line.points[i] = line.points[line.count - 1 - i];
		line.points[line.count - 1 - i] = first;
	}
}

static enum tb_status find_route(struct road *road, struct tb_line *route, struct tb_route_request request, size_t *leg,
                                 struct tb_error *error)
{
	if (!request.effort.backward)
		return tb_route_find(route, request, road->survey, leg, error);
	reverse(request.through);
	const enum tb_status status = tb_route_find(route, request, road->survey, leg, error);
	reverse(request.through);
	if (status == TB_OK)
		reverse(*route);
	else
		*leg = request.through.count - 2 - *leg;
	return status;
}

static enum tb_status try_route(struct road *road, struct tb_route_request request, size_t *leg, struct tb_error *error)
{
	struct tb_line route;
	enum tb_status status = find_route(road, &route, request, leg, error);
	if (status == TB_OK) {
		tb_route_smooth(route, road->through, request.rules.radius_m);
		status = tb_alignment_set(road->work, &route, request.rules, error);
	}
	free(route.points);
	return status == TB_OK ? tb_road_level(road->work, request.rules, road->survey, &road->verdict, error) : status;
}

/* The search sees other surfaces only roughly. Where the profile then fails, the next search keeps away. */
static enum tb_status try_effort(struct road *road, struct tb_road_rules rules, struct tb_effort effort,
                                 struct tb_error *error)
{
	struct tb_xy avoided[MOST_ROUTES];
	struct tb_route_request request = {road->through, {avoided, 0}, rules, effort};
	do {
		size_t leg = 0;
		const enum tb_status status = try_route(road, request, &leg, error);
		if (status == TB_REFUSED) {
			const struct tb_xy *const ends = &road->through.points[leg];
			road->verdict = (struct tb_verdict){TB_OBSTACLE_CLIMB,
			                                    tb_xy_moved(ends[0], tb_xy_between(ends[0], ends[1]), 0.5)};
			break;
		}
		TB_TRY(status);
		avoided[request.avoided.count++] = road->verdict.at;
	} while (road->verdict.obstacle && request.avoided.count < MOST_ROUTES);
	return TB_OK;
}

/* The verdict says whether the road has been made. */
static enum tb_status try_grade(struct road *road, double grade, size_t first_effort, struct tb_error *error)
{
	struct tb_road_rules rules = road->rules;
	rules.grade = grade;
	if (!road->finds_way)
		return tb_road_level(road->work, rules, road->survey, &road->verdict, error);
	for (size_t i = first_effort; i < TB_COUNT(efforts) && (i == first_effort || road->verdict.obstacle); i++)
		TB_TRY(try_effort(road, rules, efforts[i], error));
	return TB_OK;
}

/* A grade that has been tried and does, in thousandths so that it is the same when typed; or 0. */
static enum tb_status find_grade(struct road *road, double *grade, struct tb_error *error)
{
	double failing = road->rules.grade;
	*grade = 0;
	for (int round = 0; round <= GRADE_ROUNDS; round++) {
		const double trial = round == 0 ? 1 : ceil(1000 * sqrt(failing * *grade)) / 1000;
		if (round > 0 && (trial >= *grade || *grade < 1.15 * failing))
			break;
		TB_TRY(try_grade(road, trial, TB_COUNT(efforts) - QUICK_EFFORTS, error));
		*(road->verdict.obstacle ? &failing : grade) = trial;
	}
	return TB_OK;
}

static size_t nearest_leg(const struct road *road, struct tb_xy at)
{
	size_t nearest = 0;
	double nearest_m = INFINITY;
	for (size_t i = 0; i + 1 < road->edit->point_count; i++) {
		const double offset_m = tb_xy_offset(at, given_point(road, i), given_point(road, i + 1));
		nearest = offset_m < nearest_m ? i : nearest;
		nearest_m = fmin(nearest_m, offset_m);
	}
	return nearest;
}

static enum tb_status explain(struct road *road, struct tb_error *error)
{
	const struct tb_verdict verdict = road->verdict;
	const size_t leg = nearest_leg(road, verdict.at);
	const struct tb_point *const ends = &road->edit->points[leg];
	double grade;
	TB_TRY(find_grade(road, &grade, error));
	tb_error_set(error, "leg %zu, from %s,%s to %s,%s, has no way at grade=%s", leg + 1,
	             tb_number_millionths_text(ends[0].x_um).text, tb_number_millionths_text(ends[0].y_um).text,
	             tb_number_millionths_text(ends[1].x_um).text, tb_number_millionths_text(ends[1].y_um).text,
	             tb_number_real_text(road->rules.grade).text);
	if (verdict.obstacle == TB_OBSTACLE_DEPTH)
		tb_error_append(error, " without a cut or fill of over %d m", TB_MOST_DEPTH_M);
	else if (verdict.obstacle == TB_OBSTACLE_ITSELF)
		tb_error_append(error, " to meet itself on the level");
	else if (!road->finds_way)
		tb_error_append(error, " between the pads or roads that it meets");
	if (grade > 0)
		tb_error_append(error, "; grade=%s would do", tb_number_real_text(grade).text);
	else
		tb_error_append(error, ", nor at any other; %s",
		                road->finds_way ? "add points that lead around water or cliffs, or give route=exact"
		                                : "move its points");
	if (road->finds_way && tb_xy_distance(given_point(road, leg), given_point(road, leg + 1)) > LONGEST_SURE_LEG_M)
		tb_error_append(error, "; so long a leg may only need more points");
	return TB_REFUSED;
}

static enum tb_status lay_out(struct road *road, struct tb_error *error)
{
	choose_points(road);
	TB_TRY(road->finds_way ? check_dry(road, error) : follow_points(road, error));
	TB_TRY(try_grade(road, road->rules.grade, 0, error));
	return road->verdict.obstacle ? explain(road, error) : TB_OK;
}

enum tb_status tb_road_solve(struct tb_earthwork *work, const struct tb_edit *edit, struct tb_survey *survey,
                             struct tb_error *error)
{
	struct road road = {work, edit, survey, rules_of(edit),
	                    .through.points = calloc(edit->point_count, sizeof(struct tb_xy))};
	work->half_width_m = road.rules.width_m / 2;
	const enum tb_status status = road.through.points ? lay_out(&road, error) : TB_FAIL_MEMORY(error);
	free(road.through.points);
	return status;
}
