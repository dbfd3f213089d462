/* HTML's character references, by which GML writes what is not ASCII. */
#ifndef WEIR_INPUT_FORMATS_ENTITIES_H
#define WEIR_INPUT_FORMATS_ENTITIES_H

#include "base/text.h"

/* Adds the text as UTF-8, with &#252;, &#xfc; and &uuml; decoded. Any other & stands for itself. */
void add_decoded(Text *out, const char *text, size_t length);

#endif
