#include "input/xml.h"

#include "base/text.h"

#include <libxml/parser.h>
#include <string.h>

const char *xml_body(const File *file) {
    const char *end = starts_with(file->text + strspn(file->text, " \t\n"), "<?xml")
                          ? strstr(file->text, "?>")
                          : NULL;
    return end ? end + 2 : file->text;
}

Status xml_parse(const File *file, xmlDoc **tree, Context *cx) {
    const char *body = xml_body(file), *entity = strstr(body, "<!ENTITY");
    *tree = NULL;
    if (entity)
        return FAIL_AT(cx, file->path, line_of(file, entity), "XML entities are not read");
    if (strlen(body) > MAX_FILE_BYTES)
        return FAIL_AT(cx, file->path, 1, "the text is larger than the limit of 1 GiB");
    xmlParserCtxt *parser = xmlNewParserCtxt();
    if (!parser)
        return FAIL(cx, ERR_SYSTEM, "out of memory");
    *tree = xmlCtxtReadMemory(parser, body, (int)strlen(body), NULL, "UTF-8",
                              XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                                  XML_PARSE_BIG_LINES | XML_PARSE_NOBLANKS | XML_PARSE_COMPACT);
    const xmlError *error = xmlCtxtGetLastError(parser);
    Status status = OK;
    if (!*tree) {
        const char *reason = error && error->message ? error->message : "it is empty";
        status = FAIL_AT(
            cx, file->path,
            line_of(file, body) + (error && error->line > 0 ? (uint32_t)error->line - 1 : 0),
            "the XML is broken or cut short: %.*s", (int)strcspn(reason, "\n"), reason);
    }
    xmlFreeParserCtxt(parser);
    return status;
}

void xml_free(xmlDoc **tree) {
    xmlFreeDoc(*tree);
}
