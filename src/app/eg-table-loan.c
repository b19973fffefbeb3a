#include "eg-table-loan.h"

void
eg_table_loan_set (EgTableLoan *loan, const EgSettings *settings, EgAnnotations *table,
                   GPtrArray *warnings)
{
  const EgTableLoan next = { eg_settings_copy (settings), eg_annotations_ref (table),
                             warnings ? g_ptr_array_ref (warnings) : eg_warnings_new () };
  eg_table_loan_clear (loan);
  *loan = next;
}

void
eg_table_loan_clear (EgTableLoan *loan)
{
  g_clear_pointer (&loan->settings, eg_settings_free);
  g_clear_pointer (&loan->table, eg_annotations_free);
  g_clear_pointer (&loan->warnings, g_ptr_array_unref);
}

EgAnnotations *
eg_table_loan_for (const EgTableLoan *loan, const EgSettings *settings)
{
  return loan->settings && eg_settings_agree_in (loan->settings, settings, EG_GROUP_ANNOTATIONS)
             ? loan->table
             : NULL;
}
