#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "config/config.h"
#include "effects/canvas.h"

namespace dotlight::engine {

/// Turns a canvas into each chip's PWM levels: brightness, gamma, white, pixel to dot, and the one
/// rounding to the chip's depth. Belongs to one thread; `Map` does not allocate.
class Mapper {
 public:
  /// `config` must outlive the mapper.
  explicit Mapper(const config::Config& config);

  /// `brightness`, 0 to 1, scales the colours before gamma, so that equal steps look equal.
  void Map(const effects::Canvas& canvas, double brightness);

  /// Chips are counted through all buses, in the configuration's order. The span stays valid.
  [[nodiscard]] std::span<const std::uint16_t> levels(std::size_t chip) const {
    return chips_[chip].levels;
  }

 private:
  struct ChipLevels {
    const config::Chip* config = nullptr;
    std::vector<std::uint16_t> levels;
    /// For a dithered chip, the light that each dot is owed, in sixteenths of a level.
    std::vector<std::uint8_t> owed;
  };

  void MapChip(ChipLevels& chip, const effects::Canvas& canvas, float gain) const;

  double gamma_;
  std::vector<float> light_;  ///< From a 16-bit colour value to linear light, 0 to 1.
  std::vector<ChipLevels> chips_;
};

}  // namespace dotlight::engine
