/* Numbers as people write them: decimal commas, and digits in groups. */
#ifndef WEIR_INPUT_NUMBERS_H
#define WEIR_INPUT_NUMBERS_H

#include "base/units.h"

/* What a file's other numbers show about its use of '.' (index 0) and ',' (index 1). */
typedef struct {
    bool decimal[2], grouping[2];
    bool semicolons; /* a sign of a locale in which 1.500 is fifteen hundred */
    bool whole;      /* a count is wanted, so 1.000 is hardly a way to write 1 */
} NumberStyle;

void learn_style(NumberStyle *style, const char *text);
/* Rewrites the number that `text` starts with in the form strtod reads. Fails if it could mean two
 * things. */
Status plain_number(const NumberStyle *style, const char *text, char *out, size_t size,
                    Context *cx);
/* plain_number, then parse_quantity; a plain number may also be a percentage or a fraction. */
Status read_number(const NumberStyle *style, const char *text, Dimension dimension, double bare,
                   double *value, Context *cx);

/* Whether a buffer size, or its unit, is in packets rather than bits or bytes. */
bool counts_packets(const char *text);

typedef enum { ABOVE_ZERO, ZERO_OR_MORE, ANY_SIGN } Sign;

Status check_sign(double value, Sign sign, const char *text, Context *cx);
/* "yes", "no" and their usual synonyms. */
Status read_yes_no(const char *text, bool *value, Context *cx);

#endif
