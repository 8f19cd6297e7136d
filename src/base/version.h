/* version.h - the release number. */
#ifndef TB_BASE_VERSION_H
#define TB_BASE_VERSION_H

#define TB_VERSION "1.1.0"

/* How a file names the program that wrote it. */
#define TB_GENERATOR_NAME "terrabake "
#define TB_GENERATOR TB_GENERATOR_NAME TB_VERSION

#endif
