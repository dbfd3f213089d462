/* Text as HTML. Whatever may hold a user's name goes through these. */
#ifndef WEIR_OUTPUT_REPORT_HTML_H
#define WEIR_OUTPUT_REPORT_HTML_H

#include "base/text.h"

void add_escaped(Text *html, const char *text);
/* `tag` may have attributes; it is not escaped. */
void add_element(Text *html, const char *tag, const char *text);
/* A table's cell, marked if it is a verdict. `attributes` is "" or begins with a space. */
void add_table_cell(Text *html, const char *attributes, const char *text);

#endif
