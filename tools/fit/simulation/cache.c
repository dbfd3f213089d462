#include "tools/fit/simulation/cache.h"

#include "base/text.h"
#include "tools/fit/simulation/fingerprint.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

Status cache_open(const char *root, const char **folder, Arena *arena, Context *cx) {
    uint64_t hash;
    TRY(simulator_fingerprint(&hash, cx));
    *folder = arena_format(arena, "%s/%016" PRIx64, root, hash);
    TRY(arena_check(arena, cx));
    if (mkdir(*folder, 0777) != 0 && errno != EEXIST)
        return FAIL(cx, ERR_SYSTEM, "cannot make %s: %s", *folder, strerror(errno));
    return OK;
}

bool cache_read(const char *name, void *bytes, size_t size) {
    FILE *file = fopen(name, "rb");
    if (!file)
        return false;
    const bool whole = fread(bytes, 1, size, file) == size;
    fclose(file);
    return whole;
}

Status cache_write(const char *name, const void *bytes, size_t size, Context *cx) {
    FILE *file = fopen(name, "wb");
    if (!file)
        return FAIL(cx, ERR_SYSTEM, "cannot write %s", name);
    const bool written = fwrite(bytes, 1, size, file) == size;
    return fclose(file) == 0 && written ? OK : FAIL(cx, ERR_SYSTEM, "cannot write %s", name);
}
