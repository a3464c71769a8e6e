#pragma once

#include <cstdint>
#include <vector>

#include "server/frame/source_table.h"

namespace dotlight::test {

/// Publishes a whole canvas, given in 8-bit RGB.
inline void Publish(frame::Source& source, effects::Size size, const std::vector<std::uint8_t>& rgb,
                    int priority, TimePoint expires, TimePoint due = {}) {
  render::SourceRegion region;
  region.rect = {0, 0, size};
  region.expires = expires;
  region.pixels = effects::Canvas(size);
  for (std::size_t i = 0; i < size.area(); ++i)
    region.pixels.pixels()[i] =
        effects::Color::From8Bit(rgb[3 * i], rgb[3 * i + 1], rgb[3 * i + 2]);
  source.Publish({&region, 1}, priority, {}, due);
}

}  // namespace dotlight::test
