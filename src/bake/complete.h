/* complete.h - the former name of resolve.h. */
#include "bake/resolve.h"
