/* up_to_date.c - whether two bakes write the same files. */
#include "tileset/up_to_date.h"

#include "io/text.h"
#include "tileset/footprints.h"

/*
 * Options whose effect is compared by other means: they decide the grid or which files there are, or a layer's entry
 * repeats them. A change in any other option may change any file.
 */
#define COVERED_OPTIONS                                                                                               \
	"rect center step size grid detail layers levels around tile-size format texture-format normal-y big-endian " \
	"range url mesh-* texture-size vector-format"

bool tb_same_rectangle(const struct tb_layout *a, const struct tb_layout *b)
{
	const struct tb_grid *const p = &a->levels[0].grid, *const q = &b->levels[0].grid;
	return p->kind == q->kind && p->corner.x_um == q->corner.x_um && p->corner.y_um == q->corner.y_um &&
	       p->span_um * q->divisions == q->span_um * p->divisions && p->size.cols == q->size.cols &&
	       p->size.rows == q->size.rows && a->levels[0].tile.cols == b->levels[0].tile.cols;
}

static bool agree(const json_t *a, const json_t *b, const char *key)
{
	const json_t *const first = json_object_get(a, key), *const second = json_object_get(b, key);
	return first == second || json_equal(first, second);
}

/* Whether `b` has the same value for every key of `a` that is not covered. */
static bool follows(json_t *a, const json_t *b, const char *covered)
{
	for (void *at = json_object_iter(a); at; at = json_object_iter_next(a, at))
		if (!tb_text_matches_any(json_object_iter_key(at), covered) && !agree(a, b, json_object_iter_key(at)))
			return false;
	return true;
}

static bool sections_agree(const json_t *a, const json_t *b, const char *section, const char *covered)
{
	json_t *const first = json_object_get(a, section), *const second = json_object_get(b, section);
	return follows(first, second, covered) && follows(second, first, covered);
}

tb_products tb_up_to_date_products(const struct tb_plan *plan, const json_t *head, const struct tb_manifest *other)
{
	json_t *const ours = json_object_get(head, "options");
	json_t *const theirs = json_object_get(other->head, "options");
	const bool same = tb_same_rectangle(&plan->layout, &other->layout) && agree(head, other->head, "generator") &&
	                  sections_agree(head, other->head, "recipe", "edit") && tb_footprints_are_sound(other->head) &&
	                  plan->detail_m == other->detail_m && agree(head, other->head, "naming") &&
	                  sections_agree(head, other->head, "options", COVERED_OPTIONS);

	const bool same_range = agree(ours, theirs, "range");
	tb_products products = 0;
	for (size_t i = 0; same && i < plan->layout.product_count; i++) {
		const struct tb_product *const product = &plan->layout.products[i];
		if ((same_range || product != tb_plan_coded_product(plan)) &&
		    agree(json_object_get(head, "layers"), json_object_get(other->head, "layers"),
		          product->layer->name))
			products |= (tb_products)1 << i;
	}
	return products;
}
