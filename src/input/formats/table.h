/* Recognizing a network or demand file's format, and reading it. */
#ifndef WEIR_INPUT_FORMATS_TABLE_H
#define WEIR_INPUT_FORMATS_TABLE_H

#include "input/formats/document.h"

/* By content, not by name. What no other format recognizes is CSV. */
const Format *detect_format(const File *file);
/* Fills a document of which only the caller's members are set. A table is read as links. */
Status read_document(Document *document, Context *cx);

#endif
