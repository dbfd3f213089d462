/* What delay_model, tail_model and loss_model expect of the classes' objectives. */
#ifndef WEIR_PREDICT_OBJECTIVES_H
#define WEIR_PREDICT_OBJECTIVES_H

#include "model/objectives.h"
#include "predict/predict.h"

/* Fills prediction->class_tails, and with `per_pair` prediction->pair_tails. */
Status predict_class_tails(const Scenario *scenario, const Plan *plan, bool per_pair,
                           Prediction *prediction, Context *cx);
/* The value that the objective limits: of one of the class's demands, or of the whole class for
 * NONE. NaN for a tail that has not been predicted. */
double predicted_value(const Scenario *scenario, const Prediction *prediction, Objective objective,
                       uint32_t demand);

#endif
