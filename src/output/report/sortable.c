#include "output/report/sortable.h"

#include "output/report/html.h"

/* The buttons are made here, so that a page without scripts has none that do nothing. */
static const char SORTING_SCRIPT[] =
    "<script type=\"module\">\n"
    "for (const table of document.querySelectorAll('table.sortable')) {\n"
    "  const headers = [...table.tHead.rows[0].cells], body = table.tBodies[0];\n"
    "  const rows = [...body.rows];\n"
    "  headers.forEach((header, column) => {\n"
    "    const numeric = 'value' in rows[0].cells[column].dataset;\n"
    "    const key = row => numeric ? parseFloat(row.cells[column].dataset.value)\n"
    "                               : row.cells[column].textContent;\n"
    "    const button = document.createElement('button');\n"
    "    button.append(...header.childNodes);\n"
    "    header.append(button);\n"
    "    button.onclick = () => {\n"
    "      const was = header.getAttribute('aria-sort');\n"
    "      const sign = (was ? was == 'ascending' : numeric) ? -1 : 1;\n"
    "      headers.forEach(other => other.removeAttribute('aria-sort'));\n"
    "      header.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');\n"
    "      const compare = (a, b) => numeric ? isNaN(a) - isNaN(b) || sign * ((a > b) - (a < b))\n"
    "        : sign * a.localeCompare(b, 'en', {numeric: true});\n"
    "      body.append(...[...rows].sort((a, b) => compare(key(a), key(b))));\n"
    "    };\n"
    "  });\n"
    "}\n"
    "</script>\n";

SortableTable sortable_begin(Report *report) {
    return (SortableTable){.report = report, .body.arena = report->arena};
}

static void add_cell(SortableTable *table, const char *column, const char *attributes,
                     const char *text) {
    if (table->rows == 0)
        PUSH(table->report->arena, table->header, column);
    if (!table->in_row)
        text_add(&table->body, "<tr>");
    table->in_row = true;
    add_table_cell(&table->body, attributes, text);
}

void sortable_text(SortableTable *table, const char *column, const char *text) {
    add_cell(table, column, "", text);
}

void sortable_number(SortableTable *table, const char *column, double value, const char *text) {
    Arena *arena = table->report->arena;
    const char *key = isfinite(value) ? arena_format(arena, "%.12g", value)
                      : isnan(value)  ? ""
                      : value > 0     ? "Infinity"
                                      : "-Infinity";
    add_cell(table, column, arena_format(arena, " data-value=\"%s\"", key), text);
}

void sortable_end_row(SortableTable *table) {
    text_add(&table->body, "</tr>\n");
    table->in_row = false;
    table->rows++;
}

void sortable_end(const SortableTable *table, Figure figure) {
    if (table->rows == 0)
        return;
    Text *html = &table->report->html;
    text_add(html, "<section id=\"%s\">", figure.name);
    add_element(html, "h2", figure.title);
    add_element(html, "p class=\"legend\"", figure.caption);
    text_add(html, "\n<div class=\"rows\" tabindex=\"0\"><table class=\"sortable\">\n<thead><tr>");
    for (size_t i = 0; i < table->header.count; i++)
        add_element(html, "th scope=\"col\"", table->header.at[i]);
    text_add(html, "</tr></thead>\n<tbody>\n%s</tbody></table></div></section>\n",
             text_string(&table->body));
    table->report->script = SORTING_SCRIPT;
}
