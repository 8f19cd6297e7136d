/* join.c - links segments end to end, and gives each outline its holes. */
#include "vector/join.h"

#include "vector/clip.h"

#include <stdlib.h>

#define NONE SIZE_MAX

/* One for each segment. */
struct link {
	size_t next;
	bool preceded, seen, spent;
};

/* Segments that follow each other, and that no later block can add to. */
struct chain {
	size_t first, count;
	double area; /* of a ring, doubled; below 0 for a hole */
	struct tb_point least, most;
};

struct joining {
	struct tb_joiner *joiner;
	const struct tb_feature_query *query;
	struct tb_feature_sink sink;
	const struct tb_segment *segments;
	struct link *links;
	size_t count;
};

static int compare_points(struct tb_point a, struct tb_point b)
{
	return a.y_um != b.y_um ? TB_ORDER(a.y_um, b.y_um) : TB_ORDER(a.x_um, b.x_um);
}

static int compare_start(const struct tb_segment *segment, uint64_t id, struct tb_point at)
{
	return segment->traits.id != id ? TB_ORDER(segment->traits.id, id) : compare_points(segment->from.at, at);
}

static int compare_segments(const void *first, const void *second)
{
	const struct tb_segment *const a = first, *const b = second;
	const int order = compare_start(a, b->traits.id, b->from.at);
	return order ? order : compare_points(a->to.at, b->to.at);
}

/* The first segment that starts where one ends, and that has no other before it yet. */
static size_t find_next(const struct joining *j, const struct tb_segment *segment)
{
	size_t low = 0;
	for (size_t high = j->count; low < high;) {
		const size_t middle = low + (high - low) / 2;
		if (compare_start(&j->segments[middle], segment->traits.id, segment->to.at) < 0)
			low = middle + 1;
		else
			high = middle;
	}
	for (; low < j->count && compare_start(&j->segments[low], segment->traits.id, segment->to.at) == 0; low++)
		if (!j->links[low].preceded)
			return low;
	return NONE;
}

static void link_segments(const struct joining *j)
{
	memset(j->links, 0, j->count * sizeof *j->links);
	for (size_t i = 0; i < j->count; i++) {
		const size_t next = j->links[i].next = find_next(j, &j->segments[i]);
		if (next != NONE)
			j->links[next].preceded = true;
	}
}

/* Lists the chain from a segment, unless it is open at or beyond the frontier. */
static void follow(const struct joining *j, size_t first, int64_t frontier_um)
{
	const struct tb_point start = j->segments[first].from.at;
	struct chain chain = {first, .least = start, .most = start};
	struct tb_point end = start;
	size_t i = first;
	for (; i != NONE && !j->links[i].seen; i = j->links[i].next) {
		const struct tb_point from = end;
		end = j->segments[i].to.at;
		j->links[i].seen = true;
		chain.count++;
		chain.area += (double)(end.x_um - start.x_um) * (double)(from.y_um - start.y_um) -
		              (double)(from.x_um - start.x_um) * (double)(end.y_um - start.y_um);
		chain.least = (struct tb_point){TB_MIN(chain.least.x_um, end.x_um), TB_MIN(chain.least.y_um, end.y_um)};
		chain.most = (struct tb_point){TB_MAX(chain.most.x_um, end.x_um), TB_MAX(chain.most.y_um, end.y_um)};
	}
	const bool closed = i == first, outline = j->query->source->geometry == TB_GEOMETRY_OUTLINES;
	if (closed || (!outline && TB_MAX(start.y_um, end.y_um) < frontier_um))
		TB_LIST_ADD(&j->joiner->chains, &chain);
}

static void find_chains(const struct joining *j, int64_t frontier_um)
{
	j->joiner->chains.count = 0;
	for (size_t i = 0; i < j->count; i++)
		if (!j->links[i].preceded)
			follow(j, i, frontier_um);
	for (size_t i = 0; i < j->count; i++)
		if (!j->links[i].seen)
			follow(j, i, frontier_um);
}

static void begin_feature(const struct joining *j)
{
	j->joiner->vertices.count = j->joiner->part_ends.count = 0;
}

/* Along an edge of the rectangle, a ring keeps only the vertices at which it turns. */
static void add_part(const struct joining *j, const struct chain *chain, struct tb_traits *traits)
{
	struct tb_list *const vertices = &j->joiner->vertices;
	const bool outline = j->query->source->geometry == TB_GEOMETRY_OUTLINES;
	const struct tb_segment *last = NULL;
	for (size_t i = chain->first, left = chain->count; left > 0; i = j->links[i].next, left--) {
		const struct tb_segment *const segment = &j->segments[i];
		if (!last || !outline || !tb_share_edge(last->from.at, segment->to.at, j->query->rect) ||
		    !tb_share_edge(last->from.at, segment->from.at, j->query->rect) ||
		    !tb_share_edge(segment->from.at, segment->to.at, j->query->rect))
			TB_LIST_ADD(vertices, &segment->from);
		if (left == 1)
			TB_LIST_ADD(vertices, &segment->to);
		traits->depth_m = TB_MAX(traits->depth_m, segment->traits.depth_m);
		traits->width_m =
			TB_MAX(traits->width_m, TB_MAX(segment->from.width_m, left == 1 ? segment->to.width_m : 0));
		j->links[i].spent = true;
		last = segment;
	}
	TB_LIST_ADD(&j->joiner->part_ends, &vertices->count);
}

