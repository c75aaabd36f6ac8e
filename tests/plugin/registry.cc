#include "plugin/registry.h"
#include "parameters/parameter_file.h"
#include "samples/sample.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <algorithm>

using namespace residua;

namespace
{
class Registry : public testing::Test
{
protected:
  Registry()
  {
    setenv("RESIDUA_PLUGIN_PATH", (folder.path().string() + ":" SAMPLE_PLUGINS).c_str(), 1);
  }

  static std::unique_ptr<Sample> select(const std::string &text)
  {
    const ParameterFile file = ParameterFile::from_text(text, SAMPLE_PLUGINS "/case.prm");
    Parameters root = file.root();
    load_plugin_libraries(root);
    auto plugin = select_plugin<Sample>(root, "Name", "sample-scale", "");
    file.finish();
    return plugin;
  }

  static std::string error_in(const std::string &text)
  {
    return input_error_of([&] { select(text); });
  }

  const ScratchFolder folder;
};
} // namespace

TEST_F(Registry, BuildsAPluginFromItsSection)
{
  EXPECT_EQ(select("set Factor = 3")->factor, 3.);
}

TEST_F(Registry, FindsAPluginInAnyLibraryDespiteAFaultyOne)
{
  folder.write("postprocessor/broken.so", "not a library");
  EXPECT_EQ(error_in("set Name = sample-bundled"), "");
  EXPECT_TRUE(
      contains(error_in("set Name = broken"), "case.prm:1: cannot open the plugin library"));
  EXPECT_TRUE(contains(error_in("set Name = absent"), "Also, cannot open the plugin library"));
}

TEST_F(Registry, SuggestsTheNearestName)
{
  EXPECT_TRUE(contains(error_in("\nset Name = sample-scael"),
                       "case.prm:2: unknown postprocessor plugin 'sample-scael'. Did you mean "
                       "'sample-scale'?"));
}

TEST_F(Registry, ListsPlugins)
{
  const std::vector<PluginInfo> plugins = list_plugins(Sample::kind);
  EXPECT_TRUE(std::any_of(plugins.begin(), plugins.end(),
                          [](const PluginInfo &plugin) {
                            return plugin.name == "sample-bundled" &&
                                   plugin.description == "Named unlike its library.";
                          }));
}

TEST_F(Registry, OpensTheLibrariesThatTheCaseNames)
{
  EXPECT_EQ(error_in("set Plugin libraries = sample-extra.so, postprocessor/sample-scale.so\n"
                     "set Name = sample-extra"),
            "");
}

TEST_F(Registry, ReportsAMissingLibraryWithTheNameThatItWouldHaveGiven)
{
  const std::string message = error_in("set Plugin libraries = mine.so\nset Name = mine");
  EXPECT_TRUE(contains(message, "mine.so' does not exist"));
  EXPECT_TRUE(contains(message, "unknown postprocessor plugin 'mine'"));
}

TEST_F(Registry, RefusesANameTakenTwice)
{
  const std::filesystem::path copy = folder.path() / "copy.so";
  std::filesystem::copy_file(SAMPLE_PLUGINS "/postprocessor/sample-scale.so", copy);
  select("");
  for (int attempt = 0; attempt < 2; ++attempt)
    EXPECT_TRUE(contains(error_in("set Plugin libraries = " + copy.string()),
                         "name 'sample-scale' is taken twice"));
}

TEST_F(Registry, RefusesAPluginOfAnotherInterface)
{
  struct Other : Sample
  {
  };
  Parameters root = ParameterFile::from_text("").root();
  EXPECT_TRUE(contains(input_error_of([&] { make_plugin<Other>("sample-scale", root, {"here"}); }),
                       "does not implement"));
}
