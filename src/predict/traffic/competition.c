#include "predict/traffic/competition.h"

#include <math.h>
#include <string.h>

static double share_by_rank(const ClassLoad *classes, size_t count, bool fifo, size_t i,
                            Competition *competition) {
    double share = 1;
    for (size_t j = 0; j < count; j++) {
        competition->exposure[j] = competition->reach[j] = can_precede(classes, fifo, j, i);
        share -= j == i ? 0 : competition->exposure[j] * classes[j].load;
    }
    return competition->joint_reach = max(share, 0);
}

/* A rival that is below its own share takes what it needs, so its fluctuations pass to the classes
 * that are backlogged. One that is above it takes only that share, however it fluctuates. And all
 * together can take no more than leaves the class its weight. */
static double share_by_weight(const ClassLoad *classes, size_t count, size_t i,
                              Competition *competition) {
    const double share = saturated_share(classes, count, classes[i].weight, i, i);
    double backlogged = classes[i].weight, *exposure = competition->exposure;
    for (size_t j = 0; j < count; j++) {
        const double filled = classes[j].load * classes[i].weight / (share * classes[j].weight),
                     fourth = filled * filled * filled * filled;
        exposure[j] = j == i ? 1 : 1 / (1 + fourth * fourth);
        backlogged += (1 - exposure[j]) * classes[j].weight;
    }
    for (size_t j = 0; j < count; j++) {
        const double unused = classes[j].weight * share - classes[i].weight * classes[j].load;
        competition->reach[j] = max(unused, 0) / (backlogged + exposure[j] * classes[j].weight);
        exposure[j] *= j == i ? 1 : classes[i].weight / backlogged;
    }
    competition->joint_reach = max(share - classes[i].weight, 0);
    return share;
}

/* Under Virtual Clock a rival that runs into debt faster has the lower priority, and so takes
 * nothing. */
static double share_by_debt(const ClassLoad *classes, size_t count, size_t i,
                            Competition *competition) {
    ClassLoad ahead[MAX_CLASSES];
    memcpy(ahead, classes, count * sizeof *ahead);
    double kept[MAX_CLASSES];
    const double own = max(classes[i].load / classes[i].weight, 1);
    for (size_t j = 0; j < count; j++) {
        const double served =
            min(classes[j].load, saturated_share(classes, count, classes[j].weight, j, j));
        kept[j] = clamp(1 - (served / classes[j].weight / own - 1) / CLOSE_DEBTS, 0, 1);

        ahead[j].load *= kept[j];
    }
    const double share = share_by_weight(ahead, count, i, competition);
    for (size_t j = 0; j < count; j++)
        competition->exposure[j] *= kept[j];
    return share;
}

double service_share(const ClassLoad *classes, size_t count, Sharing sharing, size_t i,
                     Competition *competition) {
    if (sharing == SHARING_RESERVED)
        return share_by_debt(classes, count, i, competition);
    if (sharing == SHARING_WEIGHTED || sharing == SHARING_FLUID)
        return share_by_weight(classes, count, i, competition);
    return share_by_rank(classes, count, sharing != SHARING_PRIORITY, i, competition);
}
