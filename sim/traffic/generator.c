#include "sim/traffic/generator.h"

#include "base/compiler.h"

/* Makes the present time 0, so that times keep their precision. */
static void shift_origin(Generator *generator) {
    const Sources *sources = generator->sources;
    for (uint32_t i = 0; i < sources->timed.count; i++) {
        const TimedSource *timed = &sources->timed.at[i];
        ArrivalState *state = generator->states[i];
        generator->calendar.timers[i].time -= generator->now;
        if (timed->ops->shift_origin)
            timed->ops->shift_origin(state, generator->now);
        if (sources->drifting && timed->ops->drift)
            timed->ops->drift(state, drift_packets(sources, timed), &generator->draws);
    }
    calendar_restart(&generator->calendar);
    generator->next_poisson -= generator->now;
    generator->now = 0;
    generator->since_shift = 0;
}

void generator_init(Generator *generator, const Sources *sources, Random *seeder, Arena *arena) {
    *generator = (Generator){
        .next = VARIATE_BLOCK,
        .sources = sources,
        .states = NEW(arena, ArrivalState *, sources->timed.count),
        .calendar = calendar_create(arena, (uint32_t)sources->timed.count, sources->timed_rate)};
    Draws *draws = &generator->draws;
    generator->variates = variates_start(seeder);
    draws->exponentials.variates = variates_start(seeder);
    draws->uniforms.state = random_bits(seeder);
    generator->next_poisson = sources->poisson_gap * next_exponential(&draws->exponentials);
    for (uint32_t i = 0; i < sources->timed.count; i++) {
        const TimedSource *timed = &sources->timed.at[i];
        ArrivalState *state = arena_small(arena, NULL, timed->ops->state_size);
        if (arena->failed)
            return;
        generator->states[i] = state;
        generator->calendar.timers[i].time =
            timed->ops->start(state, timed->law, timed->gap, draws);
    }
    if (sources->timed.count > 0)
        calendar_restart(&generator->calendar);
}

/* Merges the timed sources' packets into a block. On entry `gap` holds exponential variates, and
 * `source` a Poisson source for every packet, which is replaced wherever a timed source is due
 * first. `recorded` gets the size of each packet of a trace, and 0 for the others. */
static void merge_timed(Generator *generator, uint32_t *source, double *recorded) {
    const Sources *sources = generator->sources;
    for (int i = 0; i < VARIATE_BLOCK; i++) {
        const uint32_t first = calendar_first(&generator->calendar);
        double time = generator->calendar.timers[first].time;
        recorded[i] = 0;
        generator->timed[i] = generator->next_poisson <= time ? NONE : first;
        if (generator->timed[i] == NONE) {
            time = generator->next_poisson;
            generator->next_poisson += sources->poisson_gap * generator->gap[i];
        } else {
            const TimedSource *timed = &sources->timed.at[first];
            source[i] = timed->source;
            ArrivalState *state = generator->states[first];
            if (timed->ops->bits)
                recorded[i] = timed->ops->bits(state);
            calendar_postpone_first(&generator->calendar,
                                    timed->ops->next(state, time, &generator->draws));
        }
        generator->gap[i] = max(time - generator->now, 0);
        generator->now = max(time, generator->now);
    }
    generator->since_shift += VARIATE_BLOCK;
    if (generator->since_shift >= shift_interval(sources))
        shift_origin(generator);
}

/* Most demands have one path, and are done with after the first loop. */
static void choose_paths(Generator *generator, const uint32_t *source, const uint64_t *bits) {
    const Sources *sources = generator->sources;
    uint32_t multipath[VARIATE_BLOCK], count = 0;
    for (uint32_t i = 0; i < VARIATE_BLOCK; i++) {
        const Source *from = &sources->list[source[i]];
        generator->routes[i] = from->first;
        multipath[count] = i;
        count += from->paths > 1;
    }
    for (uint32_t k = 0; k < count; k++) {
        const uint32_t i = multipath[k];
        const Source *from = &sources->list[source[i]];
        const uint32_t first = from->first.path,
                       choice = alias_pick(&sources->path_choice[first], from->paths, bits[i]);
        generator->routes[i] = sources->layout->route_starts[first + choice];
    }
}

/* Each part is a loop of its own so that, on a large network, its cache misses overlap. */
void generator_fill(Generator *generator) {
    const Sources *sources = generator->sources;
    uint64_t bits[VARIATE_BLOCK];
    uint32_t source[VARIATE_BLOCK];
    double recorded[VARIATE_BLOCK];
    fill_exponential(&generator->variates, generator->gap);
    fill_exponential(&generator->variates, generator->bits);
    fill_bits(&generator->variates, bits);
    const uint32_t choices = sources->poisson_count;
    for (int i = 0; i < VARIATE_BLOCK; i++) {
        source[i] = alias_pick(sources->poisson_choice, choices, bits[i]);
        __builtin_prefetch(&sources->list[source[i]]);
    }
    if (sources->timed.count > 0)
        merge_timed(generator, source, recorded);
    const double gap_unit = sources->timed.count > 0 ? 1 : sources->poisson_gap;
    for (int i = 0; i < VARIATE_BLOCK; i++)
        generator->gap[i] *= gap_unit;

    fill_bits(&generator->variates, bits);
    choose_paths(generator, source, bits);
    for (int i = 0; i < VARIATE_BLOCK; i++)
        generator->bits[i] =
            size_from(&sources->sizes[sources->list[source[i]].sizes], generator->bits[i]);
    for (int i = 0; sources->timed.count > 0 && i < VARIATE_BLOCK; i++)
        generator->bits[i] = recorded[i] > 0 ? recorded[i] : generator->bits[i];
    generator->next = 0;
}
