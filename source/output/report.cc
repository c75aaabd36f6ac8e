#include "output/report.h"

#include "base/ledger.h"
#include "output/fields.h"
#include "output/picture.h"
#include "output/vtu_encoding.h"
#include "space/components.h"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <report_page.h>

#include <fstream>
#include <utility>

namespace residua
{
namespace
{
using Json = nlohmann::ordered_json;

// With the page itself, these stay under 10 MB.
constexpr std::size_t bytes_of_pictures = 7'500'000;
constexpr std::size_t bytes_of_a_table = 300'000;

/// Without `<`, no text can end the script that holds it.
std::string embedded(const Json &json)
{
  return boost::replace_all_copy(json.dump(-1, ' ', false, Json::error_handler_t::replace), "<",
                                 "\\u003c");
}

/// The header, the last row, and rows at even distances. Those with all their fields come first.
std::string thinned_table(const std::filesystem::path &path)
{
  std::error_code is_missing;
  const std::uintmax_t size = std::filesystem::file_size(path, is_missing);
  std::ifstream file(path);
  std::string text;
  if (is_missing || !std::getline(file, text) || text.size() > bytes_of_a_table / 4)
    return "";
  const double share = static_cast<double>(bytes_of_a_table) / static_cast<double>(size);
  double credit = 0.;
  for (std::string row; std::getline(file, row);)
  {
    const auto length = static_cast<double>(row.size() + 1);
    credit += share * length;
    const bool is_whole = !row.empty() && row.back() != ',';
    if (share < 1. && credit < (is_whole ? -5000. : 2. * length) && file.peek() != EOF)
      continue;
    text += '\n' + row;
    credit -= length;
  }
  return text;
}

/// Rows of key, value and whether the user set it.
Json settings_of(const ParameterFile &input)
{
  Json rows = Json::array();
  std::size_t bytes = 0;
  for (const auto &[key, text, where, is_set] : input.values())
  {
    const std::string shown = text.size() > 4000 ? text.substr(0, 4000) + " ..." : text;
    if (Json row = {key, shown, is_set}; (bytes += embedded(row).size()) < bytes_of_a_table)
      rows.push_back(std::move(row));
  }
  return rows;
}

Json figures_of(const Record &summary)
{
  Json rows = Json::array();
  std::size_t bytes = 0;
  for (const Record::Entry &entry : summary.entries)
    if (Json row = {entry.path,
                    std::visit([](const auto &value) { return Json(value); }, entry.value)};
        !entry.path.empty() && bytes + embedded(row).size() < bytes_of_a_table)
    {
      bytes += embedded(row).size();
      rows.push_back(std::move(row));
    }
  return rows;
}
} // namespace

std::string cycle_label(const std::size_t cycle)
{
  return fmt::format("cycle {}", cycle);
}

std::string time_label(const double time)
{
  return fmt::format("t = {:.6g}", time);
}

Report::Report(const Problem &problem, const bool is_wanted_, Timers &timers_)
  : is_wanted(is_wanted_)
  , timers(timers_)
{
  show_fields_of(problem);
}

void Report::show_fields_of(const Problem &problem)
{
  constexpr std::size_t most_fields = 5;
  const std::vector<std::string> earlier = std::exchange(names, {});
  std::vector<Formula> formulas;
  for (const auto &[name, formula] : output_fields(problem))
  {
    if (names.size() == most_fields || uses_gradient(formula, problem.components.size()) ||
        formula.depends_on_place() || formula.depends_on(Variable::t))
      continue;
    Formula square = Formula::constant(0.);
    for (unsigned c = 0; c < formula.size(); ++c)
      square = square + formula[c] * formula[c];
    names.push_back(formula.size() == 1 ? name : "|" + name + "|");
    formulas.push_back(formula.size() == 1 ? formula : Formula::parse("sqrt(s)", {"s"}).of(square));
  }
  if (names.empty())
  {
    names = {problem.components[0]};
    formulas = {Formula::variable(state_variable(0))};
  }
  // A flow's first component is its density, whose adjoint says less than that of the momentum.
  const auto m = static_cast<unsigned>(problem.components.size());
  const unsigned shown = problem.traits.has_vectors && m > 1 ? 1 : 0;
  goals = static_cast<unsigned>(problem.goals.size());
  for (unsigned i = 0; i < std::min<unsigned>(goals, most_fields); ++i)
  {
    names.push_back(name_of_adjoint(problem, problem.goals[i], shown));
    formulas.push_back(Formula::variable(state_variable((i + 1) * m + shown)));
  }
  fields = Formula::join(formulas);
  if (names != earlier)
    drop_pictures();
}

void Report::offer(const std::string &label, const Space &space, const Vector &u,
                   const Vector &adjoints)
{
  if (!is_wanted || offers++ % stride != 0)
    return;
  const bool is_dear = last_label.empty()
                           ? space.mesh().owned > 50'000
                           : timers.seconds("report") + last_seconds > 0.025 * timers.total();
  if (!space.ranks().any(is_dear))
    add(label, space, u, adjoints);
}

void Report::add(const std::string &label, const Space &space, const Vector &u,
                 const Vector &adjoints)
{
  if (!is_wanted || label == last_label)
    return;
  const Timers clock;
  timers.measure(
      "report",
      [&]
      {
        const Picture picture =
            goals == 0 ? Picture(space, u, fields)
                       : Picture(space.with_components((goals + 1) * space.components()),
                                 join_components(space, {&u, &adjoints}), fields);
        const std::string start = embedded({{"label", label},
                                            {"dimension", space.dimension()},
                                            {"height", picture.height},
                                            {"cells", space.ranks().count(space.mesh().owned)},
                                            {"ranges", picture.ranges}});
        pictures.push_back(fmt::format(R"({},"patches":"{}"}})", start.substr(0, start.size() - 1),
                                       base64(bytes_of(picture.bytes))));
        const auto is_too_much = [&]
        {
          std::size_t bytes = 0;
          for (const std::string &text : pictures)
            bytes += text.size();
          return space.ranks().any(bytes > bytes_of_pictures || pictures.size() > 200);
        };
        for (; pictures.size() > 2 && is_too_much(); stride *= 2)
          for (std::size_t i = 1; i + 1 < pictures.size(); ++i)
            pictures.erase(pictures.begin() + static_cast<std::ptrdiff_t>(i));
      });
  last_label = label;
  last_seconds = clock.total();
}

void Report::drop_pictures()
{
  pictures.clear();
  last_label.clear();
  offers = 0;
  stride = 1;
}

void Report::keep(Ledger &ledger)
{
  ledger.keep("report/pictures", pictures);
  ledger.keep("report/last label", last_label);
  ledger.keep("report/offers", offers);
  ledger.keep("report/stride", stride);
}

void Report::write(const OutputFolder &folder, const ParameterFile &input, const std::string &title,
                   const std::string &description, const Record &summary) const
{
  if (!is_wanted || !folder.is_mine())
    return;
  timers.measure(
      "report",
      [&]
      {
        Json run = {{"title", title},
                    {"description", description.substr(0, 20'000)},
                    {"fields", names},
                    {"settings", settings_of(input)},
                    {"figures", figures_of(summary)}};
        for (const std::string name : {"statistics", "convergence", "residuals", "sweep"})
          run[name] = thinned_table(folder.path() / (name + ".csv"));
        const std::size_t place = report_page.find("DATA");
        std::string page = fmt::format(R"({}{{"run":{},"pictures":[)", report_page.substr(0, place),
                                       embedded(run));
        for (const std::string &picture : pictures)
          (page += picture) += &picture != &pictures.back() ? "," : "";
        folder.write("report.html", (page += "]}") += report_page.substr(place + 4));
      });
}
} // namespace residua
