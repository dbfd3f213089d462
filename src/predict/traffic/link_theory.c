#include "predict/traffic/link_theory.h"

#include "predict/analytic/finite.h"
#include "predict/analytic/overload.h"
#include "predict/traffic/overflow.h"

#include <math.h>
#include <string.h>

#define MIN_SHARE 1e-9
#define MAX_REFERENCE_SPARE 0.03

/* The arrays are [present class]. */
typedef struct {
    LinkModel *model;
    const LinkTraffic *traffic;
    Sharing sharing;
    bool shared, unlimited;
    ClassLoad offered[MAX_CLASSES];
    ClassLoad carried[MAX_CLASSES];   /* a first estimate */
    ClassLoad reference[MAX_CLASSES]; /* the same, cut to what an unlimited buffer would carry */
    Bursts arriving[MAX_CLASSES]; /* after what is lost or smoothed upstream, if any are bursty */
} Solver;

/* A class's bursts, after what is lost or smoothed upstream. */
static Bursts arriving_bursts(const LinkTraffic *traffic, size_t cls) {
    const double kept = traffic->offered[cls] / traffic->planned[cls];
    Bursts planned = traffic->bursts[cls], arriving = {0};
    for (int s = 0; s < TIME_SCALES; s++)
        planned.excess.at[s] *= planned.excess.at[s] > 0 ? 1 - planned.shielded : 1;
    add_bursts(&arriving, kept, &planned);
    return arriving;
}

/* Sums the fluctuations that fall on a queue. */
static void sum_exposed(const Solver *solver, const double *exposure, QueueTheory *queue) {
    queue->bursts = (Bursts){0};
    queue->variance = 0;
    for (size_t j = 0; j < solver->model->count; j++) {
        queue->variance += exposure[j] * exposure[j] * poisson_variance(solver->offered[j]);
        if (solver->traffic->bursts && exposure[j] > 0)
            add_bursts(&queue->bursts, exposure[j], &solver->arriving[j]);
    }
}

static GaussianQueue gaussian_queue(const Solver *solver, const QueueTheory *queue, double room) {
    return (GaussianQueue){
        queue->spare, queue->variance, solver->traffic->bursts ? &queue->bursts.excess : NULL,
        2 * (queue->buffered_wait + queue->variance / (2 * total_load(solver->model))), room};
}

/* The rate at which a Gaussian queue overflows, beyond any overload. `skew` is the factor on its
 * Poisson variance. Bernstein's inequality gives that for the skew of the rates. */
static double overflow_rate(const Solver *solver, QueueTheory *queue, double skew) {
    const Bursts *bursts = &queue->bursts;
    const double square = bursts->rate_variance * bursts->rate_variance,
                 burst_factor =
                     square > 0 ? clamp(1 + 0.6 * queue->spare * bursts->rate_skew / square, 0.4, 8)
                                : 1;
    const GaussianOverflow overflow = gaussian_overflow(
        gaussian_queue(solver, queue, queue->room.overflowing), skew, burst_factor);
    queue->overflow_time = overflow.time_scale;
    return overflow.rate;
}

/* The share lost of a load that is served at this rate, when it overflows at that one beyond any
 * overload. */
static double lost_share(double load, double share, double overflow) {
    const double served = clamp(share, MIN_SHARE * load, load);
    return min((load - served + overflow * served / (served + overflow)) / load, MAX_LOSS);
}

/* The Gaussian queue of the classes that share the buffer of class `i`, as if nothing else
 * disturbed them. Returns the share of their work that is lost. */
static double lone_loss(const Solver *solver, size_t i, double share, QueueTheory *queue) {
    double exposure[MAX_CLASSES] = {0}, load = 0;
    for (size_t j = 0; j < solver->model->count; j++) {
        exposure[j] = solver->shared || j == i;
        load += exposure[j] * solver->offered[j].load;
    }
    queue->spare = share - load;
    sum_exposed(solver, exposure, queue);
    return lost_share(
        load, share,
        overflow_rate(solver, queue, skew_factor(load / max(share, MIN_SHARE), queue->room)));
}

