/*
 * The tilts that an aim chooses among. One that must bridge a gap g with strength s gives a band
 * whose loss is l the odds exp(s l / g). Beyond the gap more loss only adds to the shortfall, so
 * there the odds are exp(s) l / g. Two names that lose only together share the odds of that loss.
 * A tilt that is strong enough for one name may never let another survive, so the few that can
 * bridge a gap alone also get a tilt to themselves. So do the few whose LGD matters most, with a
 * shift of that LGD.
 */
#ifndef CM_SIMULATION_TILTS_H
#define CM_SIMULATION_TILTS_H

#include "core/simulation/aim.h"

/*
 * Gives the aim a range of tilts with equal shares, for some of the rising `gaps`, or for gaps like
 * the names' sizes if there are none. Its odds have room for CM_MAX_TILTS.
 */
void cm_offer_tilts(const double *gaps, int gap_count, cm_aim *aim);

/* Drops the tilts with next to no share, and the names that the others hardly move. */
void cm_prune_tilts(cm_aim *aim);

#endif
