#include "abaqus_parser.h"
#include "abaqus_translation.h"
#include "ucd.h"

namespace
{
using namespace residua;
using namespace residua::readers;

class Inp : public MeshReader
{
public:
  explicit Inp(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override
  {
    return extension_of(path) == ".inp" || extension_of(path) == ".ucd";
  }

  MeshDescription read(const std::string &path) const override
  {
    LineReader lines(path, "#");
    if (!lines.advance())
      lines.fail("the file is empty.");
    if (lines.line().front() != '*')
      return read_ucd(path);
    abaqus::Model model = abaqus::Parser(path).run();
    std::optional<hohqmesh::Comments> comments = hohqmesh::CommentParser(path).run(model);
    return abaqus::Translation(std::move(model), std::move(comments)).run();
  }
};
} // namespace

RESIDUA_PLUGIN(Inp, "inp", "Abaqus and AVS UCD .inp files.")
