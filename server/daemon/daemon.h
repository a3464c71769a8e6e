#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <thread>

#include "hal/sim/board.h"
#include "server/api/mdns/mdns.h"
#include "server/api/mqtt/bridge.h"
#include "server/control/controller.h"
#include "server/control/status/input_log.h"
#include "server/daemon/api_servers.h"
#include "server/daemon/darken.h"
#include "server/daemon/options.h"
#include "server/inputs/net/network_inputs.h"

namespace dotlight::daemon {

/// Owns and connects all parts of the running daemon, and reloads their configuration. However the
/// daemon ends, the LEDs are left dark, unless a chip is configured to play an animation on exit.
class Daemon final : private control::ConfigFile {
 public:
  /// Starts the daemon. A failure throws a `std::runtime_error` with a message for the user.
  /// `simulator` is either null or the same object as `platform`. The references must outlive the
  /// daemon.
  Daemon(const Options& options, LoadedConfig loaded, hal::Platform& platform,
         hal::sim::Board* simulator, Clock& clock);
  ~Daemon() override;
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;

  /// Reads the configuration file again, and applies it. A refusal throws `ApiError` and leaves the
  /// old configuration running. Errors in the new configuration are also logged. Any thread may
  /// call this.
  v1::ReloadConfigResponse Reload() override;

  /// Has a thread of the daemon reload the configuration as soon as it can. It does not block.
  void RequestReload() { reload_requested_.Set(); }

  /// Logs changes of the inputs, follows their packets, serves RDM, returns free memory to the
  /// kernel, and does the delayed step of a reload. The thread that made the daemon must call this
  /// a few times a second.
  void Update();

 private:
  /// The results of all steps of a reload that can fail or be slow. `servers` and `inputs` are null
  /// if the running ones can be kept.
  struct Prepared {
    control::Controller::Prepared services;
    std::unique_ptr<ApiServers> servers;
    std::unique_ptr<output::Output> output;
    std::unique_ptr<inputs::NetworkInputs> inputs;
  };

  v1::GetConfigResponse Read() override;
  v1::SaveConfigResponse Save(const v1::SaveConfigRequest& request) override;
  v1::FindChipsResponse FindChips() override;
  control::ConfigCopy Copy(control::Warnings& warnings) override;
  void Restore(const control::ConfigCopy& copy, control::Warnings& warnings) override;
  /// Acts as `Save`, for a caller that holds the lock.
  v1::SaveConfigResponse SaveLocked(const v1::SaveConfigRequest& request);
  /// Returns the lock for one reload or edit, or throws if the API is being restarted.
  std::unique_lock<std::mutex> LockReloads();

  Prepared Prepare(LoadedConfig loaded);
  v1::ReloadConfigResponse Commit(Prepared next);
  void ReplaceServers(std::unique_lock<std::mutex>& lock);
  void ServeReloadRequests(const std::stop_token& stop);
  void UpdateScenes(const std::stop_token& stop);
  [[nodiscard]] std::unique_ptr<inputs::NetworkInputs> OpenInputs(const config::Config& config);
  [[nodiscard]] std::vector<inputs::InputStatus> InputStatus() const;
  inputs::Override ControlLive(const inputs::LiveCommand& command);
  void UpdateRdm();
  void StartFrames();
  void StartMonitor();
  /// Starts, restarts or stops MQTT and mDNS, if their settings differ from those in `before`.
  void RestartMqttAndMdns(const config::Config& before);
  void PrintAddresses() const;

  // The order of the members matters: they are constructed from top to bottom, and destroyed from
  // bottom to top. Each part comes after the parts that it uses, and the threads that use them come
  // last. The exceptions have their own comments.
  const Options& options_;
  hal::Platform& platform_;
  hal::sim::Board* simulator_;
  Clock& clock_;
  /// Only a reload may use this once the daemon has started. The services have their own pointers.
  std::shared_ptr<const config::Config> config_;
  StateFolder state_;

  /// This thread ends last, so that a slow answer from Avahi does not delay turning off the LEDs.
  std::jthread mdns_thread_;

  // The servers come before the hardware, so that a second daemon fails on the ports before it
  // touches the chips and files of the first. Once started, they use the controller, so the
  // destructor destroys them first.
  std::unique_ptr<ApiServers> servers_;
  /// This comes before the frame loop, so that the file is removed only after the chips are dark.
  DrivenChipsFile driven_file_;
  loading::Loader loader_;
  /// The frame loop keeps the chips dark until the constructor starts it.
  frame::FrameLoop loop_;
  /// A reload holds this mutex to replace the inputs, and the status holds it to read them.
  mutable std::mutex inputs_mutex_;
  std::unique_ptr<inputs::NetworkInputs> inputs_;
  /// This stops the frame thread before the inputs are destroyed, since that thread may be reading
  /// them.
  std::unique_ptr<frame::FrameLoop, void (*)(frame::FrameLoop*)> stop_frames_{
      &loop_, [](frame::FrameLoop* loop) { loop->Stop(); }};
  control::Monitor monitor_;
  control::Controller controller_;
  control::InputLog input_log_;
  TimePoint release_memory_at_;
  Event reload_requested_;

  /// This mutex allows one reload at a time, and guards the members below.
  std::mutex reload_mutex_;
  /// The servers that a reload has prepared. They start after a short delay, so that the old
  /// servers can answer the call that requested the reload.
  std::unique_ptr<ApiServers> next_servers_;
  bool replacing_servers_ = false;
  bool half_reloaded_ = false;
  TimePoint reloaded_at_;
  std::jthread monitor_thread_;
  std::optional<api::mqtt::Bridge> mqtt_;

  std::jthread scene_thread_;
  std::jthread watchdog_thread_;
  std::jthread reload_thread_;
};

}  // namespace dotlight::daemon
