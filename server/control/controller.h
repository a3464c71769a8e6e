#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/board.h"
#include "server/control/chip_service.h"
#include "server/control/config_lock.h"
#include "server/control/frame_stream.h"
#include "server/control/register_service.h"
#include "server/control/self_test_service.h"
#include "server/control/status/monitor.h"
#include "server/control/status/status_watch.h"
#include "server/frame/frame_loop.h"
#include "server/inputs/status.h"
#include "server/library/library_service.h"
#include "server/scenes/scene_service.h"

namespace dotlight::control {

/// The one implementation of `ControllerService`, whose methods are documented in proto/. A refusal
/// throws `ApiError`. Any thread may call: a unary method with a pass from `LockConfigFor`, and the
/// rest without.
class Controller {
 public:
  /// All of these must outlive the controller.
  struct Parts {
    const config::Config& config;
    Clock& clock;
    const StateFolder& state;
    frame::FrameLoop& loop;
    Monitor& monitor;
    std::function<std::vector<inputs::InputStatus>()> input_status;
    std::function<v1::ReloadConfigResponse()> reload;
    hal::sim::Board* simulator;  ///< Null on real hardware.
  };

  static constexpr long kMaxWatchers = 64;

  explicit Controller(Parts parts);

  ConfigLock& config_lock() { return config_lock_; }

  /// Keeps the configuration as it is for the length of a call, unless that is to replace it.
  [[nodiscard]] ConfigLock::SharedLock LockConfigFor(const google::protobuf::Message& /*request*/) {
    return config_lock_.LockShared();
  }
  [[nodiscard]] static ConfigLock::SharedLock LockConfigFor(
      const v1::ReloadConfigRequest& /*request*/) {
    return {};
  }

  /// Takes up the configuration that has replaced `before`, while the turnstile is closed and the
  /// engine and the monitor are stopped.
  void Reconfigure(const config::Config& before, const config::KeptChips& kept);
  /// Does the services' periodic work. Returns the time until the next call.
  Duration Update();

  /// Has `edit` change what the status says of parts that the controller does not know.
  void EditStatus(const std::function<void(v1::GetStatusResponse&)>& edit);

  /// These have the methods about chips and scenes.
  ChipService& chips() { return chip_service_; }
  SelfTestService& self_test() { return self_test_; }
  RegisterService& registers() { return registers_; }
  scenes::SceneService& scenes() { return scene_service_; }
  library::LibraryService& library() { return library_service_; }

  [[nodiscard]] v1::GetStatusResponse GetStatus(const v1::GetStatusRequest& request) const;
  [[nodiscard]] v1::GetPreviewResponse GetPreview(const v1::GetPreviewRequest& request) const;
  [[nodiscard]] v1::GetLayoutResponse GetLayout(const v1::GetLayoutRequest& request) const;
  [[nodiscard]] v1::GetPatchResponse GetPatch(const v1::GetPatchRequest& request) const;
  [[nodiscard]] v1::GetSimulationResponse GetSimulation(
      const v1::GetSimulationRequest& request) const;
  v1::SimulateFaultResponse SimulateFault(const v1::SimulateFaultRequest& request);
  [[nodiscard]] v1::ReloadConfigResponse ReloadConfig(
      const v1::ReloadConfigRequest& /*request*/) const {
    return parts_.reload();
  }

  /// Throws `ApiError` for anything wrong in a request but its pixels and its time.
  void CheckStream(const v1::StreamFramesRequest& request);

  /// `name` is how the status will list the source.
  std::unique_ptr<FrameStream> OpenStream(std::string name, FrameStream::ReplyHandler on_reply);

  /// It must not outlive the controller.
  std::unique_ptr<StatusWatch> Watch(const v1::WatchStatusRequest& request, bool read_only);

 private:
  void DescribeBoard(const output::OutputHealth& health, std::span<const render::ChipPower> power,
                     v1::GetStatusResponse& status) const;
  [[nodiscard]] hal::sim::Board& Simulator() const;

  Parts parts_;
  ConfigLock config_lock_;
  std::uint64_t config_revision_ = 0;
  mutable std::mutex status_extras_mutex_;
  v1::GetStatusResponse status_extras_;

  ChipService chip_service_;
  SelfTestService self_test_;
  RegisterService registers_;
  library::Library library_;
  scenes::SceneService scene_service_;
  library::LibraryService library_service_;

  /// Each watcher has a share in this, so that they make one status between them.
  struct Watched {
    std::mutex mutex;
    StatusWatch::Status status;
    TimePoint made_at;
  };
  std::shared_ptr<Watched> watched_ = std::make_shared<Watched>();
};

}  // namespace dotlight::control
