#pragma once

/// For the author of a discretization or a time scheme that needs code of its own: another trial
/// space, other solvers, or another loop. Equations and the other kinds do not need this header.
/// Build with `residua_add_plugin(NAME SOURCES... METHOD)`.
///
/// The plugin derives from MethodPlugin too, and overrides as much of this chain as it needs:
///
///   MethodPlugin     gives the
///   Method           its checks, its first mesh, its loop, and its
///   Elements         which give each mesh an Operator with a
///   Subspace         its unknowns, Dirichlet values, mass matrix, and its
///   Preconditioners  which assemble a Jacobian, and make a
///   Preconditioner
///
/// Each is documented in its header below; they lie in include/residua-core of an installation.

// The interfaces, and the core's own implementations to derive from.
#include "elements/block_preconditioners.h"
#include "elements/discontinuous_elements.h"
#include "elements/modal_subspace.h"
#include "operator/subspace.h"
#include "problem/elements.h"
#include "simulation/method.h"
#include "solver/preconditioner.h"

// Ranks, and failures on all of them.
#include "base/collectives.h"
#include "base/shared_failure.h"
#include "mesh/forest/ghost_exchange.h"

// The mesh and the Space: names for points that cells share, bases, and kernels on packs.
#include "formula/range.h"
#include "mesh/coarse/point_names.h"
#include "mesh/site.h"
#include "space/lanes.h"
#include "space/mesh_changes.h"
#include "space/simplex_basis.h"
#include "space/tensor_product.h"

// The problem's terms and data at any points, and functions at the Gauss points.
#include "operator/diffusivities.h"
#include "operator/initial_state.h"
#include "operator/sampler.h"
#include "operator/storage.h"
#include "problem/point_list.h"

// Matrices and solvers.
#include "solver/dense.h"
#include "solver/mass_solver.h"
#include "solver/multigrid.h"
#include "solver/sparse_matrix.h"

// For a loop of its own: changing the mesh, finding jumps in time, and writing results.
#include "adaptation/remesh.h"
#include "output/fields.h"
#include "quantities/quantities.h"
#include "simulation/step_output.h"
#include "time/data_schedule.h"

#include <residua/adaptivity.h>
#include <residua/discretization.h>
#include <residua/time_scheme.h>
