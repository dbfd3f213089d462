/* weir replay */
#include "scheduler/port/replay.h"

#include "cli/cli.h"
#include "input/tables/numbers.h"
#include "input/traces/trace.h"
#include "output/tables/column.h"

#include <string.h>

static Status positive_option(const Arguments *arguments, OptionId id, Dimension dimension,
                              double *value, Context *cx) {
    const char *text = option(arguments, id);
    if (!text)
        return OK;
    Status status =
        read_number(&(NumberStyle){0}, text, dimension, dimension == DIM_SIZE ? 8 : 1, value, cx);
    if (status == OK)
        status = check_sign(*value, ABOVE_ZERO, text, cx);
    return locate(cx, status, "--%s", OPTIONS[id].name);
}

static Status read_weights(const char *text, Names *classes, double *weights, Arena *arena,
                           Context *cx) {
    char *rest = arena_small(arena, text, strlen(text) + 1);
    TRY(arena_check(arena, cx));
    while (rest) {
        char *name = next_piece(&rest, ','), *equals = strrchr(name, '=');
        const size_t cls = classes->list.count;
        if (!equals)
            return FAIL(cx, ERR_INPUT, "'%.80s' is not NAME=WEIGHT", name);
        if (cls == MAX_CLASSES)
            return FAIL(cx, ERR_INPUT, "more classes than the limit of %d", MAX_CLASSES);
        *equals = '\0';
        if (names_add(classes, arena, trim(name)) < cls)
            return FAIL(cx, ERR_INPUT, "class '%s' is given twice", name);
        TRY(read_number(&(NumberStyle){0}, trim(equals + 1), DIM_NONE, 1, &weights[cls], cx));
        TRY(check_sign(weights[cls], ZERO_OR_MORE, equals + 1, cx));
    }
    return OK;
}

static Status read_port(const Arguments *arguments, PortSpec *spec, Context *cx) {
    const Descriptor *kind = find_descriptor(DISCIPLINES, "wfq");
    TRY(require_option(arguments, OPT_CAPACITY, cx));
    TRY(positive_option(arguments, OPT_CAPACITY, DIM_RATE, &spec->capacity, cx));
    TRY(positive_option(arguments, OPT_QUANTUM, DIM_SIZE, &spec->quantum, cx));
    if (option(arguments, OPT_SCHEDULER))
        TRY(locate(cx, choose_descriptor(option(arguments, OPT_SCHEDULER), DISCIPLINES, &kind, cx),
                   "--scheduler"));
    spec->discipline = (const Discipline *)kind;
    spec->shared = option(arguments, OPT_SHARED);
    return locate(
        cx,
        parse_buffer(option(arguments, OPT_BUFFER) ? option(arguments, OPT_BUFFER) : "inf",
                     &spec->buffer, cx),
        "--buffer");
}

/* The whole seconds and the fraction are printed apart, so that a late trace keeps every digit. */
static void put_departure(Table *table, const TracePacket *packet) {
    const double rest = packet->time.fraction + packet->sojourn;
    if (packet->time.whole < 10 || isnan(rest)) {
        put_number(table, packet->time.whole + rest);
        return;
    }
    const double ticks = round((rest - floor(rest)) * 1e14);
    char text[64];
    size_t length =
        (size_t)snprintf(text, sizeof text, "%.0f.%014.0f",
                         packet->time.whole + floor(rest) + floor(ticks / 1e14), fmod(ticks, 1e14));
    while (text[length - 1] == '0')
        length--;
    text[length - (text[length - 1] == '.')] = '\0';
    put_text(table, text);
}

static void departure_columns(Table *table, const TraceRows *rows, const TracePacket *packets,
                              const Names *classes, size_t i) {
    TEXT_COLUMN(table, "time", "Of arrival, as given", rows->at[i].time_text);
    NAME_COLUMN(table, "class", "Its name", classes->list.at[packets[i].cls]);
    NUMBER_COLUMN(table, "bytes", "Size", packets[i].bits / 8);
    CUSTOM_COLUMN(table, "departure", "End of transmission; empty if dropped",
                  put_departure(table, &packets[i]));
}

static Status print_departures(const TraceRows *rows, const TracePacket *packets,
                               const Names *classes, Arena *arena, Context *cx) {
    Columns columns = {0};
    departure_columns(&(Table){.text.arena = arena, .listing = &columns}, rows, packets, classes,
                      0);
    Table table = {.text.arena = arena, .file = stdout};
    put_header(&table, &columns);
    for (size_t i = 0; i < rows->count; i++) {
        departure_columns(&table, rows, packets, classes, i);
        end_row(&table);
    }
    fputs(text_string(&table.text), stdout);
    return arena_check(arena, cx);
}

Status command_replay(const Arguments *arguments, Context *cx) {
    SCRATCH(scratch);
    double weights[MAX_CLASSES];
    for (size_t c = 0; c < MAX_CLASSES; c++)
        weights[c] = 1;
    PortSpec spec = {.weights = weights};
    Names classes = {0};
    TRY(read_port(arguments, &spec, cx));
    const char *listed = option(arguments, OPT_WEIGHTS), *path = arguments->operands.at[0];
    if (listed)
        TRY(locate(cx, read_weights(listed, &classes, weights, &scratch, cx), "--weights"));
    File file;
    TraceReader reader = {&classes, !listed, .arena = &scratch};
    TRY(read_bytes(strcmp(path, "-") == 0 ? "/dev/stdin" : path, &file, &scratch, cx));
    TRY(read_trace(&file, &reader, cx));
    const TraceRows rows = reader.rows;
    TracePacket *packets = NEW(&scratch, TracePacket, rows.count);
    TRY(arena_check(&scratch, cx));
    double bits = 0;
    for (size_t i = 0; i < rows.count; i++) {
        packets[i] = (TracePacket){
            {rows.at[i].whole, rows.at[i].fraction}, rows.at[i].cls, rows.at[i].bits, NAN};
        bits += packets[i].bits;
    }
    spec.classes = (uint32_t)classes.list.count;
    if (spec.quantum == 0)
        spec.quantum = bits / (double)rows.count;
    TRY(replay(&spec, packets, rows.count, cx));
    return print_departures(&rows, packets, &classes, &scratch, cx);
}
