#include "sim/replicas.h"

#include "base/threads.h"

enum { MIN_SLICE = 1 << 15 };

Status replicas_init(Replicas *replicas, Arena *arena, size_t count, const Layout *layout,
                     const Watchlist *watchlist, Random seeder, Context *cx) {
    *replicas =
        (Replicas){.engines = NEW(arena, Engine, count), .controls = NEW(arena, Controls, count)};
    TRY(arena_check(arena, cx));
    replicas->count = count;
    for (size_t r = 0; r < count; r++)
        TRY(engine_init(&replicas->engines[r], layout, watchlist, &seeder, cx));
    return OK;
}

static void run_slice(Engine *engine, Controls *controls, uint64_t packets) {
    while (packets > 0 && !engine->overflowed) {
        packets -= engine_step(engine, packets);
        controls_observe(controls, engine);
    }
    engine_settle(engine);
}

/* Slices are long enough to pay for settling, and short enough to keep times small. */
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
}

/* Returns the time that the packets spent at links. */
static double clear_tallies(Replicas *replicas, Engine *engine) {
    double seconds = 0;
    for (size_t p = 0; p < engine->layout->plan->paths.count; p++) {
        replicas->delivered += engine->path_tallies[p].count;
        replicas->dropped += engine->path_tallies[p].drops;
        engine->path_tallies[p] = (Tally){0};
    }
    for (size_t q = 0; q < queue_count(engine->layout->scenario); q++) {
        replicas->packet_hops += engine->queue_tallies[q].count;
        seconds += engine->queue_tallies[q].delay;
        engine->queue_tallies[q] = (Tally){0};
    }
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
    for (size_t r = 0; r < count; r++) {
        Engine *engine = &replicas->engines[r];
        TRY(arena_check(&engine->arena, cx));
        const uint64_t offered = engine->generated - before[r];
        const ControlSums sums = controls_take(&replicas->controls[r], engine);
        if (batches && offered > 0)
            batches_add(batches, engine, sums, offered);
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
