/* error.h - how a function says that it failed, and why. */
#ifndef TB_BASE_ERROR_H
#define TB_BASE_ERROR_H

enum tb_status {
	TB_OK,
	TB_FAILED,    /* the request was sound, but the system could not carry it out */
	TB_REFUSED,   /* the request itself is wrong */
	TB_CANCELLED, /* stopped from outside, or because another thread failed */
};

/* One sentence for the user, with no final stop. It may quote the user's bytes, so escape it before printing. */
struct tb_error {
	char message[1024];
};

#define TB_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

void tb_error_set(struct tb_error *error, const char *format, ...) TB_PRINTF(2);

/* Adds text after, or before, the message that is there. */
void tb_error_append(struct tb_error *error, const char *format, ...) TB_PRINTF(2);
void tb_error_prepend(struct tb_error *error, const char *format, ...) TB_PRINTF(2);

/* Sets "cannot ACTION 'PATH': " and the text for errno. */
void tb_error_set_system(struct tb_error *error, const char *action, const char *path);

/* Each of these sets the message and has the value of a status, ready to be returned. */
#define TB_FAIL(error, ...) (tb_error_set(error, __VA_ARGS__), (enum tb_status)TB_FAILED)
#define TB_FAIL_SYSTEM(error, action, path) (tb_error_set_system(error, action, path), (enum tb_status)TB_FAILED)
#define TB_FAIL_MEMORY(error) TB_FAIL(error, "out of memory")
#define TB_REFUSE(error, ...) (tb_error_set(error, __VA_ARGS__), (enum tb_status)TB_REFUSED)

/* Returns from the calling function unless the call succeeds. Only for callers that hold nothing. */
#define TB_TRY(call)                                  \
	do {                                          \
		const enum tb_status tried_ = (call); \
		if (tried_ != TB_OK)                  \
			return tried_;                \
	} while (0)

#endif
