/* XML as a plain tree, parsed by libxml2 with no network access and no declared entities. */
#ifndef WEIR_INPUT_FORMATS_XML_H
#define WEIR_INPUT_FORMATS_XML_H

#include "input/tables/file.h"

typedef struct XmlElement XmlElement;
struct XmlElement {
    const char *name;        /* without its prefix */
    const char *text;        /* trimmed; "" if it holds elements */
    const char **attributes; /* name, value, ..., null */
    XmlElement *children, *next;
    uint32_t line;
};

Status xml_parse(const File *file, const XmlElement **root, Arena *arena, Context *cx);

/* These take a null element, and give null or "" for what is absent. */
const XmlElement *xml_child(const XmlElement *parent, const char *name);
/* The next sibling of the same name. */
const XmlElement *xml_next(const XmlElement *element);
const char *xml_child_text(const XmlElement *parent, const char *name);
const char *xml_attribute(const XmlElement *element, const char *name);

#endif
