#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "base/shared_value.h"
#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/board.h"
#include "server/control/backup/backup_service.h"
#include "server/control/chip_service.h"
#include "server/control/config_file.h"
#include "server/control/frame_stream.h"
#include "server/control/register_service.h"
#include "server/control/self_test_service.h"
#include "server/control/sound_service.h"
#include "server/control/status/darkness.h"
#include "server/control/status/monitor.h"
#include "server/control/status/recent_log.h"
#include "server/control/status/status_watch.h"
#include "server/frame/frame_loop.h"
#include "server/inputs/live_mode.h"
#include "server/inputs/status.h"
#include "server/library/library_service.h"
#include "server/scenes/collection_service.h"
#include "server/scenes/light_service.h"
#include "server/scenes/scene_service.h"

namespace dotlight::control {

/// The only implementation of `ControllerService`, whose methods are documented in proto/. A
/// refusal throws `ApiError`. Any thread may call the methods.
class Controller {
 public:
  /// The objects that these members refer to must outlive the controller.
  struct Parts {
    std::shared_ptr<const config::Config> config;
    Clock& clock;
    const StateFolder& state;
    loading::Loader& loader;  ///< The loader must outlive the frame loop too.
    frame::FrameLoop& loop;
    Monitor& monitor;
    std::function<std::vector<inputs::InputStatus>()> input_status;
    ConfigFile* config_file;     ///< This is null if the configuration has no file.
    hal::sim::Board* simulator;  ///< The simulator is null on real hardware.
    std::function<inputs::Override(const inputs::LiveCommand&)> control_live{};
  };

  static constexpr long kMaxWatchers = 64;

  explicit Controller(Parts parts);

  /// A configuration, with all that the services need for it.
  struct Prepared {
    std::shared_ptr<const config::Config> config;
    library::Library::Snapshot library;
    scenes::Loads loads;
  };

  /// Lists the library and loads the scene for another configuration. It changes nothing, and holds
  /// no lock while it waits. Throws `ApiError` if the slow calls are stopped meanwhile.
  [[nodiscard]] Prepared Prepare(std::shared_ptr<const config::Config> config);

  /// Switches all services to a prepared configuration in one step, during which it calls
  /// `switch_frame_loop`. The frame loop and the monitor must have been stopped.
  void Reconfigure(const Prepared& next, const config::KeptChips& kept,
                   const std::function<void()>& switch_frame_loop);

  [[nodiscard]] std::shared_ptr<const config::Config> config() const { return config_.Get(); }
  SlowCalls& slow_calls() { return slow_calls_; }

  /// Does the services' periodic work; see `SceneService::Update`.
  Duration Update();

  /// Calls `edit` to set the status fields that come from outside the controller, such as MQTT's.
  void EditStatus(const std::function<void(v1::GetStatusResponse&)>& edit);

  /// These services implement the API's methods that the controller does not implement itself.
  ChipService& chips() { return chip_service_; }
  SoundService& sound() { return sound_; }
  SelfTestService& self_test() { return self_test_; }
  RegisterService& registers() { return registers_; }
  scenes::SceneService& scenes() { return scene_service_; }
  scenes::CollectionService& collection() { return collection_service_; }
  scenes::LightService& light() { return light_service_; }
  library::LibraryService& library() { return library_service_; }
  BackupService& backups() { return backup_service_; }

  [[nodiscard]] v1::GetStatusResponse GetStatus(const v1::GetStatusRequest& request) const;
  [[nodiscard]] v1::GetPreviewResponse GetPreview(const v1::GetPreviewRequest& request) const;
  [[nodiscard]] v1::GetLayoutResponse GetLayout(const v1::GetLayoutRequest& request) const;
  [[nodiscard]] v1::GetPatchResponse GetPatch(const v1::GetPatchRequest& request) const;
  [[nodiscard]] v1::ExportPatchResponse ExportPatch(const v1::ExportPatchRequest& request) const;
  [[nodiscard]] v1::GetSimulationResponse GetSimulation(
      const v1::GetSimulationRequest& request) const;
  v1::SimulateFaultResponse SimulateFault(const v1::SimulateFaultRequest& request);
  [[nodiscard]] v1::ReloadConfigResponse ReloadConfig(
      const v1::ReloadConfigRequest& /*request*/) const {
    return File().Reload();
  }
  [[nodiscard]] v1::GetConfigResponse GetConfig(const v1::GetConfigRequest& /*request*/) const {
    return File().Read();
  }
  [[nodiscard]] v1::SaveConfigResponse SaveConfig(const v1::SaveConfigRequest& request) const {
    return File().Save(request);
  }
  [[nodiscard]] v1::FindChipsResponse FindChips(const v1::FindChipsRequest& /*request*/) const {
    return File().FindChips();
  }
  // NOLINTNEXTLINE(readability-convert-member-functions-to-static): it is called as the others are
  [[nodiscard]] v1::GetLogResponse GetLog(const v1::GetLogRequest& /*request*/) const {
    return RecentLog();
  }

  /// Acts as `NetworkInputs::ControlLive`.
  [[nodiscard]] inputs::Override ControlLive(const inputs::LiveCommand& command) const {
    return parts_.control_live ? parts_.control_live(command) : inputs::Override::kNone;
  }

  /// Returns why the light is off, or an empty text if it is on.
  [[nodiscard]] std::string OffReason() const { return control::OffReason(chip_service_.board()); }

  /// Checks a stream request, except for its pixels and its time. Throws `ApiError` if it is wrong.
  void CheckStream(const v1::StreamFramesRequest& request) const;

  /// Opens a stream of frames. The status lists the stream's source under `name`.
  std::unique_ptr<FrameStream> OpenStream(std::string name, FrameStream::ReplyHandler on_reply);

  /// Starts to watch the status. The returned watch must not outlive the controller.
  std::unique_ptr<StatusWatch> Watch(const v1::WatchStatusRequest& request, bool read_only);

 private:
  static void DescribeBoard(const BoardState& board, const output::OutputHealth& health,
                            std::span<const render::ChipPower> power,
                            v1::GetStatusResponse& status);
  [[nodiscard]] ConfigFile& File() const;
  [[nodiscard]] hal::sim::Board& Simulator() const;

  Parts parts_;
  SharedValue<config::Config> config_;
  SlowCalls slow_calls_;
  mutable std::mutex status_extras_mutex_;
  v1::GetStatusResponse status_extras_;

  ChipService chip_service_;
  SelfTestService self_test_;
  RegisterService registers_;
  library::Library library_;
  scenes::SceneService scene_service_;
  scenes::CollectionService collection_service_{scene_service_};
  scenes::LightService light_service_{scene_service_};
  library::LibraryService library_service_;
  BackupService backup_service_;
  SoundService sound_{parts_.loop, parts_.clock};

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
