#pragma once

#include <atomic>
#include <memory>
#include <mutex>

#include "server/api/endpoints.h"
#include "server/control/core.h"
#include "server/settings/config_backup.h"

namespace dotlight::settings {

/// Reads, edits and reloads the configuration file, one call at a time. A refusal leaves the old
/// configuration running. Any thread may call the methods, except that of the event loop.
class SettingsService {
 public:
  /// The references must outlive the service.
  SettingsService(const Options& options, control::Core& core,
                  std::shared_ptr<const api::Endpoints> endpoints);

  /// Errors in the new configuration are also logged.
  v1::ReloadConfigResponse ReloadConfig(const v1::ReloadConfigRequest& request);
  v1::GetConfigResponse GetConfig(const v1::GetConfigRequest& request);
  v1::SaveConfigResponse SaveConfig(const v1::SaveConfigRequest& request);
  v1::FindChipsResponse FindChips(const v1::FindChipsRequest& request);

  ConfigCopy Copy(Warnings& warnings);
  /// Commits `files` together with a copy, except for what belongs to this host, and switches to
  /// it. If the copy does not suit this host, it changes nothing and returns false with a warning.
  /// It refuses instead if the copy has a mistake and is not `original`.
  bool Restore(ConfigCopy copy, bool original, FileTransaction& files, Warnings& warnings);

  /// Tries again to open a port or a token that `endpoints` lack, unless a call is under way.
  void RetryEndpoints();

  /// Refuses if a save or a restore has taken effect, but the disk does not let it end.
  static void RequireSaved();

  /// Returns the signal that is notified after each reload. Whoever serves the API must then move
  /// to `endpoints`. Calls are refused until the old ones are closed.
  [[nodiscard]] const ChangeSignal& reloads() const { return reloads_; }
  [[nodiscard]] std::shared_ptr<const api::Endpoints> endpoints() const { return endpoints_.Get(); }

  /// Returns whether a reload has failed half way, so that the daemon must end. Only a host that
  /// refuses memory or a thread can cause that.
  [[nodiscard]] bool broken() const { return broken_; }

 private:
  /// The results of all steps of a reload that can fail or be slow. `inputs` is null if the
  /// present ones can be kept.
  struct Prepared {
    std::shared_ptr<const config::Config> config;
    library::Library::Snapshot library;
    scenes::Loads loads;
    std::shared_ptr<const api::Endpoints> endpoints;
    std::unique_ptr<output::Output> output;
    std::unique_ptr<inputs::NetworkInputs> inputs;
  };

  /// Returns the running configuration, or refuses the call while the API is being restarted.
  [[nodiscard]] std::shared_ptr<const config::Config> Running() const;
  Prepared Prepare(LoadedConfig loaded);
  /// Writes an edit together with `files`, and switches to it.
  void Save(const ConfigEdit& edit, Prepared next, FileTransaction& files);
  /// Returns whether the API must move.
  bool SwitchTo(std::shared_ptr<const api::Endpoints> next);
  v1::ReloadConfigResponse Commit(Prepared next);

  const Options& options_;
  control::Core& core_;
  SharedValue<api::Endpoints> endpoints_;
  std::atomic<bool> broken_ = false;
  ChangeSignal reloads_;

  std::mutex
      mutex_;  ///< This mutex is held for the whole of each call, and guards the next member.
  std::weak_ptr<const api::ApiPorts> old_ports_;
};

}  // namespace dotlight::settings
