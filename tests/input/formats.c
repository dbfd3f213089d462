/* The public formats, on small files of our own. */
#include "output/store/folder.h"
#include "tests/support.h"

#define FIXTURES SOURCE_DIR "/tests/data/formats/"
#define ONE_DEGREE (6371 * M_PI / 180 * 5e-6)

static const char *scenario_for(const char *links, const char *demands) {
    put_file("s.ini", "[network]\nlinks = " FIXTURES "%s\n[traffic]\ndemands = %s%s\n", links,
             strchr(demands, '.') ? FIXTURES : "", demands);
    return "s.ini";
}

START_TEST(sndlib_native_and_xml_agree) {
    static const char *const FILES[] = {"ring.txt", "ring.xml"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        REFUSED(ERR_INPUT,
                "1 of 3 links have no capacity, the first from b-east to c; set network.capacity",
                scenario_for(FILES[i], ""), AS_IS);
        LOAD(s, "s.ini", "network.capacity=1 Gbit/s;network.unit=kbit/s");
        ck_assert(link_count(s.scenario) == 6 && demand_count(s.scenario) == 2 &&
                  link_at(s.scenario, 1)->from == 1);
        ck_assert(link_at(s.scenario, 0)->capacity == 1e8 &&
                  link_at(s.scenario, 2)->capacity == 1e9 &&
                  demand_at(s.scenario, 0)->rate == 7.5e6);
        NEAR(link_at(s.scenario, 0)->delay, ONE_DEGREE, 1e-9);
        CONTAINS(s.notes, "listed once per pair");
    }
}
END_TEST

START_TEST(sndlib_matrices_join_by_name_and_pixels_give_no_delay) {
    LOAD(s, scenario_for("ring.txt", "matrix.xml"), "network.capacity=1e9;traffic.duplex=yes");
    ck_assert(demand_count(s.scenario) == 2 && demand_at(s.scenario, 1)->from == 2 &&
              demand_at(s.scenario, 1)->rate == 3000);
    REFUSED(ERR_INPUT, "give it as traffic.demands", scenario_for("matrix.xml", ""), AS_IS);
    SUCCEEDS("sed 's/geographical/pixel/; /meta/d' '" FIXTURES
             "ring.xml' >pixel.xml; sed '/L[23] (/d; s/  L1 .*/& \\n L9 ( b-east a.north ) 5 0 0 0 "
             "( )/; /D[0-9] ( .* c )/d' '" FIXTURES "ring.txt' >both.txt");
    LOAD(pixel, "s.ini", "network.links=pixel.xml;network.capacity=1e9");
    ck_assert(link_at(pixel.scenario, 0)->delay == 0);
    CONTAINS(pixel.notes, "taken as Mbit/s");
    LOAD(both, "s.ini", "network.links=both.txt;traffic.demands=gravity");
    ck_assert(link_count(both.scenario) == 2 && link_at(both.scenario, 1)->capacity == 5e6);
}
END_TEST

START_TEST(repetita_goes_by_position) {
    LOAD(s, scenario_for("ring.graph", "ring.demands"), AS_IS);
    ck_assert(link_count(s.scenario) == 3 && link_at(s.scenario, 1)->capacity == 2e6 &&
              link_at(s.scenario, 1)->metric == 20);
    ck_assert(demand_count(s.scenario) == 1 && demand_at(s.scenario, 0)->to == 2 &&
              demand_at(s.scenario, 0)->rate == 4e5);
    ck_assert_str_eq(node_name(&s.scenario->network, 2), "Twin#2");
    NEAR(link_at(s.scenario, 0)->delay, 150e-6, 1e-12);
    SUCCEEDS("sed 's/ 1[01].0 50.0/ 0.0 0.0/' '" FIXTURES "ring.graph' >rocketfuel.graph");
    LOAD(unplaced, "s.ini", "network.links=rocketfuel.graph");
    NEAR(link_at(unplaced.scenario, 0)->delay, 150e-3, 1e-12);
    CONTAINS(unplaced.notes, "taken as ms");
    REFUSED(ERR_INPUT, "need a REPETITA graph", scenario_for("ring.txt", "ring.demands"),
            "network.capacity=1");
}
END_TEST

