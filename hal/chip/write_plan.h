#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace dotlight::hal {

struct Range {
  std::size_t first = 0;
  std::size_t size = 0;

  [[nodiscard]] constexpr std::size_t end() const { return first + size; }
  bool operator==(const Range&) const = default;
};

/// The costs and limits of writing several runs of registers in one ioctl.
struct RunCosts {
  /// The most clean registers that take no longer to write than starting a new run does.
  std::size_t max_joined_gap = 0;
  std::size_t max_runs = 1;
};

/// The runs of registers that cover all dirty registers in the least wire time, in order of
/// address. Making a plan does not allocate.
class WritePlan {
 public:
  /// The larger of `SpiDevice::kMaxWrites` and `I2cBus::kMaxWrites`.
  static constexpr std::size_t kMaxRuns = 42;

  /// `dirty` has one flag for each register from address `first` on.
  WritePlan(std::span<const bool> dirty, std::size_t first, RunCosts costs);

  [[nodiscard]] std::span<const Range> runs() const { return std::span(runs_).first(count_); }

 private:
  /// Merges the two neighbouring runs that have the narrowest gap between them.
  void JoinClosest();

  /// The extra element holds a new run until `JoinClosest` has made room for it.
  std::array<Range, kMaxRuns + 1> runs_;
  std::size_t count_ = 0;
};

}  // namespace dotlight::hal
