/* Every unit and prefix, against its value written out. */
#include "base/units.h"
#include "tests/support.h"

typedef struct {
    const char *name;
    double value;
} Known;

static void check_unit(const char *name, Dimension dimension, double wanted) {
    SCRATCH(scratch);
    Context cx = {0};
    double factor = 0, value = 0;
    ck_assert_msg(parse_unit(name, dimension, &factor, &cx) == OK, "%s", cx.message);
    ck_assert_msg(factor == wanted, "%s is %g", name, factor);
    ck_assert(parse_quantity(arena_format(&scratch, "4 %s", name), dimension, 7, &value, &cx) ==
              OK);
    ck_assert_msg(value == 4 * wanted, "4 %s is %g", name, value);
}

START_TEST(every_unit_of_time_has_its_value) {
    static const Known UNITS[] = {{"ns", 0.000000001},
                                  {"us", 0.000001},
                                  {"\u00b5s", 0.000001},
                                  {"\u03bcs", 0.000001},
                                  {"usec", 0.000001},
                                  {"microseconds", 0.000001},
                                  {"ms", 0.001},
                                  {"msec", 0.001},
                                  {"milliseconds", 0.001},
                                  {"s", 1},
                                  {"sec", 1},
                                  {"second", 1},
                                  {"seconds", 1},
                                  {"min", 60}};
    for (size_t i = 0; i < COUNT_OF(UNITS); i++)
        check_unit(UNITS[i].name, DIM_TIME, UNITS[i].value);
}
END_TEST

START_TEST(every_prefix_goes_with_every_unit_of_data) {
    static const Known PREFIXES[] = {{"", 1},        {"k", 1000},       {"K", 1000},
                                     {"M", 1000000}, {"G", 1000000000}, {"T", 1000000000000},
                                     {"Ki", 1024},   {"Mi", 1048576},   {"Gi", 1073741824}};
    static const Known UNITS[] = {{"b", 1}, {"bit", 1},  {"bits", 1},
                                  {"B", 8}, {"byte", 8}, {"bytes", 8}};
    static const char *const PER_SECOND[] = {"/s", "/sec", "persec", "ps"};
    SCRATCH(scratch);
    for (const Known *prefix = PREFIXES; prefix < PREFIXES + COUNT_OF(PREFIXES); prefix++) {
        if (strlen(prefix->name) == 1)
            check_unit(prefix->name, DIM_RATE, prefix->value);
        for (const Known *unit = UNITS; unit < UNITS + COUNT_OF(UNITS); unit++) {
            const char *size = arena_format(&scratch, "%s%s", prefix->name, unit->name);
            check_unit(size, DIM_SIZE, prefix->value * unit->value);
            ck_assert(is_size(size));
            for (size_t i = 0; i < COUNT_OF(PER_SECOND); i++) {
                const char *rate = arena_format(&scratch, "%s%s", size, PER_SECOND[i]);
                check_unit(rate, DIM_RATE, prefix->value * unit->value);
                ck_assert(!is_size(rate));
            }
        }
    }
}
END_TEST

START_TEST(every_unit_is_printed_with_its_value) {
    static const Known TIMES[] = {{"2 ns", 2e-9}, {"2 us", 2e-6}, {"2 ms", 2e-3}, {"2 s", 2}},
                       RATES[] = {{"2 bit/s", 2},
                                  {"2 kbit/s", 2e3},
                                  {"2 Mbit/s", 2e6},
                                  {"2 Gbit/s", 2e9},
                                  {"2 Tbit/s", 2e12}};
    for (size_t i = 0; i < COUNT_OF(TIMES); i++)
        ck_assert(strcmp(readable(TIMES[i].value, DIM_TIME).text, TIMES[i].name) == 0);
    for (size_t i = 0; i < COUNT_OF(RATES); i++)
        ck_assert(strcmp(readable(RATES[i].value, DIM_RATE).text, RATES[i].name) == 0);
    ck_assert(strcmp(readable(16, DIM_SIZE).text, "2 B") == 0);
}
END_TEST

SUITE(units, every_unit_of_time_has_its_value, every_prefix_goes_with_every_unit_of_data,
      every_unit_is_printed_with_its_value)
