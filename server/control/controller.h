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

/// The only implementation of `ControllerService`, whose methods are documented in proto/. A
/// refusal throws `ApiError`. Any thread may call the methods. The caller of a unary method must
/// hold the lock from `LockConfigFor`. The methods for streams and watches lock for themselves, so
/// their caller must not hold it.
class Controller {
 public:
  /// The objects that these members refer to must outlive the controller.
  struct Parts {
    const config::Config& config;
    Clock& clock;
    const StateFolder& state;
    frame::FrameLoop& loop;
    Monitor& monitor;
    std::function<std::vector<inputs::InputStatus>()> input_status;
    std::function<v1::ReloadConfigResponse()> reload;
    hal::sim::Board* simulator;  ///< The simulator is null on real hardware.
  };

  static constexpr long kMaxWatchers = 64;

  explicit Controller(Parts parts);

  ConfigLock& config_lock() { return config_lock_; }

  /// Returns a lock that keeps the configuration unchanged during a call. `ReloadConfig` gets an
  /// empty lock, because it takes the exclusive lock itself.
  [[nodiscard]] ConfigLock::SharedLock LockConfigFor(const google::protobuf::Message& /*request*/) {
    return config_lock_.LockShared();
  }
  [[nodiscard]] static ConfigLock::SharedLock LockConfigFor(
      const v1::ReloadConfigRequest& /*request*/) {
    return {};
  }

  /// Applies the configuration that has replaced `before`. The caller must hold the `ConfigLock`
  /// exclusively, and must have stopped the frame loop and the monitor.
  void Reconfigure(const config::Config& before, const config::KeptChips& kept);
  /// Does the services' periodic work. Returns the time until the next call.
  Duration Update();

  /// Calls `edit` to set the status fields that come from outside the controller, such as MQTT's.
  void EditStatus(const std::function<void(v1::GetStatusResponse&)>& edit);

  /// These services implement the API's methods that the controller does not implement itself.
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

  /// Checks a stream request, except for its pixels and its time. Throws `ApiError` if it is wrong.
  void CheckStream(const v1::StreamFramesRequest& request);

  /// Opens a stream of frames. The status lists the stream's source under `name`.
  std::unique_ptr<FrameStream> OpenStream(std::string name, FrameStream::ReplyHandler on_reply);

  /// Starts to watch the status. The returned watch must not outlive the controller.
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

  /// The latest status, which all watchers share so that it is not built once for each of them.
  /// Every watcher holds a pointer to it, so the use count also counts the watchers.
  struct SharedStatus {
    std::mutex mutex;
    StatusWatch::Status status;
    TimePoint made_at;
  };
  std::shared_ptr<SharedStatus> shared_status_ = std::make_shared<SharedStatus>();
};

}  // namespace dotlight::control
