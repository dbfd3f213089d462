#include "predict/learned/link_graph.h"

#include "predict/learned/link_features.h"

#include <math.h>
#include <string.h>

double size_skew(const SourceLaw *law) {
    double cube = 0;
    for (uint32_t s = 0; s < law->size.count; s++)
        cube +=
            law->size.probability[s] * law->size.bits[s] * law->size.bits[s] * law->size.bits[s];
    const double square = mean_square_bits(law);
    return contrast((has_exponential_sizes(law) ? 6 : 1) * cube * mean_bits(law), square * square);
}

/* One component of a class's mixture of sizes, with its mean as a tag increment or in DRR rounds.
 */
typedef struct {
    double cost;
    bool exponential;
} SizeComponent;

static SizeComponent tag_cost(const LinkModel *model, size_t i, uint32_t s) {
    const SourceLaw *law = link_model_law(model, i);
    return (SizeComponent){law->size.bits[s] / model->classes[i].weight,
                           has_exponential_sizes(law)};
}

static double size_in_quanta(const LinkModel *model, size_t i, uint32_t s) {
    const SourceLaw *law = link_model_law(model, i);
    return law->size.bits[s] / mean_bits(law) * model->classes[i].service /
           model->classes[i].quantum;
}

/* The DRR rounds that a packet waits for at the head of a queue with a deficit of 0. */
static SizeComponent round_cost(const LinkModel *model, size_t i, uint32_t s) {
    const double quanta = size_in_quanta(model, i, s);
    if (has_exponential_sizes(link_model_law(model, i)))
        return (SizeComponent){-1 / expm1(-1 / quanta), true};
    return (SizeComponent){ceil(quanta * (1 - 1e-9)), false};
}

/* P(a < b), with the step between two fixed sizes smoothed. */
static double smooth_chance_lower(SizeComponent a, SizeComponent b) {
    if (a.exponential)
        return b.exponential ? b.cost / (a.cost + b.cost) : 1 - exp(-b.cost / a.cost);
    return b.exponential ? exp(-a.cost / b.cost) : (1 + sharp_contrast(b.cost, a.cost)) / 2;
}

static double chance_lower(SizeComponent a, SizeComponent b) {
    if (a.exponential || b.exponential)
        return smooth_chance_lower(a, b);
    return fabs(contrast(a.cost, b.cost)) < 1e-9 ? 0.5 : a.cost < b.cost;
}

/* The fractional part of a/b, centred on 0, and damped as the ratio grows: only whole packets of b
 * can go before one of a. It is 0 unless both sizes are fixed. */
static double remainder_of(SizeComponent a, SizeComponent b) {
    const double ratio = a.cost / b.cost;
    if (a.exponential || b.exponential || ratio * (1 + 1e-9) < 1)
        return 0;
    return (2 * (ratio - floor(ratio * (1 + 1e-9))) - 1) / sqrt(ratio);
}

static double reverse_remainder(SizeComponent a, SizeComponent b) {
    return remainder_of(b, a);
}

/* The mean over a packet of i and one of j. */
static double pair_mean(const LinkModel *model, size_t i, size_t j,
                        SizeComponent (*cost)(const LinkModel *, size_t, uint32_t),
                        double (*compare)(SizeComponent, SizeComponent)) {
    const SourceLaw *a = link_model_law(model, i), *b = link_model_law(model, j);
    double mean = 0;
    for (uint32_t s = 0; s < a->size.count; s++)
        for (uint32_t t = 0; t < b->size.count; t++)
            mean += a->size.probability[s] * b->size.probability[t] *
                    compare(cost(model, i, s), cost(model, j, t));
    return mean;
}

/* How far Virtual Clock's tags lie ahead: the delay on a private link of the class's share. */
static double private_delay(ClassLoad own) {
    const double load = own.load / own.weight;
    return (own.service + min(load, 2) * own.residual / max(1 - load, 1e-3)) / own.weight;
}

static void smooth_edge(const LinkModel *model, size_t i, size_t j, double x[FAMILY_FEATURES]) {
    const ClassLoad own = model->classes[i], other = model->classes[j];
    x[SMOOTH_TAG_LOWER] = 2 * pair_mean(model, i, j, tag_cost, smooth_chance_lower) - 1;
    x[SMOOTH_OTHER_OVER_SHARE] = sharp_contrast(other.load, other.weight);
    x[SMOOTH_LEAD] = contrast(private_delay(other), private_delay(own));
    x[SMOOTH_LEAD_WIDE] = 2 * wide_contrast(private_delay(other), private_delay(own));
}

