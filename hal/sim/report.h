#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace dotlight::hal::sim {

/// The datasheet rules that the simulator watches.
enum class Rule : std::uint8_t {
  kShortPulse,
  kPwmWriteDuringPulse,
  kWriteInStandby,
  kTooSoonAfterEnable,
  kTooSoonAfterPower,
  kCurrentChangedWhileLit,
  kUndefinedCurrent,
  kUndefinedBoost,
  kLineCount,
  kNotWritable,
  kPageCrossed,
  kClockTooFast,
};
inline constexpr std::size_t kRuleCount = static_cast<std::size_t>(Rule::kClockTooFast) + 1;

std::string_view Describe(Rule rule);

struct Violation {
  Rule rule;
  std::uint64_t count;
};

/// What could be measured at one chip's pins. Dots are listed line by line, sink by sink.
struct ChipReport {
  std::string name;
  bool enabled = false;
  unsigned mode = 0;  ///< The refresh mode of an LP586x: 1, 2 or 3.
  std::size_t lines = 0;
  std::size_t sinks = 0;
  std::uint64_t latches = 0;
  /// The PWM level that each dot shows, after dimming. It is 0 for a dot that is off.
  std::vector<std::uint16_t> levels;
  std::vector<double> peak_ma;
  double current_ma = 0;  ///< The average total current through the chip's LEDs.
  /// Whether an LP581x's animation engine has been started, and not stopped since.
  bool animating = false;
  /// The values in effect for each tuning field.
  std::map<std::string, std::vector<std::string>> tuning;
  std::vector<Violation> violations;

  /// Appends `names[code]` to the values of a field in `tuning`.
  void AddTuningValue(const char* field, unsigned code,
                      std::initializer_list<const char*> names = {"false", "true"}) {
    tuning[field].emplace_back(std::data(names)[code]);
  }
};

struct Report {
  bool vsync_high = false;
  bool enable_high = false;
  std::vector<ChipReport> chips;
};

}  // namespace dotlight::hal::sim
