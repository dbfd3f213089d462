/* One class's queues as its paths see them, each worked out when a path first asks. */
#ifndef WEIR_PREDICT_TAILS_HOPS_H
#define WEIR_PREDICT_TAILS_HOPS_H

#include "predict/tails/queue_law.h"

enum { LATTICE_SLOTS = 8 };

typedef struct CachedLattice CachedLattice;

typedef struct {
    double per_bit;                /* of a packet's own size; 0 for the wait */
    double mean, deviation, reach; /* of the rest of the delay */
    bool mm1;
    CachedLattice *lattices[LATTICE_SLOTS]; /* by level, modulo LATTICE_SLOTS */
    QueueLaw law;
} Hop;

/* A path's lattice reaches delays that are this many times rarer than the tail. */
#define REACH_MARGIN 8

typedef struct {
    const Scenario *scenario;
    const Plan *plan;
    const PairWaits *pairs;
    const LinkState *states; /* [link] */
    uint32_t cls;
    TailQuery query;
    Arena *arena;
    uint32_t demand;       /* the one at hand */
    const SizeLaw *own;    /* its sizes; null if the class's demands are all alike */
    const SizeLaw **sizes; /* [demand] what `own` was for each; null if it never changes */
    /* Training sets this to a path's measured waits over its queues', [hop]. Otherwise it is null.
     */
    const double *measured;
    Hop **hops;     /* [link], zeroed at first */
    bool truncated; /* a buffer has shaped some queue's law */
} ClassModel;

static inline const SizeLaw *own_size(const ClassModel *model) {
    return model->own ? model->own : &model->states->sizes[model->cls];
}

/* Works the hop out, if that is not done yet. The class must have some load and a finite wait
 * there. False if memory ran out. */
bool prepare_hop(ClassModel *model, uint32_t link);
/* The hop's delay on a step of 2^level, `with_size` or without `per_bit`. Null likewise. */
const Lattice *hop_lattice(ClassModel *model, Hop *hop, int level, bool with_size);
/* Adds the time for a packet of random size. */
void add_transmission(Lattice *sum, const SizeLaw *size, double per_bit, double step);

#endif
