#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "config/config.h"
#include "effects/canvas.h"
#include "server/engine/compositor.h"
#include "server/engine/power.h"
#include "server/engine/requests.h"

namespace dotlight::engine {

/// Turns a canvas into each chip's PWM levels: brightness, gamma, white, pixel to dot, the power
/// budget, and the one rounding to the chip's depth. Belongs to one thread; `Map` does not
/// allocate.
class Mapper {
 public:
  /// The arguments must outlive the mapper.
  Mapper(const config::Config& config, PowerBudget& budget);

  void Map(const effects::Canvas& canvas, std::span<const RawDots> raw_dots, const Look& look);
  void Map(const TestFrame& test, const Look& look);

  /// In the order of `Config::chips`.
  [[nodiscard]] std::span<const ChipFrame> frames() const { return frames_; }

 private:
  [[nodiscard]] config::Channels Light(effects::Color color, config::Dots kind) const;
  void Finish(const Look& look);
  void Round(std::size_t chip);

  std::vector<const config::Chip*> chips_;
  PowerBudget& budget_;
  double gamma_;
  std::vector<float> light_;  ///< From a 16-bit colour value to linear light, 0 to 1.
  std::vector<ChipFrame> frames_;
  /// For each dithered chip, the light that each dot is owed, in sixteenths of a level.
  std::vector<std::vector<std::uint8_t>> owed_;
};

}  // namespace dotlight::engine
