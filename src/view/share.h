/* share.h - shares from 0 to 1, as a texel's bytes hold them. */
#ifndef TB_VIEW_SHARE_H
#define TB_VIEW_SHARE_H

#include "base/integer.h"

static inline uint8_t tb_share_byte(float share)
{
	return (uint8_t)(255 * TB_CLAMP(share, 0, 1) + 0.5f);
}

#endif
