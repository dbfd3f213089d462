/* Notes on settings that are valid but may not do what their author meant. */
#ifndef WEIR_INPUT_SCENARIO_ADVICE_H
#define WEIR_INPUT_SCENARIO_ADVICE_H

#include "input/scenario/config.h"
#include "model/scenario.h"

/* Keys such as traffic.unit = GB. */
void note_sizes_for_rates(const Config *config, Context *cx);
/* `with_backups`: routing.backup = auto will add back-up paths whatever the method. */
void note_unused_metrics(const Scenario *scenario, const char *path, bool with_backups,
                         Context *cx);

/* Notes settings of meters, droppers and TCP that the rest of the scenario leaves without effect.
 */
void note_unused_services(const Config *config, const Scenario *scenario, Context *cx);

#endif
