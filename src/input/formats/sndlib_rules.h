/* The units and directions that SNDlib's native and XML files do not state. */
#ifndef WEIR_INPUT_FORMATS_SNDLIB_RULES_H
#define WEIR_INPUT_FORMATS_SNDLIB_RULES_H

#include "input/formats/document.h"

/* Turns bare numbers into bit/s, and decides whether the links are directed. A capacity of 0 means
 * that none is installed yet, so it is missing rather than down. */
Status finish_sndlib(Document *document, const char *unit, uint32_t unit_line, Context *cx);

#endif
