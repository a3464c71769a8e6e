#pragma once

#include <fstream>
#include <mutex>

#include "server/control/config_file.h"
#include "server/library/library_service.h"
#include "server/library/uploads.h"
#include "server/scenes/scene_service.h"

namespace dotlight::control {

/// Makes and restores backups. A refusal throws `ApiError`. Any thread may call the methods.
class BackupService {
 public:
  /// The references must outlive the service.
  struct Parts {
    const SharedValue<config::Config>& config;
    const Clock& clock;
    const StateFolder& state;
    const SlowCalls& slow_calls;
    library::Library& library;
    library::LibraryService& library_service;
    scenes::SceneService& scenes;
    ConfigFile* config_file;  ///< This is null if the configuration has no file.
  };

  explicit BackupService(const Parts& parts) : parts_(parts) {}

  v1::DownloadBackupResponse DownloadBackup(const v1::DownloadBackupRequest& request);
  v1::RestoreBackupResponse RestoreBackup(const v1::RestoreBackupRequest& request);

  /// Ends the transfers that have been silent for too long. This call does not block.
  void DropIdleTransfers();

 private:
  Warnings StartDownload(bool without_media);
  Warnings Restore(const std::filesystem::path& path, bool without_config);
  /// Returns whether a restored file may take its place. One that cannot be played replaces no
  /// other.
  bool MayCommit(const DurableFile& file, Warnings& warnings) const;
  /// Returns the lock for one slow step, or refuses the call if another holds it.
  std::unique_lock<std::mutex> LockOrRefuse();
  [[nodiscard]] bool ConfigIsEditable() const;

  Parts parts_;
  library::Uploads uploads_;

  std::mutex working_mutex_;   ///< This mutex is held while a backup is made or restored.
  std::mutex download_mutex_;  ///< This mutex guards the members below.
  /// The backup that is being downloaded. Its file has no name, so it goes when it is closed.
  std::ifstream download_;
  std::string download_id_;
  TimePoint downloaded_at_;
};

}  // namespace dotlight::control
