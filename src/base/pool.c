/* pool.c - large pieces of one size, cut from huge pages. */
#include "base/pool.h"

#include "base/memory.h"

#include <stdlib.h>

#define SLAB_BYTES TB_HUGE_PAGE_BYTES
#define HEAD_BYTES TB_CACHE_LINE_BYTES /* of a slab: its link */

struct tb_pool_link {
	struct tb_pool_link *next;
};

static void push(struct tb_pool_link **list, void *memory)
{
	struct tb_pool_link *const link = memory;
	link->next = *list;
	*list = link;
}

void *tb_pool_take(struct tb_pool *pool)
{
	char *const slab = pool->spare ? NULL : tb_allocate_large(SLAB_BYTES);
	if (slab) {
		push(&pool->slabs, slab);
		for (size_t at = HEAD_BYTES; at + pool->piece_bytes <= SLAB_BYTES; at += pool->piece_bytes)
			push(&pool->spare, slab + at);
	}
	struct tb_pool_link *const piece = pool->spare;
	if (piece)
		pool->spare = piece->next;
	return piece;
}

void tb_pool_give(struct tb_pool *pool, void *piece)
{
	push(&pool->spare, piece);
}

void tb_pool_release(struct tb_pool *pool)
{
	for (struct tb_pool_link *slab = pool->slabs, *next; slab; slab = next) {
		next = slab->next;
		free(slab);
	}
	pool->slabs = pool->spare = NULL;
}
