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

/// What it takes to write several runs of registers in one ioctl.
struct RunCosts {
  std::size_t longest_join = 0;  ///< So many unchanged registers take no longer than a new header.
  std::size_t max_runs = 1;
};

/// The quickest runs, by rising address, that cover the stale registers. Does not allocate.
class WritePlan {
 public:
  static constexpr std::size_t kMaxRuns = 42;

  /// `dirty` is for the registers from `first` on.
  WritePlan(std::span<const bool> dirty, std::size_t first, RunCosts costs);

  [[nodiscard]] std::span<const Range> runs() const { return std::span(runs_).first(count_); }

 private:
  void JoinClosest();

  std::array<Range, kMaxRuns + 1> runs_;
  std::size_t count_ = 0;
};

}  // namespace dotlight::hal
