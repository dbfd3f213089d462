#include "predict/learned/link_graph.h"

#include <math.h>

enum { FAMILY_FEATURES = 4 }; /* the first of a node's, and of an edge's */

double size_skew(const SourceLaw *law) {
    double cube = 0;
    for (uint32_t s = 0; s < law->size.count; s++)
        cube +=
            law->size.probability[s] * law->size.bits[s] * law->size.bits[s] * law->size.bits[s];
    const double square = mean_square_bits(law);
    return contrast((has_exponential_sizes(law) ? 6 : 1) * cube * mean_bits(law), square * square);
}

/* A share of a class's packets, by their mean cost in some unit. */
typedef struct {
    double cost;
    bool exponential;
} Part;

static Part tag_part(const LinkModel *model, size_t i, uint32_t s) {
    const SourceLaw *law = link_model_law(model, i);
    return (Part){law->size.bits[s] / model->classes[i].weight, has_exponential_sizes(law)};
}

static double size_in_quanta(const LinkModel *model, size_t i, uint32_t s) {
    const SourceLaw *law = link_model_law(model, i);
    return law->size.bits[s] / mean_bits(law) * model->classes[i].service /
           model->classes[i].quantum;
}

/* The DRR rounds that a packet waits for at the head of a queue with no credit. */
static Part round_part(const LinkModel *model, size_t i, uint32_t s) {
    const double quanta = size_in_quanta(model, i, s);
    if (has_exponential_sizes(link_model_law(model, i)))
        return (Part){-1 / expm1(-1 / quanta), true};
    return (Part){ceil(quanta * (1 - 1e-9)), false};
}

static double smooth_chance_lower(Part a, Part b) {
    if (a.exponential)
        return b.exponential ? b.cost / (a.cost + b.cost) : 1 - exp(-b.cost / a.cost);
    return b.exponential ? exp(-a.cost / b.cost) : (1 + sharp_contrast(b.cost, a.cost)) / 2;
}

static double chance_lower(Part a, Part b) {
    if (a.exponential || b.exponential)
        return smooth_chance_lower(a, b);
    return fabs(contrast(a.cost, b.cost)) < 1e-9 ? 0.5 : a.cost < b.cost;
}

/* By how much the whole number of b that go before an `a` falls short of their ratio. */
static double shortfall(Part a, Part b) {
    const double ratio = a.cost / b.cost;
    if (a.exponential || b.exponential || ratio * (1 + 1e-9) < 1)
        return 0;
    return (2 * (ratio - floor(ratio * (1 + 1e-9))) - 1) / sqrt(ratio);
}

static double excess(Part a, Part b) {
    return shortfall(b, a);
}

/* The mean over a packet of i and one of j. */
static double pair_mean(const LinkModel *model, size_t i, size_t j,
                        Part (*part)(const LinkModel *, size_t, uint32_t),
                        double (*compare)(Part, Part)) {
    const SourceLaw *a = link_model_law(model, i), *b = link_model_law(model, j);
    double mean = 0;
    for (uint32_t s = 0; s < a->size.count; s++)
        for (uint32_t t = 0; t < b->size.count; t++)
            mean += a->size.probability[s] * b->size.probability[t] *
                    compare(part(model, i, s), part(model, j, t));
    return mean;
}

/* How far Virtual Clock's tags lie ahead: the delay on a private link of the class's share. */
static double private_delay(ClassLoad own) {
    const double load = own.load / own.weight;
    return (own.service + min(load, 2) * own.residual / max(1 - load, 1e-3)) / own.weight;
}

static void smooth_edge(const LinkModel *model, size_t i, size_t j, double x[FAMILY_FEATURES]) {
    const ClassLoad own = model->classes[i], other = model->classes[j];
    x[0] = 2 * pair_mean(model, i, j, tag_part, smooth_chance_lower) - 1;
    x[1] = sharp_contrast(other.load, other.weight);
    x[2] = contrast(private_delay(other), private_delay(own));
    x[3] = 2 * wide_contrast(private_delay(other), private_delay(own));
}

static void stepped_edge(const LinkModel *model, size_t i, size_t j, double x[FAMILY_FEATURES]) {
    x[0] = 2 * pair_mean(model, i, j, tag_part, chance_lower) - 1;
    x[1] = 2 * pair_mean(model, i, j, round_part, chance_lower) - 1;
    x[2] = 2 * pair_mean(model, i, j, tag_part, shortfall);
    x[3] = 2 * pair_mean(model, i, j, tag_part, excess);
}

static void smooth_node(const LinkModel *model, size_t i, double x[FAMILY_FEATURES]) {
    const ClassLoad own = model->classes[i];
    const double fifo = fifo_wait(model), lead = private_delay(own);
    x[0] = sharp_contrast(own.load, own.weight);
    x[1] = 2 * wide_contrast(lead, own.service / own.weight) - 1;
    x[2] = 2 * wide_contrast(lead, fifo);
    x[3] = 2 * wide_contrast(own.service / own.weight, fifo);
}

