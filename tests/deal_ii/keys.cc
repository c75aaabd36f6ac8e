#include "parameters/parameter_file.h"
#include "simulation/case.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <residua/deal_ii/keys.h>

#include <boost/algorithm/string/erase.hpp>
#include <deal.II/base/parsed_function.h>

namespace
{
using namespace residua;
using namespace dealii;

struct Keys
{
  void declare_parameters(ParameterHandler &handler)
  {
    handler.add_parameter("Radius (m)", radius, "Of the bore.", Patterns::Double(0., 10.));
    handler.add_parameter("Sizes", sizes, "Of the layers.");
    handler.declare_entry("Turns", "3", Patterns::Integer(1));
    handler.declare_entry("Wall", "smooth", Patterns::Selection("rough|smooth"));
    handler.declare_entry("Cooled", "false", Patterns::Bool());
    handler.declare_entry("Table", "", Patterns::FileName());
    handler.enter_subsection("Inflow");
    Functions::ParsedFunction<2>::declare_parameters(handler, 2);
    handler.leave_subsection();
  }

  void parse_parameters(ParameterHandler &handler)
  {
    turns = handler.get_integer("Turns");
    AssertThrow(turns != 13, ExcMessage("13 turns do not fit."));
    wall = handler.get("Wall");
    is_cooled = handler.get_bool("Cooled");
    table = handler.get("Table");
    handler.enter_subsection("Inflow");
    inflow.parse_parameters(handler);
    handler.leave_subsection();
  }

  ParameterFile read(const ParameterFile &file)
  {
    Parameters section = file.root().subsection("Pipe");
    deal_ii::read_keys(section, *this);
    file.finish();
    return file;
  }

  double radius = 1.;
  std::vector<int> sizes = {1};
  long turns = 0;
  std::string wall;
  bool is_cooled = false;
  std::string table;
  Functions::ParsedFunction<2> inflow{2};
};

TEST(HandlerKeys, GetTheirValuesAndRepeatFromThePrintedFile)
{
  const ScratchFolder folder;
  const std::string table = folder.write("data/table.csv", "");
  std::string path = folder.write("case.prm", R"(set Definitions = n = 4
subsection Pipe
  set Radius (m) = pi / 2
  set Sizes  = 2, 3
  set turns  = 2 * n
  set Wall   = Rough
  set Cooled = yes
  set Table  = data/table.csv
  subsection Inflow
    set Function constants  = a = 3
    set Function expression = a * x; x < y && y > 0 ? 7 : 0
  end
end)");
  for (const auto format : {ParameterFile::Format::prm, ParameterFile::Format::xml,
                            ParameterFile::Format::json, ParameterFile::Format::prm})
  {
    Keys keys;
    path = folder.write("elsewhere/printed", keys.read(ParameterFile(path)).print(format));
    EXPECT_EQ(keys.radius, M_PI_2);
    EXPECT_EQ(keys.sizes, std::vector({2, 3}));
    EXPECT_EQ(keys.turns, 8);
    EXPECT_EQ(keys.wall, "rough");
    EXPECT_TRUE(keys.is_cooled);
    EXPECT_EQ(keys.table, table);
    EXPECT_EQ(keys.inflow.value(Point<2>(2., 5.), 0), 6.);
    EXPECT_EQ(keys.inflow.value(Point<2>(2., 5.), 1), 7.);
  }
}

TEST(HandlerKeys, AreDescribedAndRefusedAsTheOthersAre)
{
  const std::string description =
      ParameterFile::describe(Keys().read(ParameterFile::from_text("")).root().subsection("Pipe"));
  for (const char *const part : {"Radius (m) = 1\n      Of the bore. (a number from 0 to 10)",
                                 "a list separated by ',', each a whole number",
                                 "(a whole number of at least 1)", "In subsection Inflow"})
    EXPECT_TRUE(contains(description, part));

  for (const auto &[lines, message] : std::map<std::string, std::string>{
           {"set Radius (m) = 11",
            "case.prm:2: Pipe/Radius (m): expected a number from 0 to 10, but found '11'."},
           {"set Turns = 2.5", "case.prm:2: Pipe/Turns: expected a whole number of at least 1"},
           {"set Sizes = 1, x", "case.prm:2: Pipe/Sizes: expected a list"},
           {"set Wall = ruogh",
            "case.prm:2: Pipe/Wall: unknown value 'ruogh'. Did you mean 'rough'?"},
           {"set Tunrs = 1",
            "case.prm:2: unknown key 'Tunrs' in section 'Pipe'. Did you mean 'Turns'?"},
           {"set Table = none.csv", "case.prm:2: Pipe/Table: the file"},
           {"set Turns = 13", "case.prm:1: Pipe: 13 turns do not fit."},
           {"subsection Inflow\nset Function expression = x\nend",
            "case.prm:3: Pipe/Inflow/Function expression: expected 2 formulas"},
           {"subsection Inflow\nset Function expression = x; w\nend",
            "case.prm:3: Pipe/Inflow/Function expression: Unexpected token \"w"}})
  {
    const std::string error = input_error_of(
        [&, &text = lines]
        { Keys().read(ParameterFile::from_text("subsection Pipe\n" + text + "\nend")); });
    EXPECT_TRUE(contains(error, message));
    EXPECT_EQ(error.find('\n'), std::string::npos) << error;
  }
}

/// A handler that has the case's keys, with a default that no file has.
void declare_keys(const ParameterFile &file, ParameterHandler &handler)
{
  for (const ParameterFile::Value &value : file.values())
  {
    std::vector<std::string> path = Utilities::split_string_list(value.key, '/');
    for (std::size_t i = 0; i + 1 < path.size(); ++i)
      handler.enter_subsection(path[i]);
    handler.declare_entry(path.back(), "unset");
    for (std::size_t i = 0; i + 1 < path.size(); ++i)
      handler.leave_subsection();
  }
}

std::string value_in(const ParameterHandler &handler, const std::string &key)
{
  const std::vector<std::string> path = Utilities::split_string_list(key, '/');
  return handler.get({path.begin(), path.end() - 1}, path.back());
}

TEST(ShippedCases, ReadTheSameInParameterHandlerAndThroughItsXml)
{
  unsigned cases = 0;
  for (const auto &entry : std::filesystem::recursive_directory_iterator(PARAMETER_FILES))
    if (entry.path().extension() == ".prm")
    {
      SCOPED_TRACE(entry.path());
      ++cases;
      const Case ours{ParameterFile(entry.path())};
      ParameterHandler handler;
      declare_keys(ours.file, handler);
      handler.parse_input(entry.path());
      ParameterHandler of_xml;
      declare_keys(ours.file, of_xml);
      std::istringstream printed(ours.file.print(ParameterFile::Format::xml));
      of_xml.parse_input_from_xml(printed);
      for (const auto &[key, text, where, is_set] : ours.file.values())
      {
        // Our paths are absolute.
        EXPECT_EQ(value_in(handler, key),
                  is_set ? boost::erase_all_copy(text, entry.path().parent_path().string() + "/")
                         : "unset")
            << key;
        EXPECT_EQ(value_in(of_xml, key), text) << key;
      }

      const Case again(ParameterFile::from_text(printed.str()));
      EXPECT_EQ(again.file.print(ParameterFile::Format::prm),
                ours.file.print(ParameterFile::Format::prm));
    }
  EXPECT_GT(cases, 50U);
}
} // namespace
