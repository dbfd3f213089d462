/* weir failures */
#include "base/text.h"
#include "cli/job.h"
#include "input/topology.h"
#include "output/results.h"

enum { MAX_LISTED_LINKS = 16 };

static Status choose_links(Job *job, LinkGroups *groups, Context *cx) {
    const Strings *given = &job->arguments->given[OPT_LINK];
    bool each = false;
    for (size_t i = 0; i < given->count; i++) {
        if (same_word(given->at[i], "each") || same_word(given->at[i], "all")) {
            each = true;
            continue;
        }
        Indices links = {0};
        if (same_word(given->at[i], "busiest"))
            PUSH(&job->arena, links, NONE); /* until there is a plan */
        else
            TRY(locate(
                cx,
                named_links(&job->loaded.scenario.network, given->at[i], &links, &job->arena, cx),
                "--link %s", given->at[i]));
        PUSH(&job->arena, *groups, links);
    }
    if (each)
        groups->count = 0;
    return arena_check(&job->arena, cx);
}

/* A failure is listed under its first link, so the others must be spelled out. */
static const char *describe_bundle(const Network *network, Indices links, Arena *arena) {
    const Link *first = &network->links.at[links.at[0]];
    Text text = {.arena = arena};
    text_add(&text, "%s>%s is %zu parallel links (", node_name(network, first->from),
             node_name(network, first->to), links.count);
    for (size_t i = 0; i < links.count && i < MAX_LISTED_LINKS; i++)
        text_add(&text, "%s%u", i ? ", " : "", link_number(network, links.at[i]));
    text_add(&text, "%s); all fail together, in the row of link %u. Give a number to fail just one",
             links.count > MAX_LISTED_LINKS ? ", ..." : "", link_number(network, links.at[0]));
    return text_string(&text);
}

Status command_failures(const Arguments *arguments, Context *cx) {
    SCOPED(job_free) Job job;
    TRY(job_start(&job, JOB_FAILURES, arguments, cx));
    FailureOptions options = {.one_way = option(arguments, OPT_ONE_WAY),
                              .simulate = option(arguments, OPT_SIMULATE)};
    TRY(choose_links(&job, &options.groups, cx));
    for (size_t i = 0; i < options.groups.count; i++)
        if (options.groups.at[i].count > 1)
            note(cx, "%s",
                 describe_bundle(&job.loaded.scenario.network, options.groups.at[i], &job.arena));
    if (job.loaded.scenario.settings.routing.backup == SWITCH_AUTO) {
        job.loaded.scenario.settings.routing.backup = SWITCH_YES;
        TRY(config_override(&job.config, "routing.backup=yes", cx));
    }
    SCOPED(outcome_free) Outcome intact;
    TRY(run_scenario(&job.loaded.scenario, options.simulate, &intact, cx));
    for (size_t i = 0; i < options.groups.count; i++)
        if (options.groups.at[i].at[0] == NONE)
            options.groups.at[i].at[0] = busiest_link(&intact);
    Failures failures = {0};
    TRY(study_failures(&intact, &options, &failures, &job.arena, cx));
    TRY(write_results(&job.folder, &intact, cx));
    TRY(write_failures(&job.folder, &intact, &failures, cx));
    TRY(job_store_scenario(&job, &job.config, cx));
    Finding finding = failure_finding(&intact, &failures, &job.arena);
    if (interrupted(cx))
        PUSH(&job.arena, finding.conclusions,
             "The study was interrupted; unfinished failures are left out.");
    TRY(arena_check(&job.arena, cx));
    if (wants_report(arguments)) {
        Report report = report_begin(&job.folder, &job.arena,
                                     arena_format(&job.arena, "%s: failures", job.name), &finding);
        TRY(add_failure_figures(&report, &intact, &failures, cx));
        TRY(report_end(&report, cx));
    }
    return finish_results(arguments, &job.folder, &finding, cx);
}
