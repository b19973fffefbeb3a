/* What a comparison comes to, in sentences. */
#pragma once

#include "eg-compare-job.h"

/* "4.2 ± 0.1 dB quieter". Free with g_free. */
char *eg_comparison_headline (const EgComparison *comparison);

/* Of owned strings. */
GPtrArray *eg_comparison_points (const EgComparison *comparison);

/* An uncertainty to one decimal, rounded up so that it is never stated as less. */
double eg_stated_uncertainty_db (double uncertainty_db);
