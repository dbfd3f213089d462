/* Two classes are the coupled processors of Fayolle and Iasnogorodski (1979).
 *
 * Let F(x) generate the chance that class 1 holds n packets and class 2 none, times class 2's
 * weight. On the circle |x|^2 = weight_1 / load_1 the balance equations give Im F in closed form,
 * so F'(1) is a Poisson integral, and N_1 = (load_1 - F'(1)) / (weight_1 - load_1). Conservation
 * of work gives class 2.
 *
 * For more classes, a packet of i waits for a share m_ij of the work of j that it finds, and is
 * overtaken by a share 1 - m_ji of j's later arrivals. That is a linear system which conserves work
 * for any m. Each pair's m is the one that reproduces the exact answer for that pair alone, on the
 * capacity that the other classes leave it.
 *
 * Other sizes are replaced by the exponential ones that bring work with the same variance: those
 * whose mean is the class's mean residual transmission. Only the packet's own size is put back. */
#include "predict/analytic/fluid.h"

#include "base/compiler.h"

#include <gsl/gsl_linalg.h>
#include <math.h>

enum { POINTS = 8 }; /* of Gauss-Legendre quadrature */
static const double NODES[POINTS] = {-0.9602898564975363, -0.7966664774136267, -0.5255324099163290,
                                     -0.1834346424956498, 0.1834346424956498,  0.5255324099163290,
                                     0.7966664774136267,  0.9602898564975363};
static const double WEIGHTS[POINTS] = {0.1012285362903763, 0.2223810344533745, 0.3137066458778873,
                                       0.3626837833783620, 0.3626837833783620, 0.3137066458778873,
                                       0.2223810344533745, 0.1012285362903763};

typedef struct {
    double arrivals[2], service_rate[2], weight[2];
    double z; /* 1 / radius of the circle */
} Pair;

/* The integrand at angle 2 atan(t), with the factor from that substitution. */
ALWAYS_INLINE double integrand(const Pair *p, double t) {
    const double z = p->z, per = 1 / (1 + t * t), sine = 2 * t * per, versine = 2 * t * t * per;
    const double distance = (1 - z) * (1 - z) + 2 * z * versine; /* |1 - z e^(i angle)|^2 */
    const double push = p->weight[0] * p->service_rate[0] * distance;
    /* b = mu_2 (1 - 1/y) at the smaller root y of the kernel, in the form that does not cancel. */
    const double drain = p->weight[1] * p->service_rate[1], lead = push + p->arrivals[1] - drain;
    const double larger = fabs(lead) + sqrt(lead * lead + 4 * drain * push);
    const double b = -p->service_rate[1] * (max(lead, 0) / drain + 2 * push / larger);
    const double real = p->service_rate[0] * (1 - z + z * versine) - b,
                 imaginary = p->service_rate[0] * z * sine;
    const double boundary = -b * imaginary / (real * real + imaginary * imaginary);
    return boundary * z * (1 - z * z) * sine / (distance * distance) * 2 * per;
}

/* Panels double in width away from angle 0, where the integrand peaks under heavy load. */
VECTORIZED static double poisson_integral(const Pair *pair) {
    double total = 0, low = 0, high = min((1 - pair->z) / 4, 0.25);
    for (bool last = false; !last; low = high, high = min(2.5 * high, 1)) {
        last = low == 1; /* the half circle beyond a right angle, as t = 1/u */
        const double middle = last ? 0.5 : (low + high) / 2, half = last ? 0.5 : (high - low) / 2;
        double t[POINTS], value[POINTS];
        for (size_t i = 0; i < POINTS; i++)
            t[i] = last ? 1 / (middle + half * NODES[i]) : middle + half * NODES[i];
#pragma omp simd
        for (size_t i = 0; i < POINTS; i++)
            value[i] = integrand(pair, t[i]);
        for (size_t i = 0; i < POINTS; i++)
            total += half * WEIGHTS[i] * value[i] * (last ? t[i] * t[i] : 1);
    }
    return 2 / M_PI * total;
}

