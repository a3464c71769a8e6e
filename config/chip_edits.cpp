#include "config/chip_edits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/text.h"

namespace dotlight::config {
namespace {

constexpr double kMaxMilliamps = 1000;

std::uint8_t FindCode(const hal::TuningField& field, const std::string& value) {
  std::vector<std::string_view> allowed;
  for (std::size_t code = 0; code < field.choices.size(); ++code) {
    if (field.choices[code].empty()) continue;
    if (CanonicalSpelling(field.choices[code]) == CanonicalSpelling(value))
      return static_cast<std::uint8_t>(code);
    allowed.push_back(field.choices[code]);
  }
  // A wrong number gets the full list of choices, because a number with similar digits is not a
  // useful suggestion.
  Refuse("'{}' cannot be {}; {}", field.name, Quote(value),
         Suggest(ParseNumber(value) ? "" : value, allowed));
}

/// Describes, for an error message, the lengths that a list of currents may have for this chip.
std::string DescribeListLengths(const Chip& chip) {
  if (chip.settings.lp586x()) return "three (one per colour group)";
  const std::size_t sinks = chip.settings->sinks;
  if (chip.order.size() == sinks || chip.order.size() == 1) {
    return fmt::format("{} (one per LED of a line)", sinks);
  }
  return fmt::format("{} (one per colour) or {} (one per LED of a line)", chip.order.size(), sinks);
}

}  // namespace

std::vector<std::uint32_t> DotLimits(const Chip& chip, std::span<const double> milliamps) {
  const hal::Settings& settings = *chip.settings;
  const std::size_t count = milliamps.size();
  if (count != 1 && chip.settings.lp586x() && chip.order.size() == 4) {
    Refuse(
        "with four dots to a pixel the chip's three colour groups mix all colours, so give one "
        "current, and set the colours apart with 'calibration'");
  }
  const bool fits =
      chip.settings.lp586x() ? count == 3 : count == chip.order.size() || count == settings.sinks;
  if (count != 1 && !fits) {
    Refuse("the current takes one value, or a list of {}, not of {}", DescribeListLengths(chip),
           count);
  }
  std::vector<std::uint32_t> limits_ua;
  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    const double limit = milliamps[dot % settings.sinks % count];
    if (std::isnan(limit) || limit < 0 || limit > kMaxMilliamps) {
      Refuse("a current must be a number from 0 to {} mA, but is {}", kMaxMilliamps, limit);
    }
    // The limit is rounded down. The 1e-6 keeps 4.1 mA, which is stored as 4.0999..., at 4100 µA.
    limits_ua.push_back(static_cast<std::uint32_t>(std::floor(limit * 1000 + 1e-6)));
  }
  return limits_ua;
}

void SetCurrent(ChipSettings& settings, std::span<const std::uint32_t> limits_ua) {
  double full_ua = 0;
  // The highest code of the current register: it has 7 bits on an LP586x, and 8 on an LP581x.
  double max_code = 0;
  if (auto* lp586x = settings.lp586x()) {
    lp586x->current = ChooseCurrent(*lp586x->part, {limits_ua[0], limits_ua[1], limits_ua[2]});
    full_ua = lp586x->part->current_steps_ua[lp586x->current.step];
    max_code = 127;
  } else if (auto* lp581x = settings.lp581x()) {
    lp581x->SetCurrent(limits_ua);
    full_ua = hal::lp581x::kRangesUa[lp581x->range];
    max_code = 255;
  }
  const auto [lowest, highest] = std::ranges::minmax(limits_ua);
  if (highest > full_ua) {
    Refuse("{:g} mA is too much: the {} gives at most {:g} mA", highest / 1e3, settings->part_name,
           full_ua / 1e3);
  }
  if (lowest * max_code < full_ua) {
    Refuse("{:g} mA would leave dots dark: the least that the {} can give here is {:g} mA",
           lowest / 1e3, settings->part_name, std::ceil(full_ua / max_code) / 1e3);
  }
}

std::vector<double> PeakMilliamps(const ChipSettings& settings) {
  std::vector<double> peaks(settings.lp586x() ? 3 : settings->sinks);
  for (std::size_t dot = 0; dot < peaks.size(); ++dot) peaks[dot] = settings->PeakMilliamps(dot);
  return peaks;
}

Channels WhiteBalance(std::span<const double> gains) {
  Channels balance{1, 1, 1, 1};
  if (gains.size() != 3 && gains.size() != 4) {
    Refuse("a white balance takes three values, for red, green and blue, or four with white");
  }
  std::ranges::transform(gains, balance.begin(), [](double gain) {
    return static_cast<float>(CheckFraction("a gain", gain));
  });
  return balance;
}

void SetTuning(hal::Settings& settings, std::string_view name,
               std::span<const std::string> values) {
  const auto fields = settings.tuning.fields();
  const auto field = std::ranges::find(fields, name, &hal::TuningField::name);
  if (field == fields.end()) {
    std::vector<std::string_view> names(fields.size());
    std::ranges::transform(fields, names.begin(), &hal::TuningField::name);
    Refuse("the {} has no tuning {}; {}", settings.part_name, Quote(name), Suggest(name, names));
  }
  const std::size_t value_count = settings.ValueCount(*field);
  if (values.size() != 1 && values.size() != value_count) {
    Refuse("'{}' takes one value{}, not {}", name,
           value_count == 1 ? "" : fmt::format(" or {}", value_count), values.size());
  }
  for (std::size_t index = 0; index < value_count; ++index) {
    settings.tuning[*field][index] = FindCode(*field, values[index % values.size()]);
  }
}

double CheckRange(std::string_view name, double value, double min, double max) {
  if (value >= min && value <= max) return value;
  Refuse("{} must be a number from {} to {}, but is {}", name, min, max, value);
}

double CheckFraction(std::string_view name, double value) { return CheckRange(name, value, 0, 1); }

std::uint8_t ToByte(std::string_view name, double fraction) {
  return static_cast<std::uint8_t>(std::lround(255 * CheckFraction(name, fraction)));
}

hal::lp586x::Settings& RequireLp586x(ChipSettings& settings, std::string_view what) {
  if (auto* lp586x = settings.lp586x()) return *lp586x;
  Refuse("the {} has no {}; that is a feature of the LP586x", settings->part_name, what);
}

hal::DotSet SelectDots(const hal::Settings& settings, std::optional<std::size_t> line,
                       std::optional<std::size_t> sink) {
  const auto check = [](const char* name, std::size_t index, std::size_t count) {
    if (index >= count)
      Refuse("there is no {0} {1}; {0}s run from 0 to {2}", name, index, count - 1);
  };
  check("line", line.value_or(0), settings.lines);
  check("sink", sink.value_or(0), settings.sinks);
  hal::DotSet dots;
  for (std::size_t dot = 0; dot < settings.dot_count(); ++dot) {
    dots[dot] = (!line || line == dot / settings.sinks) && (!sink || sink == dot % settings.sinks);
  }
  return dots;
}

hal::DotSet UsedDots(const Chip& chip) {
  hal::DotSet used;
  for (const Pixel& pixel : chip.pixels) {
    for (const Led& led : pixel.leds) used.set(led.dot);
  }
  return used;
}

}  // namespace dotlight::config
