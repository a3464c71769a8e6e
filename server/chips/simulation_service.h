#pragma once

#include "base/shared_value.h"
#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/board.h"

namespace dotlight::chips {

/// Implements the API's methods about simulated chips. Any thread may call them.
class SimulationService {
 public:
  /// `simulator` is null on real hardware. The arguments must outlive the service.
  SimulationService(const SharedValue<config::Config>& config, hal::sim::Board* simulator)
      : config_(config), simulator_(simulator) {}

  [[nodiscard]] v1::GetSimulationResponse GetSimulation(
      const v1::GetSimulationRequest& request) const;
  v1::SimulateFaultResponse SimulateFault(const v1::SimulateFaultRequest& request);

 private:
  [[nodiscard]] hal::sim::Board& Simulator() const;

  const SharedValue<config::Config>& config_;
  hal::sim::Board* simulator_;
};

}  // namespace dotlight::chips
