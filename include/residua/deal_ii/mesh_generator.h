#pragma once

#include <residua/deal_ii/plugin.h>

#include <deal.II/grid/tria.h>

#include <map>

namespace residua::deal_ii
{
/// Selected by `Mesh/Generator`. Residua follows the manifolds by polynomials of `Geometry order`,
/// and counts what those miss in the claimed error.
template <int dim>
class MeshGenerator
{
public:
  static constexpr PluginKind kind = PluginKind::mesh_generator;

  virtual ~MeshGenerator() = default;

  /// Each rank fills a triangulation of its own, with quadrilaterals or hexahedra and without
  /// hanging nodes.
  virtual void create(dealii::Triangulation<dim> &triangulation) const = 0;

  /// An id without a name is its own name.
  virtual std::map<dealii::types::boundary_id, std::string> boundary_names() const { return {}; }
  virtual std::map<dealii::types::material_id, std::string> material_names() const { return {}; }
};

namespace detail
{
template <int dim>
std::unique_ptr<Plugin> adapt_generator(const Selection &selection,
                                        std::shared_ptr<const MeshGenerator<dim>> object);

template <int dim, typename Class,
          std::enable_if_t<std::is_base_of_v<MeshGenerator<dim>, Class>, int> = 0>
std::unique_ptr<Plugin> adapt(const Selection &selection, std::integral_constant<int, dim> /*dim*/,
                              std::shared_ptr<Class> object)
{
  return adapt_generator<dim>(selection, std::move(object));
}
} // namespace detail
} // namespace residua::deal_ii
