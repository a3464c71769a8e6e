#pragma once

#include <string>
#include <vector>

#include "base/clock.h"
#include "hal/sim/fault.h"
#include "hal/sim/report.h"

namespace dotlight::test {

/// Checks at each VSYNC pulse that all chips show the same frame. It knows only the faults that
/// were injected, and nothing of what the daemon thinks. The chips must stand side by side, and
/// each source must fill one band of lines with one level. The class is not thread-safe.
class TearCheck {
 public:
  struct Chip {
    std::string name;
    std::string path;      ///< The device that hangs together with the chip.
    std::size_t dots = 0;  ///< How many of its first dots lie in the bands.
    unsigned scale = 1;    ///< The factor from its levels to those of the first chip.
  };

  /// The first chip is the reference, so it must get only passing faults.
  TearCheck(const std::vector<Chip>& chips, std::size_t band_dots);

  /// A chip that has lost its power may be dark, but never shows a wrong level. A chip whose bus
  /// has hung for 250 ms may show anything. Both last until the chip is repaired and shows whole
  /// frames again. No other fault excuses anything.
  void OnFault(const std::string& chip, hal::sim::Fault::Kind kind, TimePoint now);

  /// Returns the names of the chips that show something other than the frame.
  std::vector<std::string> OnPulse(const hal::sim::Report& report, TimePoint now);

  /// Returns the longest time for which a chip was still excused after its repair.
  [[nodiscard]] Duration longest_recovery() const { return longest_recovery_; }

 private:
  struct Excuse {
    bool may_be_dark = false;
    TimePoint may_differ_from = TimePoint::max();
    TimePoint repaired_at = TimePoint::max();
    int whole_frames = 0;
  };

  void UpdateExcuse(Excuse& excuse, bool whole, TimePoint now);

  std::vector<Chip> chips_;
  std::vector<Excuse> excuses_;
  std::size_t band_dots_;
  Duration longest_recovery_{};
};

}  // namespace dotlight::test
