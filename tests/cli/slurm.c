/* tools/slurm-sweep, against a mock of Slurm; tests/slurm.sh uses the real one. */
#include "tests/support.h"

#define OPTIONS " $FIVE --vary traffic.scale=0.5:0.9:0.1 --plan-only"
#define SUBMIT "PATH=$PWD/bin:$PATH $SOURCE/tools/slurm-sweep "

/* The mock runs each job at once, and fails on the `failing`th. */
static void mock_slurm(const char *config, int limit, int failing) {
    SUCCEEDS("mkdir -p bin && : >jobs");
    put_file("bin/scontrol", "#!/bin/sh\nprintf '%s\\n'\n", config);
    put_file("bin/scancel", "#!/bin/sh\necho \"$*\" >cancelled\n");
    put_file("bin/sbatch",
             "#!/bin/bash\n"
             "echo \"$*\" >>jobs; cat >job.sh; id=$(($(wc -l <jobs))) last=0\n"
             "while (($#)); do\n"
             "  case $1 in --array) last=${2#0-} ;; --output) log=$2 ;; esac; shift\n"
             "done\n"
             "((last < %d && id != %d)) || exit 1\n"
             "for ((task = 0; task <= last; task++)); do\n"
             "  name=$(sed \"s/%%%%/<>/g; s/%%a/$task/g; s/%%./?/g; s/<>/%%/g\" <<<\"$log\")\n"
             "  SLURM_ARRAY_TASK_ID=$task bash job.sh >\"$name\" 2>&1 || exit 1\n"
             "done\n"
             "echo \"$id;cluster\"\n",
             limit, failing);
    SUCCEEDS("chmod +x bin/*");
}

START_TEST(odd_names_and_more_shards_than_an_array_holds) {
    mock_slurm("MaxArraySize            = 2", 2, 0);
    SUCCEEDS(SUBMIT "5 '90%a $load'" OPTIONS " && weir sweep" OPTIONS " --no-report -o alone && "
                    "cmp alone/sweep.csv '90%a $load/sweep.csv' && grep 'afterok:1:2:3 ' jobs && "
                    "test $(ls '90%a $load.shards' | grep -c log) = 6");
}
END_TEST

START_TEST(a_failed_submission_cancels_the_earlier_ones) {
    mock_slurm("MaxArraySize = 1001\\nSchedulerParameters = max_array_tasks=2,defer", 2, 3);
    EXPECT(1, "", SUBMIT "5 out" OPTIONS);
    SUCCEEDS("grep -x '1 2' cancelled");
}
END_TEST

START_TEST(mistakes_are_found_before_anything_is_submitted) {
    mock_slurm("MaxArraySize = 1001", 1001, 0);
    EXPECT(2, "traffic.scale", SUBMIT "2 out $FIVE --vary traffic.scael=1,2");
    EXPECT(2, "'wfg' is not one of", SUBMIT "2 out $FIVE --vary scheduler.kind=wfq,wfg");
    EXPECT(2, "simulation.seed", SUBMIT "2 out" OPTIONS " --set simulation.sead=1");
    EXPECT(2, "leave out -o", SUBMIT "2 out" OPTIONS " -o other");
    EXPECT(2, "backslash", SUBMIT "2 'a\\b'" OPTIONS);
    EXPECT(0, "5 points", "weir sweep" OPTIONS " --dry-run");
    SUCCEEDS("test ! -s jobs && test ! -e out.shards && test ! -e results");
}
END_TEST

SUITE(slurm, odd_names_and_more_shards_than_an_array_holds,
      a_failed_submission_cancels_the_earlier_ones, mistakes_are_found_before_anything_is_submitted)