/* The rate at which a buffer of the class's own overflows, beyond any overload. */
static double own_overflow(const Solver *solver, size_t i, const Competition *competition,
                           QueueTheory *queue) {
    const Contender contender = {solver->model,
                                 solver->traffic->bursts ? solver->arriving : NULL,
                                 competition,
                                 i,
                                 queue->room,
                                 queue->spare,
                                 gaussian_queue(solver, queue, 0).lag};
    OverflowPath path;
    find_overflow_path(&contender, &path);
    QueueTheory bound = {
        .spare = path.spare, .buffered_wait = queue->buffered_wait, .room = queue->room};
    sum_exposed(solver, path.exposure, &bound);
    const double rate = overflow_rate(solver, &bound, path.variance / bound.variance);
    queue->overflow_time = bound.overflow_time;
    queue->overflow_rivalry = path.rivalry;
    queue->overflow_starving = path.starving;
    queue->overflow_spare = path.spare;
    queue->overflow_peak = bound.bursts.peak_excess;
    return rate * overflow_share(&path);
}

/* The share lost from a buffer of the class's own, in a first estimate. Under priority the classes
 * below live on what this one leaves, so the fluctuations of those above must count already. */
static double thin_class(const Solver *solver, size_t i, Room room) {
    const bool ranked = solver->sharing == SHARING_PRIORITY;
    /* Full buffers of their own fix the classes' backlogs. Keeping their waits in proportion then
     * means serving them in proportion to their weights. */
    const bool by_waiting =
        solver->sharing == SHARING_PROPORTIONAL || solver->sharing == SHARING_DEADLINES;
    Competition competition;
    const double load = solver->offered[i].load,
                 share = service_share(
                     ranked ? solver->carried : solver->offered, solver->model->count,
                     by_waiting ? SHARING_WEIGHTED : solver->sharing, i, &competition);
    QueueTheory first = {.spare = share - load, .room = room};
    if (!ranked)
        return lone_loss(solver, i, share, &first);
    sum_exposed(solver, competition.exposure, &first);
    return lost_share(load, share, own_overflow(solver, i, &competition, &first));
}

/* Priorities are taken in order, each after the losses of those above it. */
static void estimate_carried(Solver *solver, QueueTheory *queues) {
    const LinkModel *model = solver->model;
    memcpy(solver->carried, solver->offered, model->count * sizeof *solver->carried);
    if (solver->unlimited)
        return;
    QueueTheory all = {.room = queues[model->cls[0]].room};
    const double common = solver->shared ? lone_loss(solver, 0, 1, &all) : NAN;
    for (size_t turn = 0; turn < 2 * model->count; turn++) {
        const size_t i = turn % model->count;
        if (solver->offered[i].priority != (turn < model->count))
            continue;
        QueueTheory *queue = &queues[model->cls[i]];
        queue->first_loss = solver->shared ? 0 : thin_class(solver, i, queue->room);
        solver->carried[i].load *= 1 - (solver->shared ? common : queue->first_loss);
    }
}

/* Sets the waits of the Poisson link model. Nearer to load 1 than this, the buffers would decide
 * them. */
