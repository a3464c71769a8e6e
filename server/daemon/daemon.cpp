#include "server/daemon/daemon.h"

#include <fmt/ranges.h>
#include <pthread.h>
#include <spdlog/spdlog.h>

#include <cstdio>
#include <functional>
#include <utility>

#include "base/durable_file.h"
#include "base/memory.h"
#include "server/common/api_error.h"
#include "server/control/artnet_store.h"
#include "server/control/rdm_device.h"
#include "server/daemon/config_backup.h"
#include "server/daemon/config_edit.h"
#include "server/daemon/find_chips.h"
#include "server/daemon/systemd.h"
#include "server/simulation/simulation.h"

namespace dotlight::daemon {
namespace {

using namespace std::chrono_literals;

/// The time that the old servers get to answer a reload call before they are replaced.
constexpr Duration kReplyTime = 200ms;
constexpr Duration kReleaseMemoryInterval = 2s;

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
      platform_(platform),
      simulator_(simulator),
      clock_(clock),
      config_(std::make_shared<config::Config>(std::move(loaded.config))),
      state_(options.state_dir.empty() ? StateFolder::DefaultPath()
                                       : std::filesystem::path(options.state_dir)),
      servers_(OpenServers(*config_, std::move(loaded.tls), state_)),
      loop_(*config_, platform, clock),
      inputs_(OpenInputs(*config_)),
      monitor_(config_, loop_),
      controller_({config_, clock, state_, loader_, loop_, monitor_,
                   [this] { return InputStatus(); }, this, simulator,
                   std::bind_front(&Daemon::ControlLive, this)}) {
  DurableFile::RemoveDrafts(state_.path());
  if (simulator_ == nullptr) driven_file_.Write(*config_);

  const std::scoped_lock lock(reload_mutex_);
  // If this constructor throws, the members are destroyed with the controller before `servers_`.
  // Started servers must not outlive the controller, so a local variable holds them until the end.
  auto servers = std::move(servers_);
  servers->Start(controller_, state_);
  StartMonitor();
  scene_thread_ = std::jthread(std::bind_front(&Daemon::UpdateScenes, this));
  reload_thread_ = std::jthread(std::bind_front(&Daemon::ServeReloadRequests, this));
  StartFrames();
  watchdog_thread_ = FeedWatchdog([this] { return loop_.frames(); }, clock_);

  if (!LockFrameMemory()) {
    spdlog::info(
        "memory is not locked, so swapping can delay frames; an unlimited memlock limit allows it");
  }
  if (!loop_.realtime()) {
    spdlog::warn(
        "real-time priority is not allowed, so frames may be late under load; to allow it, give "
        "this user an rtprio limit of 40 in /etc/security/limits.conf");
  }
  controller_.sound().Configure(config_->sound);
  RestartMqttAndMdns({});
  PrintAddresses();
  Notify("READY=1");
  servers_ = std::move(servers);
}

Daemon::~Daemon() {
  Notify("STOPPING=1");
  controller_.slow_calls().Stop();
  reload_thread_ = {};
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
// 1. `Prepare` does everything that can fail or be slow, while frames and calls go on.
// 2. `Commit` stops the frame thread for a moment, and swaps the prepared parts in.
// 3. `Update` later replaces the servers. They cannot be replaced here, because this may be one of
// their own calls, and they wait for their calls to end.
v1::ReloadConfigResponse Daemon::Reload() {
  const auto lock = LockReloads();
  auto [loaded, messages] = ReadConfig(options_);
  std::optional<Prepared> next;
  try {
    if (loaded) next = Prepare(std::move(*loaded));
  } catch (const std::exception& failure) {
    SlowCalls::ThrowIfStopped(controller_.slow_calls().token());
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
  return response;
}

v1::GetConfigResponse Daemon::Read() {
  const auto lock = LockReloads();
  return ReadConfigFile(options_, *config_);
}

v1::FindChipsResponse Daemon::FindChips() {
  const auto lock = LockReloads();
  RequireEditable(*config_);
  return FindNewChips(*config_, simulator_ == nullptr ? &platform_ : nullptr, clock_);
}

control::ConfigCopy Daemon::Copy(control::Warnings& warnings) {
  const auto lock = LockReloads();
  return CopyConfig(options_, *config_, warnings);
}

void Daemon::Restore(const control::ConfigCopy& copy, control::Warnings& warnings) {
  const auto lock = LockReloads();
  WithSubject("its configuration does not suit this host, so restore it without that",
              [&] { SaveLocked(EditThatRestores(copy, options_, *config_, warnings)); });
}

v1::SaveConfigResponse Daemon::Save(const v1::SaveConfigRequest& request) {
  const auto lock = LockReloads();
  return SaveLocked(request);
}

// The files are written between the two steps of a reload. So an edit whose devices or ports cannot
// be opened is never saved, and one that cannot be saved never runs.
v1::SaveConfigResponse Daemon::SaveLocked(const v1::SaveConfigRequest& request) {
  const ConfigEdit edit(options_, *config_, request);
  v1::SaveConfigResponse response = edit.response();
  if (request.check_only()) return response;

  config::Config config = edit.Config();
  Prepared next;
  try {
    next = Prepare(CompleteConfig(std::move(config), options_));
  } catch (const std::exception& failure) {
    SlowCalls::ThrowIfStopped(controller_.slow_calls().token());
    throw ApiError(ErrorCode::kInvalidArgument,
                   "nothing is saved: " + Escape(failure.what(), 1000));
  }
  response.set_revision(edit.Write());
  spdlog::info("the configuration was edited through the API");
  Commit(std::move(next));
  return response;
}

std::unique_lock<std::mutex> Daemon::LockReloads() {
  std::unique_lock lock(reload_mutex_);
  if (replacing_servers_ || half_reloaded_)
    throw ApiError(ErrorCode::kUnavailable, "the API is being restarted; try again in a moment");
  return lock;
}

void Daemon::Update() {
  const TimePoint now = clock_.Now();
  for (const auto& [warning, text] : input_log_.Update(InputStatus(), controller_.OffReason(), now))
    spdlog::log(warning ? spdlog::level::warn : spdlog::level::info, "{}", text);
  loop_.sources().frame_signal().FollowPackets();
  UpdateRdm();
  if (now >= release_memory_at_) {
    release_memory_at_ = now + kReleaseMemoryInterval;
    ReleaseFreeMemory();
  }
  std::unique_lock lock(reload_mutex_, std::try_to_lock);
  if (lock && half_reloaded_) throw std::runtime_error("a reload has failed half way");
  if (lock && replacing_servers_ && now >= reloaded_at_ + kReplyTime) ReplaceServers(lock);
}

// The monitor posts replies to the old servers' connections, so it stops first. The lock is
// released because the old servers wait for their calls to end, and one of those calls may be a
// reload that waits for the lock. That reload is then refused, as `replacing_servers_` is set.
void Daemon::ReplaceServers(std::unique_lock<std::mutex>& lock) {
  monitor_thread_ = {};
  lock.unlock();
  controller_.slow_calls().Stop();
  servers_ = std::move(next_servers_);
  controller_.slow_calls().Resume();
  servers_->Start(controller_, state_);
  lock.lock();
  StartMonitor();
  replacing_servers_ = false;
  PrintAddresses();
}

// If a step throws, destroying `next` closes what the earlier steps have opened.
Daemon::Prepared Daemon::Prepare(LoadedConfig loaded) {
  Prepared next;
  next.services = controller_.Prepare(std::make_shared<config::Config>(std::move(loaded.config)));
  const config::Config& config = *next.services.config;
  api::AccessPolicy policy(config, std::move(loaded.tls), state_.path());
  if (!servers_->MatchesConfig(config, policy)) {
    next.servers =
        std::make_unique<ApiServers>(ApiPorts(config, &servers_->ports()), std::move(policy));
  }
  next.output = loop_.OpenOutput(config);
  // The inputs are opened last, because they take packets from the old inputs at once. No step that
  // can fail should follow that.
  if (!SameInputs(*config_, config)) next.inputs = OpenInputs(config);
  return next;
}

// The pause is not visible as darkness, because the chips hold their picture while no frames come.
v1::ReloadConfigResponse Daemon::Commit(Prepared next) {
  // Only a host that refuses memory or a thread can make the swap fail. `Update` then ends the
  // daemon.
  half_reloaded_ = true;
  const auto before = std::exchange(config_, next.services.config);
  const config::KeptChips kept = FindKeptChips(*before, *config_);
  monitor_thread_ = {};
  loop_.Stop();
  inputs_->StopReading();

  // The old output may be slow to destroy, so `next` keeps it until frames run again.
  controller_.Reconfigure(next.services, kept, [&] {
    if (simulator_ != nullptr) simulation::BuildBoard(*config_, *simulator_);
    next.output = loop_.Reconfigure(*config_, kept, std::move(next.output));
  });
  if (simulator_ == nullptr) driven_file_.Write(*config_);
  if (next.inputs) {
    next.inputs->TakeOverFrom(*inputs_);
    const std::scoped_lock lock(inputs_mutex_);
    inputs_.swap(next.inputs);
  }
  next.inputs.reset();
  StartFrames();
  StartMonitor();
  reloaded_at_ = clock_.Now();

  LockFrameMemory();
  controller_.sound().Configure(config_->sound);
  RestartMqttAndMdns(*before);
  next_servers_ = std::move(next.servers);
  replacing_servers_ = next_servers_ != nullptr;

  v1::ReloadConfigResponse response;
  response.set_api_restarts(replacing_servers_);
  const auto chips = config_->chips();
  for (std::size_t chip = 0; chip < chips.size(); ++chip) {
    if (!kept[chip]) response.add_restarted_chips(chips[chip]->name);
  }
  half_reloaded_ = false;
  spdlog::info("reloaded the configuration; {} of {} chips were set up anew",
               response.restarted_chips_size(), chips.size());
  return response;
}

std::unique_ptr<inputs::NetworkInputs> Daemon::OpenInputs(const config::Config& config) {
  return std::make_unique<inputs::NetworkInputs>(config, loop_.sources(), clock_,
                                                 control::OpenArtNetStore(config, state_));
}

std::vector<inputs::InputStatus> Daemon::InputStatus() const {
  const std::scoped_lock lock(inputs_mutex_);
  return inputs_->Status();
}

inputs::Override Daemon::ControlLive(const inputs::LiveCommand& command) {
  const std::scoped_lock lock(inputs_mutex_);
  return inputs_->ControlLive(command);
}

void Daemon::UpdateRdm() {
  const auto config = controller_.config();
  if (const auto& artnet = config->artnet; !artnet || !artnet->rdm) return;
  inputs::rdm::Health health = control::RdmHealth(controller_.GetStatus({}));
  std::unique_lock lock(inputs_mutex_);
  const auto command = inputs_->UpdateRdm(std::move(health));
  lock.unlock();
  control::ApplyCommand(command, controller_.self_test());
}

void Daemon::ServeReloadRequests(const std::stop_token& stop) {
  const std::stop_callback wake(stop, [this] { reload_requested_.Set(); });
  while (!stop.stop_requested() && reload_requested_.Wait() && !stop.stop_requested()) {
    reload_requested_.Clear();
    try {
      Reload();
    } catch (const ApiError& refusal) {
      // A reload that was refused only because the API restarts is tried again.
      if (refusal.code() != ErrorCode::kUnavailable || stop.stop_requested()) continue;
      clock_.SleepFor(kReplyTime);
      RequestReload();
    } catch (const std::exception& failure) {
      spdlog::error("the reload has failed: {}", failure.what());
    }
  }
}

void Daemon::UpdateScenes(const std::stop_token& stop) {
  pthread_setname_np(pthread_self(), "scenes");
  while (!stop.stop_requested()) {
    const std::uint64_t seen = loader_.changes().count();
    try {
      const Duration pause = controller_.Update();
      loader_.changes().Wait(seen, stop, clock_.Now() + pause);
    } catch (const std::exception& failure) {
      // The host may have refused memory or a thread, which can pass.
      spdlog::error("the scene cannot be updated: {}", failure.what());
      clock_.SleepFor(1s);
    }
  }
}

void Daemon::StartFrames() { loop_.Start(inputs_->StartReading(config_->pacing)); }

void Daemon::StartMonitor() {
  monitor_thread_ = std::jthread([this](const std::stop_token& stop) { monitor_.Run(stop); });
}

void Daemon::RestartMqttAndMdns(const config::Config& before) {
  if (before.mqtt != config_->mqtt) {
    mqtt_.reset();
    if (const auto& settings = config_->mqtt) mqtt_.emplace(*settings, controller_, clock_);
  }
  if (auto services = api::Services::Of(*config_); services != api::Services::Of(before)) {
    mdns_thread_ = {};
    if (services.wled) services.wled->mac = api::wled::LoadIds(state_).mac();
    if (services.api || services.wled) mdns_thread_ = api::Advertise(services, clock_);
  }
}

void Daemon::PrintAddresses() const {
  const std::string address = FormatAddress(config_->api_address());
  spdlog::info("{} is running{}; gRPC is on {}:{}", config_->name,
               simulator_ != nullptr ? " on simulated chips" : "", address, config_->api.grpc_port);
  if (const std::string reason = controller_.OffReason(); !reason.empty())
    spdlog::info("nothing lights, because {}", reason);
  if (const std::string reason = control::UnreachableInputsReason(*config_); !reason.empty())
    spdlog::info("{}", reason);
  if (api::NeedsTokens(*config_)) {
    spdlog::info("to sign in, use the token in {}",
                 absolute(state_.path() / api::kOwnerTokenFile).string());
  }
  if (!IsLoopback(config_->api_address()) && !config_->api.tls)
    spdlog::warn("without 'api.tls', whoever can listen in on the network can read tokens");
  std::printf("Dashboard: %s://%s:%d/\n", config_->api.tls ? "https" : "http",
              config_->api_address() == kAnyAddress ? "127.0.0.1" : address.c_str(),
              config_->api.http_port);
  std::fflush(stdout);
}

}  // namespace dotlight::daemon
