#include "parameters/parameter_file.h"
#include "parameters/table_file.h"
#include "parameters/tables_key.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

namespace
{
using namespace residua;
using Numbers = std::vector<double>;
using Names = std::vector<std::string>;

auto parse(const std::string &content, const Names &columns = {})
{
  return parse_table("f", content, "f.csv", columns);
}

std::string utf16(const std::string &ascii)
{
  std::string text = "\xFF\xFE";
  for (const char c : ascii)
    text += {c, '\0'};
  return text;
}

TEST(TableFiles, EveryStyleGivesTheSameNumbers)
{
  for (const std::string &content :
       Names{"-1,0.5\n0,1250\n2.5,-3", "\xEF\xBB\xBFt,q\r\n-1,.5\r\n+0,1.25E+03\r\n2.5,-3.\r\n",
             "Run 3 of 2024\r\rt [s], q [W]\r-1, 0.5\r-0, 1.25D3\r2.5, -3\r",
             "2024 loads;;\nt;T\n\xB0\x43;1/s\n;;\n-1;0,5;\n;;\n0;1.250;\n2,5;-3;\n;;\n",
             "\"t\",\"q\n(W, \"\"net\"\")\"\n\"-1\",\"0,5\"\n0,\"1 250\"\n\"2,5\",-3\n",
             "-1,0.5\n0,\"1,250\"\n2.5,-3\n", "\u22121;0.5\n0;1\u2019250\n2.5;\u20133\n",
             "-1 0,5\n0 1\u202F250,0\n2,5 -3\n",
             "Test 3 of 4\nt q\n  -1   0.5\n# a remark\n   0\t1250\n 2.5    -3\n",
             "-1\t\t0.5\n0\t\t1250\n2.5\t-3\n", "sep=:\nt:q\n-1:0.5\n0:1250\n2.5:-3\n",
             ",,\n,t,q\n,2.5,-3\n,0,1250\n,-1,0.5\n",
             utf16("t\tq\r\n-1\t0,5\r\n0\t1250\r\n2,5\t-3\r\n")})
  {
    SCOPED_TRACE(content);
    const auto table = parse(content);
    EXPECT_EQ(table->knots(0), (Numbers{-1., 0., 2.5}));
    EXPECT_EQ(table->values(), (Numbers{0.5, 1250., -3.}));
  }
}

TEST(TableFiles, AGridIsAMatrixOrAListOfPoints)
{
  for (const char *content :
       {",10,20,40\n0,1,2,3\n1,4,5,6", "Heat flux\nx\\y;40;20;10\n1;6;5;4\n0;3;2;1",
        "  10 20 40\n0 1 2 3\n1 4 5 6", "\t10\t20\t40\n0\t1\t2\t3\n1\t4\t5\t6",
        "x,y,q\n1,40,6\n0,10,1\n1,10,4\n0,40,3\n0,20,2\n1,20,5"})
  {
    SCOPED_TRACE(content);
    const auto table = parse(content);
    ASSERT_EQ(table->axes(), 2U);
    EXPECT_EQ(table->knots(0), (Numbers{0., 1.}));
    EXPECT_EQ(table->knots(1), (Numbers{10., 20., 40.}));
    EXPECT_EQ(table->values(), (Numbers{1., 2., 3., 4., 5., 6.}));
  }
  const auto cube = parse("0 0 0 0\n1 0 0 1\n0 1 0 2\n1 1 0 3\n0 0 1 4\n1 0 1 5\n0 1 1 6\n1 1 1 7");
  EXPECT_DOUBLE_EQ((*cube)({0.1, 0.2, 0.4}), 0.1 + 2. * 0.2 + 4. * 0.4);
}

TEST(TableFiles, ColumnsAreChosenByHeaderOrNumber)
{
  const std::string steel = "Steel\nT [K],k (W/mK),cp,note\n300,15,450\n400,17,500,hot\n";
  EXPECT_EQ(parse(steel, {"k"})->values(), (Numbers{15., 17.}));
  EXPECT_EQ(parse(steel, {"3"})->values(), (Numbers{450., 500.}));
  EXPECT_EQ(parse(steel, {"cp", "T [K]"})->knots(0), (Numbers{450., 500.}));
  EXPECT_EQ(parse("# t a b\n0 1 2\n1 3 4", {"b"})->values(), (Numbers{2., 4.}));
  EXPECT_EQ(parse("day,t,q\nMon,0,5\nTue,1,6\nWed,,", {"t", "q"})->values(), (Numbers{5., 6.}));
  EXPECT_TRUE(contains(input_error_of([&] { parse(steel, {"Cp"}); }), "Did you mean 'cp'?"));
  EXPECT_TRUE(
      contains(input_error_of([&] { parse(steel, {"T"}); }), "column 1 would be used twice"));
}

TEST(TableFiles, WhatIsUnclearIsRefusedWithItsLine)
{
  for (const auto &[content, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "f.csv: no row has two numbers"},
           {"t,q\n0,1", "f.csv:2: a table needs two or more rows"},
           {"0;1,234\n1;2", "f.csv:1: '1,234' may have a decimal mark or a separator of thousands"},
           {"0;1\n1.000;2", "f.csv:2: '1.000' may have"},
           {"0;0,5\n1;0.7", "f.csv:2: '0.7' has another decimal mark than '0,5' in line 1"},
           {"t,q\nO,1\n1,2\n2,3", "f.csv:2: 'O,1' is neither a header nor a whole row"},
           {"t,q\n0,\n1,2\n2,3", "f.csv:2: '0' is neither"},
           {"0s,1W\n1,2\n2,3", "f.csv:1: '0s,1W' is neither"},
           {"0;1\n1,2\n2,3\n3,4", "f.csv:1: '0;1' is neither"},
           {"0,1\n1,2\n#N/A,3", "f.csv:3: '#N/A' in column 1 is not a finite number"},
           {"0,1\n1,nan\n2,3", "f.csv:2: 'nan' in column 2"},
           {"0,1\n1,1e999\n2,3", "f.csv:2: '1e999' in column 2"},
           {"0,1\n\n1,\n2,3", "f.csv:3: column 2 is empty"},
           {"0,1\n1,2,5\n2,3", "f.csv:2: expected 2 columns as in line 1, but found 3"},
           {"0,1\n2,2\n1,3", "f.csv:3: the argument 1 follows 2"},
           {"0,1\n1,2\n1,3\n1,4", "f.csv:4: the argument 1 comes a third time"},
           {"T,k,cp\n1,5,7\n2,6,8", "name the column of its values"},
           {"0,0,1\n0,1,1\n1,0,1", "the point (1, 1) is missing"},
           {"0,0,1\n0,1,1\n1,0,1\n0,1,2",
            "f.csv:4: the point (0, 1) of the grid is already in line 2"}})
    EXPECT_TRUE(contains(input_error_of([&, &content = content] { parse(content); }), message));
}

