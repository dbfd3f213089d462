#include "sim/source.h"

/* In packets. */
static size_t reset_interval(const Layout *layout) {
    return 4096 + 256 * layout->timed.count;
}

static const SourceLaw *law_of(const Source *source, const TimedSource *timed) {
    return &class_at(source->layout->scenario, timed->cls)->source;
}

static double draw_period(Source *source, const SourceLaw *law, double mean) {
    const double x = next_exponential(&source->exponentials);
    if (law->periods == PERIODS_EXPONENTIAL)
        return mean * x;
    return mean * (law->shape - 1) / law->shape * exp(x / law->shape);
}

/* What is left of the period that covers a random instant. */
static double draw_remainder(Source *source, const SourceLaw *law, double mean) {
    const double x = next_exponential(&source->exponentials);
    if (law->periods == PERIODS_EXPONENTIAL)
        return mean * x;
    const double least = mean * (law->shape - 1) / law->shape;
    if (random_uniform(&source->random) < least / mean)
        return least * random_uniform(&source->random);
    return least * exp(min(x / (law->shape - 1), 200));
}

/* An on-off source is Poisson at its peak rate while on, and its clock stands still while off. */
static void advance_timer(Source *source, uint32_t index) {
    const TimedSource *timed = &source->layout->timed.at[index];
    const SourceLaw *law = law_of(source, timed);
    Timer *timer = &source->timers[index];
    if (law->arrivals == ARRIVALS_CONSTANT) {
        timer->next += timer->gap;
    } else {
        timer->next += timed->gap * timed->on / (timed->on + timed->off) *
                       next_exponential(&source->exponentials);
        while (timer->next > timer->on_until) {
            const double off = draw_period(source, law, timed->off);
            timer->next += off;
            timer->on_until += off + draw_period(source, law, timed->on);
        }
    }
    calendar_set(&source->calendar, index, timer->next);
}

/* Starts the source in its steady state. */
static void start_timer(Source *source, uint32_t index) {
    const TimedSource *timed = &source->layout->timed.at[index];
    const SourceLaw *law = law_of(source, timed);
    Timer *timer = &source->timers[index];
    const double uniform = random_uniform(&source->random);
    if (law->arrivals == ARRIVALS_CONSTANT) {
        timer->gap = timed->gap;
        timer->next = -uniform * timed->gap;
    } else if (uniform < timed->on / (timed->on + timed->off)) {
        timer->on_until = draw_remainder(source, law, timed->on);
    } else {
        timer->next = draw_remainder(source, law, timed->off);
        timer->on_until = timer->next + draw_period(source, law, timed->on);
    }
    advance_timer(source, index);
}

/* Constant sources left locked to each other would give the delay of one arbitrary alignment, with
 * an interval that hides it. So each slides by up to half a gap until the next reset, changing its
 * rate by 0.2% at most and by nothing on average. A jump would make bursts that cannot occur. */
static void slide_phase(Source *source, uint32_t index) {
    const Layout *layout = source->layout;
    const double gap = layout->timed.at[index].gap;
    const double packets = (double)reset_interval(layout) / (layout->packet_rate * gap);
    source->timers[index].gap =
        gap * (1 + (random_uniform(&source->random) - 0.5) / max(packets, 250));
}

/* Keeps times small. */
static void reset_clock(Source *source) {
    const Layout *layout = source->layout;
    for (uint32_t i = 0; i < layout->timed.count; i++) {
        source->timers[i].next -= source->now;
        source->timers[i].on_until -= source->now;
        calendar_set(&source->calendar, i, source->timers[i].next);
        if (layout->slides && law_of(source, &layout->timed.at[i])->arrivals == ARRIVALS_CONSTANT)
            slide_phase(source, i);
    }
    source->next_poisson -= source->now;
    source->now = 0;
    source->since_reset = 0;
}

void source_init(Source *source, const Layout *layout, Random *seeder, Arena *arena) {
    *source = (Source){.next = VARIATE_BLOCK,
                       .layout = layout,
                       .timers = NEW(arena, Timer, layout->timed.count),
                       .calendar = calendar_create(arena, layout->timed.count)};
    source->variates = variates_start(seeder);
    source->exponentials.variates = variates_start(seeder);
    source->random.state = random_bits(seeder);
    if (arena->failed)
        return;
    source->next_poisson = layout->poisson_gap * next_exponential(&source->exponentials);
    for (uint32_t i = 0; i < layout->timed.count; i++)
        start_timer(source, i);
}

/* On entry `gap` holds exponential variates and `emitter` a Poisson demand for every slot. */
static void merge_timed(Source *source, uint32_t *emitter) {
    const Layout *layout = source->layout;
    for (int i = 0; i < VARIATE_BLOCK; i++) {
        const uint32_t first = calendar_first(&source->calendar);
        double time = source->timers[first].next;
        if (source->next_poisson <= time) {
            time = source->next_poisson;
            source->next_poisson += layout->poisson_gap * source->gap[i];
        } else {
            emitter[i] = layout->timed.at[first].emitter;
            advance_timer(source, first);
        }
        source->gap[i] = max(time - source->now, 0);
        source->now = max(time, source->now);
    }
    source->since_reset += VARIATE_BLOCK;
    if (source->since_reset >= reset_interval(layout))
        reset_clock(source);
}

/* Most demands have one path, and are done with after the first loop. */
static void choose_paths(Source *source, const uint32_t *emitter, const uint64_t *bits) {
    const Layout *layout = source->layout;
    uint32_t split[VARIATE_BLOCK], splits = 0;
    for (uint32_t i = 0; i < VARIATE_BLOCK; i++) {
        const Emitter *from = &layout->emitters[emitter[i]];
        source->courses[i] = from->first;
        split[splits] = i;
        splits += from->paths > 1;
    }
    for (uint32_t k = 0; k < splits; k++) {
        const Emitter *from = &layout->emitters[emitter[split[k]]];
        const uint32_t path = from->first.path;
        source->courses[split[k]] =
            layout->courses[path + alias_pick(&layout->splits[path], from->paths, bits[split[k]])];
    }
}

/* Each step is a loop of its own so that, on a large network, its cache misses overlap. */
void source_fill(Source *source) {
    const Layout *layout = source->layout;

    uint64_t bits[VARIATE_BLOCK];
    uint32_t emitter[VARIATE_BLOCK];
    fill_exponential(&source->variates, source->gap);
    fill_exponential(&source->variates, source->bits);
    fill_bits(&source->variates, bits);
    const uint32_t choices = layout->poisson_count;
    for (int i = 0; i < VARIATE_BLOCK; i++) {
        emitter[i] = alias_pick(layout->choice, choices, bits[i]);
        __builtin_prefetch(&layout->emitters[emitter[i]]);
    }
    if (layout->timed.count > 0)
        merge_timed(source, emitter);
    const double gap_unit = layout->timed.count > 0 ? 1 : layout->poisson_gap;
    for (int i = 0; i < VARIATE_BLOCK; i++)
        source->gap[i] *= gap_unit;

    fill_bits(&source->variates, bits);
    choose_paths(source, emitter, bits);
    for (int i = 0; i < VARIATE_BLOCK; i++)
        source->bits[i] = size_from(&layout->sizes[source->courses[i].cls], source->bits[i]);
    source->next = 0;
}
