/* say.h - messages on standard error. */
#ifndef TB_CLI_SAY_H
#define TB_CLI_SAY_H

#include "base/error.h"

#include <stddef.h>

/* Each program defines it. */
extern const char tb_program_name[];

/* Prints the program's name, the message and a line end. Control characters and stray bytes come out as \xNN. */
void tb_say(const char *format, ...) TB_PRINTF(1);

/* The ending of a noun for so many. */
static inline const char *tb_plural(size_t count)
{
	return count == 1 ? "" : "s";
}

/* Flushes standard output, and fails if anything written to it was lost. */
enum tb_status tb_flush_output(struct tb_error *error);

#endif
