/*
 * upstream.h - how far the rivers run whose mouths a shaping edit may change.
 *
 * A river's line tells what it flows into, and the area at its mouth. So it may change far upstream of an edit.
 */
#ifndef TB_VECTOR_UPSTREAM_H
#define TB_VECTOR_UPSTREAM_H

#include "world/world.h"

/* Grows the `rivers` of each patch of an open world, so that it holds those rivers. */
tb_open_fn tb_patches_trace_rivers;

#endif
