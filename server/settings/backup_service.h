#pragma once

#include <fstream>
#include <mutex>

#include "server/settings/archive.h"
#include "server/settings/settings_service.h"

namespace dotlight::settings {

/// Makes and restores backups. Any thread may call the methods.
class BackupService {
 public:
  /// The arguments must outlive the service.
  BackupService(control::Core& core, SettingsService& settings);

  v1::DownloadBackupResponse DownloadBackup(const v1::DownloadBackupRequest& request);
  v1::RestoreBackupResponse RestoreBackup(const v1::RestoreBackupRequest& request);

 private:
  Warnings StartDownload(bool without_media);
  Warnings Restore(const std::filesystem::path& path, bool without_config);
  /// Makes a checked backup the light's, on the disk and in memory.
  void Commit(UnpackedBackup& backup);
  /// Returns whether a restored file should take its place. One that cannot be played replaces no
  /// other.
  bool ShouldReplace(const DurableFile& file, Warnings& warnings) const;
  /// Returns why a file of the library cannot be played, or an empty text if it can.
  [[nodiscard]] std::string FaultOf(const std::string& name,
                                    const std::filesystem::path& path) const;
  /// Returns the saved state, without what concerns only the next hours.
  [[nodiscard]] v1::SceneState SavedState() const;

  /// Ends a download that has been idle for too long. Returns the time until it would have been.
  Duration DropIdleDownload();

  control::Core& core_;
  SettingsService& settings_;
  files::Uploads uploads_;
  std::mutex working_mutex_;   ///< This mutex is held while a backup is made or restored.
  std::mutex download_mutex_;  ///< This mutex guards the members below.
  /// The backup that is being downloaded. Its file has no name, so it goes when it is closed.
  std::ifstream download_;
  std::string download_id_;
  TimePoint downloaded_at_;
  BackgroundTimer drop_idle_;
};

}  // namespace dotlight::settings
