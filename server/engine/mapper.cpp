#include "server/engine/mapper.h"

#include <algorithm>
#include <cmath>

namespace dotlight::engine {
namespace {

constexpr std::size_t kColorValues = 65'536;

/// Finer steps would repeat so slowly that a dim dot blinks.
constexpr unsigned kDitherSteps = 16;

unsigned Nearest(float value) { return static_cast<unsigned>(std::lround(value)); }

}  // namespace

Mapper::Mapper(const config::Config& config, PowerBudget& budget)
    : chips_(config.chips()), budget_(budget), gamma_(config.color.gamma), light_(kColorValues) {
  for (std::size_t value = 0; value < light_.size(); ++value) {
    light_[value] =
        static_cast<float>(std::pow(static_cast<double>(value) / (kColorValues - 1), gamma_));
  }
  for (const config::Chip* chip : chips_) {
    const std::size_t dots = chip->settings->dot_count();
    frames_.push_back({std::vector<float>(dots), std::vector<std::uint16_t>(dots)});
    auto& owed = owed_.emplace_back();
    if (!config.color.dither || chip->settings->depth != 8) continue;
    // Neighbours start out of step, so that an even area does not pulse as one.
    for (std::size_t dot = 0; dot < dots; ++dot) {
      owed.push_back(static_cast<std::uint8_t>(dot * 7 % kDitherSteps));
    }
  }
}

void Mapper::Map(const effects::Canvas& canvas, std::span<const RawDots> raw_dots,
                 const Look& look) {
  const auto gain = static_cast<float>(std::pow(look.brightness, gamma_));
  for (std::size_t index = 0; index < chips_.size(); ++index) {
    const config::Chip& chip = *chips_[index];
    config::Channels scales = look.white_balance;
    for (float& scale : scales) scale *= gain * static_cast<float>(chip.settings->max_level());

    for (const config::Pixel& pixel : chip.pixels) {
      const effects::Color color = canvas.pixels()[pixel.y * canvas.size().width + pixel.x];
      const config::Channels channels = Light(color, pixel.kind);
      for (const auto& [dot, channel] : pixel.leds) {
        const auto which = static_cast<std::size_t>(channel);
        frames_[index].exact[dot] = scales[which] * channels[which];
      }
    }
  }
  for (const auto& [layer, fading, full] : raw_dots) {
    const float scale =
        gain * fading * static_cast<float>(chips_[layer->chip]->settings->max_level());
    std::ranges::transform(layer->dots, frames_[layer->chip].exact.begin(),
                           [scale, all = full](float level) {
                             return all ? scale : scale * (level / (kColorValues - 1));
                           });
  }
  Finish(look);
}

void Mapper::Map(const TestFrame& test, const Look& look) {
  for (ChipFrame& frame : frames_) std::ranges::fill(frame.exact, 0);
  for (const TestFrame::Dot& dot : test.dots) frames_[dot.chip].exact[dot.dot] = dot.level;
  Finish(look);
}

config::Channels Mapper::Light(effects::Color color, config::Dots kind) const {
  const float red = light_[color.red];
  const float green = light_[color.green];
  const float blue = light_[color.blue];
  if (!color.has_white) return Separate(red, green, blue, kind);
  const float white = light_[color.white];
  if (kind == config::Dots::kRgbw) return {red, green, blue, white};
  const auto add = [&](float part) { return std::min(part + white, 1.0F); };
  return Separate(add(red), add(green), add(blue), kind);
}

void Mapper::Finish(const Look& look) {
  budget_.Limit(frames_, look.budget_ma);
  for (std::size_t chip = 0; chip < frames_.size(); ++chip) Round(chip);
  if (budget_.Measure(frames_, look.budget_ma)) return;

  // Rounding up took the frame over a budget; rounding down cannot.
  for (ChipFrame& frame : frames_) {
    std::ranges::transform(frame.exact, frame.levels.begin(),
                           [](float level) { return static_cast<std::uint16_t>(level); });
  }
  budget_.Measure(frames_, look.budget_ma);
}

void Mapper::Round(std::size_t chip) {
  auto& [exact, levels] = frames_[chip];
  std::vector<std::uint8_t>& owed = owed_[chip];
  for (std::size_t dot = 0; dot < levels.size(); ++dot) {
    if (owed.empty()) {
      levels[dot] = static_cast<std::uint16_t>(Nearest(exact[dot]));
    } else {
      const unsigned steps = Nearest(exact[dot] * kDitherSteps) + owed[dot];
      levels[dot] = static_cast<std::uint16_t>(steps / kDitherSteps);
      owed[dot] = steps % kDitherSteps;
    }
  }
}

}  // namespace dotlight::engine
