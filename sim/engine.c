#include "sim/engine.h"

#include "sim/events.h"
#include "sim/records.h"

/* Bounds on the packets that may wait at once, which bound memory when a link is overloaded. */
enum { POOL_FOR_UNLIMITED_BUFFERS = 1 << 19, LARGEST_POOL = 1 << 22 };

size_t pool_limit(const Scenario *scenario) {
    const double bits = traffic_mean_bits(&scenario->traffic);
    double packets = 0;
    for (size_t e = 0; e < link_count(scenario); e++) {
        const Buffer buffer = link_at(scenario, e)->buffer;
        const double each = min(buffer.packets, 2 * buffer.bits / bits);
        packets += isfinite(each) ? each * (double)class_count(scenario) : 0;
    }
    return (size_t)clamp(packets, POOL_FOR_UNLIMITED_BUFFERS, LARGEST_POOL);
}

static void init_line(Engine *engine, uint32_t number, double quantum) {
    const Layout *layout = engine->layout;
    const size_t classes = class_count(layout->scenario);
    const uint32_t e = layout->stages.link_of[number];
    const Link *link = link_at(layout->scenario, e);
    const PortSpec spec = {link->discipline,
                           link->capacity,
                           (uint32_t)classes,
                           &layout->plan->weight[e * classes],
                           link->buffer,
                           shares_buffer(layout->scenario, link),
                           quantum};
    engine->lines[number] =
        (Line){.event = INFINITY,
               .least_onward = INFINITY,
               .delay = link->delay,
               .link = e,
               .timer = number - layout->stages.first_line[layout->stages.stage_of[number]],
               .tallies = &engine->queue_tallies[e * classes],
               .watched = NONE,
               .alarm = layout->window,
               .window_ends = layout->window};
    port_init(&engine->lines[number].port, &spec, &engine->pool);
    engine->discipline =
        number == 0 || engine->discipline == link->discipline ? link->discipline : DISCIPLINE_COUNT;
}

static void init_stages(Engine *engine) {
    const Stages *stages = &engine->layout->stages;
    const double quantum = scenario_quantum(engine->layout->scenario);
    for (uint32_t s = 0; s < stages->count; s++)
        engine->calendars[s] =
            calendar_create(&engine->arena, stages->first_line[s + 1] - stages->first_line[s]);
    for (uint32_t line = 0; line < stages->first_line[stages->count]; line++)
        init_line(engine, line, quantum);
    for (uint32_t w = 0; w < engine->watchlist->count; w++)
        engine_line(engine, engine->watchlist->link[w])->watched = w;
}

Status engine_init(Engine *engine, const Layout *layout, const Watchlist *watchlist, Random *seeder,
                   Context *cx) {
    const Scenario *scenario = layout->scenario;
    Arena *arena = &engine->arena;
    *engine = (Engine){.arena.dense = is_large(layout->plan),
                       .layout = layout,
                       .watchlist = watchlist,
                       .pool = {.arena = arena, .limit = pool_limit(scenario)},
                       .segments.arena = arena,
                       .resample = scenario->settings.traffic.sizes == SIZES_RESAMPLE};
    engine->lines = NEW(arena, Line, link_count(scenario));
    engine->calendars = NEW(arena, Calendar, layout->stages.count);
    engine->path_tallies = NEW(arena, Tally, layout->plan->paths.count);
    engine->queue_tallies = NEW(arena, Tally, queue_count(scenario));
    engine->histograms = NEW(arena, Histogram, class_count(scenario));
    engine->squares = NEW(arena, double, class_count(scenario));

    engine->looks.backlogs = NEW(arena, GroupValues, MAX_LOOKS + MAX_WATCHED);
    engine->exchange = exchange_create(layout, &engine->segments);
    source_init(&engine->source, layout, seeder, arena);
    engine->sizes.variates = variates_start(seeder);
    engine->forwarding = random_start(seeder->state, 0);
    TRY(arena_check(arena, cx));
    init_stages(engine);
    return arena_check(arena, cx);
}

/* A look follows every so many packets, a rule that cannot foresee the traffic. */
static void plan_looks(Engine *engine) {
    const Watchlist *list = engine->watchlist;
    Looks *looks = &engine->looks;
    if (list->count == 0)
        return;
    looks->count = 0;
    for (uint64_t after = list->interval - engine->generated % list->interval;
         after <= engine->exchange.offered_count; after += list->interval) {
        looks->after[looks->count] = (uint32_t)after;
        looks->time[looks->count++] = engine->exchange.offered[after - 1]->arrives;
    }
    for (uint32_t w = 0; w < list->count; w++) {
        Line *line = engine_line(engine, list->link[w]);
        line->look = 0;
        line->alarm = -INFINITY;
    }
}

uint32_t engine_step(Engine *engine, uint64_t most) {
    Exchange *exchange = &engine->exchange;
    engine->step_began = engine->now;
    engine->now = exchange_offer(exchange, &engine->source, engine->now,
                                 most < STEP_PACKETS ? (uint32_t)most : STEP_PACKETS);
    const uint32_t count = exchange->offered_count;
    for (uint32_t i = 0; i < count && engine->generated + i < engine->traced; i++)
        exchange->offered[i]->packet.course.id = (engine->generated + i + 1) & 0xffffff;
    plan_looks(engine);
    for (uint32_t s = 0; s < engine->layout->stages.count; s++)
        stage_run(engine, s, exchange_collect(exchange, s, engine->now));
    for (uint32_t w = 0; w < engine->watchlist->count; w++)
        record_alarms(engine, engine_line(engine, engine->watchlist->link[w]), engine->now);
    engine->generated += count;
    return count;
}

void engine_settle(Engine *engine) {
    for (uint32_t s = 0; s < engine->layout->stages.count; s++)
        stage_settle(engine, s);
    exchange_shift(&engine->exchange, engine->now);
    engine->epoch += engine->now;
    engine->now = 0;
}

void engine_start_measuring(Engine *engine) {
    const Scenario *scenario = engine->layout->scenario;
    memset(engine->histograms, 0, class_count(scenario) * sizeof(Histogram));
    memset(engine->squares, 0, class_count(scenario) * sizeof(double));
    for (size_t e = 0; e < link_count(scenario); e++) {
        engine->lines[e].sent_bits = 0;
        engine->lines[e].windows = (Windows){0};
        engine->lines[e].window_bits = 0;
        engine->lines[e].alarm = engine->lines[e].window_ends = engine->layout->window;
    }
    engine->measured_from = engine->epoch;
}

uint64_t engine_in_flight(const Engine *engine) {
    uint64_t packets = exchange_in_flight(&engine->exchange);
    for (size_t e = 0; e < link_count(engine->layout->scenario); e++)
        packets += engine->lines[e].port.waiting + engine->lines[e].wire.count;
    return packets;
}
