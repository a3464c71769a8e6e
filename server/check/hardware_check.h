#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.h"
#include "config/config.h"
#include "hal/platform.h"

/// Tries out on real chips what TI's documents leave open.
namespace dotlight::check {

/// The person who looks at the LEDs. Every experiment shows its result as a number of flashes.
class Observer {
 public:
  virtual ~Observer() = default;

  /// Calls `show` at least once, unless nobody is watching, and returns how often the LEDs of
  /// `chip` lit up in one call. They are dark before and after it. `faint` warns that they will
  /// only glow.
  virtual std::optional<unsigned> CountFlashes(const std::string& chip, bool faint,
                                               const std::function<void()>& show) = 0;
};

struct Finding {
  std::string chip;
  std::string topic;
  std::string answer;
  std::string advice{};   ///< What the owner should do. It is empty if Dotlight is right as it is.
  std::string setting{};  ///< The key and value that the advice is about, in YAML.
  bool faulty = false;    ///< Whether the board is broken, so that no setting helps.
};

/// Checks every chip of `config` by reading it back. The experiments that need eyes are done once
/// for each part. No LED gets more than 2 mA, or more than its configured current. However the
/// check ends, the chips are left dark. Throws `std::runtime_error` if a device cannot be opened.
std::vector<Finding> CheckHardware(const config::Config& config, hal::Platform& platform,
                                   Clock& clock, Observer& observer);

/// Returns the findings as text for a bug report.
std::string FormatReport(const config::Config& config, const std::vector<Finding>& findings);

}  // namespace dotlight::check
