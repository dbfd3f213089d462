/* OpenMP's queries, answered for a single thread in a build without OpenMP. */
#ifndef WEIR_BASE_THREADS_H
#define WEIR_BASE_THREADS_H

#ifdef _OPENMP
#include <omp.h>
#define OPENMP_OR(query, otherwise) (query)
#else
#define OPENMP_OR(query, otherwise) (otherwise)
#endif

static inline int available_threads(void) {
    return OPENMP_OR(omp_get_max_threads(), 1);
}

/* The number of threads in the current parallel region. */
static inline int team_size(void) {
    return OPENMP_OR(omp_get_num_threads(), 1);
}

/* The caller's place in that region, from 0. */
static inline int thread_index(void) {
    return OPENMP_OR(omp_get_thread_num(), 0);
}

#endif
