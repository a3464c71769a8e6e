#include "effects/media/scaler.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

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
  double scale = static_cast<double>(whole) / length;

  /// Returns how many pixels of the zone the bitmap takes.
  [[nodiscard]] double scaled_length() const { return std::max(std::round(length * scale), 1.0); }
  [[nodiscard]] double step() const { return length / scaled_length(); }

  /// Returns the start and the length of the part of the bitmap that one pixel of the canvas shows.
  [[nodiscard]] std::pair<double, double> PartFor(std::size_t pixel) const {
    const double place = static_cast<double>(first + pixel) -
                         std::floor((static_cast<double>(whole) - scaled_length()) / 2);
    if (step() < 1) return {std::floor((place + 0.5) * step()), 1};
    return {place * step(), step()};
  }
};

}  // namespace

double Scaler::Footprint::Share(std::size_t at) const {
  const auto start = static_cast<double>(at);
  return (std::min(start + 1, to) - std::max(start, from)) * weight;
}

// Orientations from 5 on swap the bitmap's axes. Some orientations also mirror an axis, and its
// footprints are then counted from the other end.
Scaler::Scaler(Size bitmap, Size canvas, Fit fit, View view, unsigned orientation)
    : canvas_(canvas, view), light_(canvas.area()), opacity_(canvas.area()) {
  const bool swapped = orientation >= 5;
  const Size upright = swapped ? Size{bitmap.height, bitmap.width} : bitmap;
  const auto [whole, left, top] = canvas_.view();
  Axis x{canvas.width, left, whole.width, 1, static_cast<double>(upright.width)};
  Axis y{canvas.height, top, whole.height, canvas.width, static_cast<double>(upright.height)};
  if (fit == Fit::kCover) x.scale = y.scale = std::max(x.scale, y.scale);
  if (fit == Fit::kContain) {
    // A whole factor makes all pixels of pixel art the same size.
    const double scale = std::min(x.scale, y.scale);
    x.scale = y.scale = scale > 1 ? std::floor(scale) : scale;
  }
  step_ = std::min(x.step(), y.step());

  const auto footprints = [](const Axis& axis, bool mirrored) {
    std::vector<Footprint> list;
    for (std::size_t rank = 0; rank < axis.pixels; ++rank) {
      const std::size_t pixel = mirrored ? axis.pixels - 1 - rank : rank;
      const auto [start, length] = axis.PartFor(pixel);
      const double from = mirrored ? axis.length - start - length : start;
      list.push_back({std::clamp(from, 0.0, axis.length),
                      std::clamp(from + length, 0.0, axis.length), 1 / length,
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

// A decoder shrinks quickly, but it averages values and not light. So it must leave enough pixels,
// in each direction, for one pixel of the zone.
unsigned Scaler::ChooseShrinkage(unsigned least) {
  constexpr double kMinPixelsLeft = 16;
  unsigned factor = least;
  while (factor < 8 && step_ >= 2 * kMinPixelsLeft * factor) factor *= 2;
  const auto scale = static_cast<double>(factor);
  for (auto* footprints : {&across_, &down_}) {
    for (Footprint& each : *footprints)
      each = {each.from / scale, each.to / scale, each.weight * scale, each.offset};
  }
  return factor;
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
    double opacity = 0;
    for (std::size_t i = given_before(column.from), end = given_before(std::ceil(column.to));
         i < end; ++i) {
      const Sample* pixel = &rgba[4 * i];
      const double weight = pixel[3] * column.Share(columns.first + i * columns.step);
      light = light + Rgb{linear[pixel[0]], linear[pixel[1]], linear[pixel[2]]} * weight;
      opacity += weight;
    }
    for (const Footprint& row : std::span(first_row, end_row)) {
      const std::size_t at = row.offset + column.offset;
      const double weight = row.Share(y) / std::numeric_limits<Sample>::max();
      light_[at] = light_[at] + light * weight;
      opacity_[at] += opacity * weight;
    }
  }
}

template void Scaler::AddRow(std::size_t, std::span<const std::uint8_t>, Columns);
template void Scaler::AddRow(std::size_t, std::span<const std::uint16_t>, Columns);

const Canvas& Scaler::Finish() {
  std::ranges::transform(light_, opacity_, canvas_.pixels().begin(), [](Rgb sum, double opacity) {
    const Rgb light = opacity > 0 ? sum * (1 / opacity) : Rgb();
    Color color =
        Rgb{FromLinear(light.red), FromLinear(light.green), FromLinear(light.blue)}.ToColor();
    color.transparency =
        static_cast<std::uint8_t>(std::lround(255 * std::clamp(1 - opacity, 0.0, 1.0)));
    return color;
  });
  std::ranges::fill(opacity_, 0);
  std::ranges::fill(light_, Rgb());
  return canvas_;
}

}  // namespace dotlight::effects
