#include "predict/traffic/overflow.h"

enum { ROUNDS = 5 };

#define LEAST_SPARE 1e-9

/* One class's part in an overflow. Its variances are per second. */
typedef struct {
    double poisson, excess;
    double skew;  /* the factor on the first */
    double taken; /* the rate beyond its mean that falls on the contender, before the joint reach
                     limits it */
} Part;

static double variance_of(Part part) {
    return max(part.poisson * part.skew + part.excess, MIN_VARIANCE * part.poisson);
}

/* The factor on a rival's variance at which a normal rate is as rarely that much above its mean as
 * compound Poisson work is. It is exact for exponential sizes. */
static double rival_skew(const LinkModel *model, size_t j, double rise) {
    const SourceLaw *law = link_model_law(model, j);
    const double square = mean_square_bits(law),
                 skew = 2 * mean_cube_bits(law) * mean_bits(law) / (3 * square * square),
                 root = (1 + sqrt(1 + skew * rise / model->classes[j].load)) / 2;
    return root * root;
}

/* Sums the parts at the path's exposures and time scale. Returns the rate at which the chance of a
 * backlog then decays with its size. */
static double sum_parts(const Contender *at, Part *parts, OverflowPath *path) {
    const double window = at->room.overflowing / max(path->spare, LEAST_SPARE) + at->lag;
    double whole = 0;
    path->variance = 0;
    for (size_t j = 0; j < at->model->count; j++) {
        const double square = path->exposure[j] * path->exposure[j];
        parts[j].excess = at->bursts ? curve_at(&at->bursts[j].excess, window) : 0;
        path->variance += square * parts[j].poisson * parts[j].skew;
        whole += square * variance_of(parts[j]);
    }
    path->rivalry = 1 - variance_of(parts[at->own]) / whole;
    return 2 * path->spare / whole;
}

/* Sets what each rival takes at that decay rate. Returns the factor that keeps their sum within
 * reach. */
static double take_within_reach(const Contender *at, Part *parts, double decay) {
    const Competition *competition = at->competition;
    double sum = 0;
    for (size_t j = 0; j < at->model->count; j++) {
        const double exposure = j == at->own ? 0 : competition->exposure[j];
        sum += parts[j].taken =
            min(decay * exposure * exposure * variance_of(parts[j]), competition->reach[j]);
    }
    return sum > competition->joint_reach ? competition->joint_reach / sum : 1;
}

/* A buffer that counts packets also fills because they happen to be long. Service that is taken
 * from such packets is worth this much less. */
static double worth_of_service(const Contender *at, double decay) {
    const ClassLoad own = at->model->classes[at->own];
    const double tilt = at->room.by_bytes ? 0 : decay * (2 * own.residual - own.service);
    return tilt > 0 ? -expm1(-tilt) / tilt : 1;
}

/* A rival that its reach holds to a part of what it would take keeps that part of its fluctuations.
 * For the rest it counts as taking its reach steadily. The result has a decay rate nearer to the
 * true one. */
static void hold_rivals(const Contender *at, Part *parts, double decay, OverflowPath *path) {
    const double worth = worth_of_service(at, decay), tilt = worth * decay,
                 within = take_within_reach(at, parts, tilt);
    double spare = at->spare, cost = 0;
    for (size_t j = 0; j < at->model->count; j++) {
        Part *part = &parts[j];
        const double exposure = at->competition->exposure[j], taken = within * part->taken;
        if (j == at->own || !(exposure > 0))
            continue;
        const double by_poisson = min(part->poisson * part->skew / variance_of(*part), 1);
        part->skew = rival_skew(at->model, j, by_poisson * taken / exposure);
        const double wanted = tilt * exposure * exposure * variance_of(*part),
                     kept = taken < wanted ? taken / wanted : 1;
        path->exposure[j] = sqrt(worth) * kept * exposure;
        spare -= (1 - kept) * taken;
        cost += (1 - kept) * kept * decay * taken / 2;
    }
    path->spare = max(spare, LEAST_SPARE * at->spare);
    path->starving = cost * at->room.overflowing / path->spare;
}

void find_overflow_path(const Contender *contender, OverflowPath *path) {
    const ClassLoad *classes = contender->model->classes;
    const double load = classes[contender->own].load,
                 skew =
                     skew_factor(load / max(load + contender->spare, LEAST_SPARE), contender->room);
    Part parts[MAX_CLASSES], *own = &parts[contender->own];
    for (size_t j = 0; j < contender->model->count; j++) {
        parts[j] = (Part){poisson_variance(classes[j]), .skew = contender->spare > 0 ? 1 : skew};
        path->exposure[j] = contender->competition->exposure[j];
    }
    path->spare = contender->spare;
    path->starving = 0;
    double decay = sum_parts(contender, parts, path);
    for (int round = 0; round < ROUNDS && decay > 0; round++) {
        own->skew =
            skew_factor(load / (load + decay * own->poisson * own->skew / 2), contender->room);
        hold_rivals(contender, parts, decay, path);
        decay = sum_parts(contender, parts, path);
    }
}

/* Rivals keep part of the backlog themselves, and those that are held must stay busy to the end.
 * The two constants are from the Markov chain of GPS and from training cases. */
double overflow_share(const OverflowPath *path) {
    return 1 / (1 + 3 * path->rivalry + 10 * path->starving / sqrt(path->starving + 0.1));
}
