#include <pugixml.hpp>

#include <algorithm>
#include <charconv>
#include <vector>

#include "base/nesting.h"
#include "base/text.h"
#include "config/layout/led_map.h"

namespace dotlight::config {
namespace {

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
  long value = 0;
  const auto [end, error] =
      std::from_chars(std::to_address(text.begin()), std::to_address(text.end()), value);
  if (!text.empty() && (error != std::errc() || end != std::to_address(text.end()))) {
    Refuse("its grid has {} where a whole number should be", Quote(text));
  }
  return value;
}

/// A model's nodes, and a size that grows to hold them.
struct Grid {
  effects::Size size;
  std::vector<Node> nodes;

  /// Adds a cell. xLights numbers its nodes from 1, so a lower number only enlarges the grid. The
  /// size is checked at each cell, because a file can name any row or column.
  void Add(long node, std::size_t row, std::size_t column) {
    size = {std::max(size.width, column + 1), std::max(size.height, row + 1)};
    CheckGrid(size);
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

/// Returns the custom model called `name`, or the only one if no name is given. An exported model
/// is the root element itself. A whole layout has a list of models of all kinds.
pugi::xml_node FindModel(const pugi::xml_document& document,
                         const std::optional<std::string>& name) {
  std::vector<pugi::xml_node> models;
  const pugi::xml_node root = document.document_element();
  if (Lowercase(root.name()) == "custommodel") models.push_back(root);
  for (const pugi::xml_node model :
       (root.child("models").empty() ? root : root.child("models")).children("model")) {
    if (Lowercase(model.attribute("DisplayAs").value()) == "custom") models.push_back(model);
  }
  if (models.empty()) Refuse("it holds no custom model, and only those have a grid");

  std::vector<std::string> names;
  for (const pugi::xml_node model : models) {
    if (name ? *name == model.attribute("name").value() : models.size() == 1) return model;
    names.push_back(Escape(model.attribute("name").value(), 60));
  }
  const std::string advice =
      Suggest(name.value_or(""), std::vector<std::string_view>(names.begin(), names.end()));
  if (name)
    Refuse("it has no custom model {}; {}{}", Quote(*name), advice,
           advice.find("\\x") == std::string::npos ? "" : "; save the file as UTF-8");
  Refuse("it has several custom models, so name one with 'model'; {}", advice);
}

}  // namespace

LedMap ReadXlightsModel(const std::string& xml, const std::optional<std::string>& name) {
  CheckXmlNesting(xml);
  pugi::xml_document document;
  if (const auto result =
          document.load_buffer(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8);
      !result) {
    const auto before = std::string_view(xml).substr(0, static_cast<std::size_t>(result.offset));
    Refuse("on line {}, it is not valid XML: {}", 1 + std::ranges::count(before, '\n'),
           result.description());
  }
  const pugi::xml_node model = FindModel(document, name);
  // Older files give the width and the height as `parm1` and `parm2`.
  const auto dimension = [&](const char* key, const char* old_key) {
    return static_cast<std::size_t>(
        std::max(model.attribute(key).as_int(model.attribute(old_key).as_int(1)), 1));
  };
  Grid grid{{dimension("CustomWidth", "parm1"), dimension("CustomHeight", "parm2")}, {}};
  CheckGrid(grid.size);
  if (const std::string_view compressed = model.attribute("CustomModelCompressed").value();
      !compressed.empty()) {
    ReadCompressed(compressed, grid);
  } else {
    ReadDense(model.attribute("CustomModel").value(), grid);
  }
  // Nodes at different depths may share a cell, but `MakeLedMap` takes only one LED for each cell.
  // It is therefore called once for each LED.
  std::map<std::size_t, std::map<std::size_t, std::size_t>> cells_by_led;
  for (const auto& [led, row, column] : grid.nodes)
    cells_by_led[led][row * grid.size.width + column] = led;
  LedMap map{grid.size, {}};
  for (const auto& [led, cells] : cells_by_led) map.cells.merge(MakeLedMap(grid.size, cells).cells);
  if (map.cells.empty()) Refuse("it places no LED");
  return map;
}

}  // namespace dotlight::config
