/* outfile.c - an output file that appears whole or not at all. */
#include "base/outfile.h"

#include "base/hash.h"
#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#define OWN_DESCRIPTORS "/proc/self/fd"
#define MOST_LINKS 40

/* Chooses a name beside the target that no other thread, process or machine will choose. */
static bool choose_hidden_path(struct tb_outfile *file)
{
	struct timespec now;
	clock_gettime(CLOCK_REALTIME, &now);
	const uint64_t tag = tb_seed_for(tb_seed_for((uint64_t)now.tv_nsec, (uint64_t)getpid()), (uintptr_t)file);
	char name[64];
	snprintf(name, sizeof name, ".terrabake-%016" PRIx64 ".part", tag);
	file->hidden_path = tb_path_beside(file->path, name);
	return file->hidden_path != NULL;
}

/* A file without a name leaves nothing behind, even after kill -9. Naming it later needs /proc. */
static int open_staged(struct tb_outfile *file)
{
	char *const directory = tb_path_beside(file->path, ".");
	const bool can_name = directory && access(OWN_DESCRIPTORS, X_OK) == 0;
	const int descriptor = can_name ? open(directory, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666) : -1;
	free(directory);
	if (descriptor >= 0 || !choose_hidden_path(file))
		return descriptor;
	return open(file->hidden_path, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
}

/* The file that a path leads to, which need not exist yet. */
static char *follow_links(const char *path)
{
	char *current = strdup(path);
	for (int hops = 0; current && hops < MOST_LINKS; hops++) {
		char target[PATH_MAX] = "";
		if (readlink(current, target, sizeof target - 1) < 0)
			return current;
		char *const next = tb_path_beside(current, target);
		free(current);
		current = next;
	}
	errno = current ? ELOOP : ENOMEM;
	free(current);
	return NULL;
}

static int open_target(struct tb_outfile *file, const char *path)
{
	if (strcmp(path, "-") == 0) {
		*file = (struct tb_outfile){.path = strdup("standard output"), .direct = true};
		return file->path ? dup(STDOUT_FILENO) : -1;
	}
	struct stat old;
	const bool exists = stat(path, &old) == 0;
	file->direct = exists && !S_ISREG(old.st_mode);
	file->path = file->direct ? strdup(path) : follow_links(path);
	if (!file->path)
		return -1;
	if (file->direct)
		return open(path, O_WRONLY | O_CLOEXEC);
	const int descriptor = open_staged(file);
	if (descriptor >= 0 && exists)
		fchmod(descriptor, old.st_mode & 0777);
	return descriptor;
}

enum tb_status tb_outfile_open(struct tb_outfile *file, const char *path, struct tb_error *error)
{
	*file = (struct tb_outfile){0};
	file->descriptor = open_target(file, path);
	if (file->descriptor >= 0)
		return TB_OK;
	tb_error_set_system(error, "write", path);
	tb_outfile_abandon(file);
	return TB_FAILED;
}

void tb_outfile_write(struct tb_outfile *file, const void *bytes, size_t size)
{
	const char *next = bytes;
	while (size > 0 && !file->write_errno) {
		const ssize_t written = write(file->descriptor, next, size);
		if (written < 0) {
			file->write_errno = errno;
			return;
		}
		next += written;
		size -= (size_t)written;
		file->size += (size_t)written;
	}
}

void tb_outfile_print(struct tb_outfile *file, const char *text)
{
	tb_outfile_write(file, text, strlen(text));
}

enum tb_status tb_outfile_check(const struct tb_outfile *file, struct tb_error *error)
{
	errno = file->write_errno;
	return errno ? TB_FAIL_SYSTEM(error, "write", file->path) : TB_OK;
}

/* A link cannot replace a file, so over an existing target the bytes go by way of a hidden name. */
static bool link_unnamed(struct tb_outfile *file)
{
	char source[64];
	snprintf(source, sizeof source, OWN_DESCRIPTORS "/%d", file->descriptor);
	if (linkat(AT_FDCWD, source, AT_FDCWD, file->path, AT_SYMLINK_FOLLOW) == 0)
		return true;
	return errno == EEXIST && choose_hidden_path(file) &&
	       linkat(AT_FDCWD, source, AT_FDCWD, file->hidden_path, AT_SYMLINK_FOLLOW) == 0;
}

static bool put_in_place(struct tb_outfile *file)
{
	if (!file->direct && !file->hidden_path && !link_unnamed(file))
		return false;
	/* A network file system may report a failed write only now. */
	const int closed = close(file->descriptor);
	file->descriptor = -1;
	if (closed != 0 || (file->hidden_path && rename(file->hidden_path, file->path) != 0))
		return false;
	free(file->hidden_path);
	file->hidden_path = NULL;
	return true;
}

enum tb_status tb_outfile_commit(struct tb_outfile *file, struct tb_error *error)
{
	if (!file->write_errno && !put_in_place(file))
		file->write_errno = errno;
	const enum tb_status status = tb_outfile_check(file, error);
	tb_outfile_abandon(file);
	return status;
}

void tb_outfile_abandon(struct tb_outfile *file)
{
	if (file->path && file->descriptor >= 0)
		close(file->descriptor);
	if (file->hidden_path)
		unlink(file->hidden_path);
	free(file->hidden_path);
	free(file->path);
	*file = (struct tb_outfile){0};
}
