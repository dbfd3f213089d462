/* The factors by which the model is corrected, from one simulation to the next. */
#ifndef WEIR_STUDY_CALIBRATION_BIASES_H
#define WEIR_STUDY_CALIBRATION_BIASES_H

#include "study/calibration/trial.h"

/* The fixed-point iteration on one log bias: the value last assumed, the one last observed, and the
 * observed less the one assumed for that simulation. */
typedef struct {
    double assumed, observed, residual;
} BiasState;

/* Starts zeroed. */
typedef struct {
    BiasState means[MAX_CLASSES], targets[MAX_TARGETS];
    int rounds;
} Biases;

/* Takes in one more trial's levels and the uncorrected model's, and fills `bias`. */
void next_bias(const Calibration *calibration, Biases *biases, const Levels *measured,
               const Levels *predicted, Bias *bias);
/* Whether the corrected model expects too little of its new plan to be worth following further. */
bool gains_little(Distance now, Distance expected);

#endif
