/* Poisson arrivals. Their superposition is Poisson too, so generator.c draws one stream for all
 * such demands and assigns each packet to a demand at random. */
#include "model/traffic.h"

const ArrivalProcess POISSON_ARRIVALS = {{"poisson", "Poisson"}, .poisson = true};
