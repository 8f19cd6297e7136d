/*
 * outfile.h - an output file that appears whole or not at all.
 *
 * Bytes go to a file without a name, or with a hidden one where the file system insists, which takes the target's
 * place when complete. Nothing is synced: this guards against kills and failed writes, not against a power cut.
 */
#ifndef TB_BASE_OUTFILE_H
#define TB_BASE_OUTFILE_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tb_outfile {
	char *path;        /* owned; NULL when the file is not open */
	char *hidden_path; /* owned; the name that the bytes have for now, if any */
	int descriptor;
	bool direct;     /* a pipe or a device, which is written in place */
	int write_errno; /* of the first write that failed */
	uint64_t size;
};

/* The path "-" is standard output. A symbolic link is followed. On failure *file is zeroed. */
enum tb_status tb_outfile_open(struct tb_outfile *file, const char *path, struct tb_error *error);

/* After a failure this does nothing; tb_outfile_check and tb_outfile_commit report it. */
void tb_outfile_write(struct tb_outfile *file, const void *bytes, size_t size);
void tb_outfile_print(struct tb_outfile *file, const char *text);

enum tb_status tb_outfile_check(const struct tb_outfile *file, struct tb_error *error);

/* Puts the file in place and closes it. On failure the target is as it was. */
enum tb_status tb_outfile_commit(struct tb_outfile *file, struct tb_error *error);

/* Drops what was written. Harmless on a zeroed or committed file. */
void tb_outfile_abandon(struct tb_outfile *file);

#endif
