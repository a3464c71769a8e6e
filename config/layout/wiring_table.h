#pragma once

#include <map>
#include <string>
#include <vector>

#include "config/pixel.h"
#include "hal/chip/settings.h"

namespace dotlight::config {

/// A CSV table that gives the chip, line, sink, colour and canvas position of each LED on a board.
/// Invalid input throws `std::invalid_argument`, with a message for the user.
class WiringTable {
 public:
  explicit WiringTable(const std::string& csv);

  [[nodiscard]] bool Lists(const std::string& chip) const { return chips_.contains(chip); }

  /// Returns a listed chip's pixels, in the order in which the table first names them.
  [[nodiscard]] std::vector<Pixel> PixelsOf(const std::string& chip,
                                            const hal::Settings& settings) const;

  /// Throws if the table lists a chip that is not in `chips`.
  void CheckChips(std::span<const std::string_view> chips) const;

 private:
  using Coordinates = std::pair<std::size_t, std::size_t>;

  struct Row {
    int file_line = 0;
    std::size_t line = 0;
    std::size_t sink = 0;
    Channel channel = Channel::kRed;
    Coordinates position;
  };

  /// For each chip name, the file line on which it first appears, and its LEDs.
  std::map<std::string, std::pair<int, std::vector<Row>>> chips_;
  /// For each position, one bit for each `Channel` that any chip has there.
  std::map<Coordinates, unsigned> channels_;
};

}  // namespace dotlight::config
