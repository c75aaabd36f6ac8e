#pragma once

/// For plugins that are written with deal.II's classes. Build with
/// `residua_add_plugin(NAME SOURCES... DEAL_II)`. A file that needs only one of these headers
/// compiles sooner with that one.

#include <residua/deal_ii/discretization.h>
#include <residua/deal_ii/functions.h>
#include <residua/deal_ii/indicator.h>
#include <residua/deal_ii/keys.h>
#include <residua/deal_ii/mesh_generator.h>
#include <residua/deal_ii/postprocessor.h>
#include <residua/deal_ii/state.h>
