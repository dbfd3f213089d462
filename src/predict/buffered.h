/* The link model with the link's buffers, at any load. */
#ifndef WEIR_PREDICT_BUFFERED_H
#define WEIR_PREDICT_BUFFERED_H

#include "predict/link_model.h"

/* After link_model_load: fills model->wait and `loss`, both [present class]. It may alter the
 * loads in the model. Exact for one class and for FIFO, when buffers count packets. */
Status solve_buffered(LinkModel *model, const Link *link, double *loss, Context *cx);

/* Lowers the loads of the classes that the link cannot keep up with, until the total is `max_load`.
 * `share[i]` becomes the share of the link that such a class gets, and NaN for the others. */
void clip_overload(LinkModel *model, Sharing sharing, double max_load, double *share);

#endif
