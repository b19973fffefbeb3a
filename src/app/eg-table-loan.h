/* Annotations that are read already, for as long as the settings name the same ones. */
#pragma once

#include "eg-annotations.h"
#include "eg-settings.h"

typedef struct {
  EgSettings *settings; /* NULL while nothing is lent */
  EgAnnotations *table;
  GPtrArray *warnings;
} EgTableLoan;

/* References the table and its warnings, which may be NULL. */
void eg_table_loan_set (EgTableLoan *loan, const EgSettings *settings, EgAnnotations *table,
                        GPtrArray *warnings);
void eg_table_loan_clear (EgTableLoan *loan);

/* The table if it is that of these settings; else NULL. */
EgAnnotations *eg_table_loan_for (const EgTableLoan *loan, const EgSettings *settings);
