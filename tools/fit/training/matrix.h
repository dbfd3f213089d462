/* The product that takes most of a fit's training time. GSL's own BLAS is ten times slower, and a
 * tuned one would make the result depend on the machine. */
#ifndef WEIR_TOOLS_FIT_TRAINING_MATRIX_H
#define WEIR_TOOLS_FIT_TRAINING_MATRIX_H

#include <stddef.h>

enum { TILE_ROWS = 4, TILE_COLUMNS = 16 };

typedef struct {
    float *at;
    size_t rows, columns, row_step, column_step;
} Matrix;

static inline Matrix matrix_at(float *at, size_t rows, size_t columns) {
    return (Matrix){at, rows, columns, columns, 1};
}

static inline Matrix transposed(Matrix m) {
    return (Matrix){m.at, m.columns, m.rows, m.column_step, m.row_step};
}

static inline float *row_of(Matrix m, size_t row) {
    return &m.at[row * m.row_step];
}

/* A copy in `room`, with contiguous rows. */
Matrix matrix_copy(Matrix m, float *room);
/* sum += a b. The rows of `sum` and `b` must be contiguous, and a multiple of TILE_COLUMNS long.
 * `sum` and `a` need memory for their rows rounded up to a multiple of TILE_ROWS. */
void add_product(Matrix sum, Matrix a, Matrix b);

#endif
