#include "hal/lp581x/animation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <stdexcept>

namespace dotlight::hal::lp581x {
namespace {

using namespace std::chrono_literals;

/// The time that each time code stands for (table 7-3).
constexpr auto kTimes =
    std::to_array<Milliseconds>({0ms, 90ms, 180ms, 360ms, 540ms, 800ms, 1070ms, 1520ms, 2060ms,
                                 2500ms, 3040ms, 4020ms, 5010ms, 5990ms, 7060ms, 8050ms});
/// Every time in `kTimes` is a multiple of this unit.
constexpr Milliseconds kTimeUnit = 10ms;
/// A time may exceed the longest entry of `kTimes` by this much and still be rounded down to it.
/// The margin is about half of the table's last step.
constexpr Milliseconds kOverrun = 500ms;
/// The cost of using a ramp. A segment gets an extra ramp only if that reduces its timing error by
/// more than this.
constexpr Milliseconds kRampCost = 15ms;

constexpr std::size_t kUnits = 3;
constexpr std::size_t kRampsPerUnit = 4;
constexpr std::size_t kRamps = kUnits * kRampsPerUnit;
constexpr std::size_t kMaxKeyframes = 32;
/// The pass count that makes the chip repeat without end.
constexpr unsigned kForever = 15;

/// Returns the offset of an animation unit in a program. A program starts with one byte for the two
/// pauses, and one for the counts of units and passes. Each unit then has eight bytes: five levels,
/// four time codes of four bits each, and a play count.
constexpr std::size_t UnitOffset(std::size_t unit) { return 2 + 8 * unit; }

/// Time codes, one per ramp.
using Codes = std::vector<std::uint8_t>;

Milliseconds TotalTime(const Codes& codes) {
  Milliseconds total{};
  for (const std::uint8_t code : codes) total += kTimes[code];
  return total;
}

/// Returns a table of the total times that ramps can add up to. `table[ramps][sum]` is the code of
/// the last ramp in one way to reach `sum` (in `kTimeUnit`) with that many ramps, or 0 if there is
/// no way. One code is enough, because the row before it gives the rest.
std::vector<Codes> TabulateSums() {
  const auto sums = static_cast<std::size_t>(kTimes.back() / kTimeUnit) * kRamps + 1;
  std::vector table(kRamps + 1, Codes(sums));
  // Zero ramps reach a sum of zero. The 1 only marks that as possible, and is never used as a code.
  table[0][0] = 1;
  for (std::size_t ramps = 1; ramps <= kRamps; ++ramps) {
    for (std::size_t code = kTimes.size() - 1; code > 0; --code) {
      const auto time = static_cast<std::size_t>(kTimes[code] / kTimeUnit);
      for (std::size_t sum = time; sum < sums; ++sum) {
        if (table[ramps - 1][sum - time] != 0) table[ramps][sum] = static_cast<std::uint8_t>(code);
      }
    }
  }
  return table;
}

/// Returns `ramps` time codes whose times add up as closely as possible to `time`.
Codes ClosestCodes(Milliseconds time, std::size_t ramps) {
  static const std::vector<Codes> kLastCode = TabulateSums();
  const auto error = [&](std::size_t sum) {
    return std::chrono::abs(kTimeUnit * static_cast<int>(sum) - time);
  };
  std::size_t best = 0;
  for (std::size_t sum = 1; sum < kLastCode[ramps].size(); ++sum) {
    if (kLastCode[ramps][sum] != 0 && (best == 0 || error(sum) < error(best))) best = sum;
  }
  Codes codes;
  for (; ramps > 0; --ramps) {
    codes.push_back(kLastCode[ramps][best]);
    best -= static_cast<std::size_t>(kTimes[codes.back()] / kTimeUnit);
  }
  return codes;
}

std::uint8_t PauseCode(const char* name, Milliseconds time) {
  if (time > kTimes.back() + kOverrun) {
    throw std::invalid_argument(fmt::format("the {} is {} ms, but the chip's longest is {} ms",
                                            name, time.count(), kTimes.back().count()));
  }
  return time < kShortestStep ? 0 : ClosestCodes(time, 1)[0];
}

void CheckAnimation(const Animation& animation) {
  const auto& keyframes = animation.keyframes;
  if (keyframes.size() < 2 || keyframes.size() > kMaxKeyframes) {
    throw std::invalid_argument(fmt::format("an animation takes 2 to {} keyframes, not {}",
                                            kMaxKeyframes, keyframes.size()));
  }
  if (keyframes.front().time != 0ms || keyframes.back().time == 0ms) {
    throw std::invalid_argument("the first keyframe must be at 0 ms, and the last one later");
  }
  for (std::size_t i = 1; i < keyframes.size(); ++i) {
    const Milliseconds time = keyframes[i].time - keyframes[i - 1].time;
    if (time < 0ms) {
      throw std::invalid_argument(fmt::format("keyframe {} is earlier than the one before", i + 1));
    }
    if (time > 0ms && time < kShortestStep) {
      throw std::invalid_argument(fmt::format(
          "keyframe {} is {} ms after the one before, but the chip's shortest time is {} ms", i + 1,
          time.count(), kTimes[1].count()));
    }
  }
  if (animation.passes > kMaxPasses) {
    throw std::invalid_argument(fmt::format("the chip plays up to {} passes, or for ever, not {}",
                                            kMaxPasses, animation.passes));
  }
}

/// Returns the fewest ramps that lead to keyframe `to`, when `used` ramps are already taken. A fade
/// or a hold needs enough of the longest ramps to cover its time. A jump needs one ramp of zero
/// time, with two exceptions. At the start of a unit it is free, because a unit has a start level
/// of its own. At the very end it is free only in an endless animation, where it is never seen.
std::size_t FewestRamps(const Animation& animation, std::size_t to, std::size_t used) {
  const Keyframe& from = animation.keyframes[to - 1];
  const Keyframe& next = animation.keyframes[to];
  if (next.time > from.time) {
    const Milliseconds rest = std::max(next.time - from.time - kOverrun, 1ms);
    return static_cast<std::size_t>((rest + kTimes.back() - 1ms) / kTimes.back());
  }
  const bool last = next.time == animation.keyframes.back().time;
  const bool free = last ? animation.passes == 0 : used % kRampsPerUnit == 0;
  return free || next.levels == from.levels ? 0 : 1;
}

/// The time codes of each segment, which is the part of an animation between two keyframes. The
/// cost is the sum of the timing errors, plus `kRampCost` for each ramp.
struct Plan {
  std::vector<Codes> segments;
  Milliseconds cost{};
};

/// The cheapest plans up to some keyframe, indexed by the number of ramps that they use.
using Plans = std::array<std::optional<Plan>, kRamps + 1>;

/// Extends `plans` by the segment that ends at keyframe `to`, trying every number of ramps for it.
Plans Extend(const Plans& plans, const Animation& animation, std::size_t to) {
  const Milliseconds time = animation.keyframes[to].time - animation.keyframes[to - 1].time;
  std::array<Codes, kRamps + 1> codes_by_ramps;
  for (std::size_t ramps = 1; ramps <= kRamps; ++ramps) {
    codes_by_ramps[ramps] = time > 0ms ? ClosestCodes(time, ramps) : Codes(ramps, 0);
  }
  Plans extended;
  for (std::size_t used = 0; used <= kRamps; ++used) {
    const std::optional<Plan>& plan = plans[used];
    if (!plan) continue;
    for (std::size_t ramps = FewestRamps(animation, to, used); used + ramps <= kRamps; ++ramps) {
      const Milliseconds cost = plan->cost +
                                std::chrono::abs(TotalTime(codes_by_ramps[ramps]) - time) +
                                kRampCost * static_cast<int>(ramps);
      if (std::optional<Plan>& best = extended[used + ramps]; !best || cost < best->cost) {
        best = Plan{plan->segments, cost};
        best->segments.push_back(codes_by_ramps[ramps]);
      }
    }
  }
  return extended;
}

/// Returns the cheapest way to share the twelve ramps among the segments. The chip has only sixteen
/// times, but several ramps in a row can come close to other times. The search is dynamic
/// programming: the rest of a plan depends only on how many ramps are used so far, so it is enough
/// to keep the cheapest plan for each such number.
Plan BestPlan(const Animation& animation) {
  Plans plans{Plan()};
  std::size_t needed = 0;
  for (std::size_t to = 1; to < animation.keyframes.size(); ++to) {
    plans = Extend(plans, animation, to);
    needed += FewestRamps(animation, to, needed);
  }
  std::optional<Plan> best;
  for (const std::optional<Plan>& plan : plans) {
    if (plan && (!best || plan->cost < best->cost)) best = plan;
  }
  if (best) return *best;
  throw std::invalid_argument(fmt::format(
      "the animation needs {} ramps, but the chip has {}: each fade, hold and jump takes one, for "
      "at most {} ms",
      needed, kRamps, kTimes.back().count()));
}

/// Returns one LED's program with its units filled in. Unused ramps in the last unit take no time,
/// and stay at the last level.
Program WriteUnits(const Animation& animation, const Plan& plan, std::size_t led, Quirks quirks) {
  Program program{};
  std::size_t used = 0;
  std::uint8_t level = 0;
  const auto ramp = [&](std::uint8_t code, std::uint8_t to) {
    const std::size_t unit = UnitOffset(used / kRampsPerUnit);
    const std::size_t ramp_index = used++ % kRampsPerUnit;
    if (ramp_index == 0) program[unit] = level;
    program[unit + 1 + ramp_index] = level = to;
    program[unit + 5 + ramp_index / 2] |= static_cast<std::uint8_t>(code << 4 * (ramp_index % 2));
    program[unit + 7] = quirks[kExtraUnitPass] ? 0 : 1;
  };
  for (std::size_t i = 0; i < plan.segments.size(); ++i) {
    const Codes& codes = plan.segments[i];
    const int from = level = animation.keyframes[i].levels[led];
    const int rise = animation.keyframes[i + 1].levels[led] - from;
    const Milliseconds total = TotalTime(codes);
    Milliseconds elapsed{};
    // The ramps of one segment all lie on one straight line, so that they look like a single fade.
    for (const std::uint8_t code : codes) {
      elapsed += kTimes[code];
      ramp(code, static_cast<std::uint8_t>(from + (total > 0ms ? rise * elapsed / total : rise)));
    }
  }
  while (used % kRampsPerUnit != 0) ramp(0, level);
  return program;
}

}  // namespace

CompiledAnimation Compile(const Animation& animation, Quirks quirks) {
  CheckAnimation(animation);
  const unsigned delay = PauseCode("delay", animation.delay);
  const unsigned hold = PauseCode("hold", animation.hold);
  const Plan plan = BestPlan(animation);

  CompiledAnimation compiled{.programs = {}, .timing = {{0ms}, kTimes[delay], kTimes[hold], 0}};
  Timing& timing = compiled.timing;
  for (const Codes& codes : plan.segments) {
    timing.keyframes.push_back(timing.keyframes.back() + TotalTime(codes));
    timing.ramps += static_cast<unsigned>(codes.size());
  }
  const unsigned count =
      animation.passes == 0 ? kForever : animation.passes - (quirks[kExtraPass] ? 1 : 0);
  for (std::size_t led = 0; led < animation.keyframes[0].levels.size(); ++led) {
    Program& program = compiled.programs.emplace_back(WriteUnits(animation, plan, led, quirks));
    program[0] =
        static_cast<std::uint8_t>(quirks[kSwappedPauses] ? hold << 4 | delay : delay << 4 | hold);
    program[1] = static_cast<std::uint8_t>((timing.ramps - 1) / kRampsPerUnit << 4 | count);
  }
  return compiled;
}

std::uint8_t HighestLevel(const Program& program) {
  std::uint8_t highest = 0;
  for (std::size_t unit = 0; unit < kUnits; ++unit) {
    for (std::size_t i = 0; i <= kRampsPerUnit; ++i) {
      highest = std::max(highest, program[UnitOffset(unit) + i]);
    }
  }
  return highest;
}

}  // namespace dotlight::hal::lp581x
