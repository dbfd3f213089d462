/* Sweeps that another release or another machine began. */
#include "output/store/migrate.h"
#include "output/store/origin.h"
#include "tests/support.h"

#include <inttypes.h>

/* The sweep whose shards are in tests/data/format-1. */
#define COPY_STORED \
    "cp -R $SOURCE/tests/data/format-1 old && chmod -R u+w old && cp -R old/shard0 in"
#define SWEEP "weir sweep in/scenario.ini --vary traffic.scale=0.5,1,9 --plan-only --no-report "
/* The rows of those points must begin with the stored ones, byte for byte, and hold nothing more.
 */
#define KEEPS(points, folder)                                                                  \
    SUCCEEDS("for rows in old " folder "; do grep '^[0-9.]*,[" points "],' $rows/sweep.csv | " \
             "sed 's/,*$//' >$rows.kept; done; test -s old.kept && cmp old.kept " folder ".kept")
#define RECTANGULAR(folder)                                                                       \
    SUCCEEDS("test $(sed 's/\"[^\"]*\"//g; s/[^,]//g' " folder "/sweep.csv | sort -u | wc -l) = " \
             "1")

START_TEST(rows_move_by_column_name_and_keep_their_bytes) {
    SCRATCH(scratch);
    ck_assert_str_eq(move_rows("1,\"a,\"\"\nb\", c\n2,,\n", "x,y,z", "x,y,new,z,last", &scratch),
                     "1,\"a,\"\"\nb\",, c,\n2,,,,\n");
    ck_assert_str_eq(join_headers("x,y", "x,y,z", &scratch), "x,y,z");
    ck_assert_str_eq(join_headers("x,y,z", "x,y", &scratch), "x,y,z");
    ck_assert_str_eq(join_headers("x,yy", "x,y", &scratch), "x,yy,y");
}
END_TEST

START_TEST(a_half_finished_journal_of_format_1_continues) {
    SUCCEEDS(COPY_STORED " && mv old/shard0 cut && head -n 5 in/sweep.journal >cut/sweep.journal");
    EXPECT(0, "resuming: 1 point is already done", SWEEP "--shard 0/2 -o cut");
    KEEPS("2", "cut");
    RECTANGULAR("cut");
    EXPECT(0, "1 point, from point 2, by " FORMAT_1_ORIGIN,
           "cp cut/sweep.csv once.csv && " SWEEP
           "--shard 0/2 -o cut && cmp once.csv cut/sweep.csv");
    SUCCEEDS(SWEEP "-o new && test \"$(head -n 2 new/sweep.csv)\" = \"$(head -n 2 once.csv)\"");
}
END_TEST

START_TEST(shards_of_format_1_merge_with_new_ones) {
    SUCCEEDS(COPY_STORED " && " SWEEP "--shard 1/2 -o new");
    EXPECT(0, "not all computed alike", "weir merge old/shard0 new -o a --no-report");
    KEEPS("02", "a");
    RECTANGULAR("a");
    SUCCEEDS("weir merge new old/shard0 -o b --no-report && cmp a/sweep.csv b/sweep.csv && "
             "test $(grep -cxFf new/sweep.csv a/sweep.csv) = 2");
    EXPECT(0, "resuming: 3 points", SWEEP "-o a && cmp a/sweep.csv b/sweep.csv");
}
END_TEST

/* Makes shard 1/2 in "other" hold one row under another header, as another release would. */
static void put_other_release(const char *header, const char *row) {
    put_file("tail", "%s\norigin weir 99\npoint 1 %zu %" PRIu64 "\n%s", header, strlen(row),
             hash_bytes(HASH_START, row, strlen(row)), row);
    SUCCEEDS(COPY_STORED
             " && " SWEEP "--shard 0/2 -o own && " SWEEP "--shard 1/2 -o other && "
             "head -n 1 other/sweep.journal | cat - tail >j && mv j other/sweep.journal");
}

START_TEST(columns_that_a_shard_lacks_are_empty_and_noted) {
    put_other_release("traffic.scale,point,status", "1,1,done\n");
    EXPECT(0, "stay empty in the rows of 1 older shard (other)", "weir merge other own -o a");
    EXPECT(0, "stay empty there", SWEEP "--shard 1/2 -o other");
    SUCCEEDS("grep -x '1,1,done,,*' a/sweep.csv && grep -x '1,1,done,,*' other/sweep.csv");
    RECTANGULAR("a");
    RECTANGULAR("other");
}
END_TEST

START_TEST(columns_of_a_later_release_are_kept) {
    put_other_release("traffic.scale,point,status,later", "1,1,done,7\n");
    EXPECT(0, "by weir 99", "weir merge own other -o a --no-report && " SWEEP "-o a");
    SUCCEEDS("head -n 1 a/sweep.csv | grep ',later$' && grep -x '1,1,done,,*7' a/sweep.csv");
    RECTANGULAR("a");
}
END_TEST

/* Where the CPU or the C library has no such choice, both shards round alike and nothing is said.
 */
START_TEST(a_merge_says_when_shards_rounded_differently) {
    SUCCEEDS(COPY_STORED " && " SWEEP "--shard 0/2 -o a && " SWEEP "--shard 1/2 -o b && "
                         "weir merge a b -o same --no-report 2>notes && ! grep alike notes");
    SUCCEEDS("GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4 " SWEEP "--shard 1/2 -o c && "
             "weir merge a c -o mixed --no-report 2>notes && "
             "if getconf GNU_LIBC_VERSION && grep -w avx2 /proc/cpuinfo | grep -qw fma; "
             "then grep 'not all computed alike' notes; fi");
}
END_TEST

SUITE(journals, rows_move_by_column_name_and_keep_their_bytes,
      a_half_finished_journal_of_format_1_continues, shards_of_format_1_merge_with_new_ones,
      columns_that_a_shard_lacks_are_empty_and_noted, columns_of_a_later_release_are_kept,
      a_merge_says_when_shards_rounded_differently)
