/* The one table of settings. It gives the command line's options and help, the keys of the project
 * file and the limits of the window's controls. */
#pragma once

#include <glib.h>

typedef enum {
  EG_SET_ARRAY,
  EG_SET_BAFFLE,
  EG_SET_PATTERN,
  EG_SET_RADIUS,
  EG_SET_GEOMETRY_UNIT,
  EG_SET_SOURCE_DISTANCE,
  EG_SET_ON_AXIS,
  EG_SET_ON_AXIS_LIMIT,
  EG_SET_INPUT,
  EG_SET_FILTERS,
  EG_SET_CHANNELS,
  EG_SET_REFERENCES,
  EG_SET_REFERENCE_NAMES,
  EG_SET_REFERENCE_SENSITIVITIES,
  EG_SET_INPUT_RANGE,
  EG_SET_REFERENCE_FILE,
  EG_SET_REFERENCE_OFFSET,
  EG_SET_TACHO,
  EG_SET_PULSES,
  EG_SET_JOIN,
  EG_SET_ARRAY_ROTATION,
  EG_SET_MEDIUM,
  EG_SET_SOUND_SPEED,
  EG_SET_TEMPERATURE,
  EG_SET_SALINITY,
  EG_SET_DEPTH,
  EG_SET_DENSITY,
  EG_SET_TRIM,
  EG_SET_ENCODER,
  EG_SET_MAX_GAIN,
  EG_SET_ORDER,
  EG_SET_TAPS,
  EG_SET_SPS_TARGET,
  EG_SET_DESIGN_METHOD,
  EG_SET_LAMBDA,
  EG_SET_LAMBDA_BAND,
  EG_SET_TRANSITION,
  EG_SET_UNDO,
  EG_SET_FULL_SCALE,
  EG_SET_CALIBRATION,
  EG_SET_SENSITIVITY,
  EG_SET_SENSITIVITY_TABLE,
  EG_SET_GAIN,
  EG_SET_LEVEL,
  EG_SET_CALIBRATOR,
  EG_SET_METHOD,
  EG_SET_BAND,
  EG_SET_OCTAVE,
  EG_SET_THIRD,
  EG_SET_WEIGHTING,
  EG_SET_MUSIC_SOURCES,
  EG_SET_SPS,
  EG_SET_SPS_SCALING,
  EG_SET_COHERENT_WITH,
  EG_SET_WITHOUT,
  EG_SET_REFERENCE_FRAME,
  EG_SET_ENGINE_ORDER,
  EG_SET_NORMALISE,
  EG_SET_ATTAINABLE,
  EG_SET_BANDS,
  EG_SET_RESOLUTION,
  EG_SET_TOWARD,
  EG_SET_QUANTITY,
  EG_SET_TRIM_ON,
  EG_SET_SECOND_RECORDING,
  EG_SET_STEP,
  EG_SET_UTC_OFFSET,
  EG_SET_HEADING,
  EG_SET_HEADING_TABLE,
  EG_SET_THRESHOLD,
  EG_SET_SHORTEST,
  EG_SET_LONGEST,
  EG_SET_BACKGROUND,
  EG_SET_RIG,
  EG_SET_PANORAMA_WIDTH,
  EG_SET_AT,
  EG_SET_UNCUT,
  EG_SET_STRETCHED,
  EG_SET_PROJECTION,
  EG_SET_STEREO,
  EG_SET_ANNOTATIONS,
  EG_SET_ANNOTATION_TEXT,
  EG_SET_KEPT,
  EG_SET_MARGIN,
  EG_SET_EVENT_BAND,
  EG_SET_TITLE,
  EG_SET_SCALE,
  EG_SET_RANGE,
  EG_SET_OPACITY,
  EG_SET_COLOURS,
  EG_SET_ISOLINES,
  EG_SET_GREY,
  EG_SET_BARE,
  EG_SET_CAMERA_ROTATION,
  EG_SET_CAMERA_OFFSET,
  EG_SET_DISTANCE,
  EG_SET_OFFSET,
  EG_SET_CLIP_STARTS,
  EG_SET_DRIFT,
  EG_SET_FPS,
  EG_SET_AVERAGE,
  EG_SET_SLOW,
  EG_SET_WAVEFORM,
  EG_SET_LEGEND,
  EG_SET_AUDIO,
  EG_SET_VOLUME,
  EG_SET_CODEC,
  EG_SET_PRESET,
  EG_SET_CRF,
  EG_SET_SPEAKERS,
  EG_SET_FORMAT,
  EG_SET_BINAURAL,
  EG_SET_HRTF,
  EG_SET_HEADPHONES,
  EG_SET_HEAD,
  EG_SET_OSC,
  EG_SET_SPEAKER_METHOD,
  EG_SET_DECODER,
  EG_SET_BLEND,
  EG_SET_LAW,
  EG_SET_DEGREE,
  EG_SET_RING_RADIUS,
  EG_SET_RING_CHANNELS,
  EG_SET_SOURCE_AZIMUTH,
  EG_SET_FREQUENCY,
  EG_SET_RATE,
  EG_SET_SWEEP,
  EG_SET_SWEEP_BAND,
  EG_SET_DECAY,
  EG_SET_CENTRE,
  EG_SET_LENGTH,
  EG_SETTINGS,
} EgSettingId;

