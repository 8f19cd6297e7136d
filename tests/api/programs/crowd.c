/* crowd.c - many threads use three worlds at once, and open their own. Each must get what a lone thread gets. */
#include "expect.h"

#include <pthread.h>
#include <string.h>

enum { WORLDS = 3, JOBS = 12, SIDE = 65 };

static const char *const recipes[WORLDS] = {"seed = 1\nterrain = fractal\nmacro = 32x32\nland = 0.6",
                                            "seed = 2\nmacro = 32x32\nland = 0.7\nedit = pad 500,100 radius=200",
                                            "seed = 3\nterrain = earthlike\nmacro = 32x32\nland = 0.8"};

struct results {
	uint8_t samples[SIDE * SIDE * 4];
	uint32_t height_bits;
	size_t feature_count;
	terrabake_point place;
	terrabake_error refusal;
};

struct job {
	int number;
	terrabake_world *world; /* NULL to open one */
	struct results results;
};

static pthread_barrier_t start;

/* The cache is so small that blocks are dropped while other threads work. */
static terrabake_world *open_world(int number, uint32_t threads)
{
	terrabake_world_def def = terrabake_default_world_def();
	def.recipe_text = recipes[number % WORLDS];
	def.threads = threads;
	def.cache_mib = 1;
	terrabake_world *world;
	EXPECT(terrabake_open(&def, &world, NULL) == TERRABAKE_OK);
	return world;
}

static void work(terrabake_world *world, int number, struct results *results)
{
	static const char *const layers[] = {"height", "color", "splat"};
	terrabake_grid grid = terrabake_default_grid();
	grid.cols = grid.rows = SIDE;
	grid.step = number < JOBS / 2 ? 64 : 256;
	grid.x = number * 500;
	EXPECT(!terrabake_fill(world, layers[number / WORLDS % 3], &grid, results->samples, sizeof results->samples, 0,
	                       NULL));
	const terrabake_point point = {grid.x, 100};
	float height;
	EXPECT(!terrabake_heights(world, &point, 1, grid.step, &height, NULL));
	memcpy(&results->height_bits, &height, sizeof height);
	EXPECT(terrabake_fill(world, "height", &grid, &height, (size_t)number, 0, &results->refusal));
	terrabake_features *features;
	EXPECT(!terrabake_collect(world, number % WORLDS == 2 ? "rivers" : "shoreline", &grid, &features, NULL));
	results->feature_count = terrabake_feature_count(features);
	terrabake_free_features(features);
	size_t found;
	if (number == 0 || number == WORLDS) /* in the first world, which is the quicker to search */
		EXPECT(!terrabake_find(world, "beach", point, &results->place, 1, &found, NULL) && found == 1);
}

static void *run(void *context)
{
	struct job *const job = context;
	pthread_barrier_wait(&start);
	terrabake_world *const own = job->world ? NULL : open_world(job->number, 2);
	work(own ? own : job->world, job->number, &job->results);
	terrabake_close(own);
	return NULL;
}

int main(void)
{
	static struct job jobs[JOBS];
	terrabake_world *const shared[WORLDS] = {open_world(0, 3), open_world(1, 3), open_world(2, 3)};
	pthread_t threads[JOBS];
	pthread_barrier_init(&start, NULL, JOBS);
	for (int i = 0; i < JOBS; i++) {
		jobs[i] = (struct job){.number = i, .world = i < JOBS - WORLDS ? shared[i % WORLDS] : NULL};
		EXPECT(pthread_create(&threads[i], NULL, run, &jobs[i]) == 0);
	}
	for (int i = 0; i < JOBS; i++)
		pthread_join(threads[i], NULL);
	for (int i = 0; i < WORLDS; i++)
		terrabake_close(shared[i]);

	for (int first = 0; first < WORLDS; first++) {
		terrabake_world *const world = open_world(first, 1);
		for (int i = first; i < JOBS; i += WORLDS) {
			const struct results *const got = &jobs[i].results;
			struct results alone = {0};
			work(world, i, &alone);
			EXPECT(memcmp(got->samples, alone.samples, sizeof alone.samples) == 0);
			EXPECT(got->height_bits == alone.height_bits);
			EXPECT(got->feature_count == alone.feature_count);
			EXPECT(got->place.x == alone.place.x && got->place.y == alone.place.y);
			EXPECT(strcmp(got->refusal.message, alone.refusal.message) == 0);
			EXPECT(got->height_bits != jobs[i ^ 1].results.height_bits);
		}
		terrabake_close(world);
	}
	return 0;
}
