#include "output/report/quantities.h"

#include "base/compiler.h"

enum { USUAL_DIGITS = 4, MAX_DIGITS = 7, SETTING_DIGITS = 10, MAX_DECIMALS = 9 };
#define MIN_SHARE 1e-11 /* formulas give losses far below any that could be seen */

Unit time_unit(double seconds) {
    return readable_unit(isfinite(seconds) ? seconds : 1, DIM_TIME);
}

static const char *space_before(Unit unit) {
    return *unit.name && *unit.name != '%' ? " " : "";
}

static const char *format_digits(double value, int digits, Unit unit, Arena *arena) {
    if (!isfinite(value))
        return isnan(value) ? "-" : "inf";
    const bool tiny = *unit.name == '%' && value > 0 && value < MIN_SHARE;
    return arena_format(arena, "%s%.*g%s%s", tiny ? "<" : "", digits,
                        (tiny ? MIN_SHARE : value) / unit.factor, space_before(unit), unit.name);
}

const char *format_value(double value, Unit unit, Arena *arena) {
    return format_digits(value, USUAL_DIGITS, unit, arena);
}

const char *format_setting(double value, Unit unit, Arena *arena) {
    return arena_format(arena, "%.*g%s%s", SETTING_DIGITS, value / unit.factor, space_before(unit),
                        unit.name);
}

const char *format_beside(double value, double bound, Unit unit, Arena *arena) {
    const double digits = 2 + ceil(log10(fabs(value / (value - bound))));
    return format_digits(value, digits > USUAL_DIGITS ? (int)min(digits, MAX_DIGITS) : USUAL_DIGITS,
                         unit, arena);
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
