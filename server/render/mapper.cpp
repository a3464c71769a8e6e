#include "server/render/mapper.h"

#include <algorithm>
#include <cstring>

namespace dotlight::render {
namespace {

constexpr float kFullColor = 65'535;

/// Dithering adds four bits. Finer steps would repeat so slowly that a dim dot would blink.
constexpr int kDitherBits = 4;
constexpr int kDitherSteps = 1 << kDitherBits;

using Shorts = std::uint16_t __attribute__((vector_size(8)));

/// Fills in a frame's rounded levels, four at a time. `round` gets four exact levels and the index
/// of that group, and returns the rounded levels.
template <typename Round>
void RoundLanes(ChipFrame& frame, Round round) {
  for (std::size_t first = 0; first < frame.exact.size(); first += kLanes) {
    Floats exact{};
    std::memcpy(&exact, &frame.exact[first], sizeof exact);
    const Shorts levels = __builtin_convertvector(round(exact, first / kLanes), Shorts);
    std::memcpy(&frame.padded_levels[first], &levels, sizeof levels);
  }
}

}  // namespace

Mapper::Mapper(const config::Config& config, PowerBudget& budget)
    : budget_(&budget), gamma_(static_cast<float>(config.color.gamma)), curve_(config) {
  for (const config::Chip* chip : config.chips()) {
    const std::size_t dots = chip->settings->dot_count();
    const std::size_t padded = (dots + kLanes - 1) / kLanes * kLanes;
    frames_.push_back({dots, std::vector<float>(padded), std::vector<std::uint16_t>(padded)});

    levels_.push_back(frames_.back().levels());
    ChipMap& map = maps_.emplace_back();
    map.max_level = static_cast<float>(chip->settings->max_level());
    for (const config::Pixel& pixel : chip->pixels) {
      for (const auto& [dot, channel] : pixel.leds) {
        map.leds.push_back({static_cast<std::uint8_t>(dot),
                            static_cast<std::uint8_t>(map.pixels.size()),
                            static_cast<std::uint8_t>(channel)});
      }
      map.pixels.push_back(
          {static_cast<std::uint32_t>(pixel.y * config.canvas.width + pixel.x), pixel.kind});
    }
    if (!config.color.dither || chip->settings->depth != 8) continue;
    // Neighbouring dots start at different phases, so that an area of one colour does not pulse as
    // a whole. A step of 7 visits all 16 phases, and keeps neighbours far apart.
    for (int dot = 0; dot < static_cast<int>(padded); dot += kLanes)
      map.dither_error.push_back((dot + Ints{0, 1, 2, 3}) * 7 % kDitherSteps);
  }
}

inline Floats Mapper::Light(effects::Color color, config::PixelKind kind) const {
  Floats light = ToFloats(Ints{color.red, color.green, color.blue, color.white}) / kFullColor;
  if (gamma_ != 1) light = Power(light, gamma_);
  if (color.has_white) {
    if (kind == config::PixelKind::kRgbw) return light;
    light += light[3];
    light = light < 1 ? light : 1;
  }
  if (kind == config::PixelKind::kRgb) return light;
  return std::bit_cast<Floats>(SplitColor(light[0], light[1], light[2], kind));
}

// A chip whose currents cannot be lowered enough still gets one level.
float Mapper::FullLevel(std::size_t chip, double gain) const {
  if (gain == 0) return 0;
  const float max_level = maps_[chip].max_level;
  return std::clamp(static_cast<float>(gain / budget_->current_scale(chip)) * max_level, 1.0F,
                    max_level);
}

void Mapper::Map(const effects::Canvas& canvas, std::span<const RawDots> raw_dots,
                 const OutputAdjustments& adjustments) {
  const double gain = curve_.Gain(adjustments.brightness);
  std::array<Floats, hal::kMaxDots> lights;
  for (std::size_t chip = 0; chip < maps_.size(); ++chip) {
    const ChipMap& map = maps_[chip];
    const Floats scales = std::bit_cast<Floats>(adjustments.white_balance) * FullLevel(chip, gain);
    auto light = lights.begin();
    for (const auto [canvas_index, kind] : map.pixels)
      *light++ = scales * Light(canvas.pixels()[canvas_index], kind);
    const std::span exact = frames_[chip].exact;
    for (const auto [dot, pixel, channel] : map.leds) exact[dot] = lights[pixel][channel];
  }
  for (const auto& [region, fading, full] : raw_dots) {
    // The region may be from before a reload, and may not match the chips any more.
    if (region->chip >= frames_.size() || region->dots.size() != frames_[region->chip].dots)
      continue;
    const float scale = fading * FullLevel(region->chip, gain);
    std::ranges::transform(
        region->dots, frames_[region->chip].exact.begin(),
        [scale, all = full](float level) { return all ? scale : scale * (level / kFullColor); });
  }
  budget_->Limit(frames_, adjustments.budget_ma);
  Round(adjustments);
}

void Mapper::Map(const TestFrame& test, const OutputAdjustments& adjustments) {
  for (ChipFrame& frame : frames_) std::ranges::fill(frame.exact, 0);
  for (const TestFrame::Dot& dot : test.dots) frames_[dot.chip].exact[dot.dot] = dot.level;
  budget_->Limit(frames_, adjustments.budget_ma);
  Round(adjustments);
}

void Mapper::Repeat(const OutputAdjustments& adjustments) {
  if (dithering_) Round(adjustments);
}

void Mapper::Round(const OutputAdjustments& adjustments) {
  Ints between{};
  for (std::size_t chip = 0; chip < frames_.size(); ++chip) {
    std::vector<Ints>& dither_error = maps_[chip].dither_error;
    if (dither_error.empty()) {
      RoundLanes(frames_[chip],
                 [](Floats exact, std::size_t /*group*/) { return Truncate(exact + 0.5F); });
      continue;
    }
    RoundLanes(frames_[chip], [&](Floats exact, std::size_t group) {
      const Ints wanted = Truncate(exact * kDitherSteps + 0.5F);
      const Ints steps = wanted + dither_error[group];
      between |= wanted;
      dither_error[group] = steps & (kDitherSteps - 1);
      return steps >> kDitherBits;
    });
  }
  dithering_ = (between[0] | between[1] | between[2] | between[3]) % kDitherSteps != 0;
  if (budget_->Measure(frames_, adjustments.budget_ma)) return;

  // Rounding up took the frame over a power budget. Rounding down cannot do that.
  for (ChipFrame& frame : frames_)
    RoundLanes(frame, [](Floats exact, std::size_t /*group*/) { return Truncate(exact); });
  budget_->Measure(frames_, adjustments.budget_ma);
}

}  // namespace dotlight::render
