#include "server/inputs/dmx/decode.h"

#include <array>
#include <cmath>
#include <deque>

namespace dotlight::inputs {
namespace {

/// The effects that a control patch can select. Shows saved on lighting desks depend on these
/// positions, so new effects must be added at the end.
constexpr auto kDeskEffects = std::to_array<std::string_view>(
    {"aurora",    "fire",      "plasma",   "rainbow",      "bars",    "bounce",   "breathe",
     "bubbles",   "candle",    "cells",    "chase",        "clock",   "clouds",   "comet",
     "fireflies", "fireworks", "gradient", "kaleidoscope", "lava",    "mosaic",   "pool",
     "radar",     "rain",      "ribbons",  "ripples",      "scanner", "snow",     "spiral",
     "storm",     "stripes",   "sunrise",  "tunnel",       "twinkle", "warp",     "waves",
     "wipe",      "spectrum",  "blaze",    "disco",        "flow",    "glitter",  "halo",
     "pulse",     "shockwave", "strings",  "swirl",        "vu",      "waterfall"});
/// Each effect has this many DMX values, so that a desk that works in percent can reach them all.
constexpr std::size_t kValuesPerEffect = 5;

/// Returns the effect that a DMX value selects, with its default parameters. Returns null for plain
/// colour, which has the first range of values and all ranges that are not assigned.
effects::Visual* DeskEffect(std::uint8_t value) {
  static std::deque<effects::EffectInstance> instances = [] {
    std::deque<effects::EffectInstance> all;
    for (const std::string_view name : kDeskEffects) {
      const effects::Effect& effect = *effects::FindEffect(name);
      all.emplace_back(effect, config::BindArguments(effect.parameters, {}));
    }
    return all;
  }();
  const std::size_t position = value / kValuesPerEffect;
  return position == 0 || position > instances.size() ? nullptr : &instances[position - 1];
}

/// Returns one value, scaled to 16 bits. At a depth of 16 bits, the coarse channel comes first.
std::uint16_t ValueAt(Bytes channels, std::size_t index, unsigned depth) {
  return static_cast<std::uint16_t>(depth == 16 ? ReadBigEndian(channels, 2 * index, 2)
                                                : 257U * channels[index]);
}

/// The components of one pixel, indexed by `config::Channel`.
using Components = std::array<std::uint16_t, 4>;

effects::Color ToColor(Components components, bool mono, bool has_white) {
  const auto [red, green, blue, white] = components;
  if (mono) return {white, white, white};
  return {red, green, blue, white, has_white};
}

}  // namespace

Curve MakeCurve(double exponent) {
  Curve curve(exponent == 1 ? 0 : 65'536);
  for (unsigned value = 0; value < curve.size(); ++value)
    curve[value] =
        static_cast<std::uint16_t>(std::lround(65'535 * std::pow(value / 65'535.0, exponent)));
  return curve;
}

void DecodePixels(const config::Patch& patch, const Curve& curve, Bytes channels,
                  render::SourceRegion& region) {
  region.pixels.Reshape(patch.rect.size);
  const std::size_t size = patch.order.size();
  const std::span pixels = region.pixels.pixels();
  for (std::size_t index = 0; index < pixels.size(); ++index) {
    const std::size_t number = patch.numbers.empty() ? index : patch.numbers[index];
    Components components{};
    for (std::size_t i = 0; i < size && number != SIZE_MAX; ++i) {
      const std::uint16_t value = ValueAt(channels, number * size + i, patch.depth);
      components[static_cast<std::size_t>(patch.order[i])] = curve.empty() ? value : curve[value];
    }
    pixels[index] = ToColor(components, size == 1, size == 4);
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
    Components components{};
    for (const auto& [dot, channel] : pixel.leds) {
      const double light = region.dots[dot] / 65'535.0;
      components[static_cast<std::size_t>(channel)] =
          static_cast<std::uint16_t>(std::lround(65'535 * std::pow(light, 1 / gamma)));
    }
    region.pixels.Row(pixel.y - patch.rect.y)[pixel.x - patch.rect.x] = ToColor(
        components, pixel.kind == config::PixelKind::kMono, pixel.kind == config::PixelKind::kRgbw);
  }
}

void DecodeControl(Bytes channels, TimePoint now, render::SourceRegion& region) {
  if (region.kind != render::SourceRegion::Kind::kEffect) region.timeline.anchor = now;
  region.kind = render::SourceRegion::Kind::kEffect;
  region.visual = DeskEffect(channels[1]);
  // The speed is squared for fine control at the slow end: 128 is normal, 255 about four times
  // that.
  region.timeline = region.timeline.Continued(now, std::pow(channels[2] / 128.0, 2));
  // A desk starts with every channel at 0, and its dimmer alone should give light.
  const bool tinted = ReadBigEndian(channels, 3, 3) != 0;
  const effects::Rgb color{channels[3] / 255.0, channels[4] / 255.0, channels[5] / 255.0};
  region.tint = (tinted ? color : effects::Rgb{1, 1, 1}) * (channels[0] / 255.0);
}

std::vector<EffectRange> EffectRanges() {
  std::vector<EffectRange> ranges{{0, kValuesPerEffect - 1, "plain colour"}};
  for (const std::string_view name : kDeskEffects)
    ranges.push_back({ranges.back().last + 1, ranges.back().last + kValuesPerEffect, name});
  ranges.push_back({ranges.back().last + 1, 255, "reserved"});
  return ranges;
}

}  // namespace dotlight::inputs
