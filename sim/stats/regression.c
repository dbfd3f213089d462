#include "sim/stats/regression.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

typedef struct {
    size_t size;
    double inverse[MAX_REGRESSORS][MAX_REGRESSORS];
    double coefficient[MAX_REGRESSORS];
} Model;

/* A batch's variance is in proportion to its count. */
static double weight_of(const Observation *row) {
    return row->x[0] > 0 ? 1 / row->x[0] : 0;
}

static bool solve(Model *model, const Observation *rows, size_t count) {
    double moment[MAX_REGRESSORS] = {0};
    for (size_t r = 0; r < count; r++) {
        for (size_t i = 0; i < model->size; i++) {
            const double weighted = weight_of(&rows[r]) * rows[r].x[i];
            moment[i] += weighted * rows[r].y;
            for (size_t j = 0; j < model->size; j++)
                model->inverse[i][j] += weighted * rows[r].x[j];
        }
    }
    /* Controls may be zero or repeat each other, as when a class avoids every watched link. */
    for (size_t i = 1; i < model->size; i++)
        model->inverse[i][i] = model->inverse[i][i] > 0 ? model->inverse[i][i] * (1 + 1e-9) : 1;
    gsl_matrix_view view =
        gsl_matrix_view_array_with_tda(model->inverse[0], model->size, model->size, MAX_REGRESSORS);
    if (gsl_linalg_cholesky_decomp1(&view.matrix) || gsl_linalg_cholesky_invert(&view.matrix))
        return false;
    for (size_t i = 0; i < model->size; i++)
        for (size_t j = 0; j < model->size; j++)
            model->coefficient[i] += model->inverse[i][j] * moment[j];
    return true;
}

static double influence_of(const Model *model, const Observation *row) {
    const double weight = weight_of(row);
    double residual = row->y, leverage = 0, pull = 0;
    for (size_t i = 0; i < model->size; i++) {
        residual -= model->coefficient[i] * row->x[i];
        pull += model->inverse[0][i] * row->x[i];
        for (size_t j = 0; j < model->size; j++)
            leverage += weight * row->x[i] * model->inverse[i][j] * row->x[j];
    }
    return leverage < 1 ? pull * weight * residual / (1 - leverage) : NAN;
}

Fit fit_mean(const Observation *rows, size_t count, uint32_t controls, double *influence) {
    Fit fit = {NAN, controls, 0};
    for (size_t r = 0; r < count; r++)
        fit.rows += rows[r].x[0] > 0;
    Model model = {.size = controls + 1};
    if (fit.rows <= controls || !solve(&model, rows, count))
        return fit;
    double total = 0;
    for (size_t r = 0; r < count; r++)
        total += influence[r] = influence_of(&model, &rows[r]);
    fit.mean = model.coefficient[0] + (controls ? total * (fit.rows - 1) / fit.rows : 0);
    return fit;
}
