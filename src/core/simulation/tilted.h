/* Draws the loans of the obligors that tail sampling tilts. */
#ifndef CM_SIMULATION_TILTED_H
#define CM_SIMULATION_TILTED_H

#include "core/simulation/engine.h"

/* Takes those that no drawer has yet. Other drawers see the tilt in what they watch. */
CM_MUST_CHECK cm_status cm_add_tilted_drawers(cm_context *ctx, cm_engine *engine);

/* The dense kernel knows no tilts, so a watched obligor's states are drawn again if it has one. */
void cm_retake_tilted(const cm_factor_law *law, const cm_dense_member *member,
                      const cm_scenario *scenarios, int count, uint8_t *states);

#endif
