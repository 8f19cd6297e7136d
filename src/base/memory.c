/* memory.c - large arrays. */
#include "base/memory.h"

#include "base/integer.h"

#include <stdlib.h>
#include <sys/mman.h>

#define CACHE_LINE 64
#define HUGE_PAGE ((size_t)2 << 20)

void *tb_allocate_large(size_t bytes)
{
	const size_t alignment = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE, size = tb_round_up(bytes, alignment);
	void *const memory = aligned_alloc(alignment, size);
	if (memory && alignment == HUGE_PAGE)
		madvise(memory, size, MADV_HUGEPAGE); /* only advice */
	return memory;
}