typedef enum {
  EG_VALUE_FLAG,
  EG_VALUE_NUMBER,
  EG_VALUE_NUMBER_OR_AUTO, /* NAN for "auto" */
  EG_VALUE_INTEGER,
  EG_VALUE_HOURS,  /* a number, or H:MM:SS */
  EG_VALUE_SPAN,   /* LO:HI */
  EG_VALUE_PAIR,   /* A,B */
  EG_VALUE_TRIPLE, /* A,B,C */
  EG_VALUE_LIST,   /* A,B,… */
  EG_VALUE_CHOICE,
  EG_VALUE_CHANNELS, /* 1-6,8 */
  EG_VALUE_TEXT,
  EG_VALUE_PATH,
  EG_VALUE_PATHS, /* one or more */
  EG_VALUE_PRESET_OR_PATH,
  EG_VALUE_RIG_OR_PATH,    /* a rig's preset, or EG_NO_RIG_WORD */
  EG_VALUE_LAYOUT_OR_PATH, /* numbers between commas, or EG_HEADPHONES_WORD */
} EgValueType;

#define EG_HEADPHONES_WORD "headphones"

typedef enum {
  EG_GROUP_READING = 1 << 0,
  EG_GROUP_ENCODER = 1 << 1,
  EG_GROUP_FILTERS = 1 << 2,
  EG_GROUP_LEVELS = 1 << 3,
  EG_GROUP_CALIBRATING = 1 << 4,
  EG_GROUP_ANALYSIS = 1 << 5,
  EG_GROUP_PICTURE = 1 << 6,
  EG_GROUP_ANNOTATIONS = 1 << 7,
  EG_GROUP_MOVING = 1 << 8,
  EG_GROUP_VIDEO = 1 << 9,
  EG_GROUP_BAND = 1 << 10,
  EG_GROUP_PART = 1 << 11, /* of the sound */
  EG_GROUP_RELATIVE = 1 << 12,
  EG_GROUP_SPECTRUM = 1 << 13,
  EG_GROUP_GAINS = 1 << 14,
  EG_GROUP_COMPARING = 1 << 15,
  EG_GROUP_LISTENING = 1 << 16,
  EG_GROUP_EARS = 1 << 17,
  EG_GROUP_EAR_FILTERS = 1 << 18,
  EG_GROUP_PATTERN = 1 << 19,
  EG_GROUP_SWEEPS = 1 << 20,
  EG_GROUP_PLAYING = 1 << 21, /* of sweeps */
  EG_GROUP_MEASURING = 1 << 22,
  EG_GROUP_WINDOW = 1 << 23, /* which no command takes */
  EG_GROUP_STITCHING = 1 << 24,
  EG_GROUP_CLIPS = 1 << 25, /* to be aligned */
  EG_GROUP_RECORDING = 1 << 26,
  EG_GROUP_QUANTITY = 1 << 27,
  EG_GROUP_KEPT = 1 << 28,
  EG_GROUP_EVENTS = 1 << 29,
  EG_GROUP_STEPS = 1 << 30, /* of a survey */
  /* More bits than an int has, which GCC and Clang allow. */
  EG_GROUP_ARRAY = 1LL << 31, /* what describes one, without a recording */
  EG_GROUP_FLUID = 1LL << 32,
  EG_GROUP_DESIGNING = 1LL << 33,
  EG_GROUP_SIMULATING = 1LL << 34,

  /* The groups that the jobs of both programs take. */
  EG_TAKEN_TO_HEAR = EG_GROUP_READING | EG_GROUP_ENCODER | EG_GROUP_LEVELS,
  EG_TAKEN_FOR_BANDS = EG_TAKEN_TO_HEAR | EG_GROUP_BAND | EG_GROUP_PART | EG_GROUP_SPECTRUM,
  EG_TAKEN_BY_SPECTRUM = EG_TAKEN_FOR_BANDS | EG_GROUP_QUANTITY,
  EG_TAKEN_BY_COMPARE =
      EG_TAKEN_FOR_BANDS | EG_GROUP_ANALYSIS | EG_GROUP_PICTURE | EG_GROUP_COMPARING,
  EG_TAKEN_TO_LOCATE = EG_TAKEN_TO_HEAR | EG_GROUP_BAND | EG_GROUP_ANALYSIS | EG_GROUP_ANNOTATIONS,
  EG_TAKEN_TO_MAP = EG_TAKEN_TO_LOCATE | EG_GROUP_PART | EG_GROUP_RELATIVE, /* before it is drawn */
  EG_TAKEN_BY_MAP = EG_TAKEN_TO_MAP | EG_GROUP_PICTURE | EG_GROUP_MOVING,
  EG_TAKEN_BY_VIDEO = EG_TAKEN_BY_MAP | EG_GROUP_VIDEO | EG_GROUP_EARS,
  EG_TAKEN_BY_RENDER = EG_TAKEN_TO_HEAR | EG_GROUP_PART | EG_GROUP_LISTENING | EG_GROUP_EARS,
  EG_TAKEN_BY_RECORD = EG_TAKEN_TO_HEAR | EG_GROUP_BAND | EG_GROUP_ANALYSIS | EG_GROUP_PICTURE |
                       EG_GROUP_MOVING | EG_GROUP_RECORDING,
  EG_TAKEN_TO_DETECT = EG_TAKEN_TO_HEAR | EG_GROUP_BAND | EG_GROUP_EVENTS,
  EG_TAKEN_BY_SURVEY = EG_TAKEN_TO_DETECT | EG_GROUP_STEPS,
  EG_TAKEN_BY_CALIBRATE =
      EG_GROUP_READING | EG_GROUP_ENCODER | EG_GROUP_CALIBRATING | EG_GROUP_GAINS,
  EG_TAKEN_BY_DESIGN =
      EG_GROUP_ARRAY | EG_GROUP_FLUID | EG_GROUP_ENCODER | EG_GROUP_FILTERS | EG_GROUP_DESIGNING,
} EgSettingGroup;

