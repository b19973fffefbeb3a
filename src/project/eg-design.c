#include "eg-design.h"

#include "eg-number.h"

double
eg_design_noise_gain_db (const EgDesign *design, double frequency_hz)
{
  g_autoptr (EgMatrix) own = eg_filter_spectra_at (design->spectra, frequency_hz);
  if (!design->camera)
    return 2 * eg_db_from_power (eg_matrix_gain (own));
  g_autoptr (EgMatrix) camera = eg_filter_spectra_at (design->camera, frequency_hz);
  g_autoptr (EgMatrix) both = eg_matrix_product (own, EG_AS_IS, camera, EG_AS_IS);
  return 2 * eg_db_from_power (eg_matrix_gain (both));
}
