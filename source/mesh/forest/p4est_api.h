#pragma once

#include <p4est_algorithms.h>
#include <p4est_extended.h>
#include <p4est_ghost.h>
#include <p4est_io.h>
#include <p8est_algorithms.h>
#include <p8est_extended.h>
#include <p8est_ghost.h>
#include <p8est_io.h>

#include <array>
#include <memory>

namespace residua
{
/// p4est's types and functions, by dimension.
template <int dim>
struct P4est;

template <>
struct P4est<2>
{
  using Connectivity = p4est_connectivity_t;
  using Forest = p4est_t;
  using Tree = p4est_tree_t;
  using Quadrant = p4est_quadrant_t;

  static constexpr int coordinate_bits = P4EST_MAXLEVEL;
  static constexpr auto all_neighbors = P4EST_CONNECT_FULL;

  static constexpr auto create = p4est_new_ext;
  static constexpr auto inflate = p4est_inflate;
  static constexpr auto destroy = p4est_destroy;
  static constexpr auto refine = p4est_refine;
  static constexpr auto coarsen = p4est_coarsen;
  static constexpr auto balance = p4est_balance;
  static constexpr auto partition = p4est_partition;
  static constexpr auto partition_given = p4est_partition_given;
  static constexpr auto create_ghosts = p4est_ghost_new;
  static constexpr auto destroy_ghosts = p4est_ghost_destroy;

  static std::array<p4est_qcoord_t, 3> corner(const Quadrant &leaf) { return {leaf.x, leaf.y, 0}; }
};

template <>
struct P4est<3>
{
  using Connectivity = p8est_connectivity_t;
  using Forest = p8est_t;
  using Tree = p8est_tree_t;
  using Quadrant = p8est_quadrant_t;

  static constexpr int coordinate_bits = P8EST_MAXLEVEL;
  static constexpr auto all_neighbors = P8EST_CONNECT_FULL;

  static constexpr auto create = p8est_new_ext;
  static constexpr auto inflate = p8est_inflate;
  static constexpr auto destroy = p8est_destroy;
  static constexpr auto refine = p8est_refine;
  static constexpr auto coarsen = p8est_coarsen;
  static constexpr auto balance = p8est_balance;
  static constexpr auto partition = p8est_partition;
  static constexpr auto partition_given = p8est_partition_given;
  static constexpr auto create_ghosts = p8est_ghost_new;
  static constexpr auto destroy_ghosts = p8est_ghost_destroy;

  static std::array<p4est_qcoord_t, 3> corner(const Quadrant &leaf)
  {
    return {leaf.x, leaf.y, leaf.z};
  }
};

/// The leaves of other ranks that touch this one's.
template <int dim>
auto ghosts_of(typename P4est<dim>::Forest &forest)
{
  auto *ghosts = P4est<dim>::create_ghosts(&forest, P4est<dim>::all_neighbors);
  return std::unique_ptr<std::remove_pointer_t<decltype(ghosts)>, void (*)(decltype(ghosts))>(
      ghosts, P4est<dim>::destroy_ghosts);
}
} // namespace residua