static void stepped_edge(const LinkModel *model, size_t i, size_t j, double x[FAMILY_FEATURES]) {
    x[STEPPED_TAG_LOWER] = 2 * pair_mean(model, i, j, tag_cost, chance_lower) - 1;
    x[STEPPED_FEWER_ROUNDS] = 2 * pair_mean(model, i, j, round_cost, chance_lower) - 1;
    x[STEPPED_OWN_REMAINDER] = 2 * pair_mean(model, i, j, tag_cost, remainder_of);
    x[STEPPED_OTHER_REMAINDER] = 2 * pair_mean(model, i, j, tag_cost, reverse_remainder);
}

static void smooth_node(const LinkModel *model, size_t i, double x[FAMILY_FEATURES]) {
    const ClassLoad own = model->classes[i];
    const double fifo = fifo_wait(model), lead = private_delay(own);
    x[SMOOTH_OVER_SHARE] = sharp_contrast(own.load, own.weight);
    x[SMOOTH_LEAD_VS_TAG] = 2 * wide_contrast(lead, own.service / own.weight) - 1;
    x[SMOOTH_LEAD_VS_FIFO] = 2 * wide_contrast(lead, fifo);
    x[SMOOTH_TAG_VS_FIFO] = 2 * wide_contrast(own.service / own.weight, fifo);
}

static void stepped_node(const LinkModel *model, size_t i, double x[FAMILY_FEATURES]) {
    const ClassLoad own = model->classes[i];
    const SourceLaw *law = link_model_law(model, i);
    x[STEPPED_QUANTUM] = 2 * wide_contrast(own.quantum, own.service);
    x[STEPPED_INVERSE_ROUNDS] = x[STEPPED_LEFTOVER_DEFICIT] = x[STEPPED_QUANTUM_REMAINDER] = 0;
    for (uint32_t s = 0; s < law->size.count; s++) {
        const double quanta = size_in_quanta(model, i, s), chance = law->size.probability[s];
        const SizeComponent rounds = round_cost(model, i, s);
        x[STEPPED_INVERSE_ROUNDS] += chance * (2 / rounds.cost - 1);
        x[STEPPED_LEFTOVER_DEFICIT] +=
            chance * (rounds.exponential ? 0 : 2 * (rounds.cost - quanta) / rounds.cost - 1);
        x[STEPPED_QUANTUM_REMAINDER] +=
            chance * 2 *
            remainder_of((SizeComponent){1, false}, (SizeComponent){quanta, rounds.exponential});
    }
}

static Edge class_edge(const LinkModel *model, size_t i, size_t j, double load) {
    const ClassLoad own = model->classes[i], other = model->classes[j];
    const double *waits_for = model->fluid.waits_for, *wait = model->fluid.packet_wait;
    const double own_tag = own.service / own.weight, other_tag = other.service / other.weight,
                 weight = min(other.load / max(load - own.load, 1e-300), 1);
    return (Edge){
        {[PAIR_WEIGHT] = contrast(other.weight, own.weight),
         [PAIR_WEIGHT_WIDE] = 2 * wide_contrast(other.weight, own.weight),
         [PAIR_TAG] = contrast(other_tag, own_tag),
         [PAIR_TAG_WIDE] = 2 * wide_contrast(other_tag, own_tag),
         [PAIR_OWN_WAITS_FOR] = 2 * waits_for[i * model->count + j] - 1,
         [PAIR_OTHER_WAITS_FOR] = 2 * waits_for[j * model->count + i] - 1,
         [PAIR_SERVICE] = 3 * wide_contrast(other.service, own.service),
         [PAIR_WAIT] = 3 * wide_contrast(wait[j], wait[i]),
         [PAIR_LOAD_PER_WEIGHT] = contrast(other.load * own.weight, own.load * other.weight),
         [PAIR_LOAD_SHARE] = 2 * weight - 1,
         [PAIR_OWN_TAG_VS_WAIT] =
             2 * wide_contrast(own.service * other.weight, wait[j] * own.weight),
         [PAIR_OTHER_TAG_VS_WAIT] =
             2 * wide_contrast(other.service * own.weight, wait[i] * other.weight)},
        weight,
        j};
}

