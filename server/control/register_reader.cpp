#include "server/control/register_reader.h"

#include "server/control/api_error.h"
#include "server/control/describe.h"

namespace dotlight::control {

v1::ReadRegistersResponse RegisterReader::ReadRegisters(const v1::ReadRegistersRequest& request) {
  using namespace std::chrono_literals;
  engine::RegisterRequest ask{.chip = board_.Find(request.chip()), .registers = {}};
  const auto blocks = board_.chip(ask.chip).settings->Blocks();
  for (const auto& [name, range] : blocks) {
    for (std::size_t at = range.first; at < range.end(); ++at) ask.registers.set(at);
  }

  const std::unique_lock lock(mutex_, 2s);
  if (!lock) throw ApiError(ErrorCode::kUnavailable, "registers are being read for another caller");
  ask.number = ++number_;
  engine_.AskRegisters(ask);
  for (const TimePoint deadline = clock_.Now() + 20s; engine_.ReadRegisters().number != ask.number;
       clock_.SleepFor(10ms)) {
    hal::ChipState state{};
    monitor_.Inspect(
        [&](const engine::Snapshot& snapshot) { state = snapshot.health.chips[ask.chip].state; });
    if (state == hal::ChipState::kStandby || state == hal::ChipState::kOffline) {
      throw ApiError(ErrorCode::kFailedPrecondition,
                     fmt::format("{} is {}, so it cannot be read", config::Quote(request.chip()),
                                 state == hal::ChipState::kStandby ? "in standby" : "offline"));
    }
    if (clock_.Now() > deadline)
      throw ApiError(ErrorCode::kUnavailable,
                     "frames leave the bus too little time; lower 'frame_rate'");
  }

  const engine::RegisterDump& dump = engine_.ReadRegisters();
  v1::ReadRegistersResponse response;
  for (const auto& [name, range] : blocks) {
    v1::RegisterBlock& block = *response.add_blocks();
    block.set_name(std::string(name));
    block.set_address(Narrow(range.first));
    block.set_values(&dump.values[range.first], range.size);
  }
  return response;
}

}  // namespace dotlight::control
