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
  unsigned mode = 0;  ///< Of an LP586x: 1, 2 or 3.
  std::size_t lines = 0;
  std::size_t sinks = 0;
  std::uint64_t latches = 0;
  std::vector<std::uint16_t> levels;  ///< The PWM on show, dimmed; 0 for a dot that is off.
  std::vector<double> peak_ma;
  double current_ma = 0;   ///< The average through all its LEDs.
  bool animating = false;  ///< An LP581x's own engine has been started, and not stopped.
  std::map<std::string, std::vector<std::string>> tuning;  ///< The values in force.
  std::vector<Violation> violations;

  /// Adds a value to a field of `tuning`.
  void Name(const char* field, unsigned code,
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
