#pragma once

#include "mesh/coarse/coarse_faces.h"

namespace residua
{
/// The group of the faces that are in no other. A reader may put further faces in it.
inline const std::string untagged_name = "untagged";

/// Makes one boundary of the faces that have the same tags. Keeps the groups that have faces, names
/// them, and adds `untagged` for the faces without a tag.
void name_boundaries(CoarseConnectivity &connectivity);

/// Drops the boundaries and groups whose faces have all got neighbors.
void drop_empty_boundaries(CoarseConnectivity &connectivity);

/// The groups as users see them: `untagged` has only the boundaries that have no other name.
std::vector<BoundaryGroup> shown_groups(std::vector<BoundaryGroup> groups);

/// For each of these boundaries the name of its smallest group, without repeats.
std::vector<std::string> names_of(const std::vector<BoundaryGroup> &groups,
                                  const std::vector<unsigned> &boundaries);

/// A sentence for a message.
std::string boundary_listing(const std::vector<BoundaryGroup> &groups);

/// The group with that name or, failing that, id. Throws InputError if there is none, which may
/// suggest one of the `other_words`.
const BoundaryGroup &find_group(const std::vector<BoundaryGroup> &groups, const std::string &word,
                                const Location &where,
                                const std::vector<std::string> &other_words = {});
} // namespace residua
