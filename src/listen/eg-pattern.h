/* The pattern Σ aₚ cosᵖ θ of microphones on an even ring, each of which feeds the loudspeaker in
 * its own direction (Hacıhabiboğlu, De Sena and Cvetković 2010). */
#pragma once

#include "eg-direction.h"

enum {
  EG_FEWEST_RING_CHANNELS = 3,
  EG_MOST_RING_CHANNELS = 7,
  EG_LOWEST_PATTERN_DEGREE = 3,
  EG_HIGHEST_PATTERN_DEGREE = 10,
};

typedef enum {
  EG_LAW_TIME_INTENSITY,
  EG_LAW_JOHNSTON, /* of degree 2: −3 dB at the next channel and zero at the one after */
  EG_LAW_TANGENT,
  EG_LAWS,
} EgPanningLaw;

typedef struct {
  EgPanningLaw law;
  int channels;
  double radius_m;
  int degree;
  double coefficients[EG_HIGHEST_PATTERN_DEGREE + 1];
} EgPattern;

/* A degree of 0 takes the paper's. */
EgPattern eg_pattern_design (EgPanningLaw law, int channels, double radius_m, int degree);

double eg_pattern_gain (const EgPattern *pattern, double angle_deg);

/* What its law asks for between a channel and the next; NAN beyond, and for Johnston's. */
double eg_pattern_aim (const EgPattern *pattern, double angle_deg);

/* Between neighbours, for a source in the direction of one. */
double eg_pattern_largest_delay_s (const EgPattern *pattern);

/* How much earlier than the centre a microphone hears a source at this angle to its axis, in air.
 */
double eg_pattern_lead_s (const EgPattern *pattern, double angle_deg);

/* The active intensity that distant loudspeakers make at a place, for a plane wave of intensity 1.
 * It points to where the sound seems to come from. The first channel is in front. */
EgVector eg_pattern_intensity (const EgPattern *pattern, double source_deg, double frequency_hz,
                               EgVector place_m);