static void stepped_node(const LinkModel *model, size_t i, double x[FAMILY_FEATURES]) {
    const ClassLoad own = model->classes[i];
    const SourceLaw *law = link_model_law(model, i);
    x[0] = 2 * wide_contrast(own.quantum, own.service);
    x[1] = x[2] = x[3] = 0;
    for (uint32_t s = 0; s < law->size.count; s++) {
        const double quanta = size_in_quanta(model, i, s), chance = law->size.probability[s];
        const Part rounds = round_part(model, i, s);
        x[1] += chance * (2 / rounds.cost - 1);
        x[2] += chance * (rounds.exponential ? 0 : 2 * (rounds.cost - quanta) / rounds.cost - 1);
        x[3] += chance * 2 * shortfall((Part){1, false}, (Part){quanta, rounds.exponential});
    }
}

static Edge rival(const LinkModel *model, size_t i, size_t j, double load) {
    const ClassLoad own = model->classes[i], other = model->classes[j];
    const double *yields = model->fluid.yields, *wait = model->fluid.packet_wait;
    const double own_tag = own.service / own.weight, other_tag = other.service / other.weight,
                 weight = min(other.load / max(load - own.load, 1e-300), 1);
    return (Edge){{[FAMILY_FEATURES] = contrast(other.weight, own.weight),
                   2 * wide_contrast(other.weight, own.weight),
                   contrast(other_tag, own_tag),
                   2 * wide_contrast(other_tag, own_tag),
                   2 * yields[i * model->count + j] - 1,
                   2 * yields[j * model->count + i] - 1,
                   3 * wide_contrast(other.service, own.service),
                   3 * wide_contrast(wait[j], wait[i]),
                   contrast(other.load * own.weight, own.load * other.weight),
                   2 * weight - 1,
                   2 * wide_contrast(own.service * other.weight, wait[j] * own.weight),
                   2 * wide_contrast(other.service * own.weight, wait[i] * other.weight)},
                  weight,
                  j};
}

static Vertex class_node(const LinkModel *model, size_t i, ClassLoad sum, double concentration) {
    const ClassLoad own = model->classes[i];
    const double idle = 1 - sum.load, service = sum.service / sum.load,
                 wait = model->fluid.packet_wait[i], share = own.load / sum.load,
                 secured = saturated_share(model->classes, model->count, own.weight, i, i);
    /* Where it lies between the first priority and the last. */
    const double best = sum.residual / (1 - own.load),
                 worst = sum.residual / (idle * (idle + own.load)),
                 rank = log(wait / best) / (log(worst / best) + 1e-6);
    return (Vertex){{[FAMILY_FEATURES] = 4 * sum.load - 2.4,
                     3 * wide_contrast(sum.load, idle),
                     3 * share - 1,
                     4 * wide_contrast(share, 0.25),
                     5 * wide_contrast(wait, sum.residual / idle),
                     3 * own.load / secured - 1.5,
                     3 * secured - 2,
                     4 * wide_contrast(own.service, service),
                     4 * contrast(own.residual, own.service) + 0.5,
                     4 * contrast(sum.residual, sum.service) + 0.5,
                     3 * wide_contrast(model->fluid.fluid_delay[i], own.service) - 0.7,
                     2 * wide_contrast(wait, own.service),
                     3 * own.weight - 1,
                     contrast(own.load, own.weight),
                     8 * size_skew(link_model_law(model, i)) - 0.7,
                     2 * sqrt(max(1 - own.load / own.weight, 0)) - 1,
                     2 * wide_contrast(own.load, own.weight),
                     2 * wide_contrast(own.service * idle * idle, service * own.weight),
                     4 * concentration - 2,
                     3 * clamp(rank, -0.5, 1.5) - 1.5},
                    share,
                    model->count,
                    (i + 1) * (model->count - 1)};
}

void link_graph_fill(LinkModel *model, Family family) {
    const ClassLoad sum = link_model_totals(model);
    double concentration = 0;
    for (size_t i = 0; i < model->count; i++)
        concentration += (model->classes[i].load / sum.load) * (model->classes[i].load / sum.load);
    Edge *edge = model->graph.edges;
    model->graph.count = model->count;
    for (size_t i = 0; i < model->count; i++) {
        model->graph.nodes[i] = class_node(model, i, sum, concentration);
        (family == FAMILY_SMOOTH ? smooth_node : stepped_node)(model, i, model->graph.nodes[i].x);
        for (size_t j = 0; j < model->count; j++) {
            if (j == i)
                continue;
            *edge = rival(model, i, j, sum.load);
            (family == FAMILY_SMOOTH ? smooth_edge : stepped_edge)(model, i, j, edge++->x);
        }
    }
}
