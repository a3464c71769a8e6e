#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "config/config.h"
#include "server/inputs/wire.h"
#include "server/render/source_frame.h"

/// These functions decode all the channels of a patch, joined end to end, into the patch's region.
namespace dotlight::inputs {

/// The value on the canvas for each 16-bit value. An empty curve changes nothing.
using Curve = std::vector<std::uint16_t>;

/// Returns the curve that raises values to a power.
Curve MakeCurve(double exponent);

void DecodePixels(const config::Patch& patch, const Curve& curve, Bytes channels,
                  render::SourceRegion& region);

void DecodeDots(const config::Patch& patch, const config::Chip& chip, double gamma, Bytes channels,
                render::SourceRegion& region);

/// Decodes a control patch, whose channels are dimmer, effect, speed, red, green and blue. The
/// effect continues from its position in `region`, so that a change of speed causes no jump.
void DecodeControl(Bytes channels, TimePoint now, render::SourceRegion& region);

struct EffectRange {
  std::size_t first = 0;
  std::size_t last = 0;
  std::string_view name;
};

/// Returns what the values of a control patch's effect channel select, in rising order.
std::vector<EffectRange> EffectRanges();

}  // namespace dotlight::inputs
