/* picolibc's header, with what it lacks of C11, and the zone in struct tm. */
#pragma once
#pragma GCC system_header
#include <sys/features.h>

#define __TM_GMTOFF tm_gmtoff
#define __TM_ZONE tm_zone
#ifndef __ZOR_PLAIN_TIME_NAMES
#pragma redefine_extname gmtime __zor_gmtime
#pragma redefine_extname gmtime_r __zor_gmtime_r
#pragma redefine_extname localtime __zor_localtime
#pragma redefine_extname localtime_r __zor_localtime_r
#pragma redefine_extname mktime __zor_mktime
#endif
#include_next <time.h>

#ifndef TIME_UTC
#define TIME_UTC 1
int timespec_get(struct timespec *, int);
#endif
