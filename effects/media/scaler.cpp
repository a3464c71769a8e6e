#include "effects/media/scaler.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dotlight::effects {
namespace {

/// Returns the linear light of every value that a sample can have.
template <typename Sample>
std::span<const float> LinearLights() {
  static const auto kTable = [] {
    constexpr std::size_t kFull = std::numeric_limits<Sample>::max();
    std::vector<float> table(kFull + 1);
    for (std::size_t value = 0; value <= kFull; ++value)
      table[value] = static_cast<float>(ToLinear(static_cast<double>(value) / kFull));
    return table;
  }();
  return kTable;
}

/// Describes how one side of the canvas lies on the bitmap.
struct Axis {
  std::size_t pixels;  ///< The canvas has this many pixels along the side.
  std::size_t first;   ///< The canvas begins here, in a zone of `whole` pixels.
  std::size_t whole;
  std::size_t stride;  ///< One pixel along the side adds this much to a pixel's index.
  double length;       ///< The bitmap has this many pixels along the side.
  double step = length / static_cast<double>(whole);
};

}  // namespace

double Scaler::Footprint::Share(std::size_t at) const {
  const auto start = static_cast<double>(at);
  return (std::min(start + 1, to) - std::max(start, from)) * weight;
}

// Orientations from 5 on swap the bitmap's axes. Some orientations also mirror an axis, and its
// footprints are then counted from the other end.
Scaler::Scaler(Size bitmap, Size canvas, Fit fit, View view, unsigned orientation)
    : canvas_(canvas, view), light_(canvas.area()) {
  const bool swapped = orientation >= 5;
  const Size upright = swapped ? Size{bitmap.height, bitmap.width} : bitmap;
  const auto [whole, left, top] = canvas_.view();
  Axis x{canvas.width, left, whole.width, 1, static_cast<double>(upright.width)};
  Axis y{canvas.height, top, whole.height, canvas.width, static_cast<double>(upright.height)};
  if (fit != Fit::kStretch)
    x.step = y.step = fit == Fit::kContain ? std::max(x.step, y.step) : std::min(x.step, y.step);
  step_ = std::min(x.step, y.step);

  const auto footprints = [](const Axis& axis, bool mirrored) {
    std::vector<Footprint> list;
    for (std::size_t rank = 0; rank < axis.pixels; ++rank) {
      const std::size_t pixel = mirrored ? axis.pixels - 1 - rank : rank;
      const std::size_t place = mirrored ? axis.whole - 1 - axis.first - pixel : axis.first + pixel;
      const double from =
          axis.length / 2 +
          (static_cast<double>(place) - static_cast<double>(axis.whole) / 2) * axis.step;
      list.push_back({std::clamp(from, 0.0, axis.length),
                      std::clamp(from + axis.step, 0.0, axis.length), 1 / axis.step,
                      pixel * axis.stride});
    }
    return list;
  };
  const auto is_one_of = [&](std::initializer_list<unsigned> list) {
    return std::ranges::count(list, orientation) > 0;
  };
  across_ = footprints(swapped ? y : x, is_one_of({2, 3, 7, 8}));
  down_ = footprints(swapped ? x : y, is_one_of({3, 4, 6, 7}));
}

void Scaler::SetShrinkage(std::size_t factor) {
  const auto scale = static_cast<double>(factor);
  for (auto* footprints : {&across_, &down_}) {
    for (Footprint& each : *footprints)
      each = {each.from / scale, each.to / scale, each.weight * scale, each.offset};
  }
}

template <typename Sample>
void Scaler::AddRow(std::size_t y, std::span<const Sample> rgba, Columns columns) {
  const auto top = static_cast<double>(y);
  const auto first_row =
      std::ranges::partition_point(down_, [&](const Footprint& row) { return row.to <= top; });
  const auto end_row =
      std::partition_point(first_row, down_.end(), [&](auto& row) { return row.from < top + 1; });
  if (first_row == end_row) return;

  const std::span<const float> linear = LinearLights<Sample>();
  // Returns how many of the given pixels lie to the left of the bitmap's column `x`.
  const auto given_before = [&](double x) {
    const auto column = std::max(static_cast<std::size_t>(x), columns.first);
    return std::min((column - columns.first + columns.step - 1) / columns.step, rgba.size() / 4);
  };
  for (const Footprint& column : across_) {
    Rgb light;
    for (std::size_t i = given_before(column.from), end = given_before(std::ceil(column.to));
         i < end; ++i) {
      const Sample* pixel = &rgba[4 * i];
      light = light + Rgb{linear[pixel[0]], linear[pixel[1]], linear[pixel[2]]} *
                          (pixel[3] * column.Share(columns.first + i * columns.step));
    }
    for (const Footprint& row : std::span(first_row, end_row)) {
      Rgb& sum = light_[row.offset + column.offset];
      sum = sum + light * (row.Share(y) / std::numeric_limits<Sample>::max());
    }
  }
}

template void Scaler::AddRow(std::size_t, std::span<const std::uint8_t>, Columns);
template void Scaler::AddRow(std::size_t, std::span<const std::uint16_t>, Columns);

const Canvas& Scaler::Finish() {
  std::ranges::transform(light_, canvas_.pixels().begin(), [](Rgb light) {
    return Rgb{FromLinear(light.red), FromLinear(light.green), FromLinear(light.blue)}.ToColor();
  });
  std::ranges::fill(light_, Rgb());
  return canvas_;
}

}  // namespace dotlight::effects
