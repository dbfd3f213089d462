/* Small random scenarios, drawn from the table of keys. A key joins by its row there: by its
 * choices or `tried`, and by the example of what it needs. */
#ifndef WEIR_TESTS_COMBINATIONS_DRAW_H
#define WEIR_TESTS_COMBINATIONS_DRAW_H

#include "base/random.h"
#include "tests/support.h"

enum { MAX_FACTORS = 192, RING = 5 };

/* A key under its full name, with the values that it is tried at. */
typedef struct {
    const Key *key;
    const char *name;
    Strings values;
    size_t next; /* values take turns, so that each is tried */
} Factor;

typedef struct {
    const char *value[MAX_FACTORS]; /* [factor], or null where it is not set */
} Draw;

typedef struct {
    Arena arena;
    Random random;
    bool chosen_seed;
    LIST(Factor) factors;
    bool (*together)[MAX_FACTORS]; /* [factor][factor] tried so, or found to exclude each other */
} Deck;

/* The seed is 1, or the environment's WEIR_SEED. */
Deck deck_create(void);
void deck_free(Deck *deck);
/* Writes s.ini, with a new network, and every file that a key may name. The first two links are
 * the two directions between nodes 1 and 2; down.csv is the same network without them. */
void put_random_files(Deck *deck);
/* The next scenario of a series in which every two keys take effect together once, if they can.
 * False at the end of the series. */
bool draw_next_pairs(Deck *deck, Draw *draw);
/* A scenario with only about that many keys. */
Draw draw_few(Deck *deck, size_t keys);
/* Adds up to that many keys that the scenario leaves without effect, and returns their names. */
Strings add_idle_keys(Deck *deck, Draw *draw, size_t keys);

bool is_set(const Deck *deck, const Draw *draw, const char *name);
/* As "a=b;c=d", or with `as_options` as "--set 'a=b' --set 'c=d'". */
const char *spell(Deck *deck, const Draw *draw, bool as_options);

#endif
