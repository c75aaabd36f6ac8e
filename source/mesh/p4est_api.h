#pragma once

#include <p4est_lnodes.h>
#include <p8est_lnodes.h>

#include <memory>

namespace residua
{
/// p4est's types and functions, by dimension.
template <int dim>
struct P4est;

template <>
struct P4est<2>
{
  using Forest = p4est_t;

  /// Refines once, and partitions evenly.
  static void split_all(Forest &forest)
  {
    p4est_refine(
        &forest, 0, [](Forest *, p4est_topidx_t, p4est_quadrant_t *) { return 1; }, nullptr);
    p4est_partition(&forest, 1, nullptr);
  }

  static auto ghosts(Forest &forest)
  {
    return std::unique_ptr<p4est_ghost_t, void (*)(p4est_ghost_t *)>(
        p4est_ghost_new(&forest, P4EST_CONNECT_FULL), p4est_ghost_destroy);
  }

  static auto corner_nodes(Forest &forest)
  {
    return std::unique_ptr<p4est_lnodes_t, void (*)(p4est_lnodes_t *)>(
        p4est_lnodes_new(&forest, ghosts(forest).get(), 1), p4est_lnodes_destroy);
  }
};

template <>
struct P4est<3>
{
  using Forest = p8est_t;

  /// Refines once, and partitions evenly.
  static void split_all(Forest &forest)
  {
    p8est_refine(
        &forest, 0, [](Forest *, p4est_topidx_t, p8est_quadrant_t *) { return 1; }, nullptr);
    p8est_partition(&forest, 1, nullptr);
  }

  static auto ghosts(Forest &forest)
  {
    return std::unique_ptr<p8est_ghost_t, void (*)(p8est_ghost_t *)>(
        p8est_ghost_new(&forest, P8EST_CONNECT_FULL), p8est_ghost_destroy);
  }

  static auto corner_nodes(Forest &forest)
  {
    return std::unique_ptr<p8est_lnodes_t, void (*)(p8est_lnodes_t *)>(
        p8est_lnodes_new(&forest, ghosts(forest).get(), 1), p8est_lnodes_destroy);
  }
};
} // namespace residua
