/* What nearly every program needs of the C runtime. Each file of optional/ is a unit of its own, which the linker
 * drops unless it is used, and picolibc supplies the rest. ZOR_FLAT is defined for the flat machine. */
#include "host.h"

#include "start.c"

#include "linux.c"
#include "streams.c"
#include "system.c"

#include "allocate.c"
#include "atomic.c"
#include "memory.c"
#include "sort.c"
#include "strings.c"

#include "decimal.c"
#include "format.c"
#include "printf.c"

#ifdef ZOR_FLAT
#include "heap-flat.c"
#else
#include "divide.c"
#include "heap-objects.c"
#include "setjmp.c"
#endif