void fluid_pair(ClassLoad a, ClassLoad b, double delay[2]) {
    /* The formula needs a class below its share; the one further below converges faster. */
    const size_t first = a.load * b.weight <= b.load * a.weight ? 0 : 1;
    const ClassLoad one = first ? b : a, two = first ? a : b;
    const double weight = one.weight / (one.weight + two.weight), idle = 1 - one.load - two.load;
    const Pair pair = {{one.load / one.service, two.load / two.service},
                       {1 / one.service, 1 / two.service},
                       {weight, two.weight / (one.weight + two.weight)},
                       sqrt(one.load / weight)};
    const double work =
        one.service * (one.load - idle * poisson_integral(&pair)) / (weight - one.load);
    const double all_work = (one.load * one.service + two.load * two.service) / idle;
    /* Strict priority either way bounds the answer, and keeps a vanishing class from cancelling to
     * noise. */
    const double best = two.service / (1 - two.load);
    const double worst = (two.service + all_work) / (1 - one.load);
    delay[first] = work / one.load;
    delay[1 - first] = clamp((all_work - work) / two.load, best, worst);
}

Fluid fluid_create(Arena *arena, size_t max_classes) {
    const size_t square = max_classes * max_classes;
    return (Fluid){NEW(arena, double, square),
                   NEW(arena, double, max_classes),
                   NEW(arena, double, max_classes),
                   NEW(arena, ClassLoad, max_classes),
                   0,
                   NEW(arena, double, square),
                   NEW(arena, size_t, max_classes)};
}

static void calibrate_pair(Fluid *fluid, const ClassLoad *classes, size_t count, size_t i,
                           size_t j) {
    ClassLoad a = classes[i], b = classes[j];
    const double share = saturated_share(classes, count, a.weight + b.weight, i, j);
    a.load /= share;
    b.load /= share;
    a.service = a.residual;
    b.service = b.residual;
    double delay[2];
    fluid_pair(a, b, delay);
    fluid->waits_for[i * count + j] =
        clamp((delay[0] * (1 - a.load) - a.service) / (b.load * delay[1]), 0, 1);
    fluid->waits_for[j * count + i] =
        clamp((delay[1] * (1 - b.load) - b.service) / (a.load * delay[0]), 0, 1);
}

/* Remembers the problem, and says whether it is the same as the last. */
static bool is_solved(Fluid *fluid, const ClassLoad *classes, size_t count) {
    bool same = count == fluid->solved_count;
    for (size_t i = 0; i < count; i++) {
        const ClassLoad a = classes[i], b = fluid->solved[i];
        same &= a.load == b.load && a.service == b.service && a.residual == b.residual &&
                a.weight == b.weight;
        fluid->solved[i] = a;
    }
    fluid->solved_count = count;
    return same;
}

void fluid_solve(Fluid *fluid, const ClassLoad *classes, size_t count) {
    if (is_solved(fluid, classes, count))
        return;
    double residual = 0, own_part[MAX_CLASSES];
    for (size_t i = 0; i < count; i++) {
        residual += classes[i].load * classes[i].residual;
        fluid->waits_for[i * count + i] = 1;
        for (size_t j = 0; j < i; j++)
            calibrate_pair(fluid, classes, count, i, j);
    }
    for (size_t i = 0; i < count; i++) {
        double overtaking = 0;
        for (size_t j = 0; j < count; j++) {
            fluid->matrix[i * count + j] = -classes[j].load * fluid->waits_for[i * count + j];
            overtaking += classes[j].load * (1 - fluid->waits_for[j * count + i]);
        }
        fluid->matrix[i * count + i] += 1 - overtaking;
        fluid->fluid_delay[i] = classes[i].residual;
        own_part[i] = (classes[i].service - classes[i].residual) / (1 - overtaking);
        fluid->packet_wait[i] = residual;
    }
    gsl_matrix_view matrix = gsl_matrix_view_array(fluid->matrix, count, count);
    gsl_vector_view delay = gsl_vector_view_array(fluid->fluid_delay, count);
    gsl_vector_view wait = gsl_vector_view_array(fluid->packet_wait, count);
    gsl_permutation pivots = {count, fluid->pivots};
    int sign;
    gsl_linalg_LU_decomp(&matrix.matrix, &pivots, &sign);
    gsl_linalg_LU_svx(&matrix.matrix, &pivots, &delay.vector);
    gsl_linalg_LU_svx(&matrix.matrix, &pivots, &wait.vector);
    for (size_t i = 0; i < count; i++)
        fluid->fluid_delay[i] += own_part[i];
}
