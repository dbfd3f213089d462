/* The source keeps to its layers. */
#include "tests/support.h"

START_TEST(includes_follow_the_layers_without_cycles) {
    SUCCEEDS("sh $SOURCE/tests/includes.sh $SOURCE");
}
END_TEST

#define TREE "rm -rf t && mkdir -p t/sim/a t/sim/b t/scheduler t/src/model && cd t && "
#define CHECK " && sh $SOURCE/tests/includes.sh ."

START_TEST(the_check_notices_each_kind_of_fault) {
    EXPECT(1, "may not include", TREE "echo '#include \"sim/x.h\"' >src/model/x.c" CHECK);
    EXPECT(1, "sim/y",
           TREE
           "echo '#include \"sim/y.h\"' >sim/x.c && echo '#include \"sim/x.h\"' >sim/y.h" CHECK);
    EXPECT(1, "sim/b",
           TREE "echo '#include \"sim/b/y.h\"' >sim/a/x.c && "
                "echo '#include \"sim/a/z.h\"' >sim/b/w.c" CHECK);
}
END_TEST

SUITE(layers, includes_follow_the_layers_without_cycles, the_check_notices_each_kind_of_fault)
