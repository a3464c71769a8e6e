#include "server/control/rdm_device.h"

#include <spdlog/spdlog.h>

#include "server/common/narrow.h"

namespace dotlight::control {

inputs::rdm::Health RdmHealth(const chips::BoardState& board, const frame::Snapshot& snapshot,
                              bool self_test_running) {
  inputs::rdm::Health health;
  health.self_test_running = self_test_running;
  for (std::size_t index = 0; index < board.chips.size(); ++index) {
    health.current_ma += snapshot.power[index].drawn;
    health.wanted_ma += snapshot.power[index].wanted;
    const hal::ChipHealth& chip = snapshot.health.chips[index];
    if (chip.state == hal::ChipState::kOffline ||
        (chip.state == hal::ChipState::kRunning && chip.overheated))
      health.offline_chips.push_back(Narrow(index + 1));
    const hal::DotSet failed = chip.dots.open | chip.dots.shorted;
    for (std::size_t dot = 0; failed.any() && dot < failed.size(); ++dot) {
      if (!failed[dot] || !board.targets[index].settings->dots[dot].on) continue;
      if (const config::Pixel* pixel = board.chips[index]->PixelOf(dot))
        health.failed_leds.push_back({Narrow(pixel->x), Narrow(pixel->y)});
    }
  }
  return health;
}

void ApplyCommand(inputs::rdm::SelfTestCommand command, chips::SelfTestService& self_test) try {
  using Command = inputs::rdm::SelfTestCommand;
  if (command == Command::kStart && !self_test.running()) self_test.StartSelfTest({});
  if (command == Command::kStop && self_test.running()) self_test.Cancel();
} catch (const ApiError& refusal) {
  spdlog::warn("RDM cannot start the self-test: {}", refusal.what());
}

}  // namespace dotlight::control