static void end_feature(const struct joining *j, struct tb_traits traits)
{
	const struct tb_joiner *const joiner = j->joiner;
	const struct tb_feature feature = {joiner->vertices.items, joiner->part_ends.items, joiner->part_ends.count,
	                                   traits};
	if (!joiner->vertices.failed && !joiner->part_ends.failed)
		j->sink.take(j->sink.context, &feature);
}

static void pass_on_line(const struct joining *j, const struct chain *chain)
{
	struct tb_traits traits = j->segments[chain->first].traits;
	begin_feature(j);
	add_part(j, chain, &traits);
	end_feature(j, traits);
}

/* Counts the segments that a ray to the east crosses. */
static bool encloses(const struct joining *j, const struct chain *ring, uint64_t id, struct tb_point point)
{
	if (id != j->segments[ring->first].traits.id || point.x_um < ring->least.x_um || point.x_um > ring->most.x_um ||
	    point.y_um < ring->least.y_um || point.y_um > ring->most.y_um)
		return false;
	bool inside = false;
	for (size_t i = ring->first, left = ring->count; left > 0; i = j->links[i].next, left--) {
		const struct tb_point a = j->segments[i].from.at, b = j->segments[i].to.at;
		if ((a.y_um > point.y_um) != (b.y_um > point.y_um))
			inside ^= ((tb_int128)(b.x_um - a.x_um) * (point.y_um - a.y_um) >
			           (tb_int128)(point.x_um - a.x_um) * (b.y_um - a.y_um)) == (b.y_um > a.y_um);
	}
	return inside;
}

/* Uses up the soundings within a ring. */
static float deepest_within(const struct joining *j, const struct chain *ring, float depth_m)
{
	struct tb_list *const list = &j->joiner->soundings;
	struct tb_sounding *const soundings = list->items;
	size_t kept = 0;
	for (size_t i = 0; i < list->count; i++) {
		if (encloses(j, ring, soundings[i].id, soundings[i].at))
			depth_m = TB_MAX(depth_m, soundings[i].depth_m);
		else
			soundings[kept++] = soundings[i];
	}
	list->count = kept;
	return depth_m;
}

static int compare_areas(const void *first, const void *second)
{
	const struct chain *const a = first, *const b = second;
	return a->area != b->area ? TB_ORDER(a->area, b->area) : TB_ORDER(a->first, b->first);
}

/* Holes come first, and then outer rings from the smallest. So a pond on an island takes its own islands first. */
static void pass_on_outlines(const struct joining *j)
{
	struct tb_list *const list = &j->joiner->chains;
	tb_list_sort(list, sizeof(struct chain), compare_areas);
	const struct chain *const rings = list->items;
	for (size_t i = 0; i < list->count; i++) {
		if (rings[i].area <= 0)
			continue;
		struct tb_traits traits = j->segments[rings[i].first].traits;
		begin_feature(j);
		add_part(j, &rings[i], &traits);
		for (const struct chain *hole = rings; hole->area < 0; hole++) {
			const struct tb_segment *const start = &j->segments[hole->first];
			if (!j->links[hole->first].spent && encloses(j, &rings[i], start->traits.id, start->from.at))
				add_part(j, hole, &traits);
		}
		traits.depth_m = deepest_within(j, &rings[i], traits.depth_m);
		end_feature(j, traits);
	}
}

static void pass_on(const struct joining *j, int64_t frontier_um)
{
	struct tb_joiner *const joiner = j->joiner;
	link_segments(j);
	find_chains(j, frontier_um);
	if (j->query->source->geometry == TB_GEOMETRY_OUTLINES)
		pass_on_outlines(j);
	else
		for (size_t i = 0; i < joiner->chains.count; i++)
			pass_on_line(j, (const struct chain *)joiner->chains.items + i);
	struct tb_segment *const kept = joiner->segments.items;
	joiner->segments.count = 0;
	for (size_t i = 0; i < j->count; i++)
		if (!j->links[i].spent)
			kept[joiner->segments.count++] = j->segments[i];
}

enum tb_status tb_joiner_add(struct tb_joiner *joiner, const struct tb_feature_query *query, size_t index,
                             const struct tb_finds *finds, struct tb_feature_sink sink, struct tb_error *error)
{
	tb_list_add(&joiner->segments, finds->segments.items, finds->segments.count, sizeof(struct tb_segment));
	tb_list_add(&joiner->soundings, finds->soundings.items, finds->soundings.count, sizeof(struct tb_sounding));
	const bool last = index + 1 == query->across * query->down;
	const size_t count = (index + 1) % query->across == 0 ? joiner->segments.count : 0;
	struct link *const links = count ? tb_list_reserve(&joiner->links, count, sizeof *links) : NULL;
	if (links) {
		const struct tb_rect block = tb_feature_block(query, index);
		tb_list_sort(&joiner->segments, sizeof(struct tb_segment), compare_segments);
		pass_on(&(struct joining){joiner, query, sink, joiner->segments.items, links, count},
		        last ? INT64_MAX : block.y_um + block.height_um);
	}
	if (last)
		joiner->segments.count = joiner->soundings.count = 0;
	const bool failed = joiner->segments.failed || joiner->soundings.failed || joiner->links.failed ||
	                    joiner->chains.failed || joiner->vertices.failed || joiner->part_ends.failed;
	return failed ? TB_FAIL_MEMORY(error) : TB_OK;
}

void tb_joiner_release(struct tb_joiner *joiner)
{
	struct tb_list *const lists[] = {&joiner->segments, &joiner->soundings, &joiner->links,
	                                 &joiner->chains,   &joiner->vertices,  &joiner->part_ends};
	for (size_t i = 0; i < TB_COUNT(lists); i++)
		tb_list_release(lists[i]);
}
