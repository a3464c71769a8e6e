#include "server/inputs/decode.h"

#include <array>
#include <cmath>

namespace dotlight::inputs {
namespace {

/// A desk's saved shows hold these places, so effects are only ever added at the end.
constexpr std::array<const effects::Effect*, 5> kDeskEffects{
    nullptr, &effects::kAurora, &effects::kFire, &effects::kPlasma, &effects::kRainbow};
/// Wide enough for a desk that works in percent to reach each.
constexpr std::size_t kValuesPerEffect = 5;

/// At 16 bits the coarse channel comes first.
std::uint16_t ValueAt(Bytes channels, std::size_t index, unsigned depth) {
  return static_cast<std::uint16_t>(depth == 16 ? ReadBigEndian(channels, 2 * index, 2)
                                                : 257U * channels[index]);
}

/// `value(i)` is that of the pixel's i-th channel.
template <typename Value>
effects::Color Gather(const config::ColorOrder& order, Value value) {
  std::array<std::uint16_t, 4> parts{};
  for (std::size_t i = 0; i < order.size(); ++i)
    parts[static_cast<std::size_t>(order[i])] = value(i);
  const auto [red, green, blue, white] = parts;
  if (order.size() == 1) return {white, white, white};
  return {red, green, blue, white, order.size() == 4};
}

}  // namespace

void DecodePixels(const config::Patch& patch, Bytes channels, engine::Layer& layer) {
  layer.pixels.Reshape(patch.rect.size);
  std::size_t first = 0;
  for (effects::Color& color : layer.pixels.pixels()) {
    color = Gather(patch.order,
                   [&](std::size_t i) { return ValueAt(channels, first + i, patch.depth); });
    first += patch.order.size();
  }
}

void DecodeDots(const config::Patch& patch, const config::Chip& chip, double gamma, Bytes channels,
                engine::Layer& layer) {
  layer.kind = engine::Layer::Kind::kDots;
  layer.chip = patch.chip;
  layer.dots.resize(chip.settings->dot_count());
  for (std::size_t dot = 0; dot < layer.dots.size(); ++dot) {
    layer.dots[dot] = ValueAt(channels, dot, patch.depth);
  }
  layer.pixels.Reshape(patch.rect.size);
  for (const config::Pixel& pixel : chip.pixels) {
    layer.pixels.Row(pixel.y - patch.rect.y)[pixel.x - patch.rect.x] =
        Gather(chip.order, [&](std::size_t i) {
          const double light = layer.dots[pixel.first_dot + i] / 65'535.0;
          return static_cast<std::uint16_t>(std::lround(65'535 * std::pow(light, 1 / gamma)));
        });
  }
}

void DecodeControl(Bytes channels, TimePoint now, engine::Layer& layer) {
  layer.seconds = layer.kind == engine::Layer::Kind::kEffect ? layer.SecondsAt(now) : 0;
  layer.timed_at = now;
  layer.kind = engine::Layer::Kind::kEffect;

  const std::size_t effect = channels[1] / kValuesPerEffect;
  layer.effect = effect < kDeskEffects.size() ? kDeskEffects[effect] : nullptr;
  layer.speed = std::pow(channels[2] / 128.0, 2);
  // A desk starts with every channel at 0, and its dimmer alone should give light.
  const bool tinted = ReadBigEndian(channels, 3, 3) != 0;
  const effects::Rgb color{channels[3] / 255.0, channels[4] / 255.0, channels[5] / 255.0};
  layer.tint = (tinted ? color : effects::Rgb{1, 1, 1}) * (channels[0] / 255.0);
}

}  // namespace dotlight::inputs
