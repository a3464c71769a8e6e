#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "config/config.h"
#include "effects/canvas.h"
#include "server/render/compositor.h"
#include "server/render/output_adjustments.h"
#include "server/render/power_budget.h"
#include "server/render/simd.h"
#include "server/render/test_frame.h"

namespace dotlight::render {

/// Turns a canvas into each chip's PWM levels: brightness, gamma, white, pixel to dot, the power
/// budget, and the one rounding to the chip's depth. Belongs to one thread; only the constructor
/// allocates.
class Mapper {
 public:
  /// `budget` must outlive the mapper.
  Mapper(const config::Config& config, PowerBudget& budget);
  Mapper(Mapper&&) = default;
  Mapper& operator=(Mapper&&) = default;

  void Map(const effects::Canvas& canvas, std::span<const RawDots> raw_dots,
           const OutputAdjustments& adjustments);
  void Map(const TestFrame& test, const OutputAdjustments& adjustments);

  /// For a frame in which nothing has changed: only dithering moves on.
  void Repeat(const OutputAdjustments& adjustments);

  /// Returns the rounded levels of each chip, in the order of `Config::chips`.
  [[nodiscard]] std::span<const std::span<const std::uint16_t>> levels() const { return levels_; }

 private:
  /// A chip's layout, flat.
  struct ChipMap {
    struct Pixel {
      std::uint32_t place = 0;  ///< On the canvas.
      config::PixelKind kind = config::PixelKind::kRgb;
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
    std::vector<Ints> dither_error;
  };

  /// By `config::Channel`, from 0 to 1.
  [[nodiscard]] Floats Light(effects::Color color, config::PixelKind kind) const;
  void Round(const OutputAdjustments& adjustments);

  PowerBudget* budget_;
  float gamma_;
  std::vector<ChipMap> maps_;
  std::vector<ChipFrame> frames_;
  std::vector<std::span<const std::uint16_t>> levels_;  ///< These point into `frames_`.
  bool dithering_ = false;                              ///< Some dot is between two levels.
};

}  // namespace dotlight::render
