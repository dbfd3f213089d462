/* The mean of a quantity, corrected by least squares for control variates of mean zero. */
#ifndef WEIR_SIM_STATS_REGRESSION_H
#define WEIR_SIM_STATS_REGRESSION_H

#include "base/context.h"

enum { MAX_REGRESSORS = 6 };

typedef struct {
    double y;                 /* a batch's total */
    double x[MAX_REGRESSORS]; /* its count, then the controls */
} Observation;

typedef struct {
    double mean; /* per count; NaN if the rows do not determine it */
    uint32_t controls;
    uint32_t rows; /* with a count above 0; the others are ignored */
} Fit;

/* `influence[i]` is how far the mean falls when row i is left out. With controls, the mean has
 * the jackknife's correction for the bias that fitting their coefficients brings. */
Fit fit_mean(const Observation *rows, size_t count, uint32_t controls, double *influence);

#endif
