/* picolibc's struct tm ends before tm_gmtoff and tm_zone. time.h adds them, and sends these calls here. */
#define __ZOR_PLAIN_TIME_NAMES
#include "../host.h"
#include <time.h>

static struct tm shared;

static struct tm *in_utc(struct tm *fields) {
    if (fields) fields->tm_gmtoff = 0, fields->tm_zone = "GMT";
    return fields;
}

static struct tm *in_zone(struct tm *fields, time_t time) {
    if (!fields) return NULL;
    struct tm copy = *fields;
    fields->tm_gmtoff = timegm(&copy) - time;
    fields->tm_zone = tzname[fields->tm_isdst > 0];
    return fields;
}

LIBRARY struct tm *__zor_gmtime_r(const time_t *time, struct tm *fields) { return in_utc(gmtime_r(time, fields)); }
LIBRARY struct tm *__zor_gmtime(const time_t *time) { return in_utc(gmtime_r(time, &shared)); }
LIBRARY struct tm *__zor_localtime_r(const time_t *time, struct tm *fields) { return in_zone(localtime_r(time, fields), *time); }
LIBRARY struct tm *__zor_localtime(const time_t *time) { return in_zone(localtime_r(time, &shared), *time); }

LIBRARY time_t __zor_mktime(struct tm *fields) {
    time_t time = mktime(fields);
    if (time != -1) in_zone(fields, time);
    return time;
}
