#include "server/settings/settings_service.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <set>
#include <utility>

#include "base/memory.h"
#include "config/edit_rules.h"
#include "config/yaml/password.h"
#include "server/settings/find_chips.h"
#include "server/simulation/simulation.h"

namespace dotlight::settings {
namespace {

/// A reload waits this long for the scene's files. After that it goes ahead, and the layers that
/// need new ones are dark until those have loaded.
constexpr std::chrono::seconds kMaxReloadWait{10};
constexpr int kMaxTablesInEdit = 64;

/// The limit is a mistake like any other, so a call that only checks gets it as a problem.
v1::SaveConfigResponse AnswerTooManyTables(const v1::SaveConfigRequest& request,
                                           const std::string& revision) {
  const std::string message = fmt::format("an edit has at most {} tables", kMaxTablesInEdit);
  if (!request.check_only()) Refuse("nothing is saved: {}", message);
  v1::SaveConfigResponse response;
  response.set_revision(revision);
  response.add_problems()->set_message(message);
  return response;
}

}  // namespace

SettingsService::SettingsService(const Options& options, control::Core& core,
                                 std::shared_ptr<const api::Endpoints> endpoints)
    : options_(options), core_(core), endpoints_(std::move(endpoints)) {
  namespace fs = std::filesystem;
  const auto config = core.config.Get();
  std::error_code ignored;
  std::set folders{fs::absolute(options.config).parent_path(), options.journal_folder()};
  for (const auto& [use, name] : config->files) {
    if (use == config::NamedFile::kTable)
      folders.insert(fs::canonical(options.config_folder() / name, ignored).parent_path());
  }
  for (const fs::path& folder : folders) DurableFile::RemoveDrafts(folder);
  const fs::perms allowed = fs::status(options.config, ignored).permissions();
  if (config::FindPassword(*config->text) && (allowed & fs::perms::others_read) != fs::perms::none)
    spdlog::warn("every user of this host can read the password in {}; 'chmod o-r' ends that",
                 options.config);
}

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
  const auto running = Running();
  const StoredConfig stored(options_, *running);
  const std::string revision = RevisionOf(options_, stored.config);
  if (!request.revision().empty() && request.revision() != revision)
    RefuseOutdatedEdit("the configuration");
  if (request.tables_size() > kMaxTablesInEdit) return AnswerTooManyTables(request, revision);
  std::map<std::string, std::string> tables;
  for (const v1::ConfigTable& table : request.tables()) tables[table.name()] = table.text();
  const ConfigEdit edit(options_, stored, request.text(), tables);
  const std::optional<config::Config>& config = edit.config();
  v1::SaveConfigResponse response = edit.response();
  response.set_revision(revision);
  response.set_raises_current(config && RaisesCurrent(*running, *config));
  if (request.check_only()) return response;
  if (!config) Refuse("nothing is saved: {}", edit.Mistakes());

  Prepared next;
  try {
    next = Prepare(CompleteConfig(*config, options_));
  } catch (const std::exception& failure) {
    SlowCalls::ThrowIfStopped(core_.slow_calls.token());
    Refuse("nothing is saved: {}", Escape(failure.what(), 1000));
  }
  FileTransaction files;
  Save(edit, std::move(next), files);
  RequireSaved();
  response.set_revision(RevisionOf(options_, *config));
  return response;
}

v1::FindChipsResponse SettingsService::FindChips(const v1::FindChipsRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  const control::Host& host = core_.host;
  RequireEditable(*Running());
  return FindNewChips(*Running(), host.simulator == nullptr ? &host.platform : nullptr, host.clock);
}

ConfigCopy SettingsService::Copy(Warnings& warnings) {
  const std::scoped_lock lock(mutex_);
  return CopyConfig(options_, StoredConfig(options_, *Running()), warnings);
}

bool SettingsService::Restore(ConfigCopy copy, bool original, FileTransaction& files,
                              Warnings& warnings) {
  const std::scoped_lock lock(mutex_);
  const auto running = Running();
  std::optional<StoredConfig> stored;
  std::optional<ConfigEdit> edit;
  Prepared next;
  Warnings changes;
  bool has_mistake = false;
  try {
    stored.emplace(options_, *running);
    has_mistake = true;
    AdaptToHost(copy, options_, *stored, changes);
    const auto& config = edit.emplace(options_, *stored, copy.text, copy.tables).config();
    if (!config) Refuse("{}", edit->Mistakes());
    has_mistake = false;
    next = Prepare(CompleteConfig(*config, options_));
  } catch (const std::exception& failure) {
    SlowCalls::ThrowIfStopped(core_.slow_calls.token());
    const std::string cause = Escape(failure.what(), 1500);
    if (has_mistake && !original) {
      Refuse(
          "nothing is restored: its configuration does not suit this host, so restore it without "
          "that: {}",
          cause);
    }
    warnings.push_back(
        "the configuration stays as it is, because the backup's does not suit this host: " + cause);
    return false;
  }
  Save(*edit, std::move(next), files);
  warnings.insert(warnings.end(), changes.begin(), changes.end());
  return true;
}

void SettingsService::RetryEndpoints() {
  const std::unique_lock lock(mutex_, std::try_to_lock);
  if (!lock || endpoints()->complete() || !old_ports_.expired()) return;
  try {
    SwitchTo(std::make_shared<api::Endpoints>(
        endpoints()->Retried(*core_.config.Get(), core_.host.state.path())));
  } catch (const std::runtime_error& failure) {
    spdlog::error("{}", failure.what());
  }
}

void SettingsService::RequireSaved() {
  if (const std::error_code error = FileTransaction::Finish()) {
    Refuse(ErrorCode::kInternal,
           "the last change has taken effect, but is not wholly saved yet: {}", error.message());
  }
}

std::shared_ptr<const config::Config> SettingsService::Running() const {
  if (!old_ports_.expired() || broken_)
    Refuse(ErrorCode::kUnavailable, "the API is being restarted; try again in a moment");
  // The files must not be read while some are old and some are new.
  RequireSaved();
  return core_.config.Get();
}

// The files are written between the two steps of a reload. So an edit whose devices or ports cannot
// be opened is never saved, and one that cannot be saved never runs.
void SettingsService::Save(const ConfigEdit& edit, Prepared next, FileTransaction& files) {
  try {
    edit.AddTo(files);
    files.Commit(options_.journal_folder());
  } catch (const std::system_error& error) {
    Refuse(ErrorCode::kInternal,
           "the configuration cannot be saved, so the old one keeps running: {}",
           error.code().message());
  }
  spdlog::info("the configuration was edited through the API");
  Commit(std::move(next));
}

bool SettingsService::SwitchTo(std::shared_ptr<const api::Endpoints> next) {
  const bool moves = next->api != endpoints()->api;
  if (moves) old_ports_ = endpoints()->api;
  endpoints_.Set(std::move(next));
  return moves;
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

  next.endpoints = std::make_shared<api::Endpoints>(config, loaded.tls, core_.host.state.path(),
                                                    endpoints().get());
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
  response.set_api_restarts(SwitchTo(std::move(next.endpoints)));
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
