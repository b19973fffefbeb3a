#include "eg-speaker-methods.h"

static const EgSpeakerMethod METHODS[EG_SPEAKER_METHODS] = {
  [EG_SPEAKERS_DECODE] = { "decode", eg_decoder_new },
  [EG_SPEAKERS_BEAMS] = { "beams", eg_beams_new },
  [EG_SPEAKERS_DOA] = { "doa", eg_doa_new },
  [EG_SPEAKERS_COVARIANCE] = { "covariance", eg_covariance_new },
  [EG_SPEAKERS_DIRAC] = { "dirac", eg_dirac_new },
  [EG_SPEAKERS_TIME_INTENSITY] = { "time-intensity", eg_time_intensity_new },
};

const EgSpeakerMethod *
eg_speaker_method (EgSpeakerMethodId id)
{
  return &METHODS[id];
}
