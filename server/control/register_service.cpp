#include "server/control/register_service.h"

#include <tuple>
#include <utility>

#include "server/common/api_error.h"
#include "server/control/status/describe.h"

namespace dotlight::control {

v1::ReadRegistersResponse RegisterService::ReadRegisters(const v1::ReadRegistersRequest& request) {
  using namespace std::chrono_literals;
  const std::stop_token stop = slow_calls_.token();
  std::ignore = chip_service_.board().Find(request.chip());
  const std::unique_lock lock(mutex_, 2s);
  if (!lock) throw ApiError(ErrorCode::kUnavailable, "registers are being read for another caller");

  Reading reading;
  for (const TimePoint deadline = clock_.Now() + 20s;
       !reading.board.config || loop_.ReadRegisters().number != number_; clock_.SleepFor(10ms)) {
    SlowCalls::ThrowIfStopped(stop);
    if (clock_.Now() > deadline)
      throw ApiError(ErrorCode::kUnavailable,
                     "frames leave the bus too little time; lower 'frame_rate'");
    chip_service_.Wake(ChipService::WakeFor::kReading);
    monitor_.Inspect(
        [&](const frame::Snapshot& snapshot) { Advance(request.chip(), snapshot, reading); });
  }

  const frame::RegisterDump& dump = loop_.ReadRegisters();
  v1::ReadRegistersResponse response;
  for (const auto& [name, range] : reading.board.chips[reading.chip]->settings->Blocks()) {
    v1::RegisterBlock& block = *response.add_blocks();
    block.set_name(std::string(name));
    block.set_address(Narrow(range.first));
    block.set_values(&dump.values[range.first], range.size);
  }
  return response;
}

// A reload forgets the frame loop's request, and may renumber the chips. The request is then made
// again.
void RegisterService::Advance(const std::string& name, const frame::Snapshot& snapshot,
                              Reading& reading) {
  if (BoardState board = chip_service_.board(); board.config != reading.board.config) {
    reading.chip = board.Find(name);
    reading.board = std::move(board);
    output::RegisterRequest request{.number = ++number_, .chip = reading.chip, .registers = {}};
    for (const auto& [block, range] : reading.board.chips[reading.chip]->settings->Blocks()) {
      for (std::size_t at = range.first; at < range.end(); ++at) request.registers.set(at);
    }
    loop_.RequestRegisters(request);
  }
  const hal::ChipState state = snapshot.health.chips[reading.chip].state;
  if (state == hal::ChipState::kStandby || state == hal::ChipState::kOffline) {
    throw ApiError(ErrorCode::kFailedPrecondition,
                   fmt::format("{} is {}, so it cannot be read", Quote(name),
                               state == hal::ChipState::kStandby ? "in standby" : "offline"));
  }
}

}  // namespace dotlight::control
