#include "hal/chip/write_plan.h"

#include <algorithm>

namespace dotlight::hal {

// A gap of clean registers between two dirty runs is either written too, which costs its length, or
// skipped, which costs a new header. The cost of one gap does not depend on the others, so a greedy
// choice is the best one. Every gap that costs no more than a header is written. If that leaves
// more runs than the kernel takes in one ioctl, the narrowest other gaps are written as well.
WritePlan::WritePlan(std::span<const bool> dirty, std::size_t first, RunCosts costs) {
  for (auto end = dirty.begin();;) {
    const auto begin = std::find(end, dirty.end(), true);
    if (begin == dirty.end()) return;
    const auto gap = static_cast<std::size_t>(begin - end);
    end = std::find(begin, dirty.end(), false);
    const auto size = static_cast<std::size_t>(end - begin);
    if (count_ > 0 && gap <= costs.max_joined_gap) {
      runs_[count_ - 1].size += gap + size;
    } else {
      runs_[count_++] = {first + static_cast<std::size_t>(begin - dirty.begin()), size};
      if (count_ > std::min(costs.max_runs, kMaxRuns)) JoinClosest();
    }
  }
}

void WritePlan::JoinClosest() {
  const auto gap_after = [this](std::size_t run) {
    return runs_[run + 1].first - runs_[run].end();
  };
  std::size_t closest = 0;
  for (std::size_t run = 1; run + 1 < count_; ++run) {
    if (gap_after(run) < gap_after(closest)) closest = run;
  }
  runs_[closest].size += gap_after(closest) + runs_[closest + 1].size;
  for (std::size_t run = closest + 1; run + 1 < count_; ++run) runs_[run] = runs_[run + 1];
  --count_;
}

}  // namespace dotlight::hal
