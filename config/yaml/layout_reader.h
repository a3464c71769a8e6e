#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "config/config.h"
#include "config/layout/led_map.h"
#include "config/layout/wiring_table.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

/// Says where each chip's pixels lie: by its own `layout`, or by the file's `wiring` or `led_map`.
class LayoutReader {
 public:
  /// Files are looked for in `folder`.
  LayoutReader(const YamlMapping& root, const std::filesystem::path& folder);

  /// Sets the chip's pixels and order. Call it for each chip in turn, and say whether its part is
  /// `known`. Returns whether it was placed.
  bool Place(const YamlValue& layout, bool known, Chip& chip);

  /// Call it after the last chip.
  void Finish() const;

  /// Whether a file has placed the chip, which may have it share pixels on purpose.
  [[nodiscard]] bool by_file(const std::string& chip) const {
    return map_ || (wiring_ && wiring_->Lists(chip));
  }

  /// The grid of a `led_map`, which the canvas is to hold.
  [[nodiscard]] effects::Size size() const { return map_ ? map_->size : effects::Size(); }

 private:
  void ReadMap(const std::filesystem::path& folder);

  YamlValue wiring_key_;
  YamlValue map_key_;
  std::string file_;  ///< As messages begin with it.
  std::optional<WiringTable> wiring_;
  std::optional<LedMap> map_;
  std::vector<std::string> names_;
  std::size_t pixel_count_ = 0;
};

}  // namespace dotlight::config
