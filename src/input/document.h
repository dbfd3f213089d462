/* A network or demand file as its format's reader found it, before settings and checks apply. */
#ifndef WEIR_INPUT_DOCUMENT_H
#define WEIR_INPUT_DOCUMENT_H

#include "input/file.h"
#include "model/network.h"
#include "model/settings.h"

#define SECONDS_PER_KILOMETRE 5e-6 /* light in fibre */

typedef enum {
    FORMAT_CSV,
    FORMAT_SNDLIB,
    FORMAT_SNDLIB_XML,
    FORMAT_REPETITA,
    FORMAT_GML,
    FORMAT_GRAPHML,
    FORMAT_TNTP
} Format;

extern const char *const FORMAT_NAMES[];

typedef struct {
    uint32_t from, to; /* the document's nodes; for REPETITA, positions in the network */
    double rate;       /* bit/s */
    uint32_t line;
} RawDemand;

typedef struct {
    const File *file;
    Format format;
    Arena *arena;
    const Settings *settings;
    Network network; /* a capacity or a delay that the file does not give is NaN */
    Indices lines;   /* [link], or 0 where the reader cannot tell */
    bool undirected;
    bool geographic;        /* delays can be derived from the nodes' coordinates */
    const char *speed_hint; /* free text on the first link without a capacity, or null */
    bool has_demands;
    double zones; /* as a TNTP file states; otherwise 0 or NaN */
    LIST(RawDemand) demands;
    const char *network_notes,
        *demand_notes; /* assumptions to report if that part is used; may be null */
} Document;

Format detect_format(const File *file);
/* A CSV file is read as links. `nodes`, a CSV table of nodes, may be null. */
Status read_document(const File *file, const File *nodes, const Settings *settings,
                     Document *document, Arena *arena, Context *cx);

/* For the readers. */
Status read_link_table(Document *document, const File *nodes, Context *cx);
Status read_sndlib(Document *document, Context *cx);
Status read_sndlib_xml(Document *document, Context *cx);
Status read_repetita(Document *document, Context *cx);
Status read_graph(Document *document, Context *cx);
Status read_tntp(Document *document, Context *cx);

Status document_add_node(Document *document, const char *name, uint32_t *node, Context *cx);
/* A label that is taken or empty gets "#id" added. Counts such labels in `*renamed`. */
Status document_add_labelled(Document *document, const char *label, const char *id, size_t *renamed,
                             Context *cx);
Status document_add_link(Document *document, Link link, uint32_t line, Context *cx);
Status document_add_demand(Document *document, RawDemand demand, Context *cx);
/* Adds a line to one of the document's notes. */
void document_note(Document *document, const char **notes, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Turns SNDlib's bare numbers into bit/s, and decides whether its links are directed. */
Status finish_sndlib(Document *document, const char *unit, uint32_t unit_line, Context *cx);
/* A number in a public format: a point for decimals, and no unit. `what` names it in a message. */
Status format_number(const char *text, const char *what, bool may_be_negative, double *value,
                     Context *cx);
/* A whole number from `low` to `high`. */
Status format_index(const char *text, const char *what, uint32_t low, uint32_t high,
                    uint32_t *value, Context *cx);

#endif
