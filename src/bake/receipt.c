/* receipt.c - what a bake has written so far. */
#include "bake/receipt.h"

#include "base/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TAG_PATTERN "????????????????"
#define RECEIPT_PATTERN TAG_PATTERN ".receipt"
#define LEFTOVER_PATTERN TB_HIDDEN_PREFIX TAG_PATTERN ".part"

static char *new_receipt_path(const struct tb_receipt *receipt)
{
	char name[sizeof RECEIPT_PATTERN];
	snprintf(name, sizeof name, "%016" PRIx64 ".receipt", tb_path_unique_tag(receipt));
	return tb_path_join(receipt->directory, name);
}

enum tb_status tb_receipt_init(struct tb_receipt *receipt, const char *set, struct tb_error *error)
{
	*receipt = (struct tb_receipt){.directory = tb_path_join(set, TB_RECEIPT_DIRECTORY),
	                               .manifest_path = tb_path_join(set, TB_MANIFEST_NAME),
	                               .descriptor = -1};
	pthread_mutex_init(&receipt->lock, NULL);
	receipt->path = receipt->directory ? new_receipt_path(receipt) : NULL;
	return receipt->path && receipt->manifest_path ? TB_OK : TB_FAIL_MEMORY(error);
}

enum tb_status tb_receipt_begin(struct tb_receipt *receipt, const json_t *head, struct tb_error *error)
{
	struct tb_outfile file;
	TB_TRY(tb_path_make_directory(receipt->directory, error));
	TB_TRY(tb_outfile_open(&file, receipt->path, error));
	TB_TRY(tb_outfile_end(&file, tb_manifest_write_head(head, &file, error), error));
	receipt->descriptor = open(receipt->path, O_WRONLY | O_APPEND | O_CLOEXEC);
	return receipt->descriptor >= 0 ? TB_OK : TB_FAIL_SYSTEM(error, "write", receipt->path);
}

static bool append(int descriptor, const char *text)
{
	for (ssize_t written = 0; *text && written >= 0; text += TB_MAX(written, 0))
		written = write(descriptor, text, strlen(text));
	return !*text;
}

enum tb_status tb_receipt_add(struct tb_receipt *receipt, const struct tb_layout *layout, size_t file,
                              const struct tb_record *record, struct tb_error *error)
{
	pthread_mutex_lock(&receipt->lock);
	const struct tb_entry_text entry = tb_manifest_entry_text(layout, file, record, receipt->entries == 0);
	/* An entry after a torn one could not be read, so none may follow. */
	if (!receipt->write_errno && !append(receipt->descriptor, entry.text))
		receipt->write_errno = errno;
	receipt->entries += !receipt->write_errno;
	errno = receipt->write_errno;
	const enum tb_status status = errno ? TB_FAIL_SYSTEM(error, "write", receipt->path) : TB_OK;
	pthread_mutex_unlock(&receipt->lock);
	return status;
}

static enum tb_status retire(struct tb_receipt *receipt, struct tb_error *error)
{
	TB_TRY(tb_manifest_check_own(receipt->manifest_path, error)); /* it may have come during the bake */
	char *const path = new_receipt_path(receipt);
	if (!path)
		return TB_FAIL_MEMORY(error);
	receipt->manifest_retired = rename(receipt->manifest_path, path) == 0 || errno == ENOENT;
	const enum tb_status status =
		receipt->manifest_retired ? TB_OK : TB_FAIL_SYSTEM(error, "replace", receipt->manifest_path);
	free(path);
	return status;
}

enum tb_status tb_receipt_retire_manifest(struct tb_receipt *receipt, struct tb_error *error)
{
	pthread_mutex_lock(&receipt->lock);
	const enum tb_status status = receipt->manifest_retired ? TB_OK : retire(receipt, error);
	pthread_mutex_unlock(&receipt->lock);
	return status;
}

static enum tb_status visit_one(const char *directory, const char *name, tb_receipt_fn *visit, void *context,
                                struct tb_error *error)
{
	char *const path = tb_path_join(directory, name);
	struct tb_manifest receipt;
	enum tb_status status = path ? tb_manifest_open(&receipt, path, error) : TB_FAIL_MEMORY(error);
	free(path);
	if (status != TB_OK)
		return status == TB_REFUSED ? TB_OK : status;
	status = visit(context, &receipt, error);
	tb_manifest_close(&receipt);
	return status;
}

enum tb_status tb_receipts_visit(const struct tb_receipt *own, tb_receipt_fn *visit, void *context,
                                 struct tb_error *error)
{
	DIR *const directory = opendir(own->directory);
	if (!directory)
		return errno == ENOMEM ? TB_FAIL_MEMORY(error) : TB_OK;
	enum tb_status status = TB_OK;
	for (const struct dirent *entry; status == TB_OK && (entry = readdir(directory)) != NULL;)
		if (fnmatch(RECEIPT_PATTERN, entry->d_name, 0) == 0)
			status = visit_one(own->directory, entry->d_name, visit, context, error);
	closedir(directory);
	return status;
}

void tb_receipts_clear(struct tb_receipt *own)
{
	/* NFS would keep an open file under another name. */
	if (own->descriptor >= 0)
		close(own->descriptor);
	own->descriptor = -1;
	DIR *const directory = opendir(own->directory);
	if (!directory)
		return;
	for (const struct dirent *entry; (entry = readdir(directory)) != NULL;)
		if (fnmatch(RECEIPT_PATTERN, entry->d_name, 0) == 0 || fnmatch(LEFTOVER_PATTERN, entry->d_name, 0) == 0)
			unlinkat(dirfd(directory), entry->d_name, 0);
	closedir(directory);
	rmdir(own->directory);
}

void tb_receipt_release(struct tb_receipt *receipt, bool tidy)
{
	if (receipt->descriptor >= 0)
		close(receipt->descriptor);
	if (tidy && receipt->path && receipt->entries == 0) {
		unlink(receipt->path);
		rmdir(receipt->directory); /* succeeds if no other run has a receipt */
	}
	pthread_mutex_destroy(&receipt->lock);
	free(receipt->directory);
	free(receipt->path);
	free(receipt->manifest_path);
	*receipt = (struct tb_receipt){0};
}
