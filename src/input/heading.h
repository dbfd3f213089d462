/* What a column's heading names: a field, by any of its synonyms, and perhaps a unit. */
#ifndef WEIR_INPUT_HEADING_H
#define WEIR_INPUT_HEADING_H

#include "base/units.h"

enum { LONGEST_HEADING = 100 };

#define FROM_NAMES \
    "from source src origin tail start fromnode sourcenode srcnode node1 nodea ingress"
#define TO_NAMES                                                                              \
    "to target dst dest destination head end sink tonode targetnode destinationnode dstnode " \
    "node2 nodeb egress"
#define RATE_NAMES "rate demand traffic volume bandwidth bw value flow load"
#define CLASS_NAMES "class serviceclass trafficclass cos qos"

typedef enum { FIELD_TEXT, FIELD_NUMBER, FIELD_RATE, FIELD_SIZE, FIELD_TIME } FieldKind;

/* A column that a table may have. */
typedef struct {
    const char *names; /* its own, then synonyms, separated by spaces; lower case, letters and
                          digits only */
    FieldKind kind;
    bool required;
} Field;

typedef struct {
    int rank; /* -1 if the heading is not this field's */
    char unit[LONGEST_HEADING];
} Match;

Dimension field_dimension(const Field *field);
/* "Capacity", "Capacity (Mbit/s)", "capacity_mbps" or "Capacity in Mbit/s". */
Match match_heading(const Field *field, const char *heading);
/* "MBPS" counts, so that it is refused as ambiguous rather than passed over. */
bool is_unit(const char *text, Dimension dimension);
/* The unit that ends a heading such as "Demand in Mbit/s" or "rate_mbps", or null. */
const char *trailing_rate_unit(const char *heading);
/* Whether the first `length` bytes of `text` are one of `names`, such as FROM_NAMES. */
bool is_among(const char *names, const char *text, size_t length);

#endif
