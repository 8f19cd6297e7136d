/* cache.c - a hash table of blocks under one lock. The block that has gone unused longest is dropped first. */
#include "world/cache.h"

#include "base/hash.h"

#include <assert.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#define BUCKETS 4096

/*
 * Each level of each pyramid keeps this many blocks whatever the budget. A block needs up to six of the level above,
 * and without them at hand the work would multiply from level to level.
 */
#define KEPT_PER_SHELF 9
#define MOST_SHELVES 256

struct tb_shelf {
	const void *pyramid;
	int level;
	size_t blocks;
};

struct tb_cache {
	pthread_mutex_t lock;
	pthread_cond_t settled; /* a block was published or abandoned */
	size_t budget_bytes, bytes;
	struct tb_block idle; /* heads a ring of the blocks without users; idle.newer is the oldest */
	struct tb_block *buckets[BUCKETS];
	struct tb_shelf shelves[MOST_SHELVES];
};

struct tb_cache *tb_cache_create(size_t budget_bytes)
{
	struct tb_cache *const cache = calloc(1, sizeof *cache);
	if (!cache)
		return NULL;
	pthread_mutex_init(&cache->lock, NULL);
	pthread_cond_init(&cache->settled, NULL);
	cache->budget_bytes = budget_bytes;
	cache->idle.older = cache->idle.newer = &cache->idle;
	return cache;
}

static void free_block(struct tb_block *block)
{
	free(block->memory);
	free(block);
}

void tb_cache_destroy(struct tb_cache *cache)
{
	if (!cache)
		return;
	for (size_t i = 0; i < BUCKETS; i++) {
		for (struct tb_block *block = cache->buckets[i], *next; block; block = next) {
			next = block->next_in_bucket;
			free_block(block);
		}
	}
	pthread_cond_destroy(&cache->settled);
	pthread_mutex_destroy(&cache->lock);
	free(cache);
}

static bool same_key(struct tb_block_key a, struct tb_block_key b)
{
	return a.pyramid == b.pyramid && a.level == b.level && a.x == b.x && a.y == b.y &&
	       a.first_plane_only == b.first_plane_only;
}

/* The link that points to the block, or the empty one where it would go. */
static struct tb_block **find(struct tb_cache *cache, struct tb_block_key key)
{
	const uint64_t hash = tb_seed_for(tb_seed_for((uint64_t)key.x, (uint64_t)key.y), (uint64_t)key.level);
	struct tb_block **link = &cache->buckets[hash % BUCKETS];
	while (*link && !same_key((*link)->key, key))
		link = &(*link)->next_in_bucket;
	return link;
}

static struct tb_shelf *shelf_for(struct tb_cache *cache, struct tb_block_key key)
{
	struct tb_shelf *shelf = cache->shelves;
	while (shelf->pyramid && (shelf->pyramid != key.pyramid || shelf->level != key.level))
		shelf++;
	assert(shelf < cache->shelves + MOST_SHELVES - 1);
	shelf->pyramid = key.pyramid;
	shelf->level = key.level;
	return shelf;
}

static void leave_ring(struct tb_block *block)
{
	block->older->newer = block->newer;
	block->newer->older = block->older;
}

static void drop(struct tb_cache *cache, struct tb_block *block)
{
	*find(cache, block->key) = block->next_in_bucket;
	cache->bytes -= block->bytes;
	free_block(block);
}

enum tb_claim tb_cache_claim(struct tb_cache *cache, struct tb_block_key key, bool wait, struct tb_block **block)
{
	pthread_mutex_lock(&cache->lock);
	struct tb_block **link = find(cache, key);
	for (; wait && *link && !(*link)->ready; link = find(cache, key))
		pthread_cond_wait(&cache->settled, &cache->lock);

	enum tb_claim claim = TB_CLAIM_BUSY;
	if (!*link) {
		*link = malloc(sizeof **link);
		claim = *link ? TB_CLAIM_YOURS : TB_CLAIM_NO_MEMORY;
		if (*link)
			**link = (struct tb_block){.key = key, .users = 1};
	} else if ((*link)->ready) {
		claim = TB_CLAIM_READY;
		if ((*link)->users++ == 0)
			leave_ring(*link);
	}
	*block = *link;
	pthread_mutex_unlock(&cache->lock);
	return claim;
}

static bool is_uniform(struct tb_field plane)
{
	/* A row that equals itself moved by one sample has one value. */
	bool uniform = memcmp(plane.values, plane.values + 1, (plane.cols - 1) * sizeof(float)) == 0;
	for (size_t y = 1; uniform && plane.stride && y < plane.rows; y++)
		uniform = memcmp(plane.values, tb_field_row(plane, y), plane.cols * sizeof(float)) == 0;
	return uniform;
}

enum tb_status tb_cache_publish(struct tb_cache *cache, struct tb_block *block, const struct tb_field *planes,
                                size_t count, struct tb_error *error)
{
	size_t kept_rows[TB_MAX_PLANES], floats = 1;
	for (size_t i = 0; i < count; i++) {
		kept_rows[i] = !planes[i].values ? 0 : is_uniform(planes[i]) ? 1 : planes[i].rows;
		floats += kept_rows[i] * planes[i].cols;
	}
	float *next = block->memory = malloc(floats * sizeof *next);
	if (!next) {
		tb_cache_abandon(cache, block);
		return TB_FAIL_MEMORY(error);
	}
	for (size_t i = 0; i < count; i++) {
		block->planes[i] = (struct tb_field){kept_rows[i] ? next : NULL, planes[i].cols, planes[i].rows,
		                                     kept_rows[i] > 1 ? planes[i].cols : 0};
		for (size_t y = 0; y < kept_rows[i]; y++)
			next = mempcpy(next, tb_field_row(planes[i], y), planes[i].cols * sizeof *next);
	}
	pthread_mutex_lock(&cache->lock);
	block->bytes = sizeof *block + floats * sizeof *next;
	block->ready = true;
	block->shelf = shelf_for(cache, block->key);
	block->shelf->blocks++;
	cache->bytes += block->bytes;
	pthread_cond_broadcast(&cache->settled);
	pthread_mutex_unlock(&cache->lock);
	return TB_OK;
}

void tb_cache_abandon(struct tb_cache *cache, struct tb_block *block)
{
	pthread_mutex_lock(&cache->lock);
	drop(cache, block);
	pthread_cond_broadcast(&cache->settled);
	pthread_mutex_unlock(&cache->lock);
}

void tb_cache_release(struct tb_cache *cache, struct tb_block *block)
{
	pthread_mutex_lock(&cache->lock);
	if (--block->users == 0) {
		block->older = cache->idle.older;
		block->newer = &cache->idle;
		block->older->newer = block->newer->older = block;
	}
	for (struct tb_block *oldest = cache->idle.newer, *next;
	     cache->bytes > cache->budget_bytes && oldest != &cache->idle; oldest = next) {
		next = oldest->newer;
		if (oldest->shelf->blocks <= KEPT_PER_SHELF)
			continue;
		oldest->shelf->blocks--;
		leave_ring(oldest);
		drop(cache, oldest);
	}
	pthread_mutex_unlock(&cache->lock);
}
