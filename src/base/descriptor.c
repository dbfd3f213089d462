#include "base/descriptor.h"

#include "base/text.h"

const Descriptor *find_descriptor(const Descriptor *const *table, const char *name) {
    while (*table && strcmp((*table)->name, name) != 0)
        table++;
    return *table;
}

Status choose_descriptor(const char *text, const Descriptor *const *table,
                         const Descriptor **chosen, Context *cx) {
    SCRATCH(scratch);
    Strings names = {0};
    for (const Descriptor *const *row = table; *row; row++)
        PUSH(&scratch, names, (*row)->name);
    PUSH(&scratch, names, NULL);
    TRY(arena_check(&scratch, cx));
    int index;
    TRY(choose_word(text, names.at, &index, cx));
    *chosen = table[index];
    return OK;
}
