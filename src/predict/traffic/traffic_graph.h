/* The learned correction to the theory of bursts and buffers. Its graph is that of
 * learned/feeders.h, with more features for each queue. */
#ifndef WEIR_PREDICT_TRAFFIC_TRAFFIC_GRAPH_H
#define WEIR_PREDICT_TRAFFIC_TRAFFIC_GRAPH_H

#include "predict/traffic/network_theory.h"

typedef enum { OUTPUT_WAIT, OUTPUT_LOSS, TRAFFIC_OUTPUTS } TrafficOutput;

/* An output y multiplies the theory's wait, or its odds of loss, by exp(gain * y). The gain is 0
 * where the theory needs no correction. */
typedef struct {
    double of[TRAFFIC_OUTPUTS];
} Gains;

/* Completes the graph that feeder_graph made. `gains` is [link][class]. */
void fill_traffic_graph(const NetworkTheory *theory, Graph *graph, Gains *gains);

#endif
