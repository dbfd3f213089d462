#include "output/report/html.h"

void add_escaped(Text *html, const char *text) {
    for (; *text; text++) {
        const char *entity = *text == '<'   ? "&lt;"
                             : *text == '>' ? "&gt;"
                             : *text == '&' ? "&amp;"
                             : *text == '"' ? "&quot;"
                                            : NULL;
        text_bytes(html, entity ? entity : text, entity ? strlen(entity) : 1);
    }
}

void add_element(Text *html, const char *tag, const char *text) {
    text_add(html, "<%s>", tag);
    add_escaped(html, text);
    text_add(html, "</%.*s>", (int)strcspn(tag, " "), tag);
}

void add_table_cell(Text *html, const char *attributes, const char *text) {
    static const struct {
        const char *word, *style;
    } VERDICTS[] = {{"met", "good"},     {"confirmed", "good"}, {"undecided", "open"},
                    {"missed", "bad"},   {"violated", "bad"},   {"to miss", "bad"},
                    {"in doubt", "open"}};
    text_add(html, "<td%s", attributes);
    for (size_t i = 0; i < COUNT_OF(VERDICTS); i++)
        if (strcmp(text, VERDICTS[i].word) == 0)
            text_add(html, " class=\"%s\"", VERDICTS[i].style);
    text_add(html, ">");
    add_escaped(html, text);
    text_add(html, "</td>");
}
