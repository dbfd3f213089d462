#include "tools/fit/cache.h"

#include <stdio.h>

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
