/* The exact delay through M/M/1 queues in series. */
#ifndef WEIR_PREDICT_TAILS_TANDEM_H
#define WEIR_PREDICT_TAILS_TANDEM_H

#include <stddef.h>

/* The chance that a sum of independent exponential times with these means exceeds `time`, which
 * is above 0. The means may be equal. Right to about 1e-9. */
double tandem_survival(const double *means, size_t count, double time);

#endif
