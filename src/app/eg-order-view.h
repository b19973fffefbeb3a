/* Each order's usable range as a bar, worked out on another thread. */
#pragma once

#include <adwaita.h>

#include "eg-settings.h"

#define EG_TYPE_ORDER_VIEW (eg_order_view_get_type ())
G_DECLARE_FINAL_TYPE (EgOrderView, eg_order_view, EG, ORDER_VIEW, GtkBox)

/* Takes over settings for eg_design_job. NULL stops the work. */
void eg_order_view_show (EgOrderView *self, EgSettings *design);
