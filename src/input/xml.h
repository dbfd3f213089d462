/* Parsing XML with libxml2, with no network access and no entities. */
#ifndef WEIR_INPUT_XML_H
#define WEIR_INPUT_XML_H

#include "input/file.h"

#include <libxml/tree.h>

/* Free the tree with xml_free. */
Status xml_parse(const File *file, xmlDoc **tree, Context *cx);
void xml_free(xmlDoc **tree);
/* The text after the XML declaration, whose encoding no longer holds once the file is decoded. */
const char *xml_body(const File *file);

#endif
