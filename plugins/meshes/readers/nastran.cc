#include "cgns_node_order.h"
#include "label_index.h"
#include "nastran_cards.h"
#include "numbered_elements.h"

namespace
{
using namespace residua;
using namespace residua::readers;
using nastran::Card;

struct ElementCard
{
  CellKind kind;
  /// The fields for nodes. Those after the corners may be blank.
  std::size_t nodes = 0;
};

const std::map<std::string, ElementCard> element_cards = {
    {"cbar", {interval, 2}},        {"cbeam", {interval, 2}},       {"crod", {interval, 2}},
    {"ctube", {interval, 2}},       {"ctria3", {triangle, 3}},      {"ctriar", {triangle, 3}},
    {"ctria6", {triangle, 6}},      {"ctriax", {triangle, 6}},      {"cquad4", {quadrilateral, 4}},
    {"cquadr", {quadrilateral, 4}}, {"cshear", {quadrilateral, 4}}, {"cquad8", {quadrilateral, 8}},
    {"cquad", {quadrilateral, 9}},  {"cquadx", {quadrilateral, 9}}, {"ctetra", {tetrahedron, 10}},
    {"cpenta", {prism, 15}},        {"chexa", {hexahedron, 20}}};

/// Gmsh 4.8 reads these files too, but takes +1.5 for 0, and passes over cards in silence.
class NastranFile
{
public:
  MeshDescription read(const std::string &path)
  {
    nastran::CardReader([this](const Card &card) { take(card); }).read(path);
    // Nodes may come after their elements.
    std::vector<NumberedElement> numbered;
    for (auto &[element, property, location] : elements)
    {
      for (std::size_t &node : element.nodes)
        node = node_labels.at(node, location);
      const CellKind kind = element.order->kind;
      numbered.push_back({kind, cell_of(std::move(element), mesh), property});
    }
    add_elements(std::move(numbered), mesh, skipped);
    if (mesh.cells.empty())
      throw InputError({path}, "the mesh has no cells.");
    mesh.skipped = skipped.phrases();
    return std::move(mesh);
  }

private:
  /// With the labels of its nodes.
  struct ListedElement
  {
    Element element;
    int property = 0;
    Location location;
  };

  void take(const Card &card)
  {
    const std::string name = lower_case(card.name);
    const std::string word(words_of(name).at(0));
    if (word == "begin")
      begin_bulk(card);
    else if (name == "grid")
      take_node(card);
    else if (const auto found = element_cards.find(name); found != element_cards.end())
      take_element(card, found->second);
    else if (word == "grid" || element_cards.count(word) > 0)
      card.fail("the fields of a card must have 8 columns each, or commas between them.");
    else if (starts_with(word, "cpyra"))
      card.fail(pyramid_refusal(card.number<std::size_t>(0)));
    else if (word.front() == '=')
      card.fail("cards that repeat others with '=' are not supported. Write them out.");
    else
    {
      if (word == "grdset")
        check_basic_system(card);
      skipped.add("cards", card.name);
    }
  }

  void begin_bulk(const Card &card)
  {
    if (!mesh.nodes.empty() || !elements.empty())
      card.fail("the file has several parts or superelements. Save the mesh as one.");
    // What came before were no cards.
    const bool has_controls = !skipped.phrases().empty();
    skipped = {};
    if (has_controls)
      skipped.add("sections", "case control");
  }

  static void check_basic_system(const Card &card)
  {
    if (card.number<std::size_t>(1) != 0)
      card.fail("nodes in the coordinate system " + card.fields[1] +
                " are not supported. Save the mesh in the basic system, 0.");
  }

  void take_node(const Card &card)
  {
    check_basic_system(card);
    node_labels.add(card.number<std::size_t>(0), card.location);
    mesh.nodes.push_back({card.number<double>(2), card.number<double>(3), card.number<double>(4)});
  }

  void take_element(const Card &card, const ElementCard &type)
  {
    const auto label = card.number<std::size_t>(0);
    element_labels.add(label, card.location);
    Nodes nodes;
    for (std::size_t node = 0; node < type.nodes; ++node)
      nodes.push_back(card.number<std::size_t>(2 + node));
    while (nodes.size() > type.kind.corners && nodes.back() == 0)
      nodes.pop_back();
    const NodeOrder *const order = common_order(type.kind, nodes.size());
    if (order == nullptr || std::count(nodes.begin(), nodes.end(), 0) > 0)
      card.fail("element " + std::to_string(label) +
                " lacks nodes. It needs its corners, and the middles of all edges or of none.");
    // A blank property is that with the element's own id.
    const int property = card.number<int>(card.is_blank(1) ? 0 : 1);
    elements.push_back({{order, std::move(nodes), label}, property, card.location});
  }

  MeshDescription mesh;
  std::vector<ListedElement> elements;
  LabelIndex node_labels{"node"};
  LabelIndex element_labels{"element"};
  Skipped skipped;
};

class Nastran : public MeshReader
{
public:
  explicit Nastran(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override
  {
    return has_extension(path, {".bdf", ".nas", ".nastran"});
  }

  MeshDescription read(const std::string &path) const override { return NastranFile().read(path); }
};
} // namespace

RESIDUA_PLUGIN(Nastran, "nastran", "Nastran's bulk data in .bdf and .nas files.")
