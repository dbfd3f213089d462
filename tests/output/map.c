/* The map, by where Graphviz says that it draws things. */
#include "output/store/folder.h"
#include "tests/support.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_DRAWN = 500 };

typedef struct {
    double x, y, width, height; /* inches */
} Box;

/* Plans a busy chain through the nodes n0, n1, ... of nodes.csv, and reads their boxes. */
static void draw_chain(int nodes, Box *boxes) {
    SCRATCH(scratch);
    Text links = {.arena = &scratch};
    text_add(&links, "from,to,capacity\n");
    for (int v = 1; v < nodes; v++)
        text_add(&links, "n%d,n%d,1e6\n", v - 1, v);
    put_scenario(text_string(&links),
                 arena_format(&scratch, "from,to,rate\nn0,n%d,9e5\n", nodes - 1), "");
    SUCCEEDS("weir plan s.ini --set network.nodes=nodes.csv --set routing.method=shortest -o o && "
             "dot -Tplain o/figure-map.dot | awk '$1 == \"node\" { print $3, $4, $5, $6 }' >boxes");
    Text text = {.arena = &scratch};
    ck_assert(slurp("boxes", &text) && text.at);
    char *at = text.at;
    for (Box *box = boxes; box < boxes + nodes; box++) {
        box->x = strtod(at, &at), box->y = strtod(at, &at);
        box->width = strtod(at, &at), box->height = strtod(at, &at);
        ck_assert(box->width > 0);
    }
}

static double gap_between(Box a, Box b) {
    return fmax(fabs(a.x - b.x) - (a.width + b.width) / 2,
                fabs(a.y - b.y) - (a.height + b.height) / 2);
}

/* A continent, with four nodes in one city, two of them in one place, and one with no position. */
START_TEST(crowded_nodes_part_and_busy_links_show) {
    put_file("nodes.csv", "name,longitude,latitude\nn0,-20,64\nn1,16.3,48.2\nn2,16.5,48.2\n"
                          "n3,16.7,48.2\nn4,16.7,48.2\nn5,,\nn6,35,32\n");
    Box boxes[7];
    draw_chain(COUNT_OF(boxes), boxes);
    for (size_t a = 0; a < COUNT_OF(boxes); a++)
        for (size_t b = 0; b < a; b++)
            ck_assert_double_gt(gap_between(boxes[a], boxes[b]), a == b + 1 ? 0.25 : 0.1);
    ck_assert(boxes[0].x < boxes[1].x && boxes[1].x < boxes[2].x && boxes[2].x < boxes[3].x);
}
END_TEST

START_TEST(a_large_network_keeps_its_coordinates) {
    SCRATCH(scratch);
    Text nodes = {.arena = &scratch};
    text_add(&nodes, "name,longitude,latitude\n");
    for (int v = 0; v < MAX_DRAWN; v++)
        text_add(&nodes, "n%d,%d,%d\n", v, v % 25, v / 25 - 10);
    put_file("nodes.csv", "%s", text_string(&nodes));
    Box boxes[MAX_DRAWN];
    draw_chain(MAX_DRAWN, boxes);
    const double degree = (boxes[24].x - boxes[0].x) / 24;
    ck_assert_double_gt(degree, 0.2);
    for (int v = 0; v < MAX_DRAWN; v++) {
        const int column = v % 25, row = v / 25;
        WITHIN(boxes[v].x - boxes[0].x, degree * column, 0.02);
        WITHIN(boxes[v].y - boxes[0].y, degree * row, 0.02);
    }
}
END_TEST

/* The busy link from a to c would run straight through b. */
START_TEST(a_link_bends_around_a_label) {
    put_file("nodes.csv", "name,longitude,latitude\na,0,0\nb,5,0\nc,10,0\nd,5,5\n");
    put_scenario("from,to,capacity\na,c,1e6\nb,d,1e6\n", "from,to,rate\na,c,9e5\n", "");
    SUCCEEDS("weir plan s.ini --set network.nodes=nodes.csv -o o && dot -Tplain o/figure-map.dot | "
             "awk '$1 == \"node\" && $7 == \"b\" { y = $4; half = $6 / 2 } "
             "$1 == \"edge\" && $2 == \"n0\" { for (i = 6; i <= 4 + 2 * $4; i += 2) "
             "if ($i > y + half || $i < y - half) bent = 1 } END { exit !(half > 0 && bent) }'");
}
END_TEST

SUITE(map, a_link_bends_around_a_label, crowded_nodes_part_and_busy_links_show,
      a_large_network_keeps_its_coordinates)
