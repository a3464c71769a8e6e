#include "server/chips/simulation_service.h"

#include <fmt/ranges.h>

#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/common/narrow.h"

namespace dotlight::chips {
namespace {

hal::sim::Fault ToFault(const v1::SimulateFaultRequest& request, const config::Chip& chip) {
  using Kind = hal::sim::Fault::Kind;
  // The API lists the faults in the simulator's order, but starts at 1.
  static_assert(v1::SIMULATED_FAULT_SLOW_BUS == static_cast<int>(Kind::kSlowBus) + 1);
  if (request.fault() < v1::SIMULATED_FAULT_OPEN_LED ||
      request.fault() > v1::SIMULATED_FAULT_SLOW_BUS) {
    Refuse("fault must be one such as SIMULATED_FAULT_OPEN_LED");
  }
  const auto kind = static_cast<Kind>(request.fault() - 1);
  if (kind == Kind::kCorrupt || kind >= Kind::kRefuseTransfer) {
    config::CheckRange("delay_ms", request.delay_ms(), 0, 10'000);
    if (request.value() > 0xFF) Refuse("value must be 0 to 255, but is {}", request.value());
    return {kind, request.address(), static_cast<std::uint8_t>(request.value()),
            std::chrono::milliseconds(request.delay_ms())};
  }
  config::SelectDots(*chip.settings, request.line(), request.sink());
  const std::size_t dot = request.line() * chip.settings->sinks + request.sink();
  return {kind, chip.settings.lp581x() ? chip.settings.lp581x()->leds[dot] : dot};
}

v1::SimulatedChip DescribeSimulated(const hal::sim::ChipReport& chip) {
  v1::SimulatedChip message;
  message.set_name(chip.name);
  message.set_enabled(chip.enabled);
  message.set_mode(chip.mode);
  message.set_lines(Narrow(chip.lines));
  message.set_sinks(Narrow(chip.sinks));
  message.set_latches(chip.latches);
  message.mutable_levels()->Add(chip.levels.begin(), chip.levels.end());
  message.mutable_peak_ma()->Add(chip.peak_ma.begin(), chip.peak_ma.end());
  message.set_current_ma(chip.current_ma);
  message.set_animating(chip.animating);
  for (const auto& [name, values] : chip.tuning) {
    (*message.mutable_tuning())[name] = fmt::to_string(fmt::join(values, ","));
  }
  for (const hal::sim::Violation& violation : chip.violations) {
    v1::Violation& entry = *message.add_violations();
    entry.set_rule(std::string(hal::sim::Describe(violation.rule)));
    entry.set_count(violation.count);
  }
  return message;
}

}  // namespace

v1::GetSimulationResponse SimulationService::GetSimulation(
    const v1::GetSimulationRequest& /*request*/) const {
  const hal::sim::Report report = Simulator().Observe();
  v1::GetSimulationResponse simulation;
  simulation.set_vsync_high(report.vsync_high);
  simulation.set_enable_high(report.enable_high);
  for (const hal::sim::ChipReport& chip : report.chips)
    *simulation.add_chips() = DescribeSimulated(chip);
  return simulation;
}

v1::SimulateFaultResponse SimulationService::SimulateFault(
    const v1::SimulateFaultRequest& request) {
  hal::sim::Board& simulator = Simulator();
  const auto config = config_.Get();
  const auto chips = config->chips();
  const config::Chip& chip = *chips[FindIndex(chips, "chip", request.chip(), &config::Chip::name)];
  simulator.Inject(chip.name, ToFault(request, chip));
  return {};
}

hal::sim::Board& SimulationService::Simulator() const {
  if (simulator_ != nullptr) return *simulator_;
  Refuse(ErrorCode::kFailedPrecondition, "the daemon was not started with --simulate");
}

}  // namespace dotlight::chips
