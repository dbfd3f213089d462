/* Service classes and the demands between nodes. */
#ifndef WEIR_MODEL_TRAFFIC_H
#define WEIR_MODEL_TRAFFIC_H

#include "base/descriptor.h"
#include "base/names.h"

enum { MAX_MIX = 16, MAX_DEMANDS = 50000000 };

typedef enum { SIZES_EXPONENTIAL, SIZES_FIXED } SizeDistribution;
typedef enum { PERIODS_EXPONENTIAL, PERIODS_PARETO } PeriodKind;

typedef struct ArrivalOps ArrivalOps; /* in sim/traffic/arrivals.h */

/* When a demand sends its packets. Each is defined by one file in sim/traffic. */
typedef struct {
    Descriptor descriptor; /* the summary is an adjective for "arrivals" */
    bool poisson;          /* as the models assume; it then needs no operations */
    bool periodic;         /* without any randomness but its phase */
    const ArrivalOps *ops;
} ArrivalProcess;

extern const Descriptor *const ARRIVAL_PROCESSES[]; /* in sim/traffic/table.c */

/* One mean size, or several exact sizes with their probabilities. */
typedef struct {
    uint32_t count;
    double bits[MAX_MIX], probability[MAX_MIX];
} SizeMix;

/* What one demand emits. */
typedef struct {
    SizeMix size;
    SizeDistribution distribution; /* of a single size; those of a mix are always exact */
    const ArrivalProcess *arrivals;
    double on, off; /* mean periods of an on-off source, seconds */
    PeriodKind periods;
    double shape; /* of Pareto periods */
} SourceLaw;

bool has_exponential_sizes(const SourceLaw *law);
double mean_bits(const SourceLaw *law);
double mean_square_bits(const SourceLaw *law);

/* Whether objectives hold over all of a class's packets, or for each of its pairs. */
typedef enum { SCOPE_CLASS, SCOPE_PAIR } ObjectiveScope;

typedef struct {
    const char *name;
    double share; /* of each demand that names no class; NaN if not set */
    double cost_weight;
    double weight;
    double ratio;                         /* wanted delay over the first class's; NaN if none */
    double tail;                          /* the probability whose quantile is reported */
    double bound, tail_bound, loss_bound; /* on the mean, that quantile and the loss; NaN if none */
    ObjectiveScope scope;
    SourceLaw source;
} Class;

typedef struct {
    uint32_t from, to, cls;
    double rate;  /* bit/s */
    double bound; /* NaN to follow the class, then routing.bound */
} Demand;

typedef struct {
    LIST(Class) classes;  /* in rank order */
    LIST(Demand) demands; /* after traffic_merge: positive, distinct, sorted by from, to, class */
} Traffic;

/* Sorts the demands and adds up repeated ones, keeping the tighter bound. Returns how many were
 * repeats. */
size_t traffic_merge(Traffic *traffic);
/* NONE if there is no such demand. O(log demands). */
uint32_t traffic_find(const Traffic *traffic, uint32_t from, uint32_t to, uint32_t cls);
double traffic_rate(const Traffic *traffic);        /* bit/s */
double traffic_packet_rate(const Traffic *traffic); /* packets/s */
/* Over the packets of all classes. */
double traffic_mean_bits(const Traffic *traffic);

#endif