static void solve_reference(Solver *solver, QueueTheory *queues) {
    LinkModel *model = solver->model;
    double room = 0, share[MAX_CLASSES];
    for (size_t i = 0; i < model->count; i++)
        room = max(room, queues[model->cls[i]].room.overflowing);
    const double spare =
        clamp(link_model_totals(model).residual / (2 * room), 1e-7, MAX_REFERENCE_SPARE);
    memcpy(model->classes, solver->carried, model->count * sizeof *model->classes);
    if (solver->unlimited) {
        solve_unlimited(model, solver->traffic->link->discipline);
    } else {
        const double scale = min((1 - spare) / total_load(model), 1);
        for (size_t i = 0; i < model->count && solver->shared; i++)
            model->classes[i].load *= scale;
        clip_overload(model, solver->sharing, 1 - spare, share);
        solve_waits(model, solver->traffic->link->discipline);
    }
    for (size_t i = 0; i < model->count; i++) {
        QueueTheory *queue = &queues[model->cls[i]];
        queue->poisson_wait = model->wait[i];
        queue->poisson_load = model->classes[i].load;
        queue->poisson_gain = model->gain[i];
    }
    memcpy(solver->reference, model->classes, model->count * sizeof *model->classes);
    memcpy(model->classes, solver->offered, model->count * sizeof *model->classes);
}

double loss_of_bits(const QueueTheory *queue, double loss) {
    return loss * queue->lost_size / (1 + loss * (queue->lost_size - 1));
}

double wait_at_loss(const QueueTheory *queue, double loss) {
    return queue->wait * pow((1 - queue->loss) / (1 - loss), queue->backlogged);
}

/* `overload` is the load over the rate of service. */
static void set_loss(QueueTheory *queue, ClassLoad own, double bit_loss, double overload) {
    const double variation = queue->room.by_bytes ? max(2 * own.residual / own.service - 1, 0) : 0;
    /* At load 1, a packet is lost in proportion to its size. Below it the longest are lost most,
     * and above it only the shortest get in. */
    queue->lost_size = 1 + variation * min(1 + hypot(log(overload), 0.1), 2);
    const double odds = bit_loss / (1 - min(bit_loss, MAX_LOSS)) / queue->lost_size;
    queue->loss = min(max(odds / (1 + odds), queue->room.oversize), MAX_LOSS);
    queue->bit_loss = loss_of_bits(queue, queue->loss);
}

/* With one buffer, all lose alike; or in proportion to size, if it counts bytes. */
static void lose_together(const Solver *solver, QueueTheory *queues) {
    const LinkModel *model = solver->model;
    const ClassLoad sum = link_model_totals(model);
    QueueTheory all = {.room = queues[model->cls[0]].room};
    for (size_t i = 0; i < model->count; i++)
        all.buffered_wait +=
            solver->offered[i].load / sum.load * queues[model->cls[i]].buffered_wait;
    const double bit_loss = lone_loss(solver, 0, 1, &all);
    for (size_t i = 0; i < model->count; i++) {
        const ClassLoad own = solver->offered[i];
        QueueTheory *queue = &queues[model->cls[i]];
        const double bias = all.room.by_bytes ? own.residual * sum.load / sum.residual : 1;
        queue->overflow_time = all.overflow_time;
        set_loss(queue, own, -expm1(bias * log1p(-bit_loss)), sum.load);
    }
}

/* In a buffer that all share, the link's overload backs up in whichever class is nearest to filling
 * its share. */
static double spare_in_shared(const Solver *solver, size_t i, double share) {
    double carried = 0;
    for (size_t j = 0; j < solver->model->count; j++)
        carried += solver->carried[j].load;
    const double own = max(share - solver->carried[i].load, MIN_SHARE);
    return own - (total_load(solver->model) - carried) * min(max(1 - carried, MIN_SHARE) / own, 1);
}

/* Smoother arrivals shorten a wait, but never to 0. */
static double changed_wait(double wait, double change) {
    const double shortfall = max(-change / wait, 0);
    return wait * exp(-shortfall * (1 + shortfall / 2)) + max(change, 0);
}

/* The backlog of the class's Gaussian queue at the reference loads, with no limit. A shared buffer
 * thins all classes alike, and their variance with them. */
