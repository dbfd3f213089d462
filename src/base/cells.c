#include "base/cells.h"

#include <string.h>

static void take_field(void *bytes, size_t length, void *data) {
    Splitter *splitter = data;
    char *field = arena_small(splitter->arena, NULL, length + 1);
    if (!field)
        return;
    if (length)
        memcpy(field, bytes, length);
    for (char *at = field; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = ' ';
    const char *trimmed = trim(field);
    PUSH(splitter->arena, splitter->cells, trimmed);
}

static void end_row(int terminator, void *data) {
    (void)terminator;
    ((Splitter *)data)->row_ended = true;
}

static int is_blank(unsigned char c) {
    return c == ' ';
}

void splitter_init(Splitter *splitter, Arena *arena, char delimiter) {
    *splitter = (Splitter){.arena = arena};
    csv_init(&splitter->parser, CSV_REPALL_NL);
    csv_set_delim(&splitter->parser, (unsigned char)delimiter);
    csv_set_blk_size(&splitter->parser, 1 << 16);
    if (delimiter == '\t')
        csv_set_space_func(&splitter->parser, is_blank);
}

bool splitter_feed(Splitter *splitter, const char *line, size_t length) {
    splitter->row_ended = false;
    if (csv_parse(&splitter->parser, line, length, take_field, end_row, splitter) != length ||
        csv_parse(&splitter->parser, "\n", 1, take_field, end_row, splitter) != 1)
        splitter->arena->failed = true;
    return splitter->row_ended;
}

void splitter_free(Splitter *splitter) {
    csv_free(&splitter->parser);
}

static bool looks_like_formula(const char *name) {
    name += strspn(name, "'");
    return *name && strchr("=+-@", *name);
}

void add_field(Text *line, const char *text) {
    const size_t length = strlen(text);
    if (text[0] != '#' && !strpbrk(text, ",;\"\t\n")) {
        text_bytes(line, text, length);
        return;
    }
    SCRATCH(scratch);
    char *quoted = NEW(&scratch, char, 2 * length + 2);
    if (quoted)
        text_bytes(line, quoted, csv_write(quoted, 2 * length + 2, text, length));
    else
        line->arena->failed = true;
}

void add_name_field(Text *line, const char *name) {
    SCRATCH(scratch);
    add_field(line, looks_like_formula(name) ? arena_format(&scratch, "'%s", name) : name);
    line->arena->failed |= scratch.failed;
}

const char *unguard_name(const char *field) {
    return field + (field[0] == '\'' && looks_like_formula(field));
}
