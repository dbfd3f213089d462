/* What a buffer holds, as work, for the sizes of the packets that share it. */
#ifndef WEIR_PREDICT_TRAFFIC_ROOM_H
#define WEIR_PREDICT_TRAFFIC_ROOM_H

#include "predict/analytic/link.h"

typedef struct {
    double packets; /* of the mean size */
    bool by_bytes;  /* the limit is in bytes and the sizes differ, so long packets are the likelier
                       lost */
    /* In seconds of the link: for the packets that wait, and as a diffusion must have it to
     * overflow as often as packets do. */
    double waiting, overflowing;
    double skew;     /* E[S^3] E[S] / E[S^2]^2 of the sizes: 1 if fixed, 1.5 if exponential */
    double oversize; /* the share of packets that are longer than the whole buffer */
} Room;

/* The buffer that holds the model's classes from `first` up to `end`. */
Room room_for(const LinkModel *model, const Link *link, size_t first, size_t end);
/* Whether the buffer is so far above the backlog of Poisson traffic that its loss is below about
 * 1e-20. */
bool is_ample(const LinkModel *model, const Link *link);

#endif
