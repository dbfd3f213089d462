/* What `weir sweep` and `weir merge` share. */
#ifndef WEIR_CLI_SWEEP_H
#define WEIR_CLI_SWEEP_H

#include "cli/cli.h"
#include "output/store/journal.h"

/* Writes sweep.csv and the report from the journal, and commits the folder. */
Status finish_sweep(const Arguments *arguments, Folder *folder, Journal *journal, Context *cx);

#endif
