#include "cad_file.h"

#include "../line_reader.h"

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepRepr_RepresentationItem.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

#include <cmath>
#include <iostream>
#include <set>

namespace residua::cad
{
namespace
{
using readers::extension_of;
using readers::lower_case;
using readers::starts_with;

struct Unit
{
  const char *symbol;
  /// As STEP spells it.
  const char *name;
  double millimetres;
};

constexpr std::array<Unit, 7> units = {{{"m", "metre", 1e3},
                                        {"cm", "centimetre", 10.},
                                        {"mm", "millimetre", 1.},
                                        {"um", "micrometre", 1e-3},
                                        {"km", "kilometre", 1e6},
                                        {"in", "inch", 25.4},
                                        {"ft", "foot", 304.8}}};

enum class Format
{
  step,
  iges,
  brep
};

std::optional<Format> format_of(const std::string &path)
{
  static const std::map<std::string, Format> formats = {
      {".step", Format::step}, {".stp", Format::step},  {".iges", Format::iges},
      {".igs", Format::iges},  {".brep", Format::brep}, {".brp", Format::brep}};
  const auto format = formats.find(extension_of(path));
  return format != formats.end() ? std::optional(format->second) : std::nullopt;
}

/// OpenCASCADE takes a file that is cut off for a smaller part, or never comes to its end.
void check_ends(const std::string &path, const Format format)
{
  std::ifstream file = readers::open_file(path);
  std::string last;
  bool starts = false;
  bool has_shapes = false;
  unsigned count = 0;
  for (std::string line; std::getline(file, line); ++count)
  {
    constexpr std::size_t section_column = 72;
    starts =
        starts || (count < 5 &&
                   (format == Format::iges
                        ? line.size() > section_column && line[section_column] == 'S'
                        : line.find(format == Format::step ? "ISO-10303-21" : "CASCADE Topology") !=
                              std::string::npos));
    const bool is_end = format == Format::step ? line.find("END-ISO-10303-21") != std::string::npos
                        : format == Format::iges
                            ? line.size() > section_column && line[section_column] == 'T'
                            : has_shapes && readers::words_of(line).size() == 2 && last.empty() &&
                                  line.find_first_of("+-ie") == 0;
    if (starts && is_end)
      return;
    has_shapes = has_shapes || starts_with(line, "TShapes");
    last = readers::trimmed(line);
  }
  const char *const name = format == Format::step   ? "STEP"
                           : format == Format::iges ? "IGES"
                                                    : "BREP";
  throw InputError({path, starts ? count : 0},
                   starts ? "the file is cut off."
                          : std::string("this is no ") + name + " file: it does not start as one.");
}

/// Keeps OpenCASCADE from printing.
class Silence
{
public:
  Silence()
    : terminal(std::cout.rdbuf(unheard.rdbuf()))
  {
    Message::DefaultMessenger()->ChangePrinters().Clear();
  }
  Silence(const Silence &) = delete;
  Silence &operator=(const Silence &) = delete;
  ~Silence() { std::cout.rdbuf(terminal); }

private:
  std::ostringstream unheard;
  std::streambuf *terminal;
};

/// Empty for those that programs write where the user gave none.
std::string given_name(const Handle(TCollection_HAsciiString) & text)
{
  std::string name(readers::trimmed(text.IsNull() ? "" : text->ToCString()));
  const std::string lower = lower_case(name);
  return lower == "none" || starts_with(lower, "open cascade") ? "" : name;
}

/// A solid without a name takes that of the smallest product that holds it.
void take_names(const XSControl_Reader &reader, Part &part)
{
  const Handle(Transfer_TransientProcess) process =
      reader.WS()->TransferReader()->TransientProcess();
  std::multimap<std::size_t, std::pair<const TopoDS_TShape *, std::string>> of_products;
  for (int index = 1; index <= process->NbMapped(); ++index)
  {
    const Handle(Standard_Transient) &entity = process->Mapped(index);
    const TopoDS_Shape shape = TransferBRep::ShapeResult(process->MapItem(index));
    if (shape.IsNull())
      continue;
    std::string name;
    if (const auto item = Handle(StepRepr_RepresentationItem)::DownCast(entity))
      name = given_name(item->Name());
    else if (const auto iges = Handle(IGESData_IGESEntity)::DownCast(entity))
      name = given_name(iges->NameValue());
    else if (const auto product = Handle(StepBasic_ProductDefinition)::DownCast(entity);
             product && product->Formation() && product->Formation()->OfProduct())
    {
      std::vector<const TopoDS_TShape *> solids;
      for (TopExp_Explorer solid(shape, TopAbs_SOLID); solid.More(); solid.Next())
        solids.push_back(solid.Current().TShape().get());
      for (const TopoDS_TShape *const solid : solids)
        of_products.insert(
            {solids.size(), {solid, given_name(product->Formation()->OfProduct()->Name())}});
    }
    if (!name.empty())
      part.names.emplace(shape.TShape().get(), name);
  }
  for (const auto &[size, named] : of_products)
    if (!named.second.empty())
      part.names.insert(named);
}

void transfer(XSControl_Reader &reader, Part &part)
{
  const auto refuse_faults = [&](const Interface_CheckIterator &checks)
  {
    for (checks.Start(); checks.More(); checks.Next())
      if (checks.Value()->HasFailed())
        throw InputError({part.path}, std::string("the file is malformed. OpenCASCADE says: ") +
                                          checks.Value()->CFail(1));
  };
  if (reader.ReadFile(part.path.c_str()) != IFSelect_RetDone)
    throw InputError({part.path}, "the file is malformed: OpenCASCADE cannot read it.");
  Interface_CheckIterator of_syntax;
  of_syntax.Add(reader.Model()->GlobalCheck());
  // The transfer would follow a wrong reference blindly. Faults in colours and the like do no harm.
  for (int index = 1; index <= reader.Model()->NbEntities(); ++index)
    if (const std::string type = reader.Model()->Value(index)->DynamicType()->Name();
        starts_with(type, "StepGeom") || starts_with(type, "StepShape") ||
        starts_with(type, "IGESGeom") || starts_with(type, "IGESSolid"))
      of_syntax.Add(reader.Model()->Check(index, true), index);
  refuse_faults(of_syntax);
  reader.TransferRoots();
  refuse_faults(reader.WS()->TransferReader()->TransientProcess()->CheckList(true));
  part.shape = reader.OneShape();
  take_names(reader, part);
}

/// Returns the file's unit in millimetres; 0 if it has none, and infinity for one that is not
/// listed.
double load(const Format format, Part &part)
{
  if (format == Format::brep)
  {
    if (!BRepTools::Read(part.shape, part.path.c_str(), BRep_Builder()))
      throw InputError({part.path}, "the file is malformed: OpenCASCADE cannot read it.");
    return 0.;
  }
  if (format == Format::iges)
  {
    IGESControl_Reader reader;
    transfer(reader, part);
    return reader.IGESModel()->GlobalSection().UnitValue();
  }
  STEPControl_Reader reader;
  transfer(reader, part);
  std::array<TColStd_SequenceOfAsciiString, 3> names;
  reader.FileUnits(names[0], names[1], names[2]);
  for (const Unit &unit : units)
    if (!names[0].IsEmpty() && lower_case(names[0].First().ToCString()) == unit.name)
      return unit.millimetres;
  return INFINITY;
}
} // namespace

bool is_cad_file(const std::string &path)
{
  return format_of(path).has_value();
}

std::vector<std::string> unit_symbols()
{
  std::vector<std::string> symbols;
  symbols.reserve(units.size());
  for (const Unit &unit : units)
    symbols.emplace_back(unit.symbol);
  return symbols;
}

Part read_part(const std::string &path, const std::optional<std::string> &wanted)
{
  const Format format = format_of(path).value_or(Format::step);
  check_ends(path, format);
  const Silence silence;
  Part part = {path, {}};
  const double own = load(format, part);
  if (part.shape.IsNull() || !TopExp_Explorer(part.shape, TopAbs_EDGE).More())
    throw InputError({path}, "the file holds no solid, face or curve.");
  if (own == 0. && wanted)
    throw InputError({path}, "a BREP file has no unit, so Mesh/Unit cannot convert it.");
  for (const auto &[symbol, name, millimetres] : units)
    if (wanted ? symbol == *wanted : std::abs(millimetres - own) < 1e-9 * millimetres)
    {
      part.unit = millimetres;
      part.remark_on_unit = std::string("Lengths are in ") + symbol +
                            (wanted ? "." : ", as in the CAD file. Mesh/Unit converts them.");
    }
  if (own > 0. && part.remark_on_unit.empty())
    part.remark_on_unit = "Lengths are in mm. Mesh/Unit converts them.";
  return part;
}
} // namespace residua::cad
