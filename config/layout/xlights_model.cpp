#include <pugixml.hpp>

#include <algorithm>
#include <functional>
#include <vector>

#include "base/nesting.h"
#include "base/text.h"
#include "config/config.h"
#include "config/layout/fit_grid.h"
#include "config/layout/led_map.h"
#include "config/layout/xlights_matrix.h"

namespace dotlight::config {
namespace {

/// A grid that is larger than a canvas is made coarser.
constexpr std::size_t kMaxGridSide = 65'536;
constexpr std::size_t kMaxFilledCells = 500'000;

/// One cell of a model's grid that holds an LED. xLights calls an LED a node.
struct Node {
  std::size_t led;
  std::size_t row;
  std::size_t column;
};

/// Splits `text` at `separator`, and calls `visit` with each trimmed field and its index.
template <typename Visitor>
void ForEachField(std::string_view text, char separator, Visitor visit) {
  for (std::size_t index = 0;; ++index) {
    const std::size_t end = text.find(separator);
    visit(Trim(text.substr(0, end)), index);
    if (end == std::string_view::npos) return;
    text.remove_prefix(end + 1);
  }
}

/// Parses a whole number. Empty text counts as 0.
long ReadNumber(std::string_view text) {
  const auto value = text.empty() ? 0 : ParseInteger<long>(text);
  if (!value) Refuse("its grid has {} where a whole number should be", Quote(text));
  return *value;
}

/// A model's nodes, and a size that grows to hold them.
struct Grid {
  effects::Size size;
  std::vector<Node> nodes;

