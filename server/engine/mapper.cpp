#include "server/engine/mapper.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace dotlight::engine {
namespace {

constexpr std::size_t kColorValues = 65'536;

/// Finer steps would repeat so slowly that a dim dot blinks.
constexpr unsigned kDitherSteps = 16;

/// Linear light, indexed by `config::Channel`.
using Channels = std::array<float, 4>;

Channels Separate(float red, float green, float blue, std::size_t dots) {
  if (dots == 1) {
    // Rec. 709 luminance, written so that grey comes through exactly.
    return {0, 0, 0, green + 0.2126F * (red - green) + 0.0722F * (blue - green)};
  }
  const float white = dots == 4 ? std::min({red, green, blue}) : 0;
  return {red - white, green - white, blue - white, white};
}

unsigned Round(float value) { return static_cast<unsigned>(std::lround(value)); }

}  // namespace

Mapper::Mapper(const config::Config& config) : gamma_(config.color.gamma), light_(kColorValues) {
  for (std::size_t value = 0; value < light_.size(); ++value) {
    light_[value] =
        static_cast<float>(std::pow(static_cast<double>(value) / (kColorValues - 1), gamma_));
  }
  for (const config::Bus& bus : config.buses) {
    for (const config::Chip& chip : bus.chips) {
      ChipLevels& mapped = chips_.emplace_back();
      mapped.config = &chip;
      mapped.levels.resize(chip.settings.dots());
      if (!config.color.dither || chip.settings.depth() != 8) continue;
      // Neighbours start out of step, so that an even area does not pulse as one.
      for (std::size_t dot = 0; dot < mapped.levels.size(); ++dot) {
        mapped.owed.push_back(static_cast<std::uint8_t>(dot * 7 % kDitherSteps));
      }
    }
  }
}

void Mapper::Map(const effects::Canvas& canvas, double brightness) {
  const auto gain = static_cast<float>(std::pow(brightness, gamma_));
  for (ChipLevels& chip : chips_) MapChip(chip, canvas, gain);
}

void Mapper::MapChip(ChipLevels& chip, const effects::Canvas& canvas, float gain) const {
  const config::ColorOrder& order = chip.config->order;
  const float scale = gain * (chip.config->settings.depth() == 16 ? 65'535.0F : 255.0F);
  for (const config::Pixel& pixel : chip.config->pixels) {
    const effects::Color color = canvas.pixels()[pixel.y * canvas.size().width + pixel.x];
    const Channels channels =
        Separate(light_[color.red], light_[color.green], light_[color.blue], order.size());
    std::size_t dot = pixel.first_dot;
    for (const config::Channel channel : order) {
      const float level = scale * channels[static_cast<std::size_t>(channel)];
      if (chip.owed.empty()) {
        chip.levels[dot] = static_cast<std::uint16_t>(Round(level));
      } else {
        const unsigned steps = Round(level * kDitherSteps) + chip.owed[dot];
        chip.levels[dot] = static_cast<std::uint16_t>(steps / kDitherSteps);
        chip.owed[dot] = steps % kDitherSteps;
      }
      ++dot;
    }
  }
}

}  // namespace dotlight::engine
