/* Slips that must not lose work or pass unremarked. */
#include "tests/support.h"

START_TEST(a_missing_scenario_is_named) {
    EXPECT(2, "absent.ini", "weir plan absent.ini");
}

SUITE(mishaps, a_missing_scenario_is_named)
