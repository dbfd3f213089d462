/* Checks of invariants that are too costly for the event loop of a release build. They are on in
 * builds without optimization, under AddressSanitizer, and with -DWEIR_ASSERTIONS. */
#ifndef WEIR_BASE_ASSERTIONS_H
#define WEIR_BASE_ASSERTIONS_H

#include <assert.h>

#ifdef __has_feature
#if __has_feature(address_sanitizer) && !defined WEIR_ASSERTIONS
#define WEIR_ASSERTIONS
#endif
#endif

#if defined WEIR_ASSERTIONS || defined __SANITIZE_ADDRESS__ || !defined __OPTIMIZE__
#define INVARIANT(condition) assert(condition)
#else
#define INVARIANT(condition) ((void)sizeof(condition)) /* compiled, but not evaluated */
#endif

#endif