static double reference_backlog(const Solver *solver, size_t i, const QueueTheory *queue) {
    if (solver->unlimited)
        return queue->variance / (2 * queue->spare);
    Competition unused;
    const double load = solver->reference[i].load,
                 share = service_share(solver->reference, solver->model->count, solver->sharing, i,
                                       &unused),
                 kept = solver->shared ? load / solver->offered[i].load : 1;
    return kept * queue->variance / (2 * max(share - load, MIN_SHARE));
}

static void find_wait(const Solver *solver, size_t i, QueueTheory *queue) {
    const ClassLoad own = solver->offered[i];
    const double reference = solver->reference[i].load, carried = solver->carried[i].load,
                 unlimited = reference_backlog(solver, i, queue);
    /* In one line, more backlog delays all classes alike, whatever their sizes. */
    const ClassLoad sum = link_model_totals(solver->model);
    const double residual =
        solver->sharing == SHARING_FIFO ? sum.residual / sum.load : own.residual;
    queue->ownership = reference * (queue->poisson_wait + residual) / unlimited;
    /* A class that owns only part of the backlog fills its own buffer that much later. */
    const double room = queue->room.waiting / (solver->shared ? 1 : queue->ownership);
    queue->backlog = gaussian_backlog((GaussianQueue){queue->spare, queue->variance, .room = room});
    const double poisson = queue->backlog.mean;
    queue->buffered_wait =
        queue->poisson_wait * poisson / unlimited * (solver->unlimited ? 1 : reference / carried);
    if (solver->traffic->bursts) {
        queue->backlog = gaussian_backlog(gaussian_queue(solver, queue, room));
        queue->own_excess = curve_at(&solver->arriving[i].excess, queue->backlog.time_scale);
    }
    queue->wait = changed_wait(queue->buffered_wait, (queue->backlog.mean - poisson) *
                                                         min(queue->ownership, 1) / carried);
}

/* For a buffer of the class's own. The wait then follows this loss, rather than the first estimate.
 */
static void lose_alone(const Solver *solver, size_t i, const Competition *competition,
                       QueueTheory *queue) {
    const ClassLoad own = solver->offered[i];
    set_loss(queue, own,
             lost_share(own.load, queue->share, own_overflow(solver, i, competition, queue)),
             own.load / max(queue->share, MIN_SHARE));
    queue->backlogged = queue->backlog.fullness;
    queue->wait *=
        pow(solver->carried[i].load / (own.load * (1 - queue->bit_loss)), queue->backlogged);
}

/* The part of its rivals' fluctuations that reaches a class's mean backlog. Its weight keeps them
 * off if they cannot take as much as it has to spare. */
static double unguarded_share(double reach, double spare) {
    return spare > 0 ? reach / sqrt(sqrt(pow(reach, 4) + pow(spare, 4))) : 1;
}

static void solve_class(const Solver *solver, size_t i, QueueTheory *queue) {
    Competition competition;
    double exposure[MAX_CLASSES];
    queue->share =
        service_share(solver->carried, solver->model->count, solver->sharing, i, &competition);
    queue->spare = solver->shared ? spare_in_shared(solver, i, queue->share)
                                  : queue->share - solver->offered[i].load;
    const double unguarded =
        shares_by_weight(solver->traffic->link->discipline)
            ? unguarded_share(competition.joint_reach, queue->share - solver->carried[i].load)
            : 1;
    for (size_t j = 0; j < solver->model->count; j++)
        exposure[j] = competition.exposure[j] * (j == i ? 1 : unguarded);
    sum_exposed(solver, exposure, queue);
    if (isinf(queue->poisson_wait) || (solver->unlimited && !(queue->spare > 0))) {
        queue->wait = queue->buffered_wait =
            solver->traffic->bursts ? INFINITY : queue->poisson_wait;
        return;
    }
    find_wait(solver, i, queue);
    if (!solver->shared && !solver->unlimited)
        lose_alone(solver, i, &competition, queue);
}

static bool is_one_line(const Solver *solver) {
    bool alike = true;
    for (size_t i = 1; i < solver->model->count; i++)
        alike &= solver->offered[i].priority == solver->offered[0].priority;
    return alike && solver->sharing == SHARING_FIFO;
}

