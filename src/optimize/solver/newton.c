/* A damped Newton step on all split commodities at once.
 *
 * Near saturation the useful moves are trades between commodities that leave the full links as
 * they are, and shifting one commodity at a time cannot make them. A variable here is the flow d
 * moved along a detour, and the step solves
 *
 *     minimize  g'd + (Bd)'D(Bd)/2 + d'Md/2   within bounds that keep every flow non-negative,
 *
 * where B gives the changes in link flow, D is the links' curvature, and M is damping, needed
 * because path flows are not unique. Clipping an unbounded solution would spoil the trades, so it
 * is solved through its dual: given price changes y on the links, each d is a clipped quotient,
 * and Newton's method with conjugate gradients finds the y at which y = DBd. */
#include "base/compiler.h"
#include "optimize/solver/detours.h"

#include <math.h>
#include <string.h>

enum { MAX_DUAL_STEPS = 25, MAX_CG_STEPS = 100, LINE_STEPS = 30, LANES = 8 };
/* The inner problems are solved roughly, to these shares of where they start: a further outer step
 * gains more than precision here. */
#define DUAL_GAP 0.3
#define MIN_ROUGHNESS 1e-2
#define MAX_ROUGHNESS 0.3
#define LINE_SLOPE 0.3

typedef struct {
    uint32_t first, count; /* in Detours.entries */
    double give;           /* 1/M */
} Column;

typedef struct {
    Column column;
    double slope;     /* g */
    double low, high; /* bounds on d */
    double price;     /* g + B'y */
    double turn;      /* its change along the current dual direction */
} Variable;

/* Vectors over links have two halves. An entry is a link that gains flow, or `links` plus one that
 * loses it, which lets one loop without signs handle both. */
typedef struct {
    Balancer *balancer;
    size_t links;
    LIST(Variable) variables;
    Detours detours;
    Column *free; /* of the variables not at a bound */
    size_t free_count;
    double *softness; /* 1/D, or 0 where the price cannot change */
    double *caution;  /* a little of the bounded variables' give, since a step may free them */
    double *y, *change, *residual, *scale, *step, *direction, *product;
} System;

static double moved(const Variable *variable, double price) {
    return clamp(-price * variable->column.give, variable->low, variable->high);
}

static void scatter(const System *system, Column column, double amount, double *into) {
    const uint32_t *entries = &system->detours.entries.at[column.first];
    for (uint32_t i = 0; i < column.count; i++)
        into[entries[i]] += amount;
}

static double gather(const System *system, Column column, const double *from) {
    return path_length(from, &system->detours.entries.at[column.first], column.count);
}

ALWAYS_INLINE void mirror(const System *system, double *vector) {
#pragma omp simd
    for (size_t e = 0; e < system->links; e++)
        vector[system->links + e] = -vector[e];
}

/* The lanes are spelled out, so that the sum is the same on any instruction set. */
ALWAYS_INLINE double dot(const double *a, const double *b, size_t count) {
    double lanes[LANES] = {0}, sum = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES) {
#pragma GCC unroll 8
        for (size_t k = 0; k < LANES; k++)
            lanes[k] += a[i + k] * b[i + k];
    }
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (size_t k = 0; k < LANES; k++)
        sum += lanes[k];
    return sum;
}

static double *cleared(const System *system, double *vector) {
    return memset(vector, 0, 2 * system->links * sizeof *vector);
}

/* Finds d for the present y. Returns whether it gives most of the decrease that is to be had. */
static bool respond(System *system) {
    double *change = cleared(system, system->change), *diagonal = cleared(system, system->scale);
    double value = 0, gap = 0;
    system->free_count = 0;
    for (const Variable *variable = system->variables.at;
         variable < system->variables.at + system->variables.count; variable++) {
        const double amount = moved(variable, variable->price);
        if (amount != 0)
            scatter(system, variable->column, amount, change);
        value += amount * (variable->slope + amount / (2 * variable->column.give));
        if (amount <= variable->low || amount >= variable->high)
            continue;
        system->free[system->free_count++] = variable->column;
        scatter(system, variable->column, variable->column.give, diagonal);
    }
    for (size_t e = 0; e < system->links; e++) {
        const double softness = system->softness[e], curvature = system->balancer->curvature[e];
        change[e] -= change[system->links + e];
        system->residual[e] = softness > 0 ? change[e] - softness * system->y[e] : 0;
        system->scale[e] =
            softness > 0
                ? 1 / (softness + system->caution[e] + diagonal[e] + diagonal[system->links + e])
                : 0;
        value += curvature * change[e] * change[e] / 2;
        gap += curvature * system->residual[e] * system->residual[e] / 2;
    }
    return gap <= -DUAL_GAP * value;
}

/* product = (1/D + B M^-1 B') direction, over the free variables. Returns direction'product. */
ALWAYS_INLINE double multiply(const System *system) {
    double *product = cleared(system, system->product), *direction = system->direction;
    const size_t links = system->links;
    mirror(system, direction);
    for (const Column *column = system->free; column < system->free + system->free_count; column++)
        scatter(system, *column, column->give * gather(system, *column, direction), product);
#pragma omp simd
    for (size_t e = 0; e < links; e++)
        product[e] +=
            (system->softness[e] + system->caution[e]) * direction[e] - product[links + e];
    return dot(direction, product, links);
}

