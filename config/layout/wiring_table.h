#pragma once

#include <map>
#include <string>
#include <vector>

#include "config/pixel.h"
#include "hal/chip/settings.h"

namespace dotlight::config {

/// A table of a board's LEDs: for each, its chip, line, sink, colour and place. Refusals throw
/// `std::invalid_argument`, worded for the user.
class WiringTable {
 public:
  explicit WiringTable(const std::string& csv);

  [[nodiscard]] bool Lists(const std::string& chip) const { return chips_.contains(chip); }

  /// The pixels of a chip that it lists, in the order in which the table first names each.
  [[nodiscard]] std::vector<Pixel> PixelsOf(const std::string& chip,
                                            const hal::Settings& settings) const;

  /// Refuses a table that lists any chip but these.
  void CheckChips(std::span<const std::string_view> chips) const;

 private:
  using Place = std::pair<std::size_t, std::size_t>;

  struct Row {
    int number = 0;
    std::size_t line = 0;
    std::size_t sink = 0;
    Channel channel = Channel::kRed;
    Place place;
  };

  /// The line that first names each, and its LEDs.
  std::map<std::string, std::pair<int, std::vector<Row>>> chips_;
  std::map<Place, unsigned> channels_;  ///< A bit for each that is there, on any chip.
};

}  // namespace dotlight::config
