#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <thread>

#include "server/api/controller/controller.h"
#include "server/api/grpc/grpc_server.h"
#include "server/api/http/transport/http_server.h"
#include "server/api/mdns/mdns.h"
#include "server/api/mqtt/bridge.h"

namespace dotlight::daemon {

/// Runs the core, and the adapters that its configuration asks for. However the daemon ends, the
/// LEDs are left dark, unless a chip is configured to play an animation on exit.
class Daemon {
 public:
  /// Starts the daemon. A failure throws a `std::runtime_error` with a message for the user.
  /// `options` and what `host` refers to must outlive the daemon.
  Daemon(const settings::Options& options, settings::LoadedConfig loaded,
         const control::Host& host);
  ~Daemon();

  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;

  /// Reloads the configuration as soon as that is possible. It does not block.
  void RequestReload() { reload_.RunIn({}); }

  /// A daemon that cannot go on sends itself SIGTERM. This then throws the cause.
  void ThrowIfFailed() const;

 private:
  struct ApiServers {
    ApiServers(std::shared_ptr<const api::ApiPorts> on, api::Controller& controller);

    std::shared_ptr<const api::ApiPorts> ports;
    api::HttpServer http;
    api::GrpcServer grpc;
  };

  struct WledServer {
    WledServer(const api::Endpoints& on, api::Controller& controller, const StateFolder& state);

    std::shared_ptr<const api::ApiPorts> api_ports;  ///< Their policy holds for this server too.
    std::shared_ptr<const api::Listener> port;
    api::wled::Device device;
    api::HttpServer http;
  };

  Duration Reload();
  /// Starts, restarts or stops each adapter whose settings have changed. Returns the time until a
  /// port, a token or an unfinished save should be tried again.
  Duration UpdateAdapters();
  void UpdateMdns(bool serves_wled);
  void PrintAddresses();

  // The members are constructed from top to bottom, and destroyed from bottom to top.

  /// This thread ends last, so that a slow answer from Avahi does not delay turning off the LEDs.
  std::jthread mdns_thread_;
  /// The ports come before the hardware, so that a second daemon fails on them before it touches
  /// the chips and files of the first. The settings service then takes them over.
  std::shared_ptr<const api::Endpoints> first_endpoints_;
  control::Core core_;
  settings::SettingsService settings_;
  api::Controller controller_{core_, settings_};

  /// The configuration that the adapters have been started for.
  std::shared_ptr<const config::Config> adapted_ = std::make_shared<config::Config>();
  api::Services advertised_;
  std::optional<ApiServers> servers_;
  std::optional<WledServer> wled_;
  std::optional<api::mqtt::Bridge> mqtt_;
  std::exception_ptr failure_;
  std::atomic<bool> failed_ = false;

  Timer watchdog_;
  BackgroundTimer reload_;
  std::unique_ptr<BackgroundTimer> update_adapters_;
  Subscription on_reload_;
};

}  // namespace dotlight::daemon
