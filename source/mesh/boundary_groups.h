#pragma once

#include "mesh/coarse_faces.h"

#include <limits>

namespace residua
{
/// Stands for the boundary of a face without a tag.
constexpr unsigned no_boundary = std::numeric_limits<unsigned>::max();

/// Keeps the groups that have faces, names them, and adds `untagged` for the faces without one.
void name_boundaries(CoarseConnectivity &connectivity, std::vector<MeshDescription::Group> groups);

/// A sentence for a message.
std::string boundary_listing(const std::vector<MeshDescription::Group> &boundaries);

/// The index of the boundary with that name or, failing that, id. Throws InputError if there is
/// none, which may suggest one of the `other_words`.
std::size_t find_boundary(const std::vector<MeshDescription::Group> &boundaries,
                          const std::string &word, const Location &where,
                          const std::vector<std::string> &other_words = {});
} // namespace residua
