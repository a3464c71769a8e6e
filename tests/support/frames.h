#pragma once

#include <cstdint>
#include <vector>

#include "server/engine/sources.h"

namespace dotlight::test {

/// Offers a whole canvas in 8-bit RGB.
inline void Publish(engine::Source& source, effects::Size size,
                    const std::vector<std::uint8_t>& rgb, int priority, TimePoint expires,
                    TimePoint due = {}) {
  engine::Layer layer;
  layer.rect = {0, 0, size};
  layer.expires = expires;
  layer.pixels = effects::Canvas(size);
  for (std::size_t i = 0; i < size.area(); ++i)
    layer.pixels.pixels()[i] = effects::Color::From8Bit(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]);
  source.Publish({&layer, 1}, priority, {}, due);
}

}  // namespace dotlight::test
