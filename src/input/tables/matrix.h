/* A square matrix of rates between nodes, as spreadsheets, pandas, R and numpy write one. */
#ifndef WEIR_INPUT_TABLES_MATRIX_H
#define WEIR_INPUT_TABLES_MATRIX_H

#include "base/names.h"
#include "input/tables/header.h"
#include "input/tables/numbers.h"

typedef struct {
    bool found;
    const char *path;
    Records records;
    TitleUnit title;
    NumberStyle style;
    const char *corner;               /* "" if there is none */
    uint32_t first_row, first_column; /* of the values: 1 after labels, else 0 */
    uint32_t size;
    bool by_position;      /* the labels, if any, do not name nodes */
    Strings columns, rows; /* the nodes' names; empty if by position */
    bool transposed;       /* sources are in the columns */
    double unit;           /* of bare numbers */
} Matrix;

typedef struct {
    const Names *nodes; /* null if the matrix itself says which nodes there are */
    double unit;        /* of bare numbers where the file names none; NaN for bit/s */
    const char *unit_key;
} MatrixSpec;

/* Succeeds without matrix->found if the file does not look like a matrix. */
Status read_matrix(const File *file, MatrixSpec spec, Matrix *matrix, Arena *arena, Context *cx);

static inline uint32_t matrix_line(const Matrix *matrix, uint32_t row) {
    return matrix->records.rows.at[matrix->first_row + row].line;
}

/* 0 for a cell that is empty, "-" or NA. */
Status matrix_rate(const Matrix *matrix, uint32_t row, uint32_t column, double *rate, Context *cx);

#endif
