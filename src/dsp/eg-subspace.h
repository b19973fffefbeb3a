/* The eigenvectors of a matrix's few largest eigenvalues, much sooner than eg_matrix_eigen. */
#pragma once

#include "eg-matrix.h"

/* How many are wanted. */
typedef struct {
  int rank;             /* or if this is 0, those that reach both of the next */
  double under_largest; /* a factor on the largest eigenvalue */
  double over_median;   /* and one on their median */
} EgSubspaceRule;

/* Their adjoint Uᴴ, for a positive semidefinite matrix of at most EG_MAX_CHANNELS rows. */
EgMatrix *eg_subspace (const EgMatrix *hermitian, const EgSubspaceRule *rule);
