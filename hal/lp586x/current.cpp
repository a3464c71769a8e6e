#include "hal/lp586x/current.h"

#include <algorithm>

namespace dotlight::hal::lp586x {
namespace {

constexpr std::uint32_t kFullTrim = 127;

}  // namespace

Current ChooseCurrent(const Part& part, const PerGroup<std::uint32_t>& limit_ua) {
  const auto steps = part.current_steps_ua;
  const auto step = std::lower_bound(steps.begin(), steps.end() - 1, std::ranges::max(limit_ua));

  Current current{.step = static_cast<std::uint8_t>(step - steps.begin())};
  std::ranges::transform(limit_ua, current.trim.begin(), [&](std::uint32_t limit) {
    return static_cast<std::uint8_t>(std::min(limit, *step) * kFullTrim / *step);
  });
  return current;
}

PerGroup<double> PeakMilliamps(const Part& part, const Current& current) {
  PerGroup<double> peaks{};
  std::ranges::transform(current.trim, peaks.begin(), [&](double trim) {
    return part.current_steps_ua[current.step] * trim / kFullTrim / 1000;
  });
  return peaks;
}

}  // namespace dotlight::hal::lp586x
