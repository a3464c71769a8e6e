#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/config.h"
#include "config/layout/led_map.h"
#include "config/layout/wiring_table.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/named_files.h"

namespace dotlight::config {

/// Places each chip's pixels on the canvas, using the chip's own `layout`, or the file that
/// `wiring` or `led_map` names.
class LayoutReader {
 public:
  /// Reads the `wiring` or `led_map` file.
  LayoutReader(const YamlMapping& root, NamedFiles& files);

  /// Sets the chip's pixels and colour order, and returns whether that succeeded. Call it for each
  /// chip in order. If `part_known` is false, it only checks `layout` and sets the order.
  bool Place(const YamlValue& layout, bool part_known, Chip& chip);

  /// Checks the wiring table or the LED map against the chips. Call it after the last chip.
  void Finish() const;

  /// Returns whether a file places the chip. Such a chip may share pixels with others on purpose.
  /// If the file has been refused, every chip counts as placed by it.
  [[nodiscard]] bool PlacedByFile(const std::string& chip) const {
    return map_key_ || (wiring_key_ && (!wiring_ || wiring_->Lists(chip)));
  }

  /// Returns the size of the `led_map` grid, which the canvas must hold. It is empty without a map.
  [[nodiscard]] effects::Size size() const { return map_ ? map_->size : effects::Size(); }

 private:
  void ReadMap(NamedFiles& files);

  YamlValue wiring_key_;
  YamlValue map_key_;
  std::string
      message_prefix_;  ///< The file's path and a colon, with which messages about the file begin.
  std::optional<WiringTable> wiring_;
  std::optional<LedMap> map_;
  std::vector<std::string> chip_names_;
  std::size_t pixel_count_ = 0;
};

}  // namespace dotlight::config
