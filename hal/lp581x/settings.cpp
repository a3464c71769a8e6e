#include "hal/lp581x/settings.h"

#include <algorithm>

namespace dotlight::hal::lp581x {
namespace {

using Scope = TuningField::Scope;

constexpr auto kParts = std::to_array<Part>({{"LP5810A"},
                                             {"LP5810B"},
                                             {"LP5810C"},
                                             {"LP5810D"},
                                             {"LP5811A"},
                                             {"LP5811B"},
                                             {"LP5811C"},
                                             {"LP5811D"},
                                             {"LP5812A"},
                                             {"LP5812B"},
                                             {"LP5812C"},
                                             {"LP5812D"},
                                             {"LP5813A"},
                                             {"LP5813B"},
                                             {"LP5813C"},
                                             {"LP5813D"}});

/// Sources disagree on the code for 5.5 V. TI's register manual has 25, which is used here, but its
/// sample code writes 31.
constexpr auto kBoostVolts = std::to_array<std::string_view>(
    {"3.0", "3.1", "3.2", "3.3", "3.4", "3.5", "3.6", "3.7", "3.8", "3.9", "4.0", "4.1", "4.2",
     "4.3", "4.4", "4.5", "4.6", "4.7", "4.8", "4.9", "5.0", "5.1", "5.2", "5.3", "5.4", "5.5"});
constexpr auto kFrequencies = std::to_array<std::string_view>({"24", "12"});
constexpr auto kAlignments = std::to_array<std::string_view>({"forward", "", "middle", "backward"});
constexpr auto kDirections = std::to_array<std::string_view>({"input", "output"});
constexpr auto kThresholds = std::to_array<std::string_view>({"0.35", "0.45", "0.55", "0.65"});
constexpr auto kBlankings = std::to_array<std::string_view>({"1", "1.3", "1.7", "2"});
constexpr auto kTrueFalse = std::to_array<std::string_view>({"true", "false"});
constexpr auto kDeghostPhases = std::to_array<std::string_view>({"line_change", "sink_off"});
constexpr auto kClampVolts = std::to_array<std::string_view>({"1.1", "1.3", "1.5", "1.7"});

/// The initial codes are the reset values, except for the short threshold, which has the value that
/// TI advises (9.2.3.3). The order matters: each part uses one contiguous slice of the table.
constexpr auto kFields = std::to_array<TuningField>({
    {"boost_v", kBoostVolts, kConfig0, 1},
    // All parts have the next seven fields. Only parts with a boost converter have the one above.
    {"pwm_frequency_khz", kFrequencies, kConfig1, 7},
    {"scale", kScales, kExponential, 0, 0, Scope::kLed},
    {"alignment", kAlignments, kAlignment, 0, 0, Scope::kLed},
    {"clock_sync", kDirections, kConfig11, 2},
    {"short_threshold", kThresholds, kConfig12, 0, 3},
    {"short_shutdown", kFalseTrue, kConfig12, 2},
    {"open_removal", kFalseTrue, kConfig12, 3, 1},
    // Only the parts that scan have the remaining fields.
    {"blanking_us", kBlankings, kConfig11, 0},
    {"deghost", kTrueFalse, kConfig12, 4},
    {"deghost_during", kDeghostPhases, kConfig12, 5},
    {"deghost_clamp_v", kClampVolts, kConfig12, 6},
});
constexpr std::size_t kScanningFields = 4;

}  // namespace

std::span<const Part> Parts() { return kParts; }

Settings::Settings(const Part& chip_part, const Drive& drive_mode,
                   std::span<const std::uint8_t> numbers, std::size_t line_count)
    : part(&chip_part), drive(drive_mode) {
  part_name = part->name;
  lines = line_count;
  sinks = numbers.size() / lines;
  std::ranges::copy(numbers, leds.begin());
  const auto fields = std::span(kFields).subspan(part->boosts() ? 0 : 1);
  tuning = Tuning(fields.first(fields.size() - (part->scans() ? 0 : kScanningFields)));
}

void Settings::SetCurrent(std::span<const std::uint32_t> limits_ua) {
  range = std::ranges::max(limits_ua) > kRangesUa[0] ? 1 : 0;
  std::ranges::transform(limits_ua, peaks.begin(), [&](std::uint32_t limit) {
    return static_cast<std::uint8_t>(std::min(limit, kRangesUa[range]) * 255 / kRangesUa[range]);
  });
}

bool Settings::MarkFinishedPrograms(Milliseconds played) {
  const auto before = finished;
  for (std::size_t dot = 0; dot < dot_count(); ++dot) {
    // The chip's clock may be a few percent slow, so a program gets 5% of extra time.
    const bool over = lengths[dot] > Milliseconds() && played > lengths[dot] * 21 / 20;
    if (Autonomous(dot) && over) finished.set(dot);
  }
  if (finished == before) return false;
  if (finished == programmed) playback = Playback::kStopped;
  return true;
}

std::vector<RegisterBlock> Settings::Blocks() const {
  const std::size_t count = part->scans() ? kLedNumbers : kPins;
  return {{"configuration", {0, kConfig12 + 1}},
          {"LEDs on", {kLedEnable, (count + 7) / 8}},
          {"manual current", {kManualCurrent, count}},
          {"manual PWM", {kManualPwm, count}},
          {"autonomous current", {kAutonomousCurrent, count}},
          {"animations", {kPrograms, count * Program().size()}},
          {"status and flags", {kStatus, kShortFlags + 2 - kStatus}}};
}

double Settings::PeakMilliamps(std::size_t dot) const {
  return kRangesUa[range] * peaks[dot] / 255e3;
}

double Settings::FullMilliamps(std::size_t dot) const {
  return Autonomous(dot) ? 0 : AverageMilliamps(dot, DotCurrent(dot));
}

double Settings::AnimationMilliamps() const {
  double total = 0;
  for (std::size_t dot = 0; dot < dot_count(); ++dot) {
    if (Autonomous(dot))
      total += AverageMilliamps(dot, ProgramCurrent(dot)) * HighestLevel(programs[dot]) / 255;
  }
  return total;
}

std::optional<std::uint16_t> Settings::TestLevel(std::size_t dot) const {
  if (FullMilliamps(dot) == 0) return std::nullopt;
  return tuning.Value("scale", dot) == "linear" ? kTestLevel : kExponentialTestLevel;
}

// This follows equations 1 and 2 of the LP5810 datasheet. In a mixed drive, a direct LED is counted
// as if it were never blanked.
double Settings::AverageMilliamps(std::size_t dot, unsigned current) const {
  const std::size_t scans = leds[dot] < kPins ? 1 : drive.scans;
  return dots[dot].on ? kRangesUa[range] * current / 255e3 / static_cast<double>(scans) : 0;
}

}  // namespace dotlight::hal::lp581x
