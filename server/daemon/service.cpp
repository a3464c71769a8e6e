#include "server/daemon/service.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <cstdio>
#include <utility>

#include "hal/repeat.h"
#include "server/api/mqtt/bridge.h"
#include "server/control/api_error.h"
#include "server/control/artnet_memory.h"
#include "server/control/durable_file.h"
#include "server/daemon/simulation.h"
#include "server/daemon/systemd.h"
#include "server/engine/realtime.h"

namespace dotlight::daemon {
namespace {

using namespace std::chrono_literals;
using control::ApiError;
using control::ErrorCode;

constexpr Duration kReplyTime = 200ms;
/// An Art-Net sender repeats levels that do not change every 4 s.
constexpr Duration kRetirement = 5s;

}  // namespace

Service::Service(const Options& options, config::Config config, hal::Platform& platform,
                 hal::sim::Board* simulator, hal::Clock& clock)
    : options_(options),
      simulator_(simulator),
      clock_(clock),
      config_(std::move(config)),
      state_(options.state_dir.empty() ? control::StateFolder::DefaultPath()
                                       : std::filesystem::path(options.state_dir)),
      servers_(std::make_unique<api::Servers>(config_, state_.path())),
      engine_(config_, platform, clock),
      inputs_(OpenInputs(config_)),
      monitor_(config_, engine_),
      controller_({config_, clock, state_, engine_, monitor_, [this] { return inputs_->Status(); },
                   [this] { return Reload(); }, simulator}) {
  control::DurableFile::Sweep(state_.path());
  if (simulator_ == nullptr) note_.Write(config_);

  const std::scoped_lock lock(reload_mutex_);
  // They must not outlive the controller, even if they fail to start.
  auto servers = std::move(servers_);
  servers->Start(controller_);
  StartMonitor();
  directing_ = hal::Repeat(clock_, [this] {
    const auto pass = controller_.turnstile().Enter();
    return controller_.director().Tick();
  });
  engine_.Start();
  watchdog_ = FeedWatchdog([this] { return engine_.frames(); }, clock_);

  if (!engine::LockMemory()) {
    spdlog::info(
        "memory is not locked, so swapping can delay frames; an unlimited memlock limit allows it");
  }
  if (!engine_.realtime()) {
    spdlog::warn(
        "real-time priority is not allowed, so frames may be late under load; to allow it, give "
        "this user an rtprio limit of 40 in /etc/security/limits.conf");
  }
  ReachOut({});
  Announce();
  Notify("READY=1");
  servers_ = std::move(servers);
}

Service::~Service() {
  Notify("STOPPING=1");
  {
    const std::scoped_lock lock(reload_mutex_);
    replacing_servers_ = true;
    monitoring_ = {};
  }
  servers_.reset();
}

v1::ReloadConfigResponse Service::Reload() {
  const std::scoped_lock lock(reload_mutex_);
  if (replacing_servers_)
    throw ApiError(ErrorCode::kUnavailable, "the API is being restarted; try again in a moment");

  auto [config, messages] = ReadConfig(options_);
  std::optional<Prepared> next;
  try {
    if (config) next = Prepare(std::move(*config));
  } catch (const std::exception& failure) {
    messages.emplace_back(failure.what());
  }
  for (std::string& message : messages) {
    message = config::Escape(message, 1000);
    spdlog::log(next ? spdlog::level::warn : spdlog::level::err, "{}", message);
  }
  if (!next) {
    spdlog::error("the configuration is not reloaded; the old one keeps running");
    const std::string causes = config::Escape(fmt::to_string(fmt::join(messages, "; ")), 1500);
    controller_.Note([&](v1::GetStatusResponse& notes) { notes.set_config_problem(causes); });
    throw ApiError(ErrorCode::kInvalidArgument, "the old configuration keeps running: " + causes);
  }

  v1::ReloadConfigResponse response = Commit(std::move(*next));
  response.mutable_warnings()->Add(messages.begin(), messages.end());
  spdlog::info("reloaded the configuration; {} of {} chips were set up anew",
               response.restarted_chips_size(), config_.chips().size());
  return response;
}

bool Service::Tend() {
  std::unique_lock lock(reload_mutex_);
  const TimePoint now = clock_.Now();
  for (const auto& [warning, text] : input_log_.Update(inputs_->Status(), now))
    spdlog::log(warning ? spdlog::level::warn : spdlog::level::info, "{}", text);
  if (now >= inputs_retired_at_ + kRetirement) retired_inputs_.reset();
  if (!replacing_servers_) return true;
  if (now < reloaded_at_ + kReplyTime) return false;

  // The old servers wait for their calls, and one of those may be waiting for the lock.
  monitoring_ = {};
  lock.unlock();
  servers_ = std::move(next_servers_);
  servers_->Start(controller_);
  lock.lock();
  StartMonitor();
  replacing_servers_ = false;
  Announce();
  return true;
}

Service::Prepared Service::Prepare(config::Config config) {
  Prepared next{std::move(config), {}, {}, {}};
  if (!servers_->Suit(next.config, state_.path()))
    next.servers = std::make_unique<api::Servers>(next.config, state_.path(), servers_.get());
  next.output = engine_.OpenOutput(next.config);
  // Last, since they take over from the old ones at once.
  if (!SameInputs(config_, next.config)) next.inputs = OpenInputs(next.config);
  return next;
}

// The chips hold their picture while no frames come.
v1::ReloadConfigResponse Service::Commit(Prepared next) {
  const config::KeptChips kept = FindKeptChips(config_, next.config);
  auto closed = controller_.turnstile().Close();
  if (!closed)
    throw ApiError(ErrorCode::kUnavailable, "a slow call is under way; try again after it");
  monitoring_ = {};
  engine_.Stop();

  const config::Config before = std::exchange(config_, std::move(next.config));
  if (simulator_ != nullptr) WireUp(config_, *simulator_);
  const auto old_output = engine_.Reconfigure(config_, kept, std::move(next.output));
  if (simulator_ == nullptr) note_.Write(config_);
  monitor_.Reconfigure();
  controller_.Reconfigure(before, kept);
  engine_.Start();
  StartMonitor();

  reloaded_at_ = clock_.Now();
  if (next.inputs) {
    retired_inputs_ = std::exchange(inputs_, std::move(next.inputs));
    retired_inputs_->StopListening();
    inputs_retired_at_ = reloaded_at_;
  }
  closed.reset();
  ReachOut(before);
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

std::unique_ptr<inputs::NetworkInputs> Service::OpenInputs(const config::Config& config) {
  return std::make_unique<inputs::NetworkInputs>(config, engine_.sources(), clock_,
                                                 control::OpenArtNetMemory(config, state_));
}

void Service::StartMonitor() {
  monitoring_ = std::jthread([this](const std::stop_token& stop) { monitor_.Run(stop); });
}

void Service::ReachOut(const config::Config& before) {
  if (before.mqtt != config_.mqtt) {
    mqtt_ = {};
    if (config_.mqtt) mqtt_ = api::mqtt::Bridge(*config_.mqtt, controller_, clock_);
  }
  if (const auto advert = api::Advert::Of(config_); advert != api::Advert::Of(before)) {
    advertising_ = {};
    if (advert) advertising_ = api::Advertise(*advert);
  }
}

void Service::Announce() const {
  const std::string address = config::FormatAddress(config_.api_address());
  spdlog::info("{} is running{}; gRPC is on {}:{}", config_.name,
               simulator_ != nullptr ? " on simulated chips" : "", address, config_.api.grpc_port);
  if (api::NeedsTokens(config_)) {
    spdlog::info("to sign in, use the token in {}",
                 absolute(state_.path() / api::kOwnerTokenFile).string());
  }
  if (!config::IsLoopback(config_.api_address()) && !config_.api.tls)
    spdlog::warn("without 'api.tls', whoever can listen in on the network can read tokens");
  std::printf("Dashboard: %s://%s:%d/\n", config_.api.tls ? "https" : "http",
              config_.api_address() == config::kAnyAddress ? "127.0.0.1" : address.c_str(),
              config_.api.http_port);
  std::fflush(stdout);
}

}  // namespace dotlight::daemon
