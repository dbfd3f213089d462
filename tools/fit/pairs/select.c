/* Forward selection by Gram-Schmidt. A term's column holds, for each row, its value less its mean
 * over the row's queue, times the row's weight. */
#include "tools/fit/pairs/select.h"

#include <gsl/gsl_cblas.h>
#include <string.h>

enum { PRODUCTS = GIVEN_COUNT * (GIVEN_COUNT + 1) / 2, CANDIDATES = EFFECT_COUNT * PRODUCTS };

typedef struct {
    Rows rows;
    Term *candidates;        /* [candidate] */
    double *norm, *whole;    /* [candidate] squared, of its column's unexplained part, and of all */
    double *gain, *overlap;  /* [candidate] its product with the residual, and with the last axis */
    double *axes, *residual; /* [term][row] orthonormal, and [row] */
} Selection;

static double dot(const double *a, const double *b, size_t count) {
    return cblas_ddot((int)count, a, 1, b, 1);
}

static size_t queue_end(Rows rows, size_t row) {
    while (!rows.at[row].ends_queue)
        row++;
    return row + 1;
}

static void fill_column(Rows rows, const Term *term, double *column) {
    for (size_t first = 0, end; first < rows.count; first = end) {
        end = queue_end(rows, first);
        double mean = 0;
        for (size_t r = first; r < end; r++)
            mean += rows.at[r].share * (column[r] = term_value(term, &rows.at[r].features));
        for (size_t r = first; r < end; r++)
            column[r] = (column[r] - mean) * rows.at[r].weight;
    }
}

/* Adds `factor` times each candidate's value to `sums`. */
VECTORIZED static void add_values(const FeedFeatures *features, double factor, double *sums) {
    double products[PRODUCTS];
    for (size_t i = 0, p = 0; i < GIVEN_COUNT; i++)
        for (size_t j = i; j < GIVEN_COUNT; j++)
            products[p++] = factor * features->given[i] * features->given[j];
    for (size_t e = 0; e < EFFECT_COUNT; e++) {
#pragma omp simd
        for (size_t p = 0; p < PRODUCTS; p++)
            sums[e * PRODUCTS + p] += features->effect[e] * products[p];
    }
}

/* Every candidate's product with `vector`, without storing the columns. */
static void multiply(Rows rows, const double *vector, double *products) {
    memset(products, 0, CANDIDATES * sizeof *products);
    for (size_t first = 0, end; first < rows.count; first = end) {
        end = queue_end(rows, first);
        double sum = 0;
        for (size_t r = first; r < end; r++)
            sum += rows.at[r].weight * vector[r];
        for (size_t r = first; r + 1 < end; r++)
            add_values(&rows.at[r].features, rows.at[r].weight * vector[r] - rows.at[r].share * sum,
                       products);
    }
}

static void start(const Selection *s) {
    size_t k = 0;
    for (int e = 0; e < EFFECT_COUNT; e++)
        for (int i = 0; i < GIVEN_COUNT; i++)
            for (int j = i; j < GIVEN_COUNT; j++)
                s->candidates[k++] = (Term){(uint8_t)e, (uint8_t)i, (uint8_t)j, 0};
    for (size_t first = 0, end; first < s->rows.count; first = end) {
        end = queue_end(s->rows, first);
        double less_mean[CANDIDATES] = {0};
        for (size_t r = first; r < end; r++)
            add_values(&s->rows.at[r].features, -s->rows.at[r].share, less_mean);
        for (const Row *row = &s->rows.at[first]; row < &s->rows.at[end]; row++) {
            add_values(&row->features, 1, memcpy(s->overlap, less_mean, sizeof less_mean));
            for (k = 0; k < CANDIDATES; k++)
                s->whole[k] += row->weight * row->weight * s->overlap[k] * s->overlap[k];
            s->residual[row - s->rows.at] = row->weight * row->excess;
        }
    }
    memcpy(s->norm, s->whole, CANDIDATES * sizeof *s->norm);
    multiply(s->rows, s->residual, s->gain);
}

/* One that the chosen terms nearly span would get a huge coefficient, and extrapolate badly. */
static const Term *best_candidate(const Selection *s) {
    size_t best = 0;
    double most = 0;
    for (size_t k = 0; k < CANDIDATES; k++) {
        if (s->norm[k] > 0.01 * s->whole[k] && s->gain[k] * s->gain[k] / s->norm[k] > most) {
            most = s->gain[k] * s->gain[k] / s->norm[k];
            best = k;
        }
    }
    return &s->candidates[best];
}

/* Makes axis `t` from the term, and gives its column on the axes so far. Returns the data's
 * coordinate on the new axis. */
static double add_axis(const Selection *s, size_t t, const Term *term, double *coordinates) {
    const size_t count = s->rows.count;
    double *axis = &s->axes[t * count];
    fill_column(s->rows, term, axis);
    for (size_t i = 0; i < t; i++) {
        coordinates[i] = dot(axis, &s->axes[i * count], count);
        cblas_daxpy((int)count, -coordinates[i], &s->axes[i * count], 1, axis, 1);
    }
    coordinates[t] = sqrt(dot(axis, axis, count));
    cblas_dscal((int)count, 1 / coordinates[t], axis, 1);
    const double explained = dot(axis, s->residual, count);
    cblas_daxpy((int)count, -explained, axis, 1, s->residual, 1);
    multiply(s->rows, axis, s->overlap);
    for (size_t k = 0; k < CANDIDATES; k++) {
        s->norm[k] -= s->overlap[k] * s->overlap[k];
        s->gain[k] -= s->overlap[k] * explained;
    }
    return explained;
}

static double root_mean_square(const Selection *s) {
    return sqrt(dot(s->residual, s->residual, s->rows.count) / (double)s->rows.count);
}

Status select_terms(Rows rows, Term *terms, size_t count, double error[2], Context *cx) {
    SCRATCH(scratch);
    const Selection s = {rows,
                         NEW(&scratch, Term, CANDIDATES),
                         NEW(&scratch, double, CANDIDATES),
                         NEW(&scratch, double, CANDIDATES),
                         NEW(&scratch, double, CANDIDATES),
                         NEW(&scratch, double, CANDIDATES),
                         NEW(&scratch, double, (rows.count * count)),
                         NEW(&scratch, double, rows.count)};
    TRY(arena_check(&scratch, cx));
    start(&s);
    error[0] = root_mean_square(&s);
    double coordinates[FEED_TERM_COUNT][FEED_TERM_COUNT];
    for (size_t t = 0; t < count; t++) {
        terms[t] = *best_candidate(&s);
        terms[t].coefficient = add_axis(&s, t, &terms[t], coordinates[t]);
    }
    error[1] = root_mean_square(&s);
    for (size_t t = count; t-- > 0;) {
        for (size_t later = t + 1; later < count; later++)
            terms[t].coefficient -= coordinates[later][t] * terms[later].coefficient;
        terms[t].coefficient /= coordinates[t][t];
    }
    return OK;
}