/* Settings that answer the same question, so that one replaces the others. */
typedef enum {
  EG_NO_RIVALS,
  EG_RIVALS_CONTENT,
  EG_RIVALS_LEVELS,
  EG_RIVALS_BAND,
  EG_RIVALS_SCALE,
  EG_RIVALS_PART,
  EG_RIVALS_RELATIVE,
  EG_RIVALS_LISTENING,
  EG_RIVALS_ANNOTATIONS,
  EG_RIVALS_HEADING,
} EgRivalry;

typedef struct {
  const char *name;
  EgSettingGroup groups;
  EgValueType type;
  const char *placeholder; /* with the unit */
  const char *help;        /* translatable */
  const char *fallback;    /* the default as text, or NULL for none */
  double least;
  double most;
  /* Ended by NULL. A choice's words in the order of their enum; for numbers, pairs of a word and
   * the text that it stands for. */
  const char *const *words;
  EgRivalry rivalry;
  gboolean is_open_ended;        /* a span whose ends may be left out */
  const char *key;               /* in a project, where two commands have an option of this name */
  const char *fallback_in_water; /* where that is another */
} EgSetting;

enum {
  EG_INPUT_SPS = 3 /* the word of "input" after those of EgConvention */
};

typedef enum {
  EG_MEDIUM_AIR,
  EG_MEDIUM_WATER,
} EgMedium;

const EgSetting *eg_setting (EgSettingId id);

/* Its key in a project, and the way back; EG_SETTINGS if there is none. */
const char *eg_setting_key (EgSettingId id);
EgSettingId eg_setting_find (const char *key);
