/* One run of the jobs behind a window. It keeps what it is given and makes what is missing. */
#pragma once

#include "eg-demo-job.h"
#include "eg-map-export.h"
#include "eg-map-store.h"

enum {
  EG_LONG_RECORDING_S = 600, /* beyond that, only the user asks for a map of all of it */
  EG_GLANCE_S = 60,
};

typedef struct EgViewJob EgViewJob;

/* Called on the job's thread with kept content, of which only the colours are to be believed. */
typedef void (*EgViewDraftFunc) (EgViewJob *job, EgFigureContent *draft, gpointer user_data);

struct EgViewJob {
  EgSettings *settings; /* a run changes them for a demo, and when it chooses the start */
  EgDemoId demo;        /* to write and open first, or EG_DEMOS */
  bool chooses_start;   /* of a long recording in which no seconds are chosen */
  bool has_chosen_start;
  EgAnnotations *table; /* the settings' annotations as they stand; or NULL to read them */
  int permille;         /* done; atomic */

  EgMapResult *result;
  EgSettings *pinned; /* has the clip's offset and drift */
  GPtrArray *sync_warnings;
  cairo_surface_t *panorama;
  bool is_panorama_due; /* it is missing, or only good for drafts */
  GPtrArray *picture_warnings;
  EgAnnotations *annotations;
  GPtrArray *annotation_warnings;

  EgFigureContent *content;
  GPtrArray *warnings;
  int unknown_channels; /* set instead of all the above if the user must name the array */
};

/* Takes over what `before`, which may be NULL, made from the same settings. */
EgViewJob *eg_view_job_new (const EgSettings *settings, const EgViewJob *before);
EgViewJob *eg_view_job_ref (EgViewJob *job);
void eg_view_job_unref (EgViewJob *job);

bool eg_view_job_run (EgViewJob *job, EgMapStore *store, EgViewDraftFunc show, gpointer user_data,
                      GCancellable *cancellable, GError **error);

/* A copy of `settings` with the clip's offset and drift as the job found them. */
EgSettings *eg_view_job_pin (const EgViewJob *job, const EgSettings *settings);
