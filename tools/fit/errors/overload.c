/* How often overload_model is further from the simulation than a factor allows. */
#include "predict/windows/windows.h"
#include "tools/fit/cases/traffic.h"
#include "tools/fit/errors/tables.h"
#include "tools/fit/simulation/measure.h"

#include <stdio.h>

enum { PLAIN_CASES = 100, TRAFFIC_CASES = 300, EFFORT = 12 };

#define PLAIN_HOPS 2e7
#define LEAST_CHANCE 1e-4

typedef enum { ROW_PLAIN, ROW_BUFFERED, ROW_BURSTS, ROW_BUFFERED_BURSTS, ROW_COUNT } Row;

static const struct {
    const char *name;
    double factor;
} ROWS[ROW_COUNT] = {{"Poisson | unlimited | 10%", 1.1},
                     {"Poisson | finite | 10%", 1.1},
                     {"others | unlimited | a factor of 2", 2},
                     {"others | finite | a factor of 2", 2}};

typedef struct {
    size_t links, misses;
} Count;

/* `seen` is [link]. */
static Status measure_overloads(const Case *made, Trial trial, Interval *seen, Context *cx) {
    const size_t links = link_count(&made->scenario);
    if (cache_read(trial, seen, links * sizeof *seen))
        return OK;
    const SimOptions options = fixed_run(trial.packets, trial_seed(trial));
    SCOPED(measurement_free) Measurement measurement;
    TRY(simulate(&made->scenario, &made->plan, &options, &measurement, cx));
    for (size_t e = 0; e < links; e++)
        seen[e] = measurement.links[e].overload;
    return cache_write(trial, seen, links * sizeof *seen, cx);
}

/* `counts` is [whether the link has a caveat]. A miss lies beyond the measurement's interval. */
static Status score_case(const Case *made, Trial trial, double factor, Count *counts, Context *cx) {
    const size_t links = link_count(&made->scenario);
    SCRATCH(scratch);
    Interval *seen = NEW(&scratch, Interval, links);
    WindowForecast *windows = NEW(&scratch, WindowForecast, links);
    TRY(arena_check(&scratch, cx));
    TRY(measure_overloads(made, trial, seen, cx));
    SCOPED(prediction_free) Prediction prediction;
    TRY(predict(&made->scenario, &made->plan, &prediction, cx));
    TRY(predict_windows(&made->scenario, &made->plan, &prediction, windows, cx));
    for (size_t e = 0; e < links; e++) {
        const double predicted = windows[e].overload;
        if (isnan(seen[e].half_width) || !(fmax(predicted, seen[e].value) > LEAST_CHANCE))
            continue;
        Count *count = &counts[*windows[e].caveat != '\0'];
        count->links++;
        count->misses += !(predicted <= (seen[e].value + seen[e].half_width) * factor &&
                           predicted >= (seen[e].value - seen[e].half_width) / factor);
    }
    return OK;
}

static Status score_number(unsigned index, const char *cache, Count counts[ROW_COUNT][2],
                           Context *cx) {
    SCRATCH(scratch);
    SCOPED(case_free) Case made;
    const unsigned number = FIRST_TEST_CASE + index;
    Trial trial = {cache, arena_format(&scratch, "overload-%u", number), 0};
    Row row = ROW_PLAIN;
    if (index < TRAFFIC_CASES) {
        TrafficKind kind;
        TRY(traffic_case_create(&made, &kind, SHAPE_USUAL, number, cx));
        trial.packets = EFFORT * kind.packets;
        row = (kind.sources == SOURCES_POISSON ? ROW_PLAIN : ROW_BURSTS) + kind.buffered;
    } else {
        TRY(case_create(&made, CASE_NETWORK, MIX_USUAL, number, cx));
        trial.packets = PLAIN_HOPS / mean_hops(&made);
    }
    return score_case(&made, trial, ROWS[row].factor, counts[row], cx);
}

Status print_overload_errors(const char *cache, Context *cx) {
    Count counts[ROW_COUNT][2] = {0};
    for (unsigned i = 0; i < TRAFFIC_CASES + PLAIN_CASES; i++)
        TRY(score_number(i, cache, counts, cx));
    printf("| sources | buffers | off by more than | links without a caveat | links with one |\n"
           "| --- | --- | --- | --- | --- |\n");
    for (Row row = 0; row < ROW_COUNT; row++)
        printf("| %s | %zu of %zu | %zu of %zu |\n", ROWS[row].name, counts[row][0].misses,
               counts[row][0].links, counts[row][1].misses, counts[row][1].links);
    return OK;
}
