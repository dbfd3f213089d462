#include "base/sharing.h"

#include "base/compiler.h"

double saturated_share(const ClassLoad *classes, size_t count, double weight, size_t skip,
                       size_t skip_too) {
    double level = 0; /* rate per unit of weight; it rises as classes prove to need less */
    for (;;) {
        double spare = 1, competing = weight;
        for (size_t j = 0; j < count; j++) {
            if (j == skip || j == skip_too)
                continue;
            if (classes[j].load <= level * classes[j].weight)
                spare -= classes[j].load;
            else
                competing += classes[j].weight;
        }
        if (!(spare / competing > level))
            return level * weight;
        level = spare / competing;
    }
}

double backlogged_share(const ClassLoad *classes, size_t count, Sharing sharing, size_t i) {
    if (sharing != SHARING_PRIORITY)
        return saturated_share(classes, count, classes[i].weight, i, i);
    double left = 1;
    for (size_t j = 0; j < count; j++)
        left -= j != i && can_precede(classes, false, j, i) ? classes[j].load : 0;
    return max(left, 0);
}
