/* SNDlib's XML, for networks and for dynamic demand matrices. */
#include "base/text.h"
#include "input/document.h"
#include "input/xml.h"

#include <string.h>

/* The first element of that name from `node` on among its siblings. */
static const xmlNode *seek(const xmlNode *node, const char *name) {
    while (node && (node->type != XML_ELEMENT_NODE || strcmp((const char *)node->name, name) != 0))
        node = node->next;
    return node;
}

static const xmlNode *child(const xmlNode *parent, const char *name) {
    return parent ? seek(parent->children, name) : NULL;
}

/* Trimmed and in the arena; "" for null. Takes over `owned`. */
static const char *keep(Arena *arena, xmlChar *owned) {
    const char *text = owned ? arena_string(arena, trim((char *)owned)) : "";
    xmlFree(owned);
    return text;
}

static const char *child_text(Document *document, const xmlNode *parent, const char *name) {
    return keep(document->arena, xmlNodeGetContent(child(parent, name)));
}

static const char *attribute(Document *document, const xmlNode *node, const char *name) {
    return keep(document->arena, node ? xmlGetProp(node, (const xmlChar *)name) : NULL);
}

static uint32_t line_number(const xmlNode *node) {
    return node ? (uint32_t)xmlGetLineNo(node) : 1;
}

static Status read_node(Document *document, const xmlNode *element, Context *cx) {
    const size_t before = document->network.nodes.count;
    uint32_t index;
    TRY(document_add_node(document, attribute(document, element, "id"), &index, cx));
    if (index < before)
        return FAIL(cx, ERR_INPUT, "node '%s' is listed twice",
                    node_name(&document->network, index));
    const xmlNode *coordinates = child(element, "coordinates");
    if (!coordinates)
        return OK;
    Node *node = &document->network.nodes.at[index];
    TRY(format_number(child_text(document, coordinates, "x"), "x", true, &node->longitude, cx));
    return format_number(child_text(document, coordinates, "y"), "y", true, &node->latitude, cx);
}

static Status read_ends(Document *document, const xmlNode *element, uint32_t *from, uint32_t *to,
                        Context *cx) {
    TRY(names_require(&document->network.names, "node", child_text(document, element, "source"),
                      from, cx));
    return names_require(&document->network.names, "node", child_text(document, element, "target"),
                         to, cx);
}

static Status read_link(Document *document, const xmlNode *element, Context *cx) {
    Link link = link_between(0, 0);
    TRY(read_ends(document, element, &link.from, &link.to, cx));
    const xmlNode *installed = child(element, "preInstalledModule");
    if (installed)
        TRY(format_number(child_text(document, installed, "capacity"), "capacity", false,
                          &link.capacity, cx));
    return document_add_link(document, link, line_number(element), cx);
}

static Status read_demand(Document *document, const xmlNode *element, Context *cx) {
    RawDemand demand = {.line = line_number(element)};
    TRY(read_ends(document, element, &demand.from, &demand.to, cx));
    TRY(format_number(child_text(document, element, "demandValue"), "demandValue", false,
                      &demand.rate, cx));
    return document_add_demand(document, demand, cx);
}

static Status read_all(Document *document, const xmlNode *parent, const char *name,
                       Status (*read)(Document *, const xmlNode *, Context *), Context *cx) {
    for (const xmlNode *element = child(parent, name); element; element = seek(element->next, name))
        TRY(AT_LINE(cx, document->file->path, line_number(element), read(document, element, cx)));
    return OK;
}

Status read_sndlib_xml(Document *document, Context *cx) {
    SCOPED(xml_free) xmlDoc *tree;
    TRY(xml_parse(document->file, &tree, cx));
    const xmlNode *root = xmlDocGetRootElement(tree), *structure = child(root, "networkStructure"),
                  *meta = child(root, "meta");
    if (!structure)
        return FAIL_AT(cx, document->file->path, line_number(root),
                       "this XML is neither an SNDlib network nor GraphML");
    document->geographic = same_word(
        attribute(document, child(structure, "nodes"), "coordinatesType"), "geographical");
    document->has_demands = child(root, "demands");
    TRY(read_all(document, child(structure, "nodes"), "node", read_node, cx));
    TRY(read_all(document, child(structure, "links"), "link", read_link, cx));
    TRY(read_all(document, child(root, "demands"), "demand", read_demand, cx));
    return finish_sndlib(document, child_text(document, meta, "unit"),
                         line_number(child(meta, "unit")), cx);
}
