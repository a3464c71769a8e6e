#include <pugixml.hpp>

#include <algorithm>
#include <charconv>
#include <vector>

#include "base/text.h"
#include "config/layout/led_map.h"

namespace dotlight::config {
namespace {

struct Node {
  std::size_t led;
  std::size_t row;
  std::size_t column;
};

/// Calls `take` with each piece of `text` and its place among them.
template <typename Take>
void EachPiece(std::string_view text, char separator, Take take) {
  for (std::size_t index = 0;; ++index) {
    const std::size_t end = text.find(separator);
    take(Trim(text.substr(0, end)), index);
    if (end == std::string_view::npos) return;
    text.remove_prefix(end + 1);
  }
}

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

  void Add(long node, std::size_t row, std::size_t column) {
    size = {std::max(size.width, column + 1), std::max(size.height, row + 1)};
    CheckGrid(size);
    if (node > 0) nodes.push_back({static_cast<std::size_t>(node - 1), row, column});
  }
};

// Layers are flattened.
void ReadDense(std::string_view text, Grid& grid) {
  EachPiece(text, '|', [&](std::string_view layer, std::size_t /*depth*/) {
    EachPiece(layer, ';', [&](std::string_view cells, std::size_t row) {
      EachPiece(cells, ',', [&](std::string_view cell, std::size_t column) {
        if (!cell.empty()) grid.Add(ReadNumber(cell), row, column);
      });
    });
  });
}

// As xLights does, an entry with another number of fields is skipped.
void ReadCompressed(std::string_view text, Grid& grid) {
  EachPiece(text, ';', [&](std::string_view entry, std::size_t /*index*/) {
    const auto commas = std::ranges::count(entry, ',');
    if (commas != 2 && commas != 3) return;
    std::array<long, 4> fields{};
    EachPiece(entry, ',', [&](std::string_view field, std::size_t index) {
      fields[index] = ReadNumber(field);
    });
    if (fields[1] < 0 || fields[2] < 0) Refuse("its grid has a negative place in {}", Quote(entry));
    grid.Add(fields[0], static_cast<std::size_t>(fields[1]), static_cast<std::size_t>(fields[2]));
  });
}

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
  pugi::xml_document document;
  if (const auto result =
          document.load_buffer(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8);
      !result) {
    const auto before = std::string_view(xml).substr(0, static_cast<std::size_t>(result.offset));
    Refuse("on line {}, it is not valid XML: {}", 1 + std::ranges::count(before, '\n'),
           result.description());
  }
  const pugi::xml_node model = FindModel(document, name);
  const auto side = [&](const char* key, const char* older) {
    return static_cast<std::size_t>(
        std::max(model.attribute(key).as_int(model.attribute(older).as_int(1)), 1));
  };
  Grid grid{{side("CustomWidth", "parm1"), side("CustomHeight", "parm2")}, {}};
  CheckGrid(grid.size);
  if (const std::string_view sparse = model.attribute("CustomModelCompressed").value();
      !sparse.empty()) {
    ReadCompressed(sparse, grid);
  } else {
    ReadDense(model.attribute("CustomModel").value(), grid);
  }
  // Nodes of different layers may share a cell, so each is placed by itself.
  std::map<std::size_t, std::map<std::size_t, std::size_t>> cells_of;
  for (const auto& [led, row, column] : grid.nodes)
    cells_of[led][row * grid.size.width + column] = led;
  LedMap map{grid.size, {}};
  for (const auto& [led, cells] : cells_of) map.cells.merge(MakeLedMap(grid.size, cells).cells);
  if (map.cells.empty()) Refuse("it places no LED");
  return map;
}

}  // namespace dotlight::config
