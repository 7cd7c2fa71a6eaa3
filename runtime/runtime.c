/* The C runtime, as one translation unit so that one compiler run builds it. picolibc supplies the rest.
 * ZOR_FLAT is defined for the flat machine. */
#define _GNU_SOURCE
#include "host.h"

#include "start.c"

#include "console.c"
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
