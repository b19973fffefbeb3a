#include "eg-hull.h"

#include <libqhull_r/qhull_ra.h>

static void
clear_facet (gpointer facet)
{
  g_array_unref (((EgFacet *) facet)->vertices);
}

static GArray *
copy_facets (qhT *qh)
{
  GArray *facets = g_array_new (FALSE, FALSE, sizeof (EgFacet));
  g_array_set_clear_func (facets, clear_facet);
  for (const facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
    EgFacet copy = { { facet->normal[0], facet->normal[1], facet->normal[2] },
                     -facet->offset,
                     g_array_new (FALSE, FALSE, sizeof (int)) };
    for (int i = 0; i < qh_setsize (qh, facet->vertices); i++) {
      const int index = qh_pointid (qh, SETelemt_ (facet->vertices, i, vertexT)->point);
      g_array_append_val (copy.vertices, index);
    }
    g_array_append_val (facets, copy);
  }
  return facets;
}

GArray *
eg_hull_facets (const EgVector *points, int count)
{
  g_autofree coordT *coordinates = g_memdup2 (points, count * sizeof *points);
  char options[] = "qhull C-2e-4"; /* Qhull would want the locale's decimal mark */
  char complaints[256];            /* which Qhull would otherwise print */
  FILE *sink = fmemopen (complaints, sizeof complaints, "w");
  g_autofree qhT *qh = g_new (qhT, 1);
  qh_zero (qh, sink);
  const int status = qh_new_qhull (qh, 3, count, coordinates, False, options, NULL, sink);
  GArray *facets = status == 0 && count >= 4 ? copy_facets (qh) : NULL;
  int blocks_left = 0, bytes_left = 0;
  qh_freeqhull (qh, !qh_ALL);
  qh_memfreeshort (qh, &blocks_left, &bytes_left);
  fclose (sink);
  return facets;
}
