/* memory.c - large arrays. */
#include "base/memory.h"

#include "base/integer.h"

#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

void *tb_allocate_large(size_t bytes)
{
	const bool huge = bytes >= TB_HUGE_PAGE_BYTES / 2;
	const size_t alignment = huge ? TB_HUGE_PAGE_BYTES : TB_CACHE_LINE_BYTES, size = tb_round_up(bytes, alignment);
	void *const memory = aligned_alloc(alignment, size);
	if (memory && huge)
		madvise(memory, size, MADV_HUGEPAGE); /* only advice */
	return memory;
}
