/* The colours of an array's drawings, which lie on the window's own background. */
#pragma once

#include "eg-page.h"

typedef struct {
  guint32 ink;
  guint32 soft;
  guint32 accent; /* these two bear white numbers */
  guint32 alarm;
  guint32 accent_text;
} EgArrayInks;

static inline EgArrayInks
eg_array_inks (bool is_on_dark)
{
  return is_on_dark ? (EgArrayInks){ EG_PAPER, EG_FAINT_INK, 0x1c71d8, 0xe01b24, 0x99c1f1 }
                    : (EgArrayInks){ EG_INK, EG_SOFT_INK, 0x1c71d8, 0xc01c28, 0x1a5fb4 };
}
