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
                  std::shared_ptr<const api::Endpoints> endpoints)
      : options_(options), core_(core), endpoints_(std::move(endpoints)) {}

  /// Errors in the new configuration are also logged.
  v1::ReloadConfigResponse ReloadConfig(const v1::ReloadConfigRequest& request);
  v1::GetConfigResponse GetConfig(const v1::GetConfigRequest& request);
  v1::SaveConfigResponse SaveConfig(const v1::SaveConfigRequest& request);
  v1::FindChipsResponse FindChips(const v1::FindChipsRequest& request);

  ConfigCopy Copy(Warnings& warnings);
  /// Saves a copy, except for what belongs to this host.
  void Restore(const ConfigCopy& copy, Warnings& warnings);

  /// Returns the signal that is notified after each reload. Whoever serves the API must then move
  /// to `endpoints`. Calls are refused until the old ones are closed.
  [[nodiscard]] const ChangeSignal& reloads() const { return reloads_; }
  [[nodiscard]] std::shared_ptr<const api::Endpoints> endpoints() const { return endpoints_.Get(); }

  /// Returns whether a reload has failed half way, so that the daemon must end. Only a host that
  /// refuses memory or a thread can cause that.
  [[nodiscard]] bool broken() const { return broken_; }

 private:
  /// The results of all steps of a reload that can fail or be slow. `endpoints` and `inputs` are
  /// null if the present ones can be kept.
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
  v1::SaveConfigResponse Save(const v1::SaveConfigRequest& request);
  Prepared Prepare(LoadedConfig loaded);
  v1::ReloadConfigResponse Commit(Prepared next);

  const Options& options_;
  control::Core& core_;
  SharedValue<api::Endpoints> endpoints_;
  std::atomic<bool> broken_ = false;
  ChangeSignal reloads_;

  std::mutex
      mutex_;  ///< This mutex is held for the whole of each call, and guards the next member.
  std::weak_ptr<const api::Endpoints> old_endpoints_;
};

}  // namespace dotlight::settings
