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
};

Segment SegmentOf(const v1::Layer& layer, const Lists& lists);

/// Adds to a request the speed, the palette and the intensity in which `wanted` differs from a
/// layer, as far as its effect has them.
void AddSliders(const v1::Layer& layer, const Segment& wanted, const Lists& lists,
                v1::SetLightRequest& request);

}  // namespace dotlight::api::wled
