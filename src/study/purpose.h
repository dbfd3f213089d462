/* Values of SimOptions.purpose. Each selects its own random streams, so the simulations made while
 * planning are independent of the one that checks the plan. */
#ifndef WEIR_STUDY_PURPOSE_H
#define WEIR_STUDY_PURPOSE_H

enum { PURPOSE_RESULT = 0, PURPOSE_CALIBRATION = 1, PURPOSE_FIRST_SLOT = 2 };

#endif
