/* weir init */
#include "cli/cli.h"
#include "cli/examples.h"
#include "output/store/folder.h"

#include <string.h>

#define USUAL_EXAMPLE "villamizar10"

static Status check_example(const char *example, Context *cx) {
    Nearest nearest = {.typed = example};
    for (const ExampleFile *file = EXAMPLE_FILES; file->example; file++) {
        if (strcmp(file->example, example) == 0)
            return OK;
        nearest_offer(&nearest, file->example);
    }
    return FAIL(cx, ERR_INPUT,
                "unknown example '%.80s'; the nearest is '%s'. See: weir help examples", example,
                nearest.best ? nearest.best : "");
}

Status command_init(const Arguments *arguments, Context *cx) {
    const Strings *operands = &arguments->operands;
    const char *example = operands->count > 1 ? operands->at[0] : USUAL_EXAMPLE,
               *path = operands->at[operands->count - 1];
    TRY(check_example(example, cx));
    SCOPED(folder_close) Folder folder;
    TRY(folder_open(&folder, path, FOLDER_SOURCES, NULL, cx));
    for (const ExampleFile *file = EXAMPLE_FILES; file->example; file++)
        if (strcmp(file->example, example) == 0)
            TRY(folder_write(&folder, file->name, (const char *)file->bytes,
                             strlen((const char *)file->bytes), cx));
    TRY(folder_commit(&folder, cx));
    if (!option(arguments, OPT_QUIET))
        printf("Copied the example '%s'. Next: weir run %s/scenario.ini\n", example, path);
    return OK;
}
