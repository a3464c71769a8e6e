#pragma once

#include <filesystem>
#include <list>
#include <optional>
#include <stop_token>

#include "base/durable_file.h"
#include "dotlight/v1/state.pb.h"
#include "server/library/contents.h"
#include "server/settings/config_backup.h"

/// The format of a backup.
namespace dotlight::settings {

/// What a backup holds beside the library.
struct Backup {
  std::optional<ConfigCopy> config;
  v1::SceneState scenes;
  std::string time_zone;  ///< This is empty if the backup does not say.
  Warnings warnings;      ///< These tell of the files of the library that are left out.
};

/// Returns a warning for each file that lies in a folder of the library, but is not part of it.
Warnings UnlistedFiles(const library::Contents& library);

/// Writes a backup to `path`, and adds to its warnings. Throws `ApiError`.
void WriteBackup(const std::filesystem::path& path, Backup& backup,
                 const library::Contents& library, const std::stop_token& stop);

/// A backup that has been read and checked. The files of its library are on the disk as drafts.
struct UnpackedBackup : Backup {
  /// Whether the configuration may be as a daemon has packed it. A mistake in it must then not keep
  /// the rest from being restored. One that a person has edited is refused, so that they can mend
  /// it.
  bool config_is_original = false;
  std::list<DurableFile> files;
};

/// Reads the backup at `path`, for a library. Throws a refusal for any fault in it. A file that the
/// library cannot take is left out with a warning.
UnpackedBackup UnpackBackup(const std::filesystem::path& path, const library::Contents& library,
                            const std::stop_token& stop);

}  // namespace dotlight::settings
