/* weir failures */
#include "cli/job.h"
#include "output/results.h"

#include <stdlib.h>
#include <string.h>

/* "FROM>TO" names the first of any parallel links. */
static Status link_between_names(const Network *network, const char *text, uint32_t *link,
                                 Arena *arena, Context *cx) {
    char *rest = arena_small(arena, text, strlen(text) + 1);
    TRY(arena_check(arena, cx));
    const char *first = next_piece(&rest, strchr(text, '>') ? '>' : ',');
    if (!rest)
        return FAIL(cx, ERR_INPUT,
                    "expected a link's number from 1 to %zu, FROM>TO, busiest or each",
                    network->links.count + network->out_of_service.count);
    uint32_t from, to;
    TRY(names_require(&network->names, "node", first, &from, cx));
    TRY(names_require(&network->names, "node", trim(rest), &to, cx));
    for (*link = 0; *link < network->links.count; ++*link)
        if (network->links.at[*link].from == from && network->links.at[*link].to == to)
            return OK;
    return FAIL(cx, ERR_INPUT, "there is no such link");
}

/* The busiest link is NONE until there is a plan. */
static Status choose_links(Job *job, Indices *links, Context *cx) {
    const Network *network = &job->loaded.scenario.network;
    const Strings *given = &job->arguments->given[OPT_LINK];
    bool each = false;
    for (size_t i = 0; i < given->count; i++) {
        char *end;
        const unsigned long number = strtoul(given->at[i], &end, 10);
        uint32_t link = NONE;
        if (same_word(given->at[i], "each") || same_word(given->at[i], "all"))
            each = true;
        else if (!*end && number >= 1 &&
                 number <= network->links.count + network->out_of_service.count)
            TRY(locate(cx, numbered_link(network, number, &link, cx), "--link %s", given->at[i]));
        else if (!same_word(given->at[i], "busiest"))
            TRY(locate(cx, link_between_names(network, given->at[i], &link, &job->arena, cx),
                       "--link %s", given->at[i]));
        PUSH(&job->arena, *links, link);
    }
    if (each)
        links->count = 0;
    return arena_check(&job->arena, cx);
}

Status command_failures(const Arguments *arguments, Context *cx) {
    SCOPED(job_free) Job job;
    TRY(job_start(&job, JOB_FAILURES, arguments, cx));
    FailureOptions options = {.one_way = option(arguments, OPT_ONE_WAY),
                              .simulate = option(arguments, OPT_SIMULATE)};
    TRY(choose_links(&job, &options.links, cx));
    if (job.loaded.scenario.settings.routing.backup == SWITCH_AUTO) {
        job.loaded.scenario.settings.routing.backup = SWITCH_YES;
        TRY(config_override(&job.config, "routing.backup=yes", cx));
    }
    SCOPED(outcome_free) Outcome intact;
    TRY(run_scenario(&job.loaded.scenario, options.simulate, &intact, cx));
    for (size_t i = 0; i < options.links.count; i++)
        if (options.links.at[i] == NONE)
            options.links.at[i] = busiest_link(&intact);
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
