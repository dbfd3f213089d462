/* Reading a scenario file with inih. */
#include "input/config.h"
#include "input/document.h"

#include <ini.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { MAX_INI_LINE = 1 << 14 };

typedef struct {
    Config *config;
    Lines lines;
    const char *section;
    Status status;
    Context *cx;
} Reader;

/* Headers are read here because inih cuts them at 49 bytes and does not report empty sections. */
static Status open_section(Reader *reader, char *header) {
    char *end = strchr(header, ']');
    for (char *at = end; at; at = strchr(at + 1, ']'))
        if (!at[1])
            end = at; /* a class name may hold brackets */
    if (!end || !strchr("#;", end[1 + strspn(end + 1, " \t")]))
        return FAIL(reader->cx, ERR_INPUT, "'%.80s' is not a section header such as [network]",
                    header);
    *end = '\0';
    char *name = trim(header + 1);
    Arena *arena = &reader->config->arena;
    const bool of_class = strncasecmp(name, "class", 5) == 0 && name[5] && strchr(". :", name[5]);
    reader->section =
        of_class ? arena_format(arena, "class.%s", trim(name + 6)) : arena_string(arena, name);
    uint32_t cls;
    return of_class ? config_declare_class(reader->config, trim(name + 6), &cls, reader->cx) : OK;
}

/* Lines reach inih trimmed, so that an indented key does not continue the value above it. */
static char *supply_line(char *buffer, int size, void *data) {
    Reader *reader = data;
    if (reader->status != OK || !next_line(&reader->lines))
        return NULL;
    if (reader->lines.length + 3 > (size_t)size) {
        reader->status = FAIL_AT(reader->cx, reader->lines.path, reader->lines.number,
                                 "the line is longer than the limit of %d bytes", size - 3);
        return NULL;
    }
    snprintf(buffer, (size_t)size, "%.*s", (int)reader->lines.length, reader->lines.at);
    char *line = trim(buffer);
    if (*line == '[') {
        reader->status = AT_LINE(reader->cx, reader->lines.path, reader->lines.number,
                                 open_section(reader, line));
        *line = '\0';
    }
    return memmove(buffer, line, strlen(line) + 1);
}

static const char *without_quotes(const char *value, Arena *arena) {
    const size_t length = strlen(value);
    const bool quoted = length >= 2 && strchr("\"'", value[0]) && value[length - 1] == value[0];
    return quoted ? arena_format(arena, "%.*s", (int)length - 2, value + 1) : value;
}

static int take_setting(void *data, const char *section, const char *name, const char *value) {
    (void)section;
    Reader *reader = data;
    SCRATCH(scratch);
    char *key = arena_small(&scratch, name, strlen(name) + 1),
         *text = arena_small(&scratch, value, strlen(value) + 1);
    reader->status = arena_check(&scratch, reader->cx);
    if (reader->status != OK)
        return 1;
    const char *full =
        reader->section ? arena_format(&scratch, "%s.%s", reader->section, trim(key)) : trim(key);
    const char *place = arena_format(&scratch, "%s%s:%u", reader->lines.path[0] == '-' ? "./" : "",
                                     reader->lines.path, reader->lines.number);
    reader->status =
        config_set(reader->config, full, without_quotes(trim(text), &scratch), place, reader->cx);
    return 1;
}

Status config_parse(Config *config, const File *file, Context *cx) {
    Reader reader = {.config = config, .cx = cx};
    config->file = *file;
    TRY(lines_open(&reader.lines, file, cx));
    ini_max_line = MAX_INI_LINE;
    ini_inline_comment_prefixes = ";#";
    const int bad_line = ini_parse_stream(supply_line, &reader, take_setting, &reader);
    config->classes_in_file = config->classes.list.count;
    if (bad_line <= 0)
        return bad_line < 0 ? FAIL(cx, ERR_SYSTEM, "out of memory") : reader.status;
    Lines lines = {.rest = file->text};
    while (lines.number < (uint32_t)bad_line && next_line(&lines)) {
    }
    return FAIL_AT(cx, file->path, bad_line,
                   "'%.*s' is not a setting; expected key = value, a [section] or a # comment",
                   lines.length < 80 ? (int)lines.length : 80, lines.at);
}

Status config_read(Config *config, const char *path, Context *cx) {
    File file;
    TRY(read_file(path, &file, &config->arena, cx));
    const Format format = detect_format(&file);
    if (format != FORMAT_CSV || ends_with(path, ".csv"))
        return FAIL_AT(cx, path, 1,
                       "this is %s, not a scenario; make one with `weir convert %s -o DIR`",
                       FORMAT_NAMES[format], path);
    return config_parse(config, &file, cx);
}
