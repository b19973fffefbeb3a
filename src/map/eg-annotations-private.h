/* What the reader and the rest of the annotations share. The cells are what gets written, and the
 * items are what they mean; every change goes to both. */
#pragma once

#include "eg-annotations.h"

typedef enum {
  EG_COLUMN_SELECTION,
  EG_COLUMN_VIEW,
  EG_COLUMN_CHANNEL,
  EG_COLUMN_BEGIN,
  EG_COLUMN_END,
  EG_COLUMN_LOW,
  EG_COLUMN_HIGH,
  EG_COLUMN_TEXT,
  EG_COLUMN_AZIMUTH,
  EG_COLUMN_ELEVATION,
  EG_COLUMN_WAYPOINTS,
  EG_COLUMN_VERDICT,
  EG_COLUMNS,
} EgAnnotationColumn;

extern const char *const EG_COLUMN_TITLES[EG_COLUMNS];
extern const char *const EG_VERDICT_WORDS[EG_VERDICTS];

typedef struct {
  char *selection;
  GPtrArray *rows; /* borrowed; one for each view and channel */
  double level_db;
  bool is_unnamed;
  bool shares_rows; /* with another table, so they are copied before they change */
} EgSelection;

struct EgAnnotations {
  GPtrArray *titles;  /* of strings */
  GPtrArray *rows;    /* of GPtrArray of strings, which may be short and may hold NULL */
  GArray *items;      /* of EgAnnotation */
  GArray *selections; /* of EgSelection, one for each item */
  double highest_number;
  char *level_unit;
};

/* Without even a header. */
EgAnnotations *eg_annotations_new_blank (void);

/* The index of the column with this title in any spelling, which is added if there is none. */
int eg_annotations_column (EgAnnotations *annotations, const char *title);

/* Takes over the item's text and waypoints, and returns its index. `selection` may be "". */
int eg_annotations_append_item (EgAnnotations *annotations, EgAnnotation item,
                                const char *selection);

/* Makes its number its text. */
void eg_annotations_leave_unnamed (EgAnnotations *annotations, int index);

/* Into the cells of those that are numbered only by their place. */
void eg_annotations_write_numbers (EgAnnotations *annotations);

/* Appends a copy of `cells`, which end with NULL, as a row of item `index`. */
void eg_annotations_append_row (EgAnnotations *annotations, int index, const char *const *cells);
