/* Quantiles of the delay over several paths. */
#ifndef WEIR_PREDICT_TAILS_MIXTURE_H
#define WEIR_PREDICT_TAILS_MIXTURE_H

#include "predict/tails/paths.h"

/* The least delay that at most a share `tail` of the packets exceed; NaN if there are none. It
 * reorders `laws`. Check the model's arena afterwards. */
double mixture_quantile(ClassModel *model, PathLaw *laws, size_t count, double tail);

#endif
