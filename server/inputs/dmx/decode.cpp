#include "server/inputs/dmx/decode.h"

#include <array>
#include <cmath>
#include <deque>

namespace dotlight::inputs {
namespace {

/// A desk's saved shows hold these places, so effects are only ever added at the end.
constexpr auto kDeskEffects = std::to_array<std::string_view>(
    {"aurora",   "fire",         "plasma", "rainbow", "bars",   "bounce",  "breathe",   "bubbles",
     "candle",   "cells",        "chase",  "clock",   "clouds", "comet",   "fireflies", "fireworks",
     "gradient", "kaleidoscope", "lava",   "mosaic",  "pool",   "radar",   "rain",      "ribbons",
     "ripples",  "scanner",      "snow",   "spiral",  "storm",  "stripes", "sunrise",   "tunnel",
     "twinkle",  "warp",         "waves",  "wipe"});
/// Wide enough for a desk that works in percent to reach each.
constexpr std::size_t kValuesPerEffect = 5;

/// With its defaults. Null for plain colour, which has the first place and those not yet given out.
effects::Visual* DeskEffect(std::uint8_t value) {
  static std::deque<effects::EffectInstance> instances = [] {
    std::deque<effects::EffectInstance> all;
    for (const std::string_view name : kDeskEffects) {
      const effects::Effect& effect = *effects::FindEffect(name);
      all.emplace_back(effect, config::Bind(effect.parameters, {}));
    }
    return all;
  }();
  const std::size_t place = value / kValuesPerEffect;
  return place == 0 || place > instances.size() ? nullptr : &instances[place - 1];
}

/// At 16 bits the coarse channel comes first.
std::uint16_t ValueAt(Bytes channels, std::size_t index, unsigned depth) {
  return static_cast<std::uint16_t>(depth == 16 ? ReadBigEndian(channels, 2 * index, 2)
                                                : 257U * channels[index]);
}

/// By `config::Channel`.
using Parts = std::array<std::uint16_t, 4>;

effects::Color Join(Parts parts, bool mono, bool has_white) {
  const auto [red, green, blue, white] = parts;
  if (mono) return {white, white, white};
  return {red, green, blue, white, has_white};
}

}  // namespace

void DecodePixels(const config::Patch& patch, Bytes channels, render::SourceRegion& region) {
  region.pixels.Reshape(patch.rect.size);
  const std::size_t size = patch.order.size();
  const std::span pixels = region.pixels.pixels();
  for (std::size_t index = 0; index < pixels.size(); ++index) {
    const std::size_t number = patch.numbers.empty() ? index : patch.numbers[index];
    Parts parts{};
    for (std::size_t i = 0; i < size && number != SIZE_MAX; ++i) {
      parts[static_cast<std::size_t>(patch.order[i])] =
          ValueAt(channels, number * size + i, patch.depth);
    }
    pixels[index] = Join(parts, size == 1, size == 4);
  }
}

void DecodeDots(const config::Patch& patch, const config::Chip& chip, double gamma, Bytes channels,
                render::SourceRegion& region) {
  region.kind = render::SourceRegion::Kind::kDots;
  region.chip = patch.chip;
  region.dots.resize(chip.settings->dot_count());
  for (std::size_t dot = 0; dot < region.dots.size(); ++dot) {
    region.dots[dot] = ValueAt(channels, dot, patch.depth);
  }
  region.pixels.Reshape(patch.rect.size);
  for (const config::Pixel& pixel : chip.pixels) {
    Parts parts{};
    for (const auto& [dot, channel] : pixel.leds) {
      const double light = region.dots[dot] / 65'535.0;
      parts[static_cast<std::size_t>(channel)] =
          static_cast<std::uint16_t>(std::lround(65'535 * std::pow(light, 1 / gamma)));
    }
    region.pixels.Row(pixel.y - patch.rect.y)[pixel.x - patch.rect.x] =
        Join(parts, pixel.kind == config::PixelKind::kMono, pixel.kind == config::PixelKind::kRgbw);
  }
}

void DecodeControl(Bytes channels, TimePoint now, render::SourceRegion& region) {
  if (region.kind != render::SourceRegion::Kind::kEffect) region.timeline.anchor = now;
  region.kind = render::SourceRegion::Kind::kEffect;
  region.visual = DeskEffect(channels[1]);
  region.timeline = region.timeline.Continued(now, std::pow(channels[2] / 128.0, 2));
  // A desk starts with every channel at 0, and its dimmer alone should give light.
  const bool tinted = ReadBigEndian(channels, 3, 3) != 0;
  const effects::Rgb color{channels[3] / 255.0, channels[4] / 255.0, channels[5] / 255.0};
  region.tint = (tinted ? color : effects::Rgb{1, 1, 1}) * (channels[0] / 255.0);
}

}  // namespace dotlight::inputs
