#include "server/chips/register_service.h"

#include <utility>

#include "server/common/narrow.h"

namespace dotlight::chips {

v1::ReadRegistersResponse RegisterService::ReadRegisters(const v1::ReadRegistersRequest& request) {
  using namespace std::chrono_literals;
  using std::chrono::steady_clock;
  const std::stop_token stop = parts_.slow_calls.token();
  parts_.loop.Call([&] { return parts_.chips.board().Find(request.chip()); });
  if (!turn_.try_acquire_for(2s))
    Refuse(ErrorCode::kUnavailable, "registers are being read for another caller");
  const Subscription turn = EndedBy([this] { turn_.release(); });
  requested_for_ = nullptr;

  ChangeSignal frames;
  const Subscription following = parts_.monitor.OnEveryFrame([&] { frames.Notify(); });
  const TimePoint begun = steady_clock::now();
  v1::ReadRegistersResponse response;
  const auto done = [&] {
    const bool awake = steady_clock::now() - begun > ChipService::kAwakeTime;
    response = parts_.loop.Call([&] { return Advance(request.chip(), awake); });
    return !response.blocks().empty();
  };
  if (frames.WaitUntil(done, stop, begun + 20s)) return response;
  SlowCalls::ThrowIfStopped(stop);
  Refuse(ErrorCode::kUnavailable, "frames leave the bus too little time; lower 'frame_rate'");
}

// A reload forgets the frame loop's request, and may renumber the chips. The request is then made
// again.
v1::ReadRegistersResponse RegisterService::Advance(const std::string& name, bool awake) {
  parts_.chips.Wake(ChipService::WakeFor::kReading);
  const BoardState& board = parts_.chips.board();
  const std::size_t chip = board.Find(name);
  const auto [settled, state] = parts_.monitor.Inspect([&](const frame::Snapshot& snapshot) {
    return std::pair(parts_.chips.Settled(snapshot), snapshot.health.chips[chip].state);
  });
  if (!settled && !awake) return {};
  if (state == hal::ChipState::kStandby || state == hal::ChipState::kOffline) {
    Refuse(ErrorCode::kFailedPrecondition, "{} is {}, so it cannot be read", Quote(name),
           state == hal::ChipState::kStandby ? "in standby" : "offline");
  }
  const auto blocks = board.chips[chip]->settings->Blocks();
  if (std::exchange(requested_for_, board.config) != board.config) {
    output::RegisterRequest request{.number = ++number_, .chip = chip, .registers = {}};
    for (const auto& [block, range] : blocks) {
      for (std::size_t at = range.first; at < range.end(); ++at) request.registers.set(at);
    }
    parts_.frames.RequestRegisters(request);
  }
  const frame::RegisterDump& dump = parts_.frames.ReadRegisters();
  v1::ReadRegistersResponse response;
  if (dump.number != number_) return response;
  for (const auto& [block_name, range] : blocks) {
    v1::RegisterBlock& block = *response.add_blocks();
    block.set_name(std::string(block_name));
    block.set_address(Narrow(range.first));
    block.set_values(&dump.values[range.first], range.size);
  }
  return response;
}

}  // namespace dotlight::chips
