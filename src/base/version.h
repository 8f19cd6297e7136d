/* version.h - the release number. */
#ifndef TB_BASE_VERSION_H
#define TB_BASE_VERSION_H

#define TB_VERSION "1.0.0"

#endif
