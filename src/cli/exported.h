/* Scenarios that weir writes for its exported tables. */
#ifndef WEIR_CLI_EXPORTED_H
#define WEIR_CLI_EXPORTED_H

#include "cli/job.h"

/* Points the config at the tables of export_tables, and unsets the keys whose effect is in them. */
Status use_exported_tables(Config *config, const char *prefix, const Scenario *scenario,
                           Context *cx);
/* Writes recovered.ini and its tables, with which `weir run` simulates the outcome's plan as it is.
 * `what` completes "The plan ...". */
Status write_recovered_plan(Job *job, const Outcome *recovered, const char *what, Context *cx);

#endif
