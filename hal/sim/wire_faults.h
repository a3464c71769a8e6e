#pragma once

#include <algorithm>
#include <utility>

#include "hal/platform.h"
#include "hal/sim/fault.h"

namespace dotlight::hal::sim {

/// The passing faults that wait for one chip's next transfers. They happen on the wires, so the
/// chip itself is not changed. The class is not thread-safe.
class WireFaults {
 public:
  /// Takes the fault if it is of one of these kinds, and returns whether it is.
  bool Inject(const Fault& fault) {
    switch (fault.kind) {
      case Fault::Kind::kRefuseTransfer:
        refusals_ = std::max<unsigned>(fault.value, 1);
        refused_from_ = fault.place;
        return true;
      case Fault::Kind::kDelayTransfer:
        delay_ = fault.delay;
        return true;
      case Fault::Kind::kMisread:
        misread_register_ = fault.place;
        misread_bits_ = fault.value;
        return true;
      default:
        return false;
    }
  }

  /// Returns how late the next transfer starts.
  Duration TakeDelay() { return std::exchange(delay_, {}); }

  /// Returns whether a transfer that starts at register `first` fails.
  bool TakeRefusal(std::size_t first) {
    if (refusals_ == 0 || first < refused_from_) return false;
    --refusals_;
    return true;
  }

  /// Disturbs the values that were read from register `first` on.
  void DisturbRead(std::size_t first, MutableBytes values) {
    if (misread_register_ < first || misread_register_ >= first + values.size()) return;
    values[misread_register_ - first] ^= std::exchange(misread_bits_, 0);
  }

 private:
  unsigned refusals_ = 0;
  std::size_t refused_from_ = 0;
  Duration delay_{};
  std::size_t misread_register_ = 0;
  std::uint8_t misread_bits_ = 0;
};

}  // namespace dotlight::hal::sim
