/* memory.h - large arrays. */
#ifndef TB_BASE_MEMORY_H
#define TB_BASE_MEMORY_H

#include <stddef.h>

/* Also the width of the widest vector. */
#define TB_CACHE_LINE_BYTES 64

#define TB_HUGE_PAGE_BYTES ((size_t)2 << 20)

/*
 * Like malloc, on a cache line. It asks for huge pages, because on a virtual machine the first touch of small ones
 * can cost more than the work done in them.
 */
void *tb_allocate_large(size_t bytes);

#endif
