/* cache.c - a hash table of blocks under one lock. The stalest block is dropped first. */
#include "world/cache.h"

#include "base/hash.h"
#include "base/integer.h"
#include "base/slab.h"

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
	size_t blocks, kept;
	struct tb_block idle; /* heads a ring of those without users; idle.newer is the oldest */
};

struct tb_cache {
	pthread_mutex_t lock;
	pthread_cond_t settled; /* a block was published or abandoned */
	size_t budget_bytes, bytes, kept_cells;
	struct tb_slab_allocator usual_planes;
	uint64_t clock; /* counts releases */
	struct tb_block *buckets[BUCKETS];
	struct tb_shelf shelves[MOST_SHELVES];
	size_t shelf_count;
};

struct tb_cache *tb_cache_create(size_t budget_bytes, size_t usual_cells)
{
	struct tb_cache *const cache = calloc(1, sizeof *cache);
	if (!cache)
		return NULL;
	pthread_mutex_init(&cache->lock, NULL);
	pthread_cond_init(&cache->settled, NULL);
	cache->budget_bytes = budget_bytes;
	cache->usual_planes.piece_bytes = sizeof(float) * usual_cells;
	return cache;
}

void tb_cache_keep(struct tb_cache *cache, size_t cells)
{
	cache->kept_cells = cells;
}

void tb_cache_set_budget(struct tb_cache *cache, size_t budget_bytes)
{
	pthread_mutex_lock(&cache->lock);
	cache->budget_bytes = budget_bytes;
	pthread_mutex_unlock(&cache->lock);
}

static size_t stored_bytes(struct tb_field plane)
{
	return (plane.stride ? plane.rows : 1) * plane.cols * sizeof(float);
}

static void free_block(struct tb_cache *cache, struct tb_block *block)
{
	for (const struct tb_field *plane = block->planes; plane < block->planes + TB_MAX_PLANES; plane++) {
		if (plane->values && stored_bytes(*plane) == cache->usual_planes.piece_bytes)
			tb_slab_free(&cache->usual_planes, plane->values);
		else
			free(plane->values);
	}
	free(block);
}

void tb_cache_destroy(struct tb_cache *cache)
{
	if (!cache)
		return;
	for (size_t i = 0; i < BUCKETS; i++) {
		for (struct tb_block *block = cache->buckets[i], *next; block; block = next) {
			next = block->next_in_bucket;
			free_block(cache, block);
		}
	}
	tb_slab_release(&cache->usual_planes);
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
	for (struct tb_shelf *shelf = cache->shelves; shelf < cache->shelves + cache->shelf_count; shelf++)
		if (shelf->pyramid == key.pyramid && shelf->level == key.level)
			return shelf;
	assert(cache->shelf_count < MOST_SHELVES);
	struct tb_shelf *const shelf = &cache->shelves[cache->shelf_count++];
	*shelf = (struct tb_shelf){key.pyramid, key.level, .idle = {.older = &shelf->idle, .newer = &shelf->idle}};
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
	free_block(cache, block);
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

/* The copy has no values if memory runs out. */
static struct tb_field store(struct tb_cache *cache, struct tb_field plane)
{
	struct tb_field copy = {NULL, plane.cols, plane.rows, tb_field_is_uniform(plane) ? 0 : plane.cols};
	const size_t bytes = stored_bytes(copy);
	assert(bytes > 0);
	if (bytes == cache->usual_planes.piece_bytes) {
		pthread_mutex_lock(&cache->lock);
		copy.values = tb_slab_alloc(&cache->usual_planes);
		pthread_mutex_unlock(&cache->lock);
	} else {
		copy.values = malloc(bytes);
	}
	for (size_t y = 0; copy.values && y < (copy.stride ? copy.rows : 1); y++)
		memcpy(tb_field_row(copy, y), tb_field_row(plane, y), plane.cols * sizeof(float));
	return copy;
}

enum tb_status tb_cache_publish(struct tb_cache *cache, struct tb_block *block, const struct tb_field *planes,
                                size_t count, struct tb_error *error)
{
	size_t bytes = sizeof *block;
	for (size_t i = 0; i < count; i++) {
		if (!planes[i].values)
			continue;
		block->planes[i] = store(cache, planes[i]);
		if (!block->planes[i].values) {
			tb_cache_abandon(cache, block);
			return TB_FAIL_MEMORY(error);
		}
		bytes += stored_bytes(block->planes[i]);
	}
	pthread_mutex_lock(&cache->lock);
	block->bytes = bytes;
	block->ready = true;
	block->shelf = shelf_for(cache, block->key);
	block->shelf->blocks++;
	block->shelf->kept = TB_MAX(cache->kept_cells / TB_MAX(planes[0].cols * planes[0].rows, 1), KEPT_PER_SHELF);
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

/*
 * The block to evict, or NULL if none may go. This is least-recently-used, with weighted ages. A sweep returns to a
 * level half as often as to the next finer one, so its blocks age half as fast: unweighted, spent fine blocks would
 * push out coarse ones that are still needed. Large blocks age faster, as more is gained by dropping them. None counts
 * as smaller than a usual plane, or uniform blocks would pile up beside the slab allocator, which cannot shrink.
 */
static struct tb_block *find_stalest(struct tb_cache *cache)
{
	struct tb_block *stalest = NULL;
	double most = -1;
	for (struct tb_shelf *shelf = cache->shelves; shelf < cache->shelves + cache->shelf_count; shelf++) {
		struct tb_block *const oldest = shelf->idle.newer;
		const size_t bytes = TB_MAX(oldest->bytes, cache->usual_planes.piece_bytes);
		const double age = (double)(cache->clock - oldest->released) * (double)bytes *
		                   (double)(UINT64_C(1) << shelf->level);
		if (shelf->blocks > shelf->kept && oldest != &shelf->idle && age > most) {
			stalest = oldest;
			most = age;
		}
	}
	return stalest;
}

void tb_cache_release(struct tb_cache *cache, struct tb_block *block)
{
	pthread_mutex_lock(&cache->lock);
	if (--block->users == 0) {
		block->released = cache->clock++;
		block->older = block->shelf->idle.older;
		block->newer = &block->shelf->idle;
		block->older->newer = block->newer->older = block;
	}
	for (struct tb_block *stalest; cache->bytes > cache->budget_bytes && (stalest = find_stalest(cache)) != NULL;) {
		stalest->shelf->blocks--;
		leave_ring(stalest);
		drop(cache, stalest);
	}
	pthread_mutex_unlock(&cache->lock);
}
