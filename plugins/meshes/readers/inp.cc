#include "abaqus_parser.h"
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
    if (lines.line().front() == '*')
      return abaqus::Translation(abaqus::Parser(path).run()).run();
    return read_ucd(path);
  }
};
} // namespace

RESIDUA_PLUGIN(Inp, "inp", "Abaqus and AVS UCD .inp files.")
