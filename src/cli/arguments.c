#include "base/text.h"
#include "cli/cli.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

const char *option(const Arguments *arguments, OptionId id) {
    const Strings *given = &arguments->given[id];
    return given->count ? given->at[given->count - 1] : NULL;
}

Status require_option(const Arguments *arguments, OptionId id, Context *cx) {
    return option(arguments, id) ? OK
                                 : FAIL(cx, ERR_INPUT, "this command needs --%s %s",
                                        OPTIONS[id].name, OPTIONS[id].value);
}

Status whole_option(const Arguments *arguments, OptionId id, uint64_t low, uint64_t high,
                    uint64_t *value, Context *cx) {
    const char *text = option(arguments, id);
    if (!text)
        return OK;
    errno = 0;
    *value = strtoull(text, NULL, 10);
    if (*text && !text[strspn(text, "0123456789")] && !errno && *value >= low && *value <= high)
        return OK;
    return FAIL(cx, ERR_INPUT, "--%s: '%.80s' is not a whole number from %llu to %llu",
                OPTIONS[id].name, text, (unsigned long long)low, (unsigned long long)high);
}

/* "--name", "--name=value", "-o", "-oDIR" or "-h". Sets `*value` if one is attached. */
static Status identify(const char *word, OptionId *id, const char **value, Arena *arena,
                       Context *cx) {
    if (word[1] == 'o' || strcmp(word, "-h") == 0) {
        *id = word[1] == 'o' ? OPT_OUTPUT : OPT_HELP;
        *value = word[2] ? word + 2 : NULL;
        return OK;
    }
    const char *equals = strchr(word, '='), *start = word + strspn(word, "-");
    Nearest nearest = {.typed = arena_format(arena, "%.*s", (int)strcspn(start, "="), start)};
    *value = equals ? equals + 1 : NULL;
    for (*id = 0; *id < OPTION_COUNT; ++*id) {
        if (word[1] == '-' && strcmp(OPTIONS[*id].name, nearest.typed) == 0)
            return OK;
        nearest_offer(&nearest, OPTIONS[*id].name);
    }
    return FAIL(cx, ERR_INPUT, "unknown option '%.80s'; the nearest is '--%s'", word, nearest.best);
}

Status parse_arguments(int argc, char **argv, Arguments *arguments, Context *cx) {
    bool only_operands = false;
    for (int i = 1; i < argc; i++) {
        if (only_operands || argv[i][0] != '-' || !argv[i][1]) {
            PUSH(&arguments->arena, arguments->operands, argv[i]);
            continue;
        }
        only_operands = strcmp(argv[i], "--") == 0;
        if (only_operands)
            continue;
        OptionId id;
        const char *value;
        TRY(identify(argv[i], &id, &value, &arguments->arena, cx));
        if (value && !OPTIONS[id].value)
            return FAIL(cx, ERR_INPUT, "--%s takes no value", OPTIONS[id].name);
        if (!value && OPTIONS[id].value && i + 1 == argc)
            return FAIL(cx, ERR_INPUT, "%s needs a value: %s", argv[i], OPTIONS[id].value);
        if (!value)
            value = OPTIONS[id].value ? argv[++i] : "";
        PUSH(&arguments->arena, arguments->given[id], value);
    }
    return arena_check(&arguments->arena, cx);
}

Status check_arguments(const Arguments *arguments, const Command *command, Context *cx) {
    for (OptionId id = 0; id < OPTION_COUNT; id++)
        if (option(arguments, id) && !((command->options | COMMON_OPTIONS) >> id & 1))
            return FAIL(cx, ERR_INPUT, "--%s does not apply to '%s'. See: weir %s --help",
                        OPTIONS[id].name, command->name, command->name);
    if (arguments->operands.count >= command->fewest && arguments->operands.count <= command->most)
        return OK;
    return FAIL(cx, ERR_INPUT, "too %s arguments; usage: weir %s %s",
                arguments->operands.count < command->fewest ? "few" : "many", command->name,
                command->synopsis);
}
