/* crew.h - worker threads that share out numbered tasks. */
#ifndef TB_BASE_CREW_H
#define TB_BASE_CREW_H

#include "base/error.h"
#include "base/isa.h"
#include "base/scratch.h"

#include <stdatomic.h>
#include <stddef.h>

#define TB_MAX_THREADS 1024

/* What one thread brings to every stage. */
struct tb_worker {
	size_t index; /* in its crew */
	enum tb_isa isa;
	struct tb_scratch scratch;
	const atomic_bool *cancel; /* may be NULL; once it is true, no task starts, and long ones give up */
};

static inline bool tb_worker_is_cancelled(const struct tb_worker *worker)
{
	return worker->cancel && *worker->cancel;
}

struct tb_crew {
	struct tb_worker *workers; /* owned */
	size_t size;
	const atomic_bool *cancel; /* for its workers */
};

typedef enum tb_status tb_task_fn(void *context, size_t task, struct tb_worker *worker, struct tb_error *error);

/* The cores that this process may use, by its affinity mask and its container's quota. */
size_t tb_usable_cores(void);

/* Under a limit on address space the crew may be smaller than `size`. On failure *crew is zeroed. */
enum tb_status tb_crew_init(struct tb_crew *crew, size_t size, enum tb_isa isa, struct tb_error *error);

/* Harmless on a zeroed crew. */
void tb_crew_release(struct tb_crew *crew);

/*
 * Runs tasks 0..count-1, and returns when all have ended. They start in order, so a task may wait for an earlier one.
 * The calling thread is worker 0. Scratch memory that a task takes is given back after it. After a failure no further
 * task starts, and that failure is the one reported.
 */
enum tb_status tb_crew_run(struct tb_crew *crew, size_t count, tb_task_fn *run, void *context, struct tb_error *error);

#endif
