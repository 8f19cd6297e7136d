/* heap.h - a queue of numbered items that gives back the lowest first. Ties break by number. */
#ifndef TB_BASE_HEAP_H
#define TB_BASE_HEAP_H

#include <stddef.h>
#include <stdint.h>

struct tb_heap {
	uint64_t *entries; /* the caller's, with room for all that will be in it at once */
	size_t count;
};

void tb_heap_push(struct tb_heap *heap, float priority, uint32_t item);

/* The heap must not be empty. */
uint32_t tb_heap_pop(struct tb_heap *heap);

#endif
