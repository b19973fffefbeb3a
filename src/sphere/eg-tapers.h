/* Gains on each order of a beam, which trade its width against its side lobes. On axis they leave
 * it as strong as the regular beam. */
#pragma once

/* The pattern (⅓ + ⅔ cos θ)¹⁶ of spatial PCM sampling, cut to this order.
 *
 * gains: [order + 1], written
 */
void eg_taper_sps (int order, double *gains);

/* The longest energy vector (Zotter and Frank 2012). */
void eg_taper_max_re (int order, double *gains);
