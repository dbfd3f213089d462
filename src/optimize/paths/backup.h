/* Back-up paths (Burns 4.5). A link and its reverse are taken to fail together. */
#ifndef WEIR_OPTIMIZE_PATHS_BACKUP_H
#define WEIR_OPTIMIZE_PATHS_BACKUP_H

#include "optimize/solver/routing.h"

/* Adds to the plan's paths a shortest one that is link-disjoint from each demand's heaviest, or
 * where there is none, paths that between them avoid each of its links. Demands that some link
 * cannot be avoided for go in plan->unprotected. Candidate paths are the only choices, except under
 * routing.method = given, which gets new ones where its own leave a link unprotected. */
Status add_backups(const Scenario *scenario, Plan *plan, Context *cx);
/* Activates a shortest link-disjoint route for each commodity that has only one (Susitaival
 * 3.3.4). */
Status add_disjoint_routes(Routing *routing, const double *length, Context *cx);

#endif