TEST(TablesKey, ThePrintedFileFindsTheTablesFromAnyFolder)
{
  const ScratchFolder folder;
  folder.write("a;b:c/data/steel.csv", "T,k,cp\n300,15,450\n400,17,500\n");
  const ParameterFile file(
      folder.write("a;b:c/case.prm", "set Definitions = c = cp(350) + k(400)\n"
                                     "set Tables = k : data/steel.csv : k; cp:data/steel.csv:1,3;\n"
                                     "set Number = c"));
  EXPECT_EQ(file.root().number("Number", 0., ""), 492.);
  file.finish();
  EXPECT_TRUE(contains(describe_tables(file.tables()), "k: 2 values from 15 to 17 on [300, 400]."));
  const ParameterFile repeat(folder.write("other.prm", file.print(ParameterFile::Format::prm)));
  EXPECT_EQ(repeat.root().number("Number", 0., ""), 492.);
}

TEST(TablesKey, AFaultIsReportedOnce)
{
  const ScratchFolder folder;
  folder.write("f.csv", "0,1\n1,2\n");
  for (const auto &[value, message] : std::vector<std::pair<std::string, std::string>>{
           {"f : g.csv", "g.csv' does not exist"},
           {"f : f.csv; f : f.csv", "'f' is already a table"},
           {"f : f.csv; sin : f.csv", "'sin' is the name of a built-in function"},
           {"f : f.csv; 2 g : f.csv", "'2 g' is no name"},
           {"f : f.csv; g = f.csv", "expected 'name : file'"}})
  {
    const ParameterFile file(
        folder.write("case.prm", "set Tables = " + value + "\nset Definitions = a = f(t)"));
    const std::string error = input_error_of([&] { file.finish(); });
    EXPECT_TRUE(contains(error, message));
    EXPECT_EQ(error.find('\n'), std::string::npos) << error;
  }
}
} // namespace
