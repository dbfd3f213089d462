#include "tools/fit/simulation/measure.h"

#include "base/text.h"
#include "sim/simulate.h"
#include "tools/fit/simulation/cache.h"

#include <math.h>
#include <string.h>

static Measured from_estimate(Estimate estimate) {
    return (Measured){estimate.delay, estimate.delay_ci, (double)estimate.delivered};
}

static Status run(const Case *made, uint64_t seed, Effort effort, Measured *out, Context *cx) {
    const Scenario *scenario = &made->scenario;
    const SimOptions options = {.settings = {.precision = effort.precision,
                                             .max_packets = effort.max_packets,
                                             .seed = seed,
                                             .memory = NAN}};
    SCOPED(measurement_free) Measurement measurement;
    TRY(simulate(scenario, &made->plan, &options, &measurement, cx));
    for (size_t q = 0; q < queue_count(scenario); q++)
        out[q] = from_estimate(measurement.queues[q]);
    for (size_t c = 0; c < class_count(scenario); c++)
        out[queue_count(scenario) + c] = from_estimate(measurement.classes[c].estimate);
    return OK;
}

Status measure_case(const Case *made, const char *key, Effort effort, Measured *out, Context *cx) {
    const size_t count = queue_count(&made->scenario) + class_count(&made->scenario);
    SCRATCH(scratch);
    const char *name = arena_format(&scratch, "%s/%s", effort.cache, key);
    if (cache_read(name, out, count * sizeof *out))
        return OK;
    TRY(run(made, hash_bytes(HASH_START, key, strlen(key)), effort, out, cx));
    return cache_write(name, out, count * sizeof *out, cx);
}
