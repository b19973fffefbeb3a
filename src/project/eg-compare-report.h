/* A comparison on a few pages: the result first, then maps, numbers and how they were made. */
#pragma once

#include "eg-compare-job.h"
#include "eg-figure.h"

typedef struct {
  const EgComparison *comparison;
  const EgFigure *before;
  const EgFigure *after;
  const EgFigure *reduction;
} EgComparisonReport;

bool eg_compare_report_save (const EgComparisonReport *content, const char *path, GError **error);
