/* dirent.h. */
#include "../linux.h"
#include <dirent.h>
#include <stdio.h>
#include <sys/stat.h>

struct linux_entry {
    uint32_t number[2], following[2];
    uint16_t length;
    uint8_t type;
    char name[];
};

struct __folder {
    int descriptor;
    unsigned next, end;
    /* How many entries have been given. */
    long count;
    struct dirent entry;
    uint64_t entries[128];
};

static DIR *folder_for(int descriptor) {
    DIR *folder = descriptor < 0 ? NULL : calloc(1, sizeof *folder);
    if (folder) folder->descriptor = descriptor;
    return folder;
}

static DIR *open_folder(const char *path) {
    return folder_for(linux_call(OPENAT, CURRENT_FOLDER, path, LINUX_DIRECTORY | LINUX_CLOEXEC));
}

static struct dirent *next_entry(DIR *folder) {
    if (folder->next == folder->end) {
        long size = linux_call(GETDENTS, folder->descriptor, folder->entries, sizeof folder->entries);
        if (size <= 0) return NULL;
        folder->next = 0;
        folder->end = size;
    }
    const struct linux_entry *found = (const void *)((char *)folder->entries + folder->next);
    folder->next += found->length;
    folder->entry.d_ino = found->number[0];
    folder->entry.d_off = ++folder->count;
    folder->entry.d_reclen = sizeof folder->entry;
    folder->entry.d_type = found->type;
    strcpy(folder->entry.d_name, found->name);
    return &folder->entry;
}

static int close_folder(DIR *folder) {
    int result = linux_call(CLOSE, folder->descriptor);
    free(folder);
    return result;
}

static void go_to(DIR *folder, long count) {
    seek_descriptor(folder->descriptor, 0, SEEK_SET);
    folder->next = folder->end = folder->count = 0;
    while (folder->count < count && next_entry(folder));
}

LIBRARY DIR *opendir(const char *path) { return open_folder(path); }
LIBRARY struct dirent *readdir(DIR *folder) { return next_entry(folder); }
LIBRARY int closedir(DIR *folder) { return close_folder(folder); }
LIBRARY int dirfd(DIR *folder) { return folder->descriptor; }
LIBRARY long telldir(DIR *folder) { return folder->count; }
LIBRARY void seekdir(DIR *folder, long count) { go_to(folder, count); }
LIBRARY void rewinddir(DIR *folder) { go_to(folder, 0); }
LIBRARY int alphasort(const struct dirent **a, const struct dirent **b) { return strcmp((*a)->d_name, (*b)->d_name); }
LIBRARY int versionsort(const struct dirent **a, const struct dirent **b) { return strverscmp((*a)->d_name, (*b)->d_name); }

LIBRARY DIR *fdopendir(int descriptor) {
    struct linux_status status;
    if (linux_status(descriptor, "", LINUX_AT_EMPTY_PATH, &status) < 0) return NULL;
    return folder_for(S_ISDIR(status.mode) ? descriptor : fail(ENOTDIR));
}

LIBRARY int readdir_r(DIR *restrict folder, struct dirent *restrict entry, struct dirent **restrict result) {
    struct dirent *found = next_entry(folder);
    *result = found ? memcpy(entry, found, offsetof(struct dirent, d_name) + strlen(found->d_name) + 1) : NULL;
    return 0;
}

LIBRARY int scandir(const char *path, struct dirent ***result, int (*wanted)(const struct dirent *),
                    int (*compare)(const struct dirent **, const struct dirent **)) {
    DIR *folder = open_folder(path);
    if (!folder) return -1;
    struct dirent **entries = NULL, *found;
    int count = 0;
    while ((found = next_entry(folder))) {
        if (wanted && !wanted(found)) continue;
        /* It doubles when the count reaches a power of two. */
        struct dirent **larger = count & (count - 1) ? entries : realloc(entries, (count ? 2 * count : 1) * sizeof *entries);
        if (!larger || !((entries = larger)[count] = malloc(sizeof *found))) break;
        *entries[count++] = *found;
    }
    close_folder(folder);
    if (found) {
        while (count) free(entries[--count]);
        return free(entries), fail(ENOMEM);
    }
    if (compare && count) qsort(entries, count, sizeof *entries, (int (*)(const void *, const void *))compare);
    *result = entries;
    return count;
}
