#include "sim/replicas.h"

#include "base/threads.h"

enum { MIN_SLICE = 1 << 15 };

Status replicas_init(Replicas *replicas, Arena *arena, size_t count, const Sources *sources,
                     const Experiment *experiment, const MonitoredLinks *monitored, Random seeder,
                     Context *cx) {
    *replicas = (Replicas){.engines = NEW(arena, Engine, count),
                           .tallies = NEW(arena, const Tallies *, count),
                           .controls = NEW(arena, Controls, count)};
    TRY(arena_check(arena, cx));
    replicas->count = count;
    for (size_t r = 0; r < count; r++) {
        TRY(engine_init(&replicas->engines[r], sources, experiment, monitored, &seeder, cx));
        replicas->tallies[r] = &replicas->engines[r].tallies;
    }
    return OK;
}

static void run_slice(Engine *engine, Controls *controls, uint64_t packets) {
    while (packets > 0 && !engine->overflowed) {
        packets -= engine_run_batch(engine, packets);
        controls_observe(controls, engine->monitored, &engine->samples);
    }
    engine_settle(engine);
}

/* The engine is settled after each slice of packets, which resets its clock. Slices are long enough
 * to pay for that, and short enough for times to keep their precision. */
static void run_replica(const Replicas *replicas, size_t index, uint64_t packets, Context *cx) {
    Engine *engine = &replicas->engines[index];
    const uint64_t start = engine->generated, links = link_count(engine->layout->scenario);
    for (uint64_t done = 0; done < packets && !engine->overflowed && !interrupted(cx);
         done = engine->generated - start) {
        const uint64_t slice = MIN_SLICE + 32 * links + 2 * engine_in_flight(engine);
        run_slice(engine, &replicas->controls[index],
                  slice < packets - done ? slice : packets - done);
        if (thread_index() != 0 && cx->threads > 1)
            continue;
        const double in_round = (double)(index * packets + done * (uint64_t)team_size());
        progress(cx, "simulating", ((double)replicas->generated + in_round) / replicas->expected);
    }
    tail_log_merge(&engine->tallies.tails);
}

/* Returns the time that the packets spent at links. */
static double clear_tallies(Replicas *replicas, Engine *engine) {
    double seconds = 0;
    for (size_t p = 0; p < engine->layout->plan->paths.count; p++) {
        replicas->delivered += engine->tallies.paths[p].tally.count;
        replicas->dropped += engine->tallies.paths[p].tally.drops;
    }
    for (size_t q = 0; q < queue_count(engine->layout->scenario); q++) {
        replicas->packet_hops += engine->tallies.queues[q].count;
        seconds += engine->tallies.queues[q].sojourn;
    }
    tallies_end_batch(&engine->tallies);
    return seconds;
}

Status replicas_run(Replicas *replicas, uint64_t packets, Batches *batches, double *backlog,
                    Context *cx) {
    const size_t count = replicas->count;
    uint64_t before[MAX_REPLICATIONS];
    for (size_t r = 0; r < count; r++)
        before[r] = replicas->engines[r].generated;
#pragma omp parallel for schedule(dynamic) num_threads(cx->threads) if (cx->threads > 1)
    for (size_t r = 0; r < count; r++)
        run_replica(replicas, r, packets / count + (r < packets % count), cx);

    replicas->interrupted = interrupted(cx);
    double in_round = 0;
    for (size_t r = 0; r < count; r++) {
        TRY(arena_check(&replicas->engines[r].arena, cx));
        in_round += (double)(replicas->engines[r].generated - before[r]);
    }
    if (replicas->quantiles)
        TRY(quantiles_add_round(replicas->quantiles, replicas->tallies, count, in_round, cx));
    for (size_t r = 0; r < count; r++) {
        Engine *engine = &replicas->engines[r];
        const uint64_t offered = engine->generated - before[r];
        GroupValues backlogs[MAX_MONITORED];
        engine_backlogs(engine, backlogs);
        const ControlSums sums = controls_take(&replicas->controls[r], engine->monitored, backlogs);
        if (batches && offered > 0)
            batches_add(batches, &engine->tallies, sums, offered);
        const double seconds = clear_tallies(replicas, engine);
        if (backlog)
            backlog[r] = offered ? seconds / (double)offered : 0;
        replicas->generated += offered;
        replicas->overflowed |= engine->overflowed;
    }
    return batches ? arena_check(batches->arena, cx) : OK;
}

void replicas_free(Replicas *replicas) {
    for (size_t r = 0; r < replicas->count; r++)
        arena_free(&replicas->engines[r].arena);
}
