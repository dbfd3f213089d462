#include "output/journal.h"

#include "output/schemas.h"
#include "study/grid.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { JOURNAL_FORMAT = 1 };

/* Reads a line of `word` and `count` numbers. Returns what follows it, or null. */
static char *read_numbers(char *at, const char *word, uint64_t *numbers, size_t count) {
    if (!at || !starts_with(at, word))
        return NULL;
    at += strlen(word);
    for (size_t i = 0; i < count; i++) {
        if (*at != ' ')
            return NULL;
        numbers[i] = strtoull(at, &at, 10);
    }
    return *at == '\n' ? at + 1 : NULL;
}

static void read_points(Journal *journal, const Text *text, char *at) {
    for (uint64_t record[3]; journal->valid_bytes = (size_t)(at - text->at),
                             (at = read_numbers(at, "point", record, 3));
         at += record[1]) {
        const uint64_t point = record[0], bytes = record[1];
        if (point >= journal->identity.points || bytes > text->length - (size_t)(at - text->at) ||
            hash_bytes(HASH_START, at, bytes) != record[2])
            return;
        journal->finished += !journal->rows[point];
        journal->rows[point] = arena_format(&journal->arena, "%.*s", (int)bytes, at);
    }
}

Status journal_read(Journal *journal, const char *folder, Context *cx) {
    *journal = (Journal){0};
    SCRATCH(scratch);
    Text text = {.arena = &scratch};
    journal->path = arena_format(&journal->arena, "%s/" JOURNAL_NAME, folder);
    if (!slurp(journal->path, &text))
        return FAIL(cx, ERR_INPUT, "%s is not a sweep folder: cannot read %s: %s", folder,
                    journal->path, strerror(errno));
    TRY(arena_check(&scratch, cx));
    uint64_t n[6] = {0};
    char *rest = read_numbers(text.at, "weir-sweep", n, COUNT_OF(n));
    const char *header = next_piece(&rest, '\n');
    if (!rest || n[0] > JOURNAL_FORMAT || n[2] > MAX_POINTS || n[3] >= n[4] || n[4] > MAX_POINTS)
        return FAIL(cx, ERR_INPUT, "%s:1: the journal is damaged, or from a newer weir",
                    journal->path);
    journal->identity =
        (SweepIdentity){n[1], n[2], n[3], n[4], n[5], arena_string(&journal->arena, header)};
    journal->rows = NEW(&journal->arena, const char *, journal->identity.points);
    TRY(arena_check(&journal->arena, cx));
    read_points(journal, &text, rest);
    return arena_check(&journal->arena, cx);
}

static Status flush(Journal *journal, Context *cx) {
    if (journal->file && fflush(journal->file) == 0 && !ferror(journal->file))
        return OK;
    return FAIL(cx, ERR_SYSTEM, "cannot write %s: %s", journal->path, strerror(errno));
}

static bool same_sweep(SweepIdentity a, SweepIdentity b) {
    return a.fingerprint == b.fingerprint && a.points == b.points && a.shard == b.shard &&
           a.shards == b.shards && strcmp(a.header, b.header) == 0;
}

/* Done before the first point, so that a kill leaves nothing that passes for the new result. */
static Status retire_sweep(Folder *folder, bool has_points, Context *cx) {
    static const char WHY[] = "is from the earlier sweep";
    if (has_points) {
        note(cx, "%s holds a different sweep, so this one starts afresh", folder->path);
        TRY(folder_set_aside(folder, JOURNAL_NAME, WHY, cx));
    }
    TRY(folder_set_aside(folder, SCHEMAS[TABLE_SWEEP].file, WHY, cx));
    return folder_commit(folder, cx); /* removes its report and scenario */
}

Status journal_resume(Journal *journal, Folder *folder, SweepIdentity identity, Context *cx) {
    const Status status = journal_read(journal, folder->path, cx);
    if (status == ERR_SYSTEM)
        return status;
    TRY(folder_claim(folder, JOURNAL_NAME, cx));
    if (status == OK && same_sweep(journal->identity, identity)) {
        journal->file = truncate(journal->path, (off_t)journal->valid_bytes) == 0
                            ? fopen(journal->path, "ab")
                            : NULL;
        if (journal->finished)
            note(cx, "resuming: %zu point%s already done", journal->finished,
                 journal->finished == 1 ? " is" : "s are");
        return flush(journal, cx);
    }
    if (access(journal->path, F_OK) == 0)
        TRY(retire_sweep(folder, status != OK || journal->finished > 0, cx));
    journal->identity = identity;
    journal->finished = 0;
    journal->rows = NEW(&journal->arena, const char *, identity.points);
    TRY(arena_check(&journal->arena, cx));
    journal->file = fopen(journal->path, "wb");
    if (journal->file)
        fprintf(journal->file,
                "weir-sweep %d %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 " %" PRIu64 "\n%s\n",
                JOURNAL_FORMAT, identity.fingerprint, identity.points, identity.shard,
                identity.shards, identity.axes, identity.header);
    return flush(journal, cx);
}

Status journal_add(Journal *journal, uint64_t point, const char *rows, Context *cx) {
    fprintf(journal->file, "point %" PRIu64 " %zu %" PRIu64 "\n%s", point, strlen(rows),
            hash_bytes(HASH_START, rows, strlen(rows)), rows);
    journal->rows[point] = arena_string(&journal->arena, rows);
    journal->finished++;
    TRY(flush(journal, cx));
    return arena_check(&journal->arena, cx);
}

void journal_free(Journal *journal) {
    if (journal->file)
        fclose(journal->file);
    arena_free(&journal->arena);
}
