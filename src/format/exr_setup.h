/* exr_setup.h - what the writer and the reader of OpenEXR share. */
#ifndef TB_FORMAT_EXR_SETUP_H
#define TB_FORMAT_EXR_SETUP_H

#include <openexr.h>

/* A file may have several images, and only the first is used. */
#define PART 0

/* Without a handler the library prints. The codes that it returns say enough. */
static inline void tb_exr_keep_quiet(exr_const_context_t context, exr_result_t code, const char *message)
{
	(void)context, (void)code, (void)message;
}

static inline exr_context_initializer_t tb_exr_setup(void *user_data)
{
	exr_context_initializer_t setup = EXR_DEFAULT_CONTEXT_INITIALIZER;
	setup.error_handler_fn = tb_exr_keep_quiet;
	setup.user_data = user_data;
	return setup;
}

#endif
