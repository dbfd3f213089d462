/* A sweep's finished points, appended as they finish so that a kill loses none.
 *
 *     weir-sweep FORMAT FINGERPRINT POINTS SHARD SHARDS AXES
 *     the header of sweep.csv
 *     point INDEX BYTES HASH        and then that many bytes of rows, for each finished point
 *
 * A record that is cut short or does not match its hash ends the journal. */
#ifndef WEIR_OUTPUT_JOURNAL_H
#define WEIR_OUTPUT_JOURNAL_H

#include "output/folder.h"

typedef struct {
    uint64_t fingerprint; /* of everything that decides the rows */
    uint64_t points, shard, shards, axes;
    const char *header;
} SweepIdentity;

typedef struct {
    Arena arena;
    SweepIdentity identity;
    const char **rows; /* [point], null if not finished */
    size_t finished;
    size_t valid_bytes;
    FILE *file;
    const char *path;
} Journal;

/* ERR_INPUT if the folder has no journal that this version reads. Free it even after a failure. */
Status journal_read(Journal *journal, const char *folder, Context *cx);
/* Takes up the folder's journal if it is for this sweep and shard, and otherwise starts a new one.
 */
Status journal_resume(Journal *journal, Folder *folder, SweepIdentity identity, Context *cx);
Status journal_add(Journal *journal, uint64_t point, const char *rows, Context *cx);
void journal_free(Journal *journal);

static inline bool in_shard(const SweepIdentity *identity, uint64_t point) {
    return point % identity->shards == identity->shard;
}

#endif
