#include "server/control/rdm_device.h"

#include <spdlog/spdlog.h>

#include "server/common/api_error.h"

namespace dotlight::control {

inputs::rdm::Health RdmHealth(const v1::GetStatusResponse& status) {
  inputs::rdm::Health health;
  health.current_ma = status.power().current_ma();
  health.wanted_ma = status.power().wanted_ma();
  health.self_test_running = status.self_test_running();
  for (unsigned number = 1; const v1::ChipStatus& chip : status.chips()) {
    if (chip.state() == v1::CHIP_STATE_OFFLINE || chip.state() == v1::CHIP_STATE_OVERHEATED)
      health.offline_chips.push_back(number);
    for (const v1::Fault& fault : chip.faults())
      health.failed_leds.push_back({fault.pixel().x(), fault.pixel().y()});
    ++number;
  }
  return health;
}

void ApplyCommand(inputs::rdm::SelfTestCommand command, SelfTestService& self_test) try {
  using Command = inputs::rdm::SelfTestCommand;
  if (command == Command::kNone) return;
  const bool running = self_test.GetSelfTest({}).running();
  if (command == Command::kStart && !running) self_test.StartSelfTest({});
  if (command == Command::kStop && running) {
    const auto lock = self_test.Lock();
    self_test.Cancel();
  }
} catch (const ApiError& refusal) {
  spdlog::warn("RDM cannot start the self-test: {}", refusal.what());
}

}  // namespace dotlight::control
