/* crew.c - worker threads that share out numbered tasks. */
#include "base/crew.h"

#include "base/integer.h"

#include <fenv.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Big arrays live in scratch memory, so a thread needs little stack. */
#define STACK_BYTES ((size_t)1 << 20)

/* Under a limit on address space the threads reserve at most one part in so many, and the rest is for the data. */
#define THREADS_SHARE 4

struct job {
	const struct tb_crew *crew;
	tb_task_fn *run;
	void *context;
	size_t count;
	atomic_size_t next_task;
	atomic_bool stopped;
};

struct shift {
	struct job *job;
	struct tb_worker *worker;
	pthread_t thread;
	enum tb_status status;
	struct tb_error error;
};

/* The cores' worth of time that a cgroup grants, or 0 if it sets no bound. */
static size_t quota_cores(void)
{
	FILE *const file = fopen("/sys/fs/cgroup/cpu.max", "re");
	if (!file)
		return 0;
	char line[64] = "";
	char *rest = line;
	const unsigned long quota = fgets(line, sizeof line, file) ? strtoul(line, &rest, 10) : 0;
	const unsigned long period = strtoul(rest, NULL, 10);
	fclose(file);
	return period ? tb_groups(quota, period) : 0;
}

size_t tb_usable_cores(void)
{
	cpu_set_t set;
	/* The call fails on a machine with more CPUs than the set holds. */
	const size_t cores = sched_getaffinity(0, sizeof set, &set) == 0 ? (size_t)CPU_COUNT(&set)
	                                                                 : (size_t)sysconf(_SC_NPROCESSORS_ONLN);
	const size_t quota = quota_cores();
	return TB_MIN(quota ? TB_MIN(cores, quota) : cores, TB_MAX_THREADS);
}

/* The lower of ulimit -v and ulimit -d. Both count memory that is reserved and never used. */
static rlim_t address_limit(void)
{
	struct rlimit all = {RLIM_INFINITY, RLIM_INFINITY}, data = all;
	getrlimit(RLIMIT_AS, &all);
	getrlimit(RLIMIT_DATA, &data);
	return TB_MIN(all.rlim_cur, data.rlim_cur);
}

enum tb_status tb_crew_init(struct tb_crew *crew, size_t size, enum tb_isa isa, struct tb_error *error)
{
	/* Linking with -Ofast makes a program flush tiny numbers to zero. New threads inherit this correction. */
	fesetenv(FE_DFL_ENV);

	const rlim_t limit = address_limit();
	if (limit != RLIM_INFINITY) {
		size = TB_CLAMP(limit / THREADS_SHARE / TB_SCRATCH_BYTES, 1, size);
		mallopt(M_ARENA_MAX, 1); /* or glibc would reserve as much again for each thread */
	}

	*crew = (struct tb_crew){.workers = calloc(size, sizeof *crew->workers)};
	if (!crew->workers)
		return TB_FAIL_MEMORY(error);
	for (; crew->size < size; crew->size++) {
		struct tb_worker *const worker = &crew->workers[crew->size];
		*worker = (struct tb_worker){.index = crew->size, .isa = isa};
		if (tb_scratch_init(&worker->scratch, error) != TB_OK) {
			tb_crew_release(crew);
			return TB_FAILED;
		}
	}
	return TB_OK;
}

void tb_crew_release(struct tb_crew *crew)
{
	for (size_t i = 0; i < crew->size; i++)
		tb_scratch_release(&crew->workers[i].scratch);
	free(crew->workers);
	*crew = (struct tb_crew){0};
}

static void *work(void *argument)
{
	struct shift *const shift = argument;
	struct job *const job = shift->job;
	const size_t mark = shift->worker->scratch.used;
	shift->worker->cancel = job->crew->cancel;
	while (!job->stopped) {
		if (tb_worker_is_cancelled(shift->worker)) {
			shift->status = TB_CANCELLED;
			break;
		}
		const size_t task = job->next_task++;
		if (task >= job->count)
			break;
		shift->status = job->run(job->context, task, shift->worker, &shift->error);
		tb_scratch_rewind(&shift->worker->scratch, mark);
		if (shift->status != TB_OK)
			job->stopped = true;
	}
	return NULL;
}

/* If the system grants fewer threads than asked for, those do all the work. Returns how many shifts ran. */
static size_t run_shifts(struct shift *shifts, size_t count)
{
	pthread_attr_t attributes;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	size_t started = 1;
	while (started < count && pthread_create(&shifts[started].thread, &attributes, work, &shifts[started]) == 0)
		started++;
	pthread_attr_destroy(&attributes);
	work(&shifts[0]);
	for (size_t i = 1; i < started; i++)
		pthread_join(shifts[i].thread, NULL);
	return started;
}

enum tb_status tb_crew_run(struct tb_crew *crew, size_t count, tb_task_fn *run, void *context, struct tb_error *error)
{
	const size_t wanted = TB_MIN(crew->size, count);
	if (wanted == 0)
		return TB_OK;
	struct shift *const shifts = calloc(wanted, sizeof *shifts);
	if (!shifts)
		return TB_FAIL_MEMORY(error);
	struct job job = {.crew = crew, .run = run, .context = context, .count = count};
	for (size_t i = 0; i < wanted; i++)
		shifts[i] = (struct shift){.job = &job, .worker = &crew->workers[i]};
	const size_t ran = run_shifts(shifts, wanted);

	/* Tasks that gave up because of a failure are not its cause. */
	enum tb_status status = TB_OK;
	for (size_t i = 0; i < ran && (status == TB_OK || status == TB_CANCELLED); i++) {
		if (shifts[i].status != TB_OK) {
			status = shifts[i].status;
			*error = shifts[i].error;
		}
	}
	free(shifts);
	return status;
}
