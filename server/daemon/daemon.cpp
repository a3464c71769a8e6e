#include "server/daemon/daemon.h"

#include <spdlog/spdlog.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <utility>

#include "base/memory.h"
#include "server/daemon/systemd.h"
#include "server/status/darkness.h"

namespace dotlight::daemon {
namespace {

/// The time that the old servers get to answer a reload call before they are replaced.
constexpr Duration kReplyTime = std::chrono::milliseconds(200);
constexpr Duration kRetryTime = std::chrono::seconds(2);

}  // namespace

Daemon::ApiServers::ApiServers(std::shared_ptr<const api::ApiPorts> on, api::Controller& controller)
    : ports(std::move(on)),
      http(controller, ports->policy, *ports->http),
      grpc(controller, ports->policy, *ports->grpc) {}

Daemon::WledServer::WledServer(const api::Endpoints& on, api::Controller& controller,
                               const StateFolder& state)
    : api_ports(on.api),
      port(on.wled),
      device(controller, state),
      http(controller, api_ports->policy, *port, &device) {}

Daemon::Daemon(const settings::Options& options, settings::LoadedConfig loaded,
               const control::Host& host)
    : first_endpoints_(
          std::make_shared<api::Endpoints>(loaded.config, loaded.tls, host.state.path())),
      core_(std::make_shared<config::Config>(std::move(loaded.config)), host),
      settings_(options, core_, std::move(first_endpoints_)),
      watchdog_(core_.loop, FeedWatchdog([this] { return core_.frames.frames(); })),
      reload_(core_.loop, "reload", [this] { return Reload(); }) {
  core_.inputs.Start();
  core_.sound.Configure(core_.config.Get()->sound);
  if (!LockFrameMemory()) {
    spdlog::info(
        "memory is not locked, so swapping can delay frames; an unlimited memlock limit allows it");
  }
  if (!core_.frames.realtime()) {
    spdlog::warn(
        "real-time priority is not allowed, so frames may be late under load; to allow it, give "
        "this user an rtprio limit of 40 in /etc/security/limits.conf");
  }
  UpdateAdapters();

  // This does not happen within a reload, because that may be a call on the very servers that are
  // to be replaced, and those wait for their calls to end.
  update_adapters_ = std::make_unique<BackgroundTimer>(core_.loop, "adapters", [this] {
    try {
      settings_.RetryEndpoints();
      if (!failed_) return UpdateAdapters();
    } catch (const std::exception&) {
      failure_ = std::current_exception();
      failed_ = true;
      kill(getpid(), SIGTERM);
    }
    return kNever;
  });
  on_reload_ = settings_.reloads().Subscribe([this] { update_adapters_->RunIn({}); });
  // A reload may have come before the subscription.
  update_adapters_->RunIn({});
  watchdog_.RunSoon();
  Notify("READY=1");
}

// Replacing the servers lets slow calls begin again, so that must be over before they are stopped.
Daemon::~Daemon() {
  Notify("STOPPING=1");
  on_reload_.reset();
  update_adapters_.reset();
  core_.slow_calls.Stop();
}

void Daemon::ThrowIfFailed() const {
  if (failed_) std::rethrow_exception(failure_);
}

// The service has logged a refusal. One that came only because the API restarts is tried again.
Duration Daemon::Reload() try {
  settings_.ReloadConfig({});
  return kNever;
} catch (const std::exception& failure) {
  const ErrorCode code = AsApiError(failure).code();
  if (code == ErrorCode::kInternal) spdlog::error("the reload has failed: {}", failure.what());
  return code == ErrorCode::kUnavailable ? kReplyTime : kNever;
}

Duration Daemon::UpdateAdapters() {
  if (settings_.broken()) throw std::runtime_error("a reload has failed half way");
  const auto before = std::exchange(adapted_, core_.config.Get());
  const control::Host& host = core_.host;
  if (before->mqtt != adapted_->mqtt) {
    mqtt_.reset();
    if (const auto& mqtt = adapted_->mqtt) mqtt_.emplace(*mqtt, controller_, host.clock);
  }
  const auto endpoints = settings_.endpoints();
  std::vector<std::string> problems = endpoints->problems();
  const std::error_code unsaved = FileTransaction::Finish();
  if (unsaved)
    problems.push_back("the last save cannot be finished, and no other can begin: " +
                       unsaved.message());
  core_.status.SetHostProblems(status::StatusService::Need::kPortsAndFiles, problems);
  if (wled_ && wled_->port != endpoints->wled) wled_.reset();
  UpdateMdns(endpoints->wled != nullptr);
  if (servers_ && servers_->ports != endpoints->api) {
    host.clock.SleepFor(kReplyTime);
    core_.slow_calls.Stop();
    servers_.reset();
    core_.slow_calls.Resume();
  }
  if (endpoints->wled && !wled_) wled_.emplace(*endpoints, controller_, host.state);
  if (!servers_) {
    servers_.emplace(endpoints->api, controller_);
    PrintAddresses();
  }
  return endpoints->complete() && !unsaved ? kNever : kRetryTime;
}

void Daemon::UpdateMdns(bool serves_wled) {
  api::Services services = api::Services::Of(*adapted_);
  if (!serves_wled) services.wled.reset();
  if (std::exchange(advertised_, services) == services) return;
  mdns_thread_ = {};
  if (services.wled) services.wled->mac = api::wled::LoadIds(core_.host.state).mac();
  if (services.api || services.wled) mdns_thread_ = api::Advertise(services, core_.host.clock);
}

void Daemon::PrintAddresses() {
  const auto config = core_.config.Get();
  const std::string address = FormatAddress(config->api_address());
  spdlog::info("{} is running{}; gRPC is on {}:{}", config->name,
               core_.host.simulator != nullptr ? " on simulated chips" : "", address,
               config->api.grpc_port);
  if (const v1::GetStatusResponse status = controller_.GetStatus({}); !status.on())
    spdlog::info("nothing lights, because {}", status.dark_reason());
  if (const std::string reason = status::UnreachableInputsReason(*config); !reason.empty())
    spdlog::info("{}", reason);
  if (api::NeedsTokens(*config)) {
    spdlog::info("to sign in, use the token in {}",
                 absolute(core_.host.state.path() / api::kOwnerTokenFile).string());
  }
  if (!IsLoopback(config->api_address()) && !config->api.tls)
    spdlog::warn("without 'api.tls', whoever can listen in on the network can read tokens");
  std::printf("Dashboard: %s://%s:%d/\n", config->api.tls ? "https" : "http",
              config->api_address() == kAnyAddress ? "127.0.0.1" : address.c_str(),
              config->api.http_port);
  std::fflush(stdout);
}

}  // namespace dotlight::daemon
