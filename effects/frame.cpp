#include "effects/frame.h"

#include <cstdlib>
#include <utility>

namespace dotlight::effects {

Frame::Frame(Canvas& canvas, const Moment& moment, std::span<const Parameter> parameters,
             std::span<const Value> values)
    : seconds(moment.seconds),
      time_of_day(moment.time_of_day),
      day(moment.day),
      sound(moment.sound),
      width(static_cast<double>(canvas.view().whole.width)),
      height(static_cast<double>(canvas.view().whole.height)),
      canvas_(canvas),
      view_(canvas.view()),
      parameters_(parameters),
      values_(values) {
  if (const Value* value = Find("size")) size_ = value->number;
  if (const Value* value = Find("seed")) seed_ = value->number;
  if (const Value* value = Find("palette")) palette_ = value->palette.get();
  // The unit is the side of a square with the picture's area. The two lower limits keep patterns
  // from becoming too fine on a long strip or on a tiny canvas.
  unit_ = size_ * std::max({std::sqrt(width * height), length() / 4, 8.0});
}

const Value& Frame::operator[](std::string_view name) const {
  const Value* value = Find(name);
  if (value == nullptr) std::abort();
  return *value;
}

void Frame::Glow(double x, double y, double radius, Rgb color) {
  // A smaller glow would flicker as it moves between pixel centres.
  radius = std::max(radius, 0.62);
  x -= static_cast<double>(view_.x);
  y -= static_cast<double>(view_.y);
  // Beyond 2.2 radii, the Gaussian is below 1% of its peak.
  const auto span = [reach = 2.2 * radius](double centre, std::size_t size) {
    const auto edge = [&](double position) {
      return static_cast<std::size_t>(std::clamp(position + 0.5, 0.0, static_cast<double>(size)));
    };
    return std::pair(edge(centre - reach), edge(centre + reach));
  };
  const auto [left, right] = span(x, canvas_.size().width);
  const auto [top, bottom] = span(y, canvas_.size().height);
  if (left == right) return;
  // From one column to the next, a Gaussian changes by a factor, and that factor itself changes by
  // a constant factor. Two multiplications for each pixel therefore replace a call to `std::exp`.
  const double offset = static_cast<double>(left) + 0.5 - x;
  const double first_factor = std::exp(-(2 * offset + 1) / (radius * radius));
  const double factor_step = std::exp(-2 / (radius * radius));
  const double first = std::exp(-offset * offset / (radius * radius));
  for (std::size_t row = top; row < bottom; ++row) {
    double level = first * Gaussian(static_cast<double>(row) + 0.5 - y, radius);
    double factor = first_factor;
    for (Color& pixel : canvas_.Row(row).subspan(left, right - left)) {
      pixel = (Rgb::Of(pixel) + color * level).ToColor();
      level *= std::exchange(factor, factor * factor_step);
    }
  }
}

const Value* Frame::Find(std::string_view name) const {
  const auto found = std::ranges::find(parameters_, name, &Parameter::name);
  return found == parameters_.end()
             ? nullptr
             : &values_[static_cast<std::size_t>(found - parameters_.begin())];
}

}  // namespace dotlight::effects