/* Whether the order of service leaves the number of packets at the link as it is under FIFO. */
static bool is_blind_to_sizes(const Solver *solver) {
    bool alike =
        solver->sharing == SHARING_FIFO || !shares_by_weight(solver->traffic->link->discipline);
    for (size_t i = 1; i < solver->model->count; i++)
        alike &= solver->offered[i].service == solver->offered[0].service &&
                 solver->offered[i].residual == solver->offered[0].residual;
    return alike || is_one_line(solver);
}

/* One buffer with a limit in packets is then M/G/1/K, as far as its arrivals are Poisson. */
static Status approach_exact(const Solver *solver, QueueTheory *queues, Context *cx) {
    const LinkModel *model = solver->model;
    const QueueTheory *last = &queues[model->cls[model->count - 1]]; /* which is exposed to all */
    double departure = 2 * solver->traffic->forwarded;
    for (int s = 0; s < TIME_SCALES; s++)
        departure = max(departure, 10 * fabs(last->bursts.excess.at[s]) / last->variance);
    if (departure >= 1 || last->room.by_bytes || last->room.packets < 1)
        return OK;
    Inflow inflows[MAX_CLASSES];
    for (size_t i = 0; i < model->count; i++)
        inflows[i] = (Inflow){link_model_law(model, i), solver->traffic->offered[model->cls[i]]};
    FiniteQueue exact;
    TRY(solve_finite_queue(inflows, model->count, solver->traffic->link->capacity,
                           last->room.packets, &exact, cx));
    for (size_t i = 0; i < model->count; i++) {
        QueueTheory *queue = &queues[model->cls[i]];
        queue->exact_loss = 1 - departure;
        queue->exact_wait = is_one_line(solver) ? queue->exact_loss : 0;
        queue->wait = pow(queue->wait, 1 - queue->exact_wait) * pow(exact.wait, queue->exact_wait);
        queue->bit_loss = queue->loss =
            pow(queue->loss, departure) * pow(exact.loss, queue->exact_loss);
    }
    return OK;
}

Status solve_link_theory(LinkModel *model, const LinkTraffic *traffic, QueueTheory *queues,
                         Context *cx) {
    const Link *link = traffic->link;
    link_model_load(model, link, traffic->offered, traffic->weight);
    if (model->count == 0)
        return OK;
    Solver solver;
    solver.model = model;
    solver.traffic = traffic;
    solver.sharing = model->count == 1 ? SHARING_FIFO : link->discipline->sharing;
    /* Where only some classes have a limit, the prediction is withheld and only starts a search. */
    solver.unlimited =
        unlimited_classes(model->scenario, link) > 0 || (!traffic->bursts && is_ample(model, link));
    solver.shared =
        !solver.unlimited && (model->count == 1 || shares_buffer(model->scenario, link));
    memcpy(solver.offered, model->classes, model->count * sizeof *model->classes);
    for (size_t i = 0; i < model->count; i++)
        queues[model->cls[i]] =
            (QueueTheory){.lost_size = 1,
                          .load = model->classes[i].load,
                          .own_variance = poisson_variance(model->classes[i]),
                          .room = solver.shared ? room_for(model, link, 0, model->count)
                                                : room_for(model, link, i, i + 1)};
    for (size_t i = 0; i < model->count && traffic->bursts; i++)
        solver.arriving[i] = arriving_bursts(traffic, model->cls[i]);
    estimate_carried(&solver, queues);
    solve_reference(&solver, queues);
    for (size_t i = 0; i < model->count; i++)
        solve_class(&solver, i, &queues[model->cls[i]]);
    if (!solver.shared)
        return OK;
    lose_together(&solver, queues);
    return is_blind_to_sizes(&solver) ? approach_exact(&solver, queues, cx) : OK;
}
