#include "hal/lp586x/settings.h"

#include <cmath>

namespace dotlight::hal::lp586x {
namespace {

using Scope = TuningField::Scope;

constexpr auto kFrequencies = std::to_array<std::string_view>({"125", "62.5"});
constexpr auto kClocks = std::to_array<std::string_view>({"0", "1", "2", "3"});
constexpr auto kBlankings = std::to_array<std::string_view>({"1", "0.5"});
constexpr auto kStrengths = std::to_array<std::string_view>({"off", "weak", "medium", "strong"});
constexpr auto kClamps =
    std::to_array<std::string_view>({"vled-2v", "vled-2.5v", "vled-3v", "gnd"});

/// The initial codes are the datasheet's reset values. Sources disagree on `up_deghost_clamp`: some
/// give 1 as its reset value.
constexpr auto kFields = std::to_array<TuningField>({
    {"pwm_frequency_khz", kFrequencies, kDevInitial, 0},
    {"phase_shift", kFalseTrue, kDevConfig1, 1},
    {"scale", kScales, kDevConfig1, 2},
    {"short_removal", kFalseTrue, kDevConfig2, 0},
    {"open_removal", kFalseTrue, kDevConfig2, 1},
    {"compensation_clocks", kClocks, kDevConfig2, 2, 0, Scope::kColorGroup},
    // The remaining fields control the change from line to line, so one-line parts lack them.
    {"sink_delay", kFalseTrue, kDevConfig1, 0},
    {"blanking_us", kBlankings, kDevConfig1, 3},
    {"up_deghost", kFalseTrue, kDevConfig3, 0, 1},
    {"up_deghost_clamp", kClamps, kDevConfig3, 4},
    {"down_deghost", kStrengths, kDevConfig3, 6, 1},
});
constexpr std::size_t kOneLineFields = 6;

}  // namespace

Settings::Settings(const Part& chip_part, std::size_t line_count, RefreshMode refresh)
    : part(&chip_part), mode(refresh) {
  part_name = part->name;
  lines = line_count;
  sinks = part->sinks();
  depth = mode == RefreshMode::kVsync16 ? 16 : 8;
  tuning = Tuning(std::span(kFields).first(part->lines == 1 ? kOneLineFields : kFields.size()));
}

std::vector<RegisterBlock> Settings::Blocks() const {
  return {{"configuration", {0, kGlobalBrightness}},
          {"brightness", {kGlobalBrightness, 4}},
          {"colour current", {kColorCurrent, 3}},
          {"dot groups", {kDotGroup, kGroupStride * lines}},
          {"dots on", {kDotOn, kFlagStride * lines}},
          {"fault state", {kFaultState, 1}},
          {"open flags", {kDotOpen, kFlagStride * lines}},
          {"short flags", {kDotShort, kFlagStride * lines}},
          {"dot current", {kDotCurrent, kColumns * lines}},
          {"PWM", {kPwm, FrameBytes()}}};
}

double Settings::PeakMilliamps(std::size_t dot) const {
  return lp586x::PeakMilliamps(*part, current)[dot % 3];
}

double Settings::LitMilliamps(std::size_t dot) const {
  return PeakMilliamps(dot) * dots[dot].current / 255;
}

// This follows equations 4 to 6 of the LP5866T datasheet.
double Settings::FullMilliamps(std::size_t dot) const {
  return LitMilliamps(dot) * Dimming(dot) / static_cast<double>(lines);
}

// TI does not say whether the threshold applies before or after dimming, so the level must reach it
// in both cases.
std::optional<std::uint16_t> Settings::TestLevel(std::size_t dot) const {
  const double dimming = Dimming(dot);
  if (dimming == 0 || LitMilliamps(dot) <= kTestMilliamps) return std::nullopt;
  const unsigned threshold = tuning.Value("scale") == "linear" ? kTestLevel : kExponentialTestLevel;
  const double level = std::ceil((threshold << (depth - 8)) / dimming);
  return level <= max_level() ? std::optional(static_cast<std::uint16_t>(level)) : std::nullopt;
}

double Settings::Dimming(std::size_t dot) const {
  if (!dots[dot].on) return 0;
  const double group = dots[dot].group == 0 ? 255 : group_brightness[dots[dot].group - 1U];
  return brightness * group / (255 * 255);
}

}  // namespace dotlight::hal::lp586x
