/* fnmatch. picolibc's has no classes, such as [[:alpha:]]. */
#include "../host.h"
#include <ctype.h>
#include <fnmatch.h>
#include <wctype.h>

static int literal(const char **at, int flags) {
    if (**at == '\\' && !(flags & FNM_NOESCAPE) && (*at)[1]) ++*at;
    return (unsigned char)*(*at)++;
}

static int is_between(int low, int high, int letter, int flags) {
    int other = !(flags & FNM_CASEFOLD) ? letter : islower(letter) ? toupper(letter) : tolower(letter);
    return (letter >= low && letter <= high) || (other >= low && other <= high);
}

/* `at` is after the [. Returns the place after the ], or null if there is none, and the [ stands for itself. */
static const char *match_set(const char *at, int letter, int flags, int *matches) {
    int excludes = *at == '!' || *at == '^', found = 0;
    at += excludes;
    do {
        char name[8] = "";
        const char *end = *at == '[' && at[1] == ':' ? strstr(at + 2, ":]") : NULL;
        if (end) {
            memcpy(name, at + 2, smaller(end - at - 2, sizeof name - 1));
            found |= iswctype(letter, wctype(name));
            at = end + 2;
        } else if (*at) {
            int low = literal(&at, flags), high = low;
            if (*at == '-' && at[1] && at[1] != ']') at++, high = literal(&at, flags);
            found |= is_between(low, high, letter, flags);
        }
    } while (*at && *at != ']');
    *matches = excludes ? !found : found != 0;
    return *at ? at + 1 : NULL;
}

LIBRARY int fnmatch(const char *pattern, const char *start, int flags) {
    /* After a mismatch, the latest star takes one more character. */
    const char *text = start, *after_star = NULL, *star_end = NULL;
    for (;;) {
        int letter = (unsigned char)*text, matches = 1, is_slash = letter == '/' && flags & FNM_PATHNAME;
        int is_hidden = letter == '.' && flags & FNM_PERIOD && (text == start || (text[-1] == '/' && flags & FNM_PATHNAME));
        const char *after_set;
        if (!*pattern && (!letter || (letter == '/' && flags & FNM_LEADING_DIR))) return 0;
        if (*pattern == '*' && !is_hidden) {
            after_star = ++pattern, star_end = text;
            continue;
        }
        if (!*pattern || !letter || *pattern == '*') matches = 0;
        else if (*pattern == '?') pattern++, matches = !is_slash && !is_hidden;
        else if (*pattern == '[' && (after_set = match_set(pattern + 1, letter, flags, &matches)))
            pattern = after_set, matches &= !is_slash && !is_hidden;
        else {
            int wanted = literal(&pattern, flags);
            matches = is_between(wanted, wanted, letter, flags);
        }
        if (matches) text++;
        else if (!after_star || !*star_end || (*star_end == '/' && flags & FNM_PATHNAME)) return FNM_NOMATCH;
        else pattern = after_star, text = ++star_end;
    }
}