START_TEST(gml_and_graphml_agree) {
    static const char *const FILES[] = {"ring.gml", "ring.graphml"},
                             *const NAMES[] = {"R&D", "None", "None#40",
                                               "S\xc3\xa3o Tom\xc3\xa9 & co"};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        REFUSED(ERR_INPUT, "(labelled 'OC-192c'); set network.capacity",
                scenario_for(FILES[i], "gravity"), AS_IS);
        LOAD(s, "s.ini", "network.capacity=1e10");
        for (uint32_t v = 0; v < COUNT_OF(NAMES); v++)
            ck_assert_str_eq(node_name(&s.scenario->network, v), NAMES[v]);
        ck_assert(link_count(s.scenario) == 8 && link_at(s.scenario, 0)->capacity == 155e6 &&
                  link_at(s.scenario, 3)->capacity == 1e10 && link_at(s.scenario, 4)->delay == 0);
        NEAR(link_at(s.scenario, 0)->delay, ONE_DEGREE, 1e-9);
        NEAR(link_at(s.scenario, 7)->delay, 1e-3, 1e-12);
        CONTAINS(s.notes, "1 link with no known delay or position");
    }
}
END_TEST

/* The short way crosses zone 3, so all 200 trips pay 10 (1 + x/100) and a toll of 2. */
START_TEST(tntp_zones_are_not_crossed_and_tolls_count) {
    PLAN(s, scenario_for("ring_net.tntp", "ring_trips.tntp"), "routing.cost=bpr");
    ck_assert(s.scenario->network.nodes.count == 5 && find_path(&s, "1>4>2", 0)->rate == 200);
    NEAR(s.plan->objective, 2000 + 2000 + 400, 1e-12);
}
END_TEST

/* Wherever a file is cut, it must be refused with a line, or give the whole file's links. */
START_TEST(truncated_files_are_never_misread) {
    static const char *const FILES[][2] = {
        {"ring.txt", "gravity"},     {"ring.xml", ""},
        {"ring.graph", "gravity"},   {"ring.gml", "gravity"},
        {"ring.graphml", "gravity"}, {"ring_net.tntp", "gravity"}};
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        LOAD(whole, scenario_for(FILES[i][0], FILES[i][1]), "network.capacity=1e9");
        const File *file = &whole.loaded.files[INPUT_LINKS];
        for (size_t size = 0; size < file->size; size += 3) {
            put_bytes("cut", file->bytes, size);
            STUDY(cut, LOADED, false, "s.ini", "network.capacity=1e9;network.links=cut");
            if (cut.status == OK)
                ck_assert_uint_eq(link_count(cut.scenario), link_count(whole.scenario));
            else
                CONTAINS(cut.cx.message, "cut:");
        }
    }
    SUCCEEDS("sed 's/200.0;//; s/2 :  $//' '" FIXTURES "ring_trips.tntp' >trips");
    REFUSED(ERR_INPUT, "may be cut short", "s.ini", "traffic.demands=trips");
}
END_TEST

START_TEST(deep_nesting_and_entities_are_refused) {
    scenario_for("ring.gml", "gravity");
    SUCCEEDS("(echo 'graph ['; yes 'a [' | head -n 5000) >deep.gml; (echo '<network>'; yes '<a>' | "
             "head -n 5000) >deep.xml");
    REFUSED(ERR_INPUT, "deep.gml:65: the brackets do not match, or nest deeper", "s.ini",
            "network.links=deep.gml");
    REFUSED(ERR_INPUT, "deep.xml:", "s.ini", "network.links=deep.xml");
    put_file("entity.xml", "<?xml version=\"1.0\"?>\n<!DOCTYPE network [<!ENTITY x "
                           "\"y\">]>\n<network>&x;</network>\n");
    REFUSED(ERR_INPUT, "entity.xml:2: XML entities are not read", "s.ini",
            "network.links=entity.xml");
}
END_TEST

START_TEST(converted_scenarios_plan_to_the_same_bytes) {
    static const char *const CASES[][3] = {
        {"ring.xml", "ring.txt", "network.capacity=1e9"},
        {"ring.graph", "ring.demands", "routing.metric=given"},
        {"ring.gml", "gravity", "network.capacity=1e9"},
        {"ring_net.tntp", "ring_trips.tntp", "routing.cost=bpr"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        SCRATCH(scratch);
        scenario_for(CASES[i][0], CASES[i][1]);
        SUCCEEDS(
            arena_format(&scratch,
                         "rm -rf c; weir convert '" FIXTURES
                         "%s' '%s%s' --set %s -o c && weir plan c/scenario.ini --no-report -o a && "
                         "weir plan s.ini --set %s --no-report -o b && cmp a/paths.csv b/paths.csv "
                         "&& cmp a/links.csv b/links.csv",
                         CASES[i][0], strchr(CASES[i][1], '.') ? FIXTURES : "", CASES[i][1],
                         CASES[i][2], CASES[i][2]));
    }
}
END_TEST

SUITE(formats, sndlib_native_and_xml_agree, sndlib_matrices_join_by_name_and_pixels_give_no_delay,
      repetita_goes_by_position, gml_and_graphml_agree, tntp_zones_are_not_crossed_and_tolls_count,
      truncated_files_are_never_misread, deep_nesting_and_entities_are_refused,
      converted_scenarios_plan_to_the_same_bytes)
