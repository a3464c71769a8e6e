#include "config/yaml/layout_reader.h"

#include <fmt/core.h>

#include "base/text.h"
#include "base/text_file.h"
#include "config/layout/placement.h"
#include "config/yaml/read_chip.h"

namespace dotlight::config {
namespace {

Layout ReadLayout(const YamlMapping& section) {
  const auto number = [&](const char* key, std::size_t min) {
    return section[key].Integer(min, kMaxCanvasPixels - 1);
  };
  Layout layout;
  layout.x = number("x", 0).value_or(0);
  layout.y = number("y", 0).value_or(0);
  layout.quarter_turns =
      static_cast<unsigned>(section["rotate"].Choice({"0", "90", "180", "270"}).value_or(0));
  layout.flip_x = section["flip_x"].Flag().value_or(false);
  layout.flip_y = section["flip_y"].Flag().value_or(false);
  layout.order = ReadColorOrder(section["order"]);
  layout.columns = number("columns", 1).value_or(0);
  layout.serpentine = section["serpentine"].Flag().value_or(false);
  layout.step_x = number("step_x", 1).value_or(1);
  layout.step_y = number("step_y", 1).value_or(1);
  for (const YamlValue& item : section["gaps"].List(hal::kMaxDots)) {
    if (const auto gap = item.Integer<std::size_t>(0, kMaxCanvasPixels - 1))
      layout.gaps.insert(*gap);
  }
  return layout;
}

}  // namespace

LayoutReader::LayoutReader(const YamlMapping& root, NamedFiles& files)
    : wiring_key_(root["wiring"]), map_key_(root["led_map"]) {
  if (wiring_key_) root.Forbid({"led_map"}, "a file with 'wiring'");
  if (wiring_key_) {
    message_prefix_ = files.ParseTable(wiring_key_, wiring_key_,
                                       [&](const std::string& text) { wiring_.emplace(text); });
  } else if (map_key_) {
    ReadMap(files);
  }
}

void LayoutReader::ReadMap(NamedFiles& files) {
  YamlValue name = map_key_;
  std::optional<std::string> model;
  std::optional<std::size_t> width;
  bool serpentine = false;
  if (map_key_.is_mapping()) {
    const YamlMapping section = map_key_.Keys({"file", "width", "serpentine", "model"});
    name = section.Required("file");
    serpentine = section["serpentine"].Flag().value_or(false);
    model = section["model"].Text();
    width = section["width"].Integer<std::size_t>(1, kMaxCanvasPixels);
  }
  const auto parse = [&](const std::string& text) {
    map_ = Trim(text).starts_with('<') ? ReadXlightsModel(text, model)
                                       : ReadWledMap(text, width, serpentine);
  };
  message_prefix_ = files.ParseTable(name, map_key_, parse, kMaxLedMapBytes);
}

bool LayoutReader::Place(const YamlValue& layout, bool part_known, Chip& chip) {
  const std::vector<std::string_view> geometry{
      "x", "y", "rotate", "flip_x", "flip_y", "columns", "serpentine", "step_x", "step_y", "gaps"};
  std::vector<std::string_view> keys = geometry;
  keys.emplace_back("order");
  const YamlMapping section = layout.Keys(keys);
  const Layout parsed = ReadLayout(section);
  chip.order = parsed.order;
  chip_names_.push_back(chip.name);
  if (!part_known) return false;

  if (wiring_ && wiring_->Lists(chip.name)) {
    section.Forbid(keys, "a chip that 'wiring' lists");
    wiring_key_.Try([&] { chip.pixels = wiring_->PixelsOf(chip.name, *chip.settings); },
                    message_prefix_);
  } else {
    chip.pixels = config::Place(parsed, chip.settings->lines, chip.settings->sinks);
    if (chip.pixels.empty()) {
      layout.Error(fmt::format(
          "a pixel takes {} LEDs, but a line has only {}; change 'order', or list 'leds'",
          chip.order.size(), chip.settings->sinks));
      return false;
    }
  }
  for (Pixel& pixel : chip.pixels) pixel.number = pixel_count_++;
  if (!map_) return true;

  section.Forbid(geometry, "a chip under a 'led_map'");
  std::erase_if(chip.pixels,
                [&](const Pixel& pixel) { return !map_->cells.contains(pixel.number); });
  for (Pixel& pixel : chip.pixels) {
    pixel.x = map_->cells.at(pixel.number) % map_->size.width;
    pixel.y = map_->cells.at(pixel.number) / map_->size.width;
  }
  if (chip.pixels.empty())
    layout.Warn(
        fmt::format("the map has none of the pixels of {}, so it stays dark", Quote(chip.name)));
  return true;
}

void LayoutReader::Finish() const {
  if (map_ && map_->cells.rbegin()->first >= pixel_count_) {
    map_key_.Warn(fmt::format("{}it is for {} LEDs, but the chips have {} pixels", message_prefix_,
                              map_->cells.rbegin()->first + 1, pixel_count_));
  }
  const std::vector<std::string_view> names(chip_names_.begin(), chip_names_.end());
  if (wiring_) wiring_key_.Try([&] { wiring_->CheckChips(names); }, message_prefix_);
}

}  // namespace dotlight::config