VECTORIZED static void conjugate_gradients(const System *system) {
    const size_t links = system->links;
    double *residual = system->residual, *step = cleared(system, system->step),
           *direction = system->direction, *product = system->product;
    for (size_t e = 0; e < links; e++)
        direction[e] = system->scale[e] * residual[e];
    double norm = dot(residual, direction, links);
    const double enough = system->balancer->roughness * norm;
    for (int i = 0; i < MAX_CG_STEPS && norm > enough; i++) {
        const double length = norm / multiply(system), before = norm;
        if (!isfinite(length))
            break;
#pragma omp simd
        for (size_t e = 0; e < links; e++) {
            step[e] += length * direction[e];
            residual[e] -= length * product[e];
            product[e] = system->scale[e] * residual[e];
        }
        norm = dot(residual, product, links);
#pragma omp simd
        for (size_t e = 0; e < links; e++)
            direction[e] = product[e] + norm / before * direction[e];
    }
    mirror(system, step);
}

/* The dual is concave and piecewise quadratic along the step; regula falsi finds its top. */
static void advance_prices(System *system) {
    Variable *const variables = system->variables.at, *const end =
                                                          variables + system->variables.count;
    double offset = 0, bend = 0;
    for (Variable *variable = variables; variable < end; variable++)
        variable->turn = gather(system, variable->column, system->step);
    for (size_t e = 0; e < system->links; e++) {
        offset += system->softness[e] * system->y[e] * system->step[e];
        bend += system->softness[e] * system->step[e] * system->step[e];
    }
    double start = -offset, low = 0, high = 1, share = 1, rise_high = 0;
    for (size_t e = 0; e < system->links; e++)
        start += system->change[e] * system->step[e];
    double rise_low = start;
    for (int i = 0; i < LINE_STEPS; i++) {
        double rise = -offset - share * bend;
        for (const Variable *variable = variables; variable < end; variable++)
            rise += variable->turn * moved(variable, variable->price + share * variable->turn);
        if (fabs(rise) <= LINE_SLOPE * start || (i == 0 && rise > 0))
            break;
        if (rise > 0)
            low = share, rise_low = rise, rise_high /= 2;
        else
            high = share, rise_high = rise;
        share = low + (high - low) * clamp(rise_low / (rise_low - rise_high), 0.01, 0.9);
    }
    for (Variable *variable = variables; variable < end; variable++)
        variable->price += share * variable->turn;
    for (size_t e = 0; e < system->links; e++)
        system->y[e] += share * system->step[e];
}

/* Returns the share of the step that the true cost allows. */
static double take_step(System *system, double *amounts) {
    Balancer *balancer = system->balancer;
    double *flow = balancer->routing->flow;
    size_t count = 0;
    for (uint32_t e = 0; e < system->links; e++)
        if (system->change[e] != 0)
            balancer->moves[count++] = (Move){e, system->change[e]};
    const double share = line_search(balancer->costs, flow, balancer->moves, count, 1, 0.1);
    for (size_t i = 0; i < count; i++)
        flow[balancer->moves[i].link] += share * balancer->moves[i].delta;
    for (size_t v = 0; v < system->variables.count; v++)
        amounts[v] = share * moved(&system->variables.at[v], system->variables.at[v].price);
    detours_take(&system->detours, amounts);
    balancer_refresh(balancer);
    return share;
}

static Status build(System *system, Arena *arena, Context *cx) {
    const Balancer *balancer = system->balancer;
    TRY(detours_find(&system->detours, system->balancer, arena, cx));
    for (size_t v = 0; v < system->detours.list.count; v++) {
        const Detour *detour = &system->detours.list.at[v];
        /* Between stretches that cost nothing there is no reason to move. */
        const bool costs = detour->length > 0;
        const double give = costs ? detour->rate / (balancer->damping * detour->length) : 1e-300;
        PUSH(arena, system->variables,
             (Variable){{detour->first, detour->count, give},
                        detour->slope,
                        costs ? detour->low : 0,
                        costs ? detour->high : 0,
                        detour->slope,
                        0});
    }
    system->free = NEW(arena, Column, system->variables.count);
    double **vectors[] = {&system->softness, &system->caution,   &system->y,
                          &system->change,   &system->residual,  &system->scale,
                          &system->step,     &system->direction, &system->product};
    for (size_t i = 0; i < COUNT_OF(vectors); i++)
        *vectors[i] = NEW(arena, double, 2 * system->links);
    TRY(arena_check(arena, cx));
    for (size_t v = 0; v < system->variables.count; v++)
        scatter(system, system->variables.at[v].column, system->variables.at[v].column.give,
                system->caution);
    for (size_t e = 0; e < system->links; e++) {
        system->softness[e] = balancer->curvature[e] > 1e-150 ? 1 / balancer->curvature[e] : 0;
        system->caution[e] = 1e-3 * (system->caution[e] + system->caution[system->links + e]);
    }
    return OK;
}

Status balancer_newton(Balancer *balancer, Context *cx) {
    SCRATCH(scratch);
    System system = {.balancer = balancer, .links = link_count(balancer->routing->scenario)};
    TRY(build(&system, &scratch, cx));
    if (system.variables.count == 0)
        return OK;
    double *amounts = NEW(&scratch, double, system.variables.count);
    TRY(arena_check(&scratch, cx));
    int steps = 0;
    for (; !respond(&system) && steps < MAX_DUAL_STEPS; steps++) {
        conjugate_gradients(&system);
        advance_prices(&system);
        for (size_t e = 0; e < system.links; e++)
            system.caution[e] *= 0.5;
    }
    const double share = take_step(&system, amounts);
    /* Less damping gives longer steps but a harder dual. */
    const bool hard = steps == MAX_DUAL_STEPS || share < 0.1,
               easy = steps <= MAX_DUAL_STEPS / 2 && share > 0.5;
    balancer->roughness = clamp(balancer->roughness * (hard   ? 0.3
                                                       : easy ? 1.5
                                                              : 1),
                                MIN_ROUGHNESS, MAX_ROUGHNESS);
    balancer->damping = clamp(balancer->damping * (hard ? 4 : easy ? 0.25 : 1), 1e-12, 1);
    return OK;
}