static Vertex class_node(const LinkModel *model, size_t i, ClassLoad sum, double concentration) {
    const ClassLoad own = model->classes[i];
    const double idle = 1 - sum.load, service = sum.service / sum.load,
                 wait = model->fluid.packet_wait[i], share = own.load / sum.load,
                 secured = saturated_share(model->classes, model->count, own.weight, i, i);
    const double best = sum.residual / (1 - own.load),
                 worst = sum.residual / (idle * (idle + own.load)),
                 rank = log(wait / best) / (log(worst / best) + 1e-6);
    return (Vertex){
        {[CLASS_LINK_LOAD] = 4 * sum.load - 2.4,
         [CLASS_LINK_LOAD_ODDS] = 3 * wide_contrast(sum.load, idle),
         [CLASS_LOAD_SHARE] = 3 * share - 1,
         [CLASS_LOAD_SHARE_WIDE] = 4 * wide_contrast(share, 0.25),
         [CLASS_WAIT_VS_FIFO] = 5 * wide_contrast(wait, sum.residual / idle),
         [CLASS_LOAD_VS_SECURED] = 3 * own.load / secured - 1.5,
         [CLASS_SECURED_SHARE] = 3 * secured - 2,
         [CLASS_SERVICE_VS_LINK] = 4 * wide_contrast(own.service, service),
         [CLASS_SIZE_VARIABILITY] = 4 * contrast(own.residual, own.service) + 0.5,
         [CLASS_LINK_SIZE_VARIABILITY] = 4 * contrast(sum.residual, sum.service) + 0.5,
         [CLASS_FLUID_SLOWDOWN] = 3 * wide_contrast(model->fluid.fluid_delay[i], own.service) - 0.7,
         [CLASS_WAIT_VS_SERVICE] = 2 * wide_contrast(wait, own.service),
         [CLASS_WEIGHT] = 3 * own.weight - 1,
         [CLASS_LOAD_VS_WEIGHT] = contrast(own.load, own.weight),
         [CLASS_SIZE_SKEW] = 8 * size_skew(link_model_law(model, i)) - 0.7,
         [CLASS_UNUSED_WEIGHT] = 2 * sqrt(max(1 - own.load / own.weight, 0)) - 1,
         [CLASS_LOAD_VS_WEIGHT_WIDE] = 2 * wide_contrast(own.load, own.weight),
         [CLASS_TAG_VS_BUSY_PERIOD] =
             2 * wide_contrast(own.service * idle * idle, service * own.weight),
         [CLASS_LOAD_CONCENTRATION] = 4 * concentration - 2,
         [CLASS_PRIORITY_POSITION] = 3 * clamp(rank, -0.5, 1.5) - 1.5},
        share,
        model->count,
        (i + 1) * (model->count - 1)};
}

void link_graph_fill(LinkModel *model, Family family) {
    const ClassLoad sum = link_model_totals(model);
    double concentration = 0;
    for (size_t i = 0; i < model->count; i++)
        concentration += (model->classes[i].load / sum.load) * (model->classes[i].load / sum.load);
    Edge *edge = model->graph->edges;
    model->graph->count = model->count;
    for (size_t i = 0; i < model->count; i++) {
        model->graph->nodes[i] = class_node(model, i, sum, concentration);
        (family == FAMILY_SMOOTH ? smooth_node : stepped_node)(model, i, model->graph->nodes[i].x);
        for (size_t j = 0; j < model->count; j++) {
            if (j == i)
                continue;
            *edge = class_edge(model, i, j, sum.load);
            (family == FAMILY_SMOOTH ? smooth_edge : stepped_edge)(model, i, j, edge++->x);
        }
    }
}

void link_outputs(LinkModel *model, const Discipline *discipline, const Correction *correction,
                  double *output) {
    const Gnn *gnn = correction->family == FAMILY_SMOOTH ? &SMOOTH_GNN : &STEPPED_GNN;
    ClassLoad real[MAX_CLASSES];
    const double scale = min(MAX_TRAINED_LOAD / total_load(model), 1);
    for (size_t i = 0; i < model->count; i++) {
        real[i] = model->classes[i];
        model->classes[i].load *= scale;
        model->classes[i].weight *= discipline->sharing == SHARING_RESERVED ? scale : 1;
    }
    fluid_solve(&model->fluid, model->classes, model->count);
    link_graph_fill(model, correction->family);
    gnn_run(gnn, model->graph);
    for (size_t i = 0; i < model->count; i++)
        output[i] = gnn_output(gnn, model->graph, i, correction->output);
    memcpy(model->classes, real, model->count * sizeof *real);
}
