/* err.h. */
#include "../host.h"
#include <err.h>
#include <stdio.h>

extern const char *__zor_program_path;

/* `cause` and `format` may be null. */
static int complain(const char *cause, const char *format, va_list list) {
    const char *path = __zor_program_path ?: "", *slash = strrchr(path, '/');
    fprintf(stderr, "%s: ", slash ? slash + 1 : path);
    if (format) vfprintf(stderr, format, list);
    return fprintf(stderr, "%s%s\n", format && cause ? ": " : "", cause ?: "");
}

LIBRARY void vwarn(const char *format, va_list list) { complain(strerror(errno), format, list); }
LIBRARY void vwarnx(const char *format, va_list list) { complain(NULL, format, list); }
LIBRARY void warn(const char *format, ...) { WITH_LIST(format, complain(strerror(errno), format, list)); }
LIBRARY void warnx(const char *format, ...) { WITH_LIST(format, complain(NULL, format, list)); }
LIBRARY void verr(int status, const char *format, va_list list) { complain(strerror(errno), format, list), exit(status); }
LIBRARY void verrx(int status, const char *format, va_list list) { complain(NULL, format, list), exit(status); }
LIBRARY void err(int status, const char *format, ...) { WITH_LIST(format, complain(strerror(errno), format, list)), exit(status); }
LIBRARY void errx(int status, const char *format, ...) { WITH_LIST(format, complain(NULL, format, list)), exit(status); }
