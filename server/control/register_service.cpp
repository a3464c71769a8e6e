#include "server/control/register_service.h"

#include "server/common/api_error.h"
#include "server/control/status/describe.h"

namespace dotlight::control {

v1::ReadRegistersResponse RegisterService::ReadRegisters(const v1::ReadRegistersRequest& request) {
  using namespace std::chrono_literals;
  output::RegisterRequest read{.chip = chip_service_.Find(request.chip()), .registers = {}};
  const auto blocks = chip_service_.chip(read.chip).settings->Blocks();
  for (const auto& [name, range] : blocks) {
    for (std::size_t at = range.first; at < range.end(); ++at) read.registers.set(at);
  }

  const std::unique_lock lock(mutex_, 2s);
  if (!lock) throw ApiError(ErrorCode::kUnavailable, "registers are being read for another caller");
  read.number = ++number_;
  loop_.RequestRegisters(read);
  for (const TimePoint deadline = clock_.Now() + 20s; loop_.ReadRegisters().number != read.number;
       clock_.SleepFor(10ms)) {
    hal::ChipState state{};
    monitor_.Inspect(
        [&](const frame::Snapshot& snapshot) { state = snapshot.health.chips[read.chip].state; });
    if (state == hal::ChipState::kStandby || state == hal::ChipState::kOffline) {
      throw ApiError(ErrorCode::kFailedPrecondition,
                     fmt::format("{} is {}, so it cannot be read", Quote(request.chip()),
                                 state == hal::ChipState::kStandby ? "in standby" : "offline"));
    }
    if (clock_.Now() > deadline)
      throw ApiError(ErrorCode::kUnavailable,
                     "frames leave the bus too little time; lower 'frame_rate'");
  }

  const frame::RegisterDump& dump = loop_.ReadRegisters();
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
