#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "base/shared_value.h"
#include "dotlight/v1/inputs.pb.h"
#include "server/common/state_folder.h"
#include "server/frame/frame_loop.h"
#include "server/inputs/net/network_inputs.h"

namespace dotlight::sources {

/// Holds the network inputs, and implements the API's methods about their patches.
class InputService {
 public:
  /// Opens the inputs, as `NetworkInputs` does. The references must outlive the service.
  InputService(const SharedValue<config::Config>& config, frame::FrameLoop& frames,
               const Clock& clock, const StateFolder& state);
  /// Stops the frame thread, which may be reading the inputs.
  ~InputService() { Stop(); }

  // Only one thread at a time may call the methods of this group.

  /// Opens the inputs of another configuration. They take packets from the present ones at once.
  /// Throws if a port that they add cannot be opened.
  [[nodiscard]] std::unique_ptr<inputs::NetworkInputs> Open(const config::Config& config) const;
  /// Starts and stops the frame thread, and the reading of the inputs.
  void Start() { frames_.Start(inputs_->StartReading(config_.Get()->pacing)); }
  void Stop();
  /// Replaces the inputs while they are stopped. The new ones go on with the pictures of the old.
  void SwitchTo(std::unique_ptr<inputs::NetworkInputs> next);

  // Any thread may call the others. The first three are those of `NetworkInputs`.

  [[nodiscard]] std::vector<inputs::InputStatus> Status() const;
  inputs::Override ControlLive(const inputs::LiveCommand& command);
  inputs::rdm::SelfTestCommand UpdateRdm(inputs::rdm::Health health);

  [[nodiscard]] v1::GetPatchResponse GetPatch(const v1::GetPatchRequest& request) const;
  [[nodiscard]] v1::ExportPatchResponse ExportPatch(const v1::ExportPatchRequest& request) const;

 private:
  const SharedValue<config::Config>& config_;
  frame::FrameLoop& frames_;
  const Clock& clock_;
  const StateFolder& state_;
  mutable std::mutex mutex_;  ///< This mutex keeps `SwitchTo` from the other threads.
  std::unique_ptr<inputs::NetworkInputs> inputs_;
};

}  // namespace dotlight::sources
