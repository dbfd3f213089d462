#include "tools/fit/gnn/matrix.h"

#include "base/compiler.h"

typedef float Strip
    __attribute__((vector_size(TILE_COLUMNS * sizeof(float)), aligned(sizeof(float)), may_alias));

Matrix matrix_copy(Matrix m, float *room) {
    for (size_t i = 0; i < m.rows; i++)
        for (size_t j = 0; j < m.columns; j++)
            room[i * m.columns + j] = m.at[i * m.row_step + j * m.column_step];
    return matrix_at(room, m.rows, m.columns);
}

VECTORIZED static void add_tile(const Matrix *sum, const Matrix *a, const Matrix *b, size_t row,
                                size_t column) {
    Strip tile[TILE_ROWS] = {0};
    const float *left = row_of(*a, row), *right = &b->at[column];
    for (size_t k = 0; k < b->rows; k++, left += a->column_step, right += b->row_step) {
#pragma GCC unroll 8
        for (size_t i = 0; i < TILE_ROWS; i++)
            tile[i] += left[i * a->row_step] * *(const Strip *)right;
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < TILE_ROWS; i++)
        *(Strip *)(row_of(*sum, row + i) + column) += tile[i];
}

void add_product(Matrix sum, Matrix a, Matrix b) {
    for (size_t row = 0; row < sum.rows; row += TILE_ROWS)
        for (size_t column = 0; column < sum.columns; column += TILE_COLUMNS)
            add_tile(&sum, &a, &b, row, column);
}