  /// Adds a cell. xLights numbers its nodes from 1, so a lower number only enlarges the grid. The
  /// size is checked at each cell, because a file can name any row or column.
  void Add(long node, std::size_t row, std::size_t column) {
    size = {std::max(size.width, column + 1), std::max(size.height, row + 1)};
    if (std::max(size.width, size.height) > kMaxGridSide)
      Refuse("its grid is {} by {}; the limit is {} on each side", size.width, size.height,
             kMaxGridSide);
    if (nodes.size() == kMaxFilledCells)
      Refuse("its grid has more than {} filled cells", kMaxFilledCells);
    if (node > 0) nodes.push_back({static_cast<std::size_t>(node - 1), row, column});
  }
};

/// Reads the `CustomModel` attribute, which lists every cell: '|' separates depth levels, ';' rows
/// and ',' columns. The canvas is flat, so all depth levels go on the same grid.
void ReadDense(std::string_view text, Grid& grid) {
  ForEachField(text, '|', [&](std::string_view level, std::size_t /*depth*/) {
    ForEachField(level, ';', [&](std::string_view cells, std::size_t row) {
      ForEachField(cells, ',', [&](std::string_view cell, std::size_t column) {
        if (!cell.empty()) grid.Add(ReadNumber(cell), row, column);
      });
    });
  });
}

/// Reads the `CustomModelCompressed` attribute, which lists only occupied cells. ';' separates the
/// entries, and each is "node,row,column" with an optional depth level, which is ignored. An entry
/// with any other number of fields is skipped, as xLights does.
void ReadCompressed(std::string_view text, Grid& grid) {
  ForEachField(text, ';', [&](std::string_view entry, std::size_t /*index*/) {
    const auto commas = std::ranges::count(entry, ',');
    if (commas != 2 && commas != 3) return;
    std::array<long, 4> fields{};
    ForEachField(entry, ',', [&](std::string_view field, std::size_t index) {
      fields[index] = ReadNumber(field);
    });
    if (fields[1] < 0 || fields[2] < 0) Refuse("its grid has a negative place in {}", Quote(entry));
    grid.Add(fields[0], static_cast<std::size_t>(fields[1]), static_cast<std::size_t>(fields[2]));
  });
}

/// Returns a count of 1 or more. Older files give it under `old_key`.
std::size_t CountOf(pugi::xml_node model, const char* key, const char* old_key) {
  return static_cast<std::size_t>(
      std::max(model.attribute(key).as_int(model.attribute(old_key).as_int(1)), 1));
}

std::string KindOfModel(pugi::xml_node model) {
  return Lowercase(model.attribute("DisplayAs").as_string(model.name()));
}
bool IsCustom(pugi::xml_node model) {
  return Lowercase(model.name()) == "custommodel" || KindOfModel(model) == "custom";
}
bool HasGrid(pugi::xml_node model) {
  return IsCustom(model) || KindOfModel(model).find("matrix") != std::string::npos;
}

XlightsMatrix ReadMatrix(pugi::xml_node model) {
  const std::string type = model.attribute("StringType").as_string("RGB Nodes");
  if (type.find("Node") == std::string::npos)
    Refuse("its matrix has strings of the type {}, which have no single pixels", Quote(type));
  return {
      .strings = CountOf(model, "NumStrings", "parm1"),
      .leds_per_string = CountOf(model, "NodesPerString", "parm2"),
      .strands_per_string = CountOf(model, "StrandsPerString", "parm3"),
      .vertical = KindOfModel(model).starts_with("vert") || model.attribute("Vertical").as_bool(),
      .from_right = Lowercase(model.attribute("Dir").value()) == "r",
      .from_bottom = Lowercase(model.attribute("StartSide").as_string("B")) == "b",
      .zigzag = !model.attribute("NoZig").as_bool(),
      .alternate = model.attribute("AlternateNodes").as_bool()};
}

/// Returns the model called `name`, or the only one with a grid if no name is given. A custom model
/// is then preferred. An exported model is the root element itself. A whole layout has a list of
/// models.
pugi::xml_node FindModel(const pugi::xml_document& document,
                         const std::optional<std::string>& name) {
  const pugi::xml_node root = document.document_element();
  const auto listed =
      (root.child("models").empty() ? root : root.child("models")).children("model");
  std::vector<pugi::xml_node> models(listed.begin(), listed.end());
  models.push_back(root);
  for (const pugi::xml_node model : models) {
    if (name != model.attribute("name").value() || HasGrid(model)) continue;
    Refuse("{} is a model of the kind {}; export it from xLights as a custom model",
           Quote(model.attribute("name").value()), Quote(KindOfModel(model)));
  }
  std::erase_if(models, std::not_fn(HasGrid));
  if (models.empty()) Refuse("it holds no custom model or matrix, and only those have a grid");
  if (!name && std::ranges::count_if(models, IsCustom) == 1)
    std::erase_if(models, std::not_fn(IsCustom));

  std::vector<std::string> names;
  for (const pugi::xml_node model : models) {
    if (name ? *name == model.attribute("name").value() : models.size() == 1) return model;
    names.push_back(Escape(model.attribute("name").value(), 60));
  }
  const std::string advice =
      Suggest(name.value_or(""), std::vector<std::string_view>(names.begin(), names.end()));
  if (name)
    Refuse("it has no model {}; {}{}", Quote(*name), advice,
           advice.find("\\x") == std::string::npos ? "" : "; save the file as UTF-8");
  Refuse("it has several models, so name one with 'model'; {}", advice);
}

}  // namespace

LedMap ReadXlightsModel(const std::string& xml, const std::optional<std::string>& name) {
  CheckXmlNesting(xml);
  pugi::xml_document document;
  // The text is UTF-8 by now, unless the file says that it is in Latin-1 and is not valid UTF-8.
  const std::string declaration =
      Lowercase(xml.substr(0, std::min(xml.find("?>"), std::size_t{100})));
  const bool latin1 =
      !IsMultilineText(xml) && (declaration.find("iso-8859-1\"") != std::string::npos ||
                                declaration.find("windows-1252") != std::string::npos);
  if (const auto result =
          document.load_buffer(xml.data(), xml.size(), pugi::parse_default,
                               latin1 ? pugi::encoding_latin1 : pugi::encoding_utf8);
      !result) {
    const auto before = std::string_view(xml).substr(0, static_cast<std::size_t>(result.offset));
    Refuse("on line {}, it is not valid XML: {}", 1 + std::ranges::count(before, '\n'),
           result.description());
  }
  const pugi::xml_node model = FindModel(document, name);
  if (!IsCustom(model)) return PlaceMatrix(ReadMatrix(model));
  Grid grid;
  grid.Add(0, CountOf(model, "CustomHeight", "parm2") - 1,
           CountOf(model, "CustomWidth", "parm1") - 1);
  if (const std::string_view compressed = model.attribute("CustomModelCompressed").value();
      !compressed.empty()) {
    ReadCompressed(compressed, grid);
  } else {
    ReadDense(model.attribute("CustomModel").value(), grid);
  }
  // Nodes at different depths may share a cell, but `MakeLedMap` takes only one LED for each cell.
  // It is therefore called once for each LED.
  std::map<std::size_t, std::map<std::size_t, std::size_t>> cells_by_led;
  for (const auto& [led, row, column] : grid.nodes) {
    cells_by_led[led][row * grid.size.width + column] = led;
    if (grid.size.area() <= kMaxCanvasPixels || cells_by_led.size() <= kMaxFittedLeds) continue;
    Refuse("its grid of {} by {} is larger than a canvas, so it may have at most {} LEDs",
           grid.size.width, grid.size.height, kMaxFittedLeds);
  }
  LedMap map{grid.size, {}};
  for (const auto& [led, cells] : cells_by_led) map.cells.merge(MakeLedMap(grid.size, cells).cells);
  if (map.cells.empty()) Refuse("it places no LED");
  return FitToCanvas(std::move(map));
}

}  // namespace dotlight::config
