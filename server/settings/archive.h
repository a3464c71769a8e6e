#pragma once

#include <filesystem>
#include <list>
#include <map>
#include <optional>
#include <stop_token>

#include "base/durable_file.h"
#include "dotlight/v1/state.pb.h"
#include "server/library/contents.h"

/// The format of a backup.
namespace dotlight::settings {

/// The configuration and its tables, as a backup holds them. The text has no password.
struct ConfigCopy {
  std::string text;
  std::map<std::string, std::string> tables;
};

/// Writes a backup to `path`. Throws `ApiError`.
void WriteBackup(const std::filesystem::path& path, const std::optional<ConfigCopy>& config,
                 const v1::SceneState& scenes, const library::Contents& library,
                 const std::stop_token& stop);

/// A backup that has been read and checked. Its files are on the disk as drafts.
struct UnpackedBackup {
  std::optional<ConfigCopy> config;
  v1::SceneState scenes;
  std::list<DurableFile> files;
};

/// Reads the backup at `path`, for a library. Throws a refusal for
/// any fault in it.
UnpackedBackup UnpackBackup(const std::filesystem::path& path, const library::Contents& library,
                            const std::stop_token& stop);

}  // namespace dotlight::settings
