#include "tools/fit/training/matrix.h"

#include "base/compiler.h"

Matrix matrix_copy(Matrix m, float *room) {
    for (size_t i = 0; i < m.rows; i++)
        for (size_t j = 0; j < m.columns; j++)
            room[i * m.columns + j] = m.at[i * m.row_step + j * m.column_step];
    return matrix_at(room, m.rows, m.columns);
}

/* The compiler chooses the vectors' width, since GCC is very slow with any wider than the
 * processor's. A tile fits in the registers of AVX2. */
ALWAYS_INLINE void multiply_tile(Matrix sum, Matrix a, Matrix b, size_t row, size_t column) {
    float tile[TILE_ROWS][TILE_COLUMNS] = {0};
    const float *left = row_of(a, row), *right = &b.at[column];
    for (size_t k = 0; k < b.rows; k++, left += a.column_step, right += b.row_step) {
#pragma GCC unroll 4
        for (size_t i = 0; i < TILE_ROWS; i++) {
            const float factor = left[i * a.row_step];
#pragma omp simd simdlen(16)
            for (int j = 0; j < TILE_COLUMNS; j++)
                tile[i][j] += factor * right[j];
        }
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < TILE_ROWS; i++) {
        float *out = row_of(sum, row + i) + column;
#pragma omp simd simdlen(16)
        for (int j = 0; j < TILE_COLUMNS; j++)
            out[j] += tile[i][j];
    }
}

VECTORIZED static void multiply(const Matrix *sum, const Matrix *a, const Matrix *b) {
    for (size_t row = 0; row < sum->rows; row += TILE_ROWS)
        for (size_t column = 0; column < sum->columns; column += TILE_COLUMNS)
            multiply_tile(*sum, *a, *b, row, column);
}

void add_product(Matrix sum, Matrix a, Matrix b) {
    multiply(&sum, &a, &b);
}
