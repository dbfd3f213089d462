/* Finds the coefficients of a fitted function by gradient descent. */
#ifndef WEIR_TOOLS_FIT_TRAIN_H
#define WEIR_TOOLS_FIT_TRAIN_H

#include "base/arena.h"
#include "predict/fitted.h"

/* The model says: delay = service + base * exp(gate * fitted value). */
typedef struct {
    Subject subject;
    double service, gate;
    double base[OUTPUTS], delay[OUTPUTS]; /* a delay of 0 is an output that was not measured */
    double weight[OUTPUTS];
} Sample;

typedef LIST(Sample) Samples;

/* Minimizes the weighted squared error of log delay with Adam (Kingma and Ba 2015). The samples
 * are shuffled. Returns the root mean square error. */
double train(Samples *samples, uint32_t epochs, double coefficients[COEFFICIENTS]);

#endif
