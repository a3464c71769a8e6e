#include "server/status/darkness.h"

#include <algorithm>

namespace dotlight::status {

std::string OffReason(const chips::BoardState& board) {
  if (board.chips.empty()) return "no chips are set up yet";
  if (board.switched_off) return "it is off";
  if (board.adjustments.brightness == 0) return "it is dimmed to a brightness of 0";
  return board.AllInStandby() ? "it is off, with every chip in standby" : "";
}

std::string UnreachableInputsReason(const config::Config& config) {
  if (!IsLoopback(config.listen) || (!config.artnet && !config.sacn && !config.ddp)) return {};
  return "the inputs listen only on loopback; set 'listen: 0.0.0.0' to take frames from other "
         "hosts";
}

void DescribeDarkness(const chips::BoardState& board, bool effect_follows_sound,
                      const std::string& scene_failure, v1::GetStatusResponse& status) {
  status.set_dark_reason(OffReason(board));
  status.set_on(status.dark_reason().empty());
  if (status.on() && std::ranges::all_of(status.chips(), [](const v1::ChipStatus& chip) {
        return chip.state() == v1::CHIP_STATE_OFFLINE;
      })) {
    status.set_dark_reason("every chip is offline");
    return;
  }
  const bool lacks_sound =
      effect_follows_sound && status.sound().state() != v1::SOUND_STATE_HEARING;
  const bool shows_something = (!status.effect().empty() && status.effect() != "blackout" &&
                                !lacks_sound && scene_failure.empty()) ||
                               std::ranges::any_of(status.sources(), &v1::SourceStatus::shown) ||
                               status.self_test_running() || !status.lighting_chip().empty() ||
                               status.power().current_ma() > 0;
  if (!status.on() || shows_something) return;
  if (!scene_failure.empty()) {
    status.set_dark_reason("the scene has failed: " + scene_failure);
    return;
  }
  if (lacks_sound) {
    status.set_dark_reason(status.effect() +
                           (status.has_sound()
                                ? " follows sound, and hears none"
                                : " follows sound, but the configuration has no 'sound'"));
    return;
  }
  const std::string inputs = UnreachableInputsReason(*board.config);
  status.set_dark_reason("the scene is black, and " +
                         (inputs.empty() ? "no source is live" : inputs));
}

}  // namespace dotlight::status
