/* memory.h - large arrays. */
#ifndef TB_BASE_MEMORY_H
#define TB_BASE_MEMORY_H

#include <stddef.h>

/*
 * Like malloc, and 64-byte aligned. It asks for huge pages, because on a virtual machine the first touch of small ones
 * can cost more than the work done in them.
 */
void *tb_allocate_large(size_t bytes);

#endif
