/* A desk's cameras, with rows that add one: those that were found, those used before, and any that
 * the user types. */
#pragma once

#include <adwaita.h>

#include "eg-desk.h"

#define EG_TYPE_CAMERA_LIST (eg_camera_list_get_type ())
G_DECLARE_FINAL_TYPE (EgCameraList, eg_camera_list, EG, CAMERA_LIST, AdwBin)

/* The desk must outlive the list's window. */
void eg_camera_list_set_desk (EgCameraList *self, EgDesk *desk);
