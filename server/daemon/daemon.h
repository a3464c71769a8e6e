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

/// Everything that runs, put together, and the reloading of its configuration. However its life
/// ends, the LEDs are left dark.
class Daemon {
 public:
  /// A failure to start throws a `std::runtime_error` fit for the user. `simulator` is null, or is
  /// `platform`. The references must outlive the service.
  Daemon(const Options& options, LoadedConfig loaded, hal::Platform& platform,
         hal::sim::Board* simulator, Clock& clock);
  ~Daemon();
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;

  /// Reads the file again. A refusal is logged, throws `ApiError`, and changes nothing.
  /// Any thread may call.
  v1::ReloadConfigResponse Reload();

  /// Logs what there is to say of the inputs, and finishes what a reload has left. For the thread
  /// that made the service, a few times a second. Returns false while a reload is unfinished.
  bool Update();

 private:
  /// All of a reload that can fail.
  struct Prepared {
    config::Config config;
    std::unique_ptr<ApiServers> servers;  ///< Null if those that run will do, like the inputs.
    std::unique_ptr<output::Output> output;
    std::unique_ptr<inputs::NetworkInputs> inputs;
  };

  Prepared Prepare(LoadedConfig loaded);
  v1::ReloadConfigResponse Commit(Prepared next);
  [[nodiscard]] std::unique_ptr<inputs::NetworkInputs> OpenInputs(const config::Config& config);
  void StartMonitor();
  /// Starts or stops MQTT and mDNS, where the configuration differs from the one `before`.
  void RestartMqttAndMdns(const config::Config& before);
  void PrintAddresses() const;

  const Options& options_;
  hal::sim::Board* simulator_;
  Clock& clock_;
  config::Config config_;  ///< Replaced only while the controller's turnstile is closed.
  StateFolder state_;

  std::jthread mdns_thread_;  ///< Ends last, since Avahi may be slow to answer.

  // The ports come first, so that a second daemon leaves the chips and files of the first alone.
  // The chips stay dark until everything else has started.
  std::unique_ptr<ApiServers> servers_;
  DrivenChipsFile driven_file_;
  frame::FrameLoop loop_;
  std::unique_ptr<inputs::NetworkInputs> inputs_;
  control::Monitor monitor_;
  control::Controller controller_;
  control::InputLog input_log_;

  std::mutex reload_mutex_;  ///< Guards what follows.
  /// They wait a moment, so that the old ones can answer the call that asked for them.
  std::unique_ptr<ApiServers> next_servers_;
  bool replacing_servers_ = false;
  /// Their last pictures stay until the senders have reached the new ones.
  std::unique_ptr<inputs::NetworkInputs> old_inputs_;
  TimePoint inputs_replaced_at_;
  TimePoint reloaded_at_;
  std::jthread monitor_thread_;
  std::optional<api::mqtt::Bridge> mqtt_;

  std::jthread scene_thread_;
  std::jthread watchdog_thread_;
};

}  // namespace dotlight::daemon
