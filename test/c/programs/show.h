/* For programs whose output is compared with the host's. The numbers of errors differ, so their names are shown. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

static const char *error_name(int error) {
#define NAMED(name) if (error == name) return #name;
    NAMED(EACCES) NAMED(EAGAIN) NAMED(EBADF) NAMED(EBUSY) NAMED(EDOM) NAMED(EEXIST) NAMED(EILSEQ) NAMED(EINVAL)
    NAMED(EISDIR) NAMED(ELOOP) NAMED(ENAMETOOLONG) NAMED(ENOENT) NAMED(ENOSPC) NAMED(ENOTDIR) NAMED(ENOTEMPTY)
    NAMED(ENOTTY) NAMED(EPERM) NAMED(ERANGE) NAMED(EROFS) NAMED(ESPIPE) NAMED(EXDEV)
    return error ? "another error" : "";
}

static void show(const char *call, long result) { printf("%s = %ld %s\n", call, result, result < 0 ? error_name(errno) : ""); }

#define SHOW(call) (errno = 0, show(#call, (long)(call)))
