/* error.c - builds error messages. */
#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void tb_error_set(struct tb_error *error, const char *format, ...)
{
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(error->message, sizeof error->message, format, arguments);
	va_end(arguments);
}

void tb_error_append(struct tb_error *error, const char *format, ...)
{
	const size_t used = strlen(error->message);
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(error->message + used, sizeof error->message - used, format, arguments);
	va_end(arguments);
}

void tb_error_prepend(struct tb_error *error, const char *format, ...)
{
	const struct tb_error cause = *error;
	va_list arguments;
	va_start(arguments, format);
	vsnprintf(error->message, sizeof error->message, format, arguments);
	va_end(arguments);
	tb_error_append(error, "%s", cause.message);
}

void tb_error_set_system(struct tb_error *error, const char *action, const char *path)
{
	tb_error_set(error, "cannot %s '%.800s': %s", action, path, strerror(errno));
}
