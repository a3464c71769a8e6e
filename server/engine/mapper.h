#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "config/config.h"
#include "effects/canvas.h"
#include "server/engine/compositor.h"
#include "server/engine/lanes.h"
#include "server/engine/power.h"
#include "server/engine/requests.h"

namespace dotlight::engine {

/// Turns a canvas into each chip's PWM levels: brightness, gamma, white, pixel to dot, the power
/// budget, and the one rounding to the chip's depth. Belongs to one thread; only the constructor
/// allocates.
class Mapper {
 public:
  /// `budget` must outlive the mapper.
  Mapper(const config::Config& config, PowerBudget& budget);

  void Map(const effects::Canvas& canvas, std::span<const RawDots> raw_dots, const Look& look);
  void Map(const TestFrame& test, const Look& look);

  /// For a frame in which nothing has changed: only dithering moves on.
  void Repeat(const Look& look);

  /// In the order of `Config::chips`.
  [[nodiscard]] std::span<const ChipFrame> frames() const { return frames_; }

 private:
  /// A chip's layout, flat.
  struct Wiring {
    struct Pixel {
      std::uint32_t place = 0;  ///< On the canvas.
      config::Dots kind = config::Dots::kRgb;
    };
    struct Led {
      std::uint8_t dot = 0;
      std::uint8_t pixel = 0;
      std::uint8_t channel = 0;
    };

    float max_level = 0;
    std::vector<Pixel> pixels;
    std::vector<Led> leds;
    /// If it is dithered, the light that each dot is owed, in sixteenths of a level.
    std::vector<Ints> owed;
  };

  /// By `config::Channel`, from 0 to 1.
  [[nodiscard]] Floats Light(effects::Color color, config::Dots kind) const;
  void Round(const Look& look);

  PowerBudget* budget_;
  float gamma_;
  std::vector<Wiring> wirings_;
  std::vector<ChipFrame> frames_;
  bool dithering_ = false;  ///< Some dot is between two levels.
};

}  // namespace dotlight::engine
