#include "fuzz/targets.h"

#include "../plugins/equations/reactions.h"
#include "base/ledger.h"
#include "formula/table_breaks.h"
#include "parameters/parameter_file.h"
#include "parameters/table_file.h"
#include "plugin/registry.h"
#include "support/scratch_folder.h"

#include <residua/mesh.h>

#include <fmt/format.h>

#include <cmath>

namespace
{
using namespace residua;

void require(const bool holds, const std::string &property)
{
  if (!holds)
    throw std::logic_error("It is not so that " + property);
}

/// Reading what was just read or written must not fail.
template <typename Read>
auto again(const Read &read)
{
  try
  {
    return read();
  }
  catch (const InputError &error)
  {
    throw std::logic_error(error.what());
  }
}

const ScratchFolder &scratch()
{
  static const ScratchFolder folder;
  return folder;
}

void take_formula(const std::string &text)
{
  const Formula formula = Formula::parse(text, {"u"});
  const std::array x = {0.3, 0.3, -1.5, -1.5, 0., 0.};
  for (const Formula &each :
       {formula, formula.derivative(Variable::x), formula.derivative(Variable::state)})
  {
    std::vector<double> values(2 * each.size());
    each.evaluate({2, x.data(), 0.5, x.data(), x.data(), x.data()}, values.data());
    for (std::size_t i = 0; i < values.size(); i += 2)
      require(values[i] == values[i + 1] || std::isnan(values[i]),
              "equal points give equal values");
  }
}

void take_reactions(const std::string &text)
{
  const ParameterFile file = ParameterFile::from_text("", "case.prm", {"Reactions=" + text});
  Parameters root = file.root();
  const std::vector<std::string> species = {"A", "B", "C2"};
  for (const Reaction &reaction : ReactionReader(root, species).read())
    for (const auto &[number, molecules] : reaction.changes)
      require(
          molecules + std::count(reaction.reactants.begin(), reaction.reactants.end(), number) >=
                  0 &&
              number < species.size() && reaction.rate.size() == 1,
          "a reaction has one rate, and uses up no more than its reactants");
  file.finish();
}

std::string effective_values(const std::string &text)
{
  static const std::string part = scratch().write("part.prm", "set Flag = true");
  const ParameterFile file = ParameterFile::from_text(text, part + ".case");
  Parameters root = file.root();
  root.number("Number", 1., "A number.");
  root.flag("Flag", false, "A flag.");
  root.text("Some text", "", "A text.");
  Parameters mesh = root.subsection("Mesh");
  mesh.integer("Count", 1, 0, 9, "A count.");
  mesh.per_direction("Corner", 0., "A point.");
  mesh.points("Points", "Points.");
  mesh.choice("Kind", {"one", "other-kind"}, "A choice.");
  for (const std::string &name : root.subsection_family("Boundary"))
    root.subsection("Boundary " + name).formula("Value", "0", "A formula.", {{}, true});
  file.finish();
  return file.print(ParameterFile::Format::prm);
}

void take_parameters(const std::string &text)
{
  const std::string printed = effective_values(text);
  require(again([&] { return effective_values(printed); }) == printed,
          "printed values read back the same");
}

/// A text that starts with "T" has its column "k" chosen.
void take_table(const std::string &text)
{
  const auto table = parse_table("f", text, "f.csv",
                                 std::vector<std::string>(text.rfind('T', 0) == 0 ? 1 : 0, "k"));
  formula::Table::Box box;
  formula::Table::Arguments middle = {};
  std::size_t points = 1;
  for (std::size_t axis = 0; axis < table->axes(); ++axis)
  {
    const std::vector<double> &knots = table->knots(axis);
    const std::vector<double> &corners = table->breaks(axis).corners;
    require(knots.size() > 1 && std::is_sorted(knots.begin(), knots.end()), "knots rise");
    require(std::includes(knots.begin(), knots.end(), corners.begin(), corners.end()),
            "corners are knots");
    points *= knots.size();
    box[axis] = table->span(axis);
    middle[axis] = box[axis].middle();
  }
  require(points == table->values().size(), "each point of the grid has a value");
  const formula::Range range = table->range_on(box);
  require(range.distance((*table)(middle)) <= 1e-14 * range.magnitude(),
          "a value lies within the table's range");
  if (const auto &slopes = table->derivative(0))
    require(std::isfinite((*slopes)(middle)), "slopes are finite");
}

void take_mesh(const std::string &format, const std::string &content)
{
  static Parameters root = ParameterFile::from_text("").root();
  static std::map<std::string, std::unique_ptr<MeshReader>> readers;
  if (readers.count(format) == 0)
    readers[format] = again([&] { return make_plugin<MeshReader>(format, root, {}); });
  // A file system may flush a file that is overwritten.
  std::filesystem::remove(scratch().path() / "mesh");
  const MeshDescription mesh = readers[format]->read(scratch().write("mesh", content));
  for (const MeshDescription::Cell &cell : mesh.cells)
    for (const std::size_t node : cell.nodes)
      require(node < mesh.nodes.size(), "the nodes of cells exist");
  for (const MeshDescription::Face &face : mesh.faces)
    require(face.boundary < mesh.boundaries.size(), "the boundaries of faces exist");
}

void restore_values(Ledger ledger)
{
  std::size_t steps = 0;
  std::optional<double> time;
  std::vector<std::string> names;
  std::vector<int> counts;
  ledger.keep("steps", steps);
  ledger.keep("time", time);
  ledger.keep("names", names);
  ledger.keep("counts", counts);
}

/// The input is sealed with its checksum, as no mutation would find that.
void take_checkpoint(const std::string &body)
{
  const Ledger ledger = Ledger::parse(fmt::format("{}CRC-32 {:08x}\n", body, checksum(body)));
  const std::string text = ledger.text();
  require(again([&] { return Ledger::parse(text); }).text() == text,
          "a header reads back the same");
  restore_values(ledger);
}

const std::vector<std::string> formulas = {
    "sin(pi*x)^2 - 1.5e-3/(y + u**3); -t",
    "x > 0 && y <= 1 || z != 2 ? atan2(y, x) : if(u, 1d2, _e)",
    "max(abs(x), sqrt(u), erf(.5)) \u2212 pow(2, -x) * material(\"mild steel\")"};

const std::vector<std::string> parameter_files = {
    "set Dimension = 2 # a comment\r\nset Definitions = a = 2; \\\n b = a*x\ninclude part.prm\n"
    "set some Text = \"a \\# b\"\nsubsection Mesh\n\tset Corner = a, \u22121d-3\n set Points = 1, "
    "2; 3, 4\n"
    " set Kind = Other-Kind\nend\nsubsection Boundary left, 2\n set Value = b**2; nx\nend",
    R"({"Number": 2.5, "Some_20text": {"value": "a\u00e9"}, "Mesh": {"Count": "3", "Corner": [1, 2]}})",
    std::string("\xFF\xFEs\0e\0t\0 \0F\0l\0a\0g\0=\0t\0r\0u\0e\0", 28)};

const std::vector<std::string> tables = {
    "Loads;;\r\nt;\"q\n(W)\"\r\n;;\r\n\u22121;0,5\r\n0;1.250\r\n0;1d3\r\n# end\r\n",
    "sep=,\nx\\y,3,2,1\n0,\"1,000.5\",2,3\n1,4,5,6e-3\n",
    "T [K]\tcp\tk\n300\t\t15\n400\t1\t1'700\n",
    "# x y z q\n0 0 0 0\n1 0 0 1\n0 1 0 2\n1 1 0 3\n0 0 1 4\n1 0 1 5\n0 1 1 6\n1 1 1 7"};

const std::string su2 = "% A comment\nNDIME= 2\nNELEM= 2\n9 0 1 2 3 0\n5 1 4 2\nNPOIN= 5\n0 0 0\n1 "
                        "0\n1 1\n0 +1\n25d-1 0 4\n"
                        "NMARK= 1\nMARKER_TAG= wall\nMARKER_ELEMS= 1\n3 3 0\n";

const std::string curved_su2 =
    "NDIME= 2\nNELEM= 1\n105 0 1 2 3 4 5\nNPOIN= 6\n0 0\n1 0\n2 0\n0 1\n1 1\n0 2\n"
    "NMARK= 1\nMARKER_TAG= wall\nMARKER_ELEMS= 1\n103 0 1 2\n";

const std::string unv =
    "    -1\n2411\n1 0 0 0\n0 0 0\n2 0 0 0\n1D0 0 0\n3 0 0 0\n0 1 0\n    -1\n"
    "    -1\n2412\n1 41 2 1 7 3\n1 2 3\n2 11 2 1 7 2\n0 0 0\n1 2\n3 161 2 1 7 1\n1\n    -1\n"
    "    -1\n2467\n1 0 0 0 0 0 0 2\nwall\n8 2 0 0 8 1 0 0\n2 0 0 0 0 0 0 2\nside\n7 1 0 0 7 3 0 "
    "0\n    -1\n";

const std::string nastran = "SOL 101\nBEGIN BULK\nGRID,1\nGRID\t2\t\t1.-1\nGRID*   3               "
                            "                0.              1.\n*       0.\n"
                            "CTRIA3  1       1       1       2       3 $ A "
                            "comment\nCBAR,2,7,1,2,0.,0.,1.,,+\n+,1\nENDDATA\n";

const std::vector<std::string> inp_files = {
    "# UCD\n5 3 0 0 0\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2.5 0 0\n1 1 quad 1 2 3 4\n2 2 tri 2 "
    "5 3\n3 7 line 4 1\n",
    "*Heading\n** Abaqus\n*Part, name=P\n*Node, nset=All\n1, 0., 0.\n2, 1., 0.\n3, 1., 1.\n4, , "
    "1.\n5, 2.5, 0.\n"
    "*Element, type=CPS4R, elset=Square\n1, 1, 2,\n3, 4\n*Element, type=DC2D3\n2, 2, 5, 3\n"
    "*Elset, elset=Both, generate\n1, 2, 1\n*Nset, nset=Edge\n1, 2\n*Solid Section, elset=Both, "
    "material=Steel\n"
    "*End Part\n*Assembly, name=A\n*Instance, name=I, part=P\n1., 0., 0.\n"
    "*End Instance\n"
    "*Elset, elset=Left, instance=I\n1\n*Surface, type=ELEMENT, name=Wall\nLeft, S4\n*End "
    "Assembly\n",
    "*Node\n1, 0, 0, 0\n2, 1, 0, 0\n3, 0, 1, 0\n4, 0, 0, 1\n*Element, type=C3D4\n1, 1, 2, 3, 4\n"
    "*Element, type=CPS3, elset=Floor\n2, 1, 2, 3\n",
    "*Node\n1, 0, 0\n2, 1, 0\n3, 1, 1\n4, 0, 1\n*Element, type=CPS4\n1, 1, 2, 3, 4\n"
    "** HOHQMesh boundary information\n** degree = 2\n** 1 2 3 4\n** 1 0 0 0\n** 0 0 0\n"
    "** .5 .1 0\n** 1 0 0\n** a --- b ---\n"};
} // namespace

const std::map<std::string, FuzzTarget> &fuzz_targets()
{
  static const std::map<std::string, FuzzTarget> targets = {
      {"formula", {take_formula, formulas}},
      {"reactions",
       {take_reactions, {"A + 2 B -> C2 : 3e7*max(x, 1); C2 <-> 2*A : 1, t; 0 \u2192 B : .5"}}},
      {"parameters", {take_parameters, parameter_files}},
      {"table", {take_table, tables}},
      {"su2", {[](const std::string &text) { take_mesh("su2", text); }, {su2, curved_su2}}},
      {"unv", {[](const std::string &text) { take_mesh("unv", text); }, {unv}}},
      {"nastran", {[](const std::string &text) { take_mesh("nastran", text); }, {nastran}}},
      {"inp", {[](const std::string &text) { take_mesh("inp", text); }, inp_files}},
      {"checkpoint",
       {take_checkpoint,
        {"Residua checkpoint, format "
         "1\ncounts\t1\t-2\nnames\ta\\tb\t\\\\\nsteps\t12\ntime\t1e-3\n"}}}};
  return targets;
}
