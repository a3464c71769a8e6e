#pragma once

#include <cstdint>

#include "server/api/wled/lists.h"

/// WLED's one segment is the top layer of the scene.
namespace dotlight::api::wled {

/// A layer in WLED's terms. The speed and the intensity run from 0 to 255, and 128 is the default.
struct Segment {
  int effect = 0;
  int palette = 0;
  int speed = 128;
  int intensity = 128;
  std::uint32_t color = 0xFFFFFF;

  bool operator==(const Segment&) const = default;
};

/// Returns the scene's top layer, or an empty layer if it has none.
v1::Layer TopOf(const v1::Scene& scene);

Segment SegmentOf(const v1::Layer& layer, const Lists& lists);

/// Gives a layer the values in which `wanted` differs from it, as far as its effect has them. The
/// others stay exactly as they are, so a state that is written back loses nothing.
void Tune(v1::Layer& layer, const Segment& wanted, const Lists& lists);

}  // namespace dotlight::api::wled
