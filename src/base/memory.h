/* What the system lets this process allocate. */
#ifndef WEIR_BASE_MEMORY_H
#define WEIR_BASE_MEMORY_H

/* In bytes: the least of physical memory and the process's resource limits. */
double memory_allowed(void);

#endif
