#include "server/settings/settings_service.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <utility>

#include "base/memory.h"
#include "server/settings/config_edit.h"
#include "server/settings/find_chips.h"
#include "server/simulation/simulation.h"

namespace dotlight::settings {
namespace {

/// A reload waits this long for the scene's files. After that it goes ahead, and the layers that
/// need new ones are dark until those have loaded.
constexpr std::chrono::seconds kMaxReloadWait{10};

}  // namespace

// A reload has two steps, so that a bad configuration never disturbs the running one. `Prepare`
// does everything that can fail or be slow, while frames and calls go on. `Commit` stops the frames
// for a moment, and swaps the prepared parts in.
v1::ReloadConfigResponse SettingsService::ReloadConfig(const v1::ReloadConfigRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  std::ignore = Running();
  auto [loaded, messages] = ReadConfig(options_);
  std::optional<Prepared> next;
  try {
    if (loaded) next = Prepare(std::move(*loaded));
  } catch (const std::exception& failure) {
    SlowCalls::ThrowIfStopped(core_.slow_calls.token());
    messages.emplace_back(failure.what());
  }
  for (std::string& message : messages) {
    message = Escape(message, 1000);
    spdlog::log(next ? spdlog::level::warn : spdlog::level::err, "{}", message);
  }
  if (!next) {
    spdlog::error("the configuration is not reloaded; the old one keeps running");
    const std::string causes = Escape(fmt::to_string(fmt::join(messages, "; ")), 1500);
    core_.loop.Call([&] { core_.status.SetConfigProblem(causes); });
    Refuse("the old configuration keeps running: {}", causes);
  }

  v1::ReloadConfigResponse response = Commit(std::move(*next));
  response.mutable_warnings()->Add(messages.begin(), messages.end());
  return response;
}

v1::GetConfigResponse SettingsService::GetConfig(const v1::GetConfigRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  return ReadConfigFile(options_, *Running());
}

v1::SaveConfigResponse SettingsService::SaveConfig(const v1::SaveConfigRequest& request) {
  const std::scoped_lock lock(mutex_);
  return Save(request);
}

v1::FindChipsResponse SettingsService::FindChips(const v1::FindChipsRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  const control::Host& host = core_.host;
  RequireEditable(*Running());
  return FindNewChips(*Running(), host.simulator == nullptr ? &host.platform : nullptr, host.clock);
}

ConfigCopy SettingsService::Copy(Warnings& warnings) {
  const std::scoped_lock lock(mutex_);
  return CopyConfig(options_, *Running(), warnings);
}

void SettingsService::Restore(const ConfigCopy& copy, Warnings& warnings) {
  const std::scoped_lock lock(mutex_);
  const auto running = Running();
  WithSubject("its configuration does not suit this host, so restore it without that",
              [&] { Save(EditThatRestores(copy, options_, *running, warnings)); });
}

std::shared_ptr<const config::Config> SettingsService::Running() const {
  if (!old_endpoints_.expired() || broken_)
    Refuse(ErrorCode::kUnavailable, "the API is being restarted; try again in a moment");
  return core_.config.Get();
}

// The files are written between the two steps of a reload. So an edit whose devices or ports cannot
// be opened is never saved, and one that cannot be saved never runs.
v1::SaveConfigResponse SettingsService::Save(const v1::SaveConfigRequest& request) {
  const ConfigEdit edit(options_, *Running(), request);
  v1::SaveConfigResponse response = edit.response();
  if (request.check_only()) return response;

  config::Config config = edit.Config();
  Prepared next;
  try {
    next = Prepare(CompleteConfig(std::move(config), options_));
  } catch (const std::exception& failure) {
    SlowCalls::ThrowIfStopped(core_.slow_calls.token());
    Refuse("nothing is saved: {}", Escape(failure.what(), 1000));
  }
  response.set_revision(edit.Write());
  spdlog::info("the configuration was edited through the API");
  Commit(std::move(next));
  return response;
}

// If a step throws, destroying `next` closes what the earlier steps have opened.
SettingsService::Prepared SettingsService::Prepare(LoadedConfig loaded) {
  const std::stop_token stop = core_.slow_calls.token();
  Prepared next;
  next.config = std::make_shared<config::Config>(std::move(loaded.config));
  const config::Config& config = *next.config;
  next.library = core_.library.Prepare(config);
  next.loads = core_.loop.Call([&] {
    const scenes::SceneContext context{next.config, next.library, core_.owner.context().palettes,
                                       &core_.loader};
    return scenes::SceneBuilder(context).Request(core_.owner.state().playing.scene,
                                                 scenes::OnError::kReport);
  });
  core_.loader.Wait(next.loads, stop, std::chrono::steady_clock::now() + kMaxReloadWait);
  SlowCalls::ThrowIfStopped(stop);
  // Files may have come and gone during the wait.
  if (!next.loads.empty()) next.library = core_.library.Prepare(config);

  const auto present = endpoints();
  const std::filesystem::path& folder = core_.host.state.path();
  if (!present->Suit(config, api::AccessPolicy(config, loaded.tls, folder)))
    next.endpoints = std::make_shared<api::Endpoints>(config, loaded.tls, folder, present.get());
  next.output = core_.frames.OpenOutput(config);
  // The inputs are opened last, because they take packets from the old inputs at once. No step that
  // can fail should follow that.
  if (!SameInputs(*core_.config.Get(), config)) next.inputs = core_.inputs.Open(config);
  return next;
}

// The pause is not visible as darkness, because the chips hold their picture while no frames come.
v1::ReloadConfigResponse SettingsService::Commit(Prepared next) try {
  const config::Config& config = *next.config;
  const config::KeptChips kept = FindKeptChips(*core_.config.Get(), config);
  core_.inputs.Stop();
  if (core_.host.simulator != nullptr) simulation::BuildBoard(config, *core_.host.simulator);
  // The old output may be slow to destroy, so `next` keeps it until frames run again.
  next.output = core_.Reconfigure(next.config, kept, next.library, std::move(next.output));
  if (next.inputs) core_.inputs.SwitchTo(std::move(next.inputs));
  core_.inputs.Start();
  LockFrameMemory();
  core_.sound.Configure(config.sound);

  v1::ReloadConfigResponse response;
  response.set_api_restarts(next.endpoints != nullptr);
  if (next.endpoints) {
    old_endpoints_ = endpoints();
    endpoints_.Set(std::move(next.endpoints));
  }
  const auto chips = config.chips();
  for (std::size_t chip = 0; chip < chips.size(); ++chip) {
    if (!kept[chip]) response.add_restarted_chips(chips[chip]->name);
  }
  spdlog::info("reloaded the configuration; {} of {} chips were set up anew",
               response.restarted_chips_size(), chips.size());
  reloads_.Notify();
  return response;
} catch (const std::exception&) {
  broken_ = true;
  reloads_.Notify();
  throw;
}

}  // namespace dotlight::settings
