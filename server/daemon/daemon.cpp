#include "server/daemon/daemon.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <cstdio>
#include <utility>

#include "base/durable_file.h"
#include "base/periodic_thread.h"
#include "base/realtime.h"
#include "server/common/api_error.h"
#include "server/control/artnet_store.h"
#include "server/daemon/systemd.h"
#include "server/simulation/simulation.h"

namespace dotlight::daemon {
namespace {

using namespace std::chrono_literals;

/// The time that the old servers get to answer a reload call before they are replaced.
constexpr Duration kReplyTime = 200ms;
/// Binds the ports and reads the tokens. The ports come first, so that a second daemon fails before
/// it touches the tokens of the first.
std::unique_ptr<ApiServers> OpenServers(const config::Config& config, std::optional<api::Tls> tls,
                                        const StateFolder& state) {
  ApiPorts ports(config);
  return std::make_unique<ApiServers>(std::move(ports),
                                      api::AccessPolicy(config, std::move(tls), state.path()));
}

}  // namespace

Daemon::Daemon(const Options& options, LoadedConfig loaded, hal::Platform& platform,
               hal::sim::Board* simulator, Clock& clock)
    : options_(options),
      simulator_(simulator),
      clock_(clock),
      config_(std::move(loaded.config)),
      state_(options.state_dir.empty() ? StateFolder::DefaultPath()
                                       : std::filesystem::path(options.state_dir)),
      servers_(OpenServers(config_, std::move(loaded.tls), state_)),
      loop_(config_, platform, clock),
      inputs_(OpenInputs(config_)),
      monitor_(config_, loop_),
      controller_({config_, clock, state_, loop_, monitor_, [this] { return inputs_->Status(); },
                   [this] { return Reload(); }, simulator}) {
  DurableFile::RemoveDrafts(state_.path());
  if (simulator_ == nullptr) driven_file_.Write(config_);

  const std::scoped_lock lock(reload_mutex_);
  // If this constructor throws, the members are destroyed with the controller before `servers_`.
  // Started servers must not outlive the controller, so a local variable holds them until the end.
  auto servers = std::move(servers_);
  servers->Start(controller_);
  StartMonitor();
  scene_thread_ = StartPeriodicThread(
      clock_, [this](const std::stop_token& /*stop*/) { return controller_.Update(); });
  StartFrames();
  watchdog_thread_ = FeedWatchdog([this] { return loop_.frames(); }, clock_);

  if (!LockMemory()) {
    spdlog::info(
        "memory is not locked, so swapping can delay frames; an unlimited memlock limit allows it");
  }
  if (!loop_.realtime()) {
    spdlog::warn(
        "real-time priority is not allowed, so frames may be late under load; to allow it, give "
        "this user an rtprio limit of 40 in /etc/security/limits.conf");
  }
  RestartMqttAndMdns({});
  PrintAddresses();
  Notify("READY=1");
  servers_ = std::move(servers);
}

Daemon::~Daemon() {
  Notify("STOPPING=1");
  {
    const std::scoped_lock lock(reload_mutex_);
    // The flag refuses any further reload. The monitor posts replies to the servers' connections,
    // so it must stop before the servers are destroyed.
    replacing_servers_ = true;
    monitor_thread_ = {};
  }
  servers_.reset();
}

// A reload has three steps, so that a bad configuration never disturbs the running one:
// 1. `Prepare` opens everything that can fail, while the old configuration keeps running.
// 2. `Commit` pauses the frames and the API calls, and swaps the prepared parts in.
// 3. `Update` later replaces the servers. The servers cannot be replaced
//    here, because this may be one of their own calls, and they wait for their calls to end.
v1::ReloadConfigResponse Daemon::Reload() {
  const std::scoped_lock lock(reload_mutex_);
  if (replacing_servers_)
    throw ApiError(ErrorCode::kUnavailable, "the API is being restarted; try again in a moment");

  auto [loaded, messages] = ReadConfig(options_);
  std::optional<Prepared> next;
  try {
    if (loaded) next = Prepare(std::move(*loaded));
  } catch (const std::exception& failure) {
    messages.emplace_back(failure.what());
  }
  for (std::string& message : messages) {
    message = Escape(message, 1000);
    spdlog::log(next ? spdlog::level::warn : spdlog::level::err, "{}", message);
  }
  if (!next) {
    spdlog::error("the configuration is not reloaded; the old one keeps running");
    const std::string causes = Escape(fmt::to_string(fmt::join(messages, "; ")), 1500);
    controller_.EditStatus(
        [&](v1::GetStatusResponse& status_extras) { status_extras.set_config_problem(causes); });
    throw ApiError(ErrorCode::kInvalidArgument, "the old configuration keeps running: " + causes);
  }

  v1::ReloadConfigResponse response = Commit(std::move(*next));
  response.mutable_warnings()->Add(messages.begin(), messages.end());
  spdlog::info("reloaded the configuration; {} of {} chips were set up anew",
               response.restarted_chips_size(), config_.chips().size());
  return response;
}

bool Daemon::Update() {
  std::unique_lock lock(reload_mutex_);
  const TimePoint now = clock_.Now();
  for (const auto& [warning, text] : input_log_.Update(inputs_->Status(), now))
    spdlog::log(warning ? spdlog::level::warn : spdlog::level::info, "{}", text);
  loop_.sources().frame_signal().FollowPackets();

  if (!replacing_servers_) return true;
  if (now < reloaded_at_ + kReplyTime) return false;

  // The monitor posts replies to the old servers' connections, so it stops first. The lock is
  // released because the old servers wait for their calls to end, and one of those calls may be a
  // reload that waits for the lock. That reload is then refused, as `replacing_servers_` is set.
  monitor_thread_ = {};
  lock.unlock();
  servers_ = std::move(next_servers_);
  servers_->Start(controller_);
  lock.lock();
  StartMonitor();
  replacing_servers_ = false;
  PrintAddresses();
  return true;
}

// If a step throws, destroying `next` closes what the earlier steps have opened.
Daemon::Prepared Daemon::Prepare(LoadedConfig loaded) {
  Prepared next{std::move(loaded.config), {}, {}, {}};
  api::AccessPolicy policy(next.config, std::move(loaded.tls), state_.path());
  if (!servers_->MatchesConfig(next.config, policy)) {
    next.servers =
        std::make_unique<ApiServers>(ApiPorts(next.config, &servers_->ports()), std::move(policy));
  }
  next.output = loop_.OpenOutput(next.config);
  // The inputs are opened last, because they take packets from the old inputs at once. No step that
  // can fail should follow that.
  if (!SameInputs(config_, next.config)) next.inputs = OpenInputs(next.config);
  return next;
}

// The pause is not visible as darkness, because the chips hold their picture while no frames come.
v1::ReloadConfigResponse Daemon::Commit(Prepared next) {
  const config::KeptChips kept = FindKeptChips(config_, next.config);
  // Everything that reads the configuration must stop before it is replaced. The lock stops the API
  // calls, MQTT and the scene thread. It is taken first, because it can still fail, and because a
  // running call may need the frame loop and the monitor to finish.
  auto exclusive_lock = controller_.config_lock().TryLockExclusive();
  if (!exclusive_lock)
    throw ApiError(ErrorCode::kUnavailable, "a slow call is under way; try again after it");
  monitor_thread_ = {};
  loop_.Stop();
  inputs_->StopReading();

  // The parts are updated from the hardware upwards, because the controller publishes to the frame
  // loop's new mailboxes. `old_output` may be slow to destroy, so it lives until frames run again.
  const config::Config before = std::exchange(config_, std::move(next.config));
  if (simulator_ != nullptr) simulation::BuildBoard(config_, *simulator_);
  const auto old_output = loop_.Reconfigure(config_, kept, std::move(next.output));
  if (simulator_ == nullptr) driven_file_.Write(config_);
  monitor_.Reconfigure();
  controller_.Reconfigure(before, kept);
  if (next.inputs) {
    next.inputs->TakeOverFrom(*inputs_);
    inputs_ = std::move(next.inputs);
  }
  StartFrames();
  StartMonitor();
  reloaded_at_ = clock_.Now();

  // Stopping the MQTT bridge waits for its thread, which may be waiting for the shared lock.
  exclusive_lock.reset();
  RestartMqttAndMdns(before);
  next_servers_ = std::move(next.servers);
  replacing_servers_ = next_servers_ != nullptr;

  v1::ReloadConfigResponse response;
  response.set_api_restarts(replacing_servers_);
  const auto chips = config_.chips();
  for (std::size_t chip = 0; chip < chips.size(); ++chip) {
    if (!kept[chip]) response.add_restarted_chips(chips[chip]->name);
  }
  return response;
}

std::unique_ptr<inputs::NetworkInputs> Daemon::OpenInputs(const config::Config& config) {
  return std::make_unique<inputs::NetworkInputs>(config, loop_.sources(), clock_,
                                                 control::OpenArtNetStore(config, state_));
}

void Daemon::StartFrames() { loop_.Start(inputs_->StartReading(config_.pacing)); }

void Daemon::StartMonitor() {
  monitor_thread_ = std::jthread([this](const std::stop_token& stop) { monitor_.Run(stop); });
}

void Daemon::RestartMqttAndMdns(const config::Config& before) {
  if (before.mqtt != config_.mqtt) {
    mqtt_.reset();
    if (config_.mqtt) mqtt_.emplace(*config_.mqtt, controller_, clock_);
  }
  if (const auto advertisement = api::Advertisement::Of(config_);
      advertisement != api::Advertisement::Of(before)) {
    mdns_thread_ = {};
    if (advertisement) mdns_thread_ = api::Advertise(*advertisement, clock_);
  }
}

void Daemon::PrintAddresses() const {
  const std::string address = FormatAddress(config_.api_address());
  spdlog::info("{} is running{}; gRPC is on {}:{}", config_.name,
               simulator_ != nullptr ? " on simulated chips" : "", address, config_.api.grpc_port);
  if (api::NeedsTokens(config_)) {
    spdlog::info("to sign in, use the token in {}",
                 absolute(state_.path() / api::kOwnerTokenFile).string());
  }
  if (!IsLoopback(config_.api_address()) && !config_.api.tls)
    spdlog::warn("without 'api.tls', whoever can listen in on the network can read tokens");
  std::printf("Dashboard: %s://%s:%d/\n", config_.api.tls ? "https" : "http",
              config_.api_address() == kAnyAddress ? "127.0.0.1" : address.c_str(),
              config_.api.http_port);
  std::fflush(stdout);
}

}  // namespace dotlight::daemon
