#include "output/report/quantities.h"

#include "base/compiler.h"

enum { MAX_DIGITS = 7, MAX_DECIMALS = 9 };

Unit time_unit(double seconds) {
    return readable_unit(isfinite(seconds) ? seconds : 1, DIM_TIME);
}

static const char *space_before(Unit unit) {
    return *unit.name && *unit.name != '%' ? " " : "";
}

const char *format_value(double value, Unit unit, Arena *arena) {
    if (!isfinite(value))
        return isnan(value) ? "-" : "inf";
    return arena_format(arena, "%.4g%s%s", value / unit.factor, space_before(unit), unit.name);
}

const char *format_interval(Interval interval, Unit unit, Arena *arena) {
    const double value = interval.value / unit.factor, width = interval.half_width / unit.factor;
    if (!isfinite(value + width))
        return format_value(interval.value, unit, arena);
    const double decimals =
        fmin(1 - floor(log10(width)), MAX_DIGITS - 1 - floor(log10(fabs(value))));
    const int shown = value == 0 && width == 0 ? 0 : (int)clamp(decimals, 0, MAX_DECIMALS);
    return arena_format(arena, "%.*f +/- %.*f%s%s", shown, value, shown, width, space_before(unit),
                        unit.name);
}

const char *format_quantile(double probability, Arena *arena) {
    return arena_format(arena, "p%.10g", 100 * probability);
}
