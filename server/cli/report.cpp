#include "server/cli/report.h"

#include <fmt/core.h>

#include <map>
#include <string>

namespace dotlight::cli {
namespace {

std::string Describe(const v1::ChipStatus& chip) {
  switch (chip.state()) {
    case v1::CHIP_STATE_OK:
      return chip.faults().empty() ? "OK" : fmt::format("{} faulty", chip.faults_size());
    case v1::CHIP_STATE_STANDBY:
      return "in standby";
    case v1::CHIP_STATE_STARTING:
      return "starting";
    case v1::CHIP_STATE_OVERHEATED:
      return "too hot";
    default:
      return "offline: " + chip.error();
  }
}

/// For a `v1::Fault` or a `v1::Dot`.
template <typename Dot>
void PrintFault(const Dot& dot, bool open) {
  fmt::print("  line {} sink {}{} is {}: {} of pixel {}, {}\n", dot.line(), dot.sink(),
             dot.led().empty() ? "" : " (" + dot.led() + ")", open ? "open" : "shorted",
             dot.pixel().color(), dot.pixel().x(), dot.pixel().y());
}

}  // namespace

void PrintStatus(const v1::GetStatusResponse& status) {
  std::string showing = "the effect " + status.effect();
  for (const v1::SourceStatus& source : status.sources()) {
    if (source.shown()) showing = source.name();
  }
  if (status.self_test_running()) showing = "a self-test";
  fmt::print("{}{}: {} by {} pixels, showing {} at {:.0f}% brightness\n", status.name(),
             status.simulated() ? " (simulated)" : "", status.canvas().width(),
             status.canvas().height(), showing, 100 * status.brightness());
  const v1::FrameStatus& frames = status.frames();
  fmt::print("frames: {:.1f} a second; {} latched, {} late, {} skipped\n", frames.rate(),
             frames.latched(), frames.late(), frames.skipped());
  const v1::Power& power = status.power();
  fmt::print("power: about {:.0f} mA", power.current_ma());
  if (power.budget_ma() > 0) fmt::print(" of {:g} mA", power.budget_ma());
  if (power.wanted_ma() > power.current_ma() + 1)
    fmt::print(", dimmed from {:.0f} mA", power.wanted_ma());
  if (power.reserved_ma() > 0) {
    fmt::print("; {:.0f} mA is kept for animations and offline chips", power.reserved_ma());
  }
  fmt::print("\n");
  for (const v1::ChipStatus& chip : status.chips()) {
    fmt::print("chip {}: {} on {}, {}\n", chip.name(), chip.part(), chip.bus(), Describe(chip));
    for (const v1::Fault& fault : chip.faults())
      PrintFault(fault, fault.kind() == v1::FAULT_KIND_OPEN);
  }
  for (const v1::InputStatus& input : status.inputs()) {
    fmt::print("{}, universes {} to {}: {} packets, {} malformed, {} for other universes\n",
               input.name(), input.first_universe(), input.last_universe(), input.packets(),
               input.malformed(), input.unpatched());
  }
}

void PrintEffects(const v1::ListEffectsResponse& list) {
  for (const v1::Effect& effect : list.effects()) {
    fmt::print("{:<10} {}\n", effect.name(), effect.description());
  }
}

bool PrintSelfTest(const v1::GetSelfTestResponse& test) {
  bool passed = true;
  for (const v1::ChipTest& chip : test.chips()) {
    std::map<v1::DotState, int> counts;
    for (const v1::Dot& dot : chip.dots()) ++counts[dot.state()];
    const int faulty = counts[v1::DOT_STATE_OPEN] + counts[v1::DOT_STATE_SHORT];
    fmt::print("{}: {} healthy, {} faulty, {} unknown\n", chip.name(),
               counts[v1::DOT_STATE_HEALTHY], faulty, counts[v1::DOT_STATE_UNKNOWN]);
    for (const v1::Dot& dot : chip.dots()) {
      const bool open = dot.state() == v1::DOT_STATE_OPEN;
      if (open || dot.state() == v1::DOT_STATE_SHORT) PrintFault(dot, open);
    }
    passed = passed && faulty + counts[v1::DOT_STATE_UNKNOWN] == 0;
  }
  return passed;
}

}  // namespace dotlight::cli
