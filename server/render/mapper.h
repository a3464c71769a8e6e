#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "config/config.h"
#include "effects/canvas.h"
#include "server/render/compositor.h"
#include "server/render/dimming_curve.h"
#include "server/render/output_adjustments.h"
#include "server/render/power_budget.h"
#include "server/render/simd.h"
#include "server/render/test_frame.h"

namespace dotlight::render {

/// Turns a canvas into each chip's PWM levels. It applies brightness, gamma and white balance, maps
/// pixels to dots, applies the power budget, and rounds once, to the chip's depth. It belongs to
/// one thread, and only the constructor allocates.
class Mapper {
 public:
  /// `budget` must outlive the mapper.
  Mapper(const config::Config& config, PowerBudget& budget);
  Mapper(Mapper&&) = default;
  Mapper& operator=(Mapper&&) = default;

  void Map(const effects::Canvas& canvas, std::span<const RawDots> raw_dots,
           const OutputAdjustments& adjustments);
  void Map(const TestFrame& test, const OutputAdjustments& adjustments);

  /// Repeats the last frame, when nothing has changed. Only the dithering advances.
  void Repeat(const OutputAdjustments& adjustments);

  /// Returns the rounded levels of each chip, in the order of `Config::chips`.
  [[nodiscard]] std::span<const std::span<const std::uint16_t>> levels() const { return levels_; }

 private:
  /// A chip's layout, stored in flat arrays.
  struct ChipMap {
    struct Pixel {
      std::uint32_t canvas_index = 0;  ///< The index of the pixel on the canvas.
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
    /// The rounding error that each dot carries into the next frame, in sixteenths of a level. It
    /// is empty if the chip is not dithered.
    std::vector<Ints> dither_error;
  };

  /// Returns the light output of each channel after gamma, from 0 to 1, indexed by
  /// `config::Channel`.
  [[nodiscard]] Floats Light(effects::Color color, config::PixelKind kind) const;
  /// Returns the level of a full colour on a chip, for a share of full light.
  [[nodiscard]] float FullLevel(std::size_t chip, double gain) const;
  void Round(const OutputAdjustments& adjustments);

  PowerBudget* budget_;
  float gamma_;
  DimmingCurve curve_;
  std::vector<ChipMap> maps_;
  std::vector<ChipFrame> frames_;
  std::vector<std::span<const std::uint16_t>> levels_;  ///< These spans point into `frames_`.
  bool dithering_ = false;  ///< Whether any dithered dot is between two levels.
};

}  // namespace dotlight::render
