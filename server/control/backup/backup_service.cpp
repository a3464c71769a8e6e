#include "server/control/backup/backup_service.h"

#include <fmt/ranges.h>
#include <google/protobuf/util/message_differencer.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <random>
#include <set>

#include "base/text_file.h"
#include "server/common/zip.h"
#include "server/control/backup/archive.h"
#include "server/library/file_types.h"

namespace dotlight::control {
namespace {

constexpr std::uint64_t kBackupPieceBytes = std::uint64_t{512} * 1024;
constexpr const char* kNotEditable = ", because it does not have 'api: {editable: true}'";

/// Returns whether two states have the same palettes, presets, playlists and schedule.
bool SameCollections(const v1::SceneState& one, const v1::SceneState& other) {
  const auto same = [](const auto& first, const auto& second) {
    return std::ranges::equal(first, second, google::protobuf::util::MessageDifferencer::Equals);
  };
  return same(one.palettes(), other.palettes()) && same(one.presets(), other.presets()) &&
         same(one.playlists(), other.playlists()) && same(one.schedule(), other.schedule());
}

void WarnOfMissingMedia(const v1::SceneState& state, const library::Contents& library,
                        Warnings& warnings) {
  std::set<std::string> missing;
  const auto look = [&](const v1::Scene& scene) {
    for (const v1::Layer& layer : scene.layers()) {
      if (layer.has_media() && !library.media.contains(layer.media()))
        missing.insert(layer.media());
    }
  };
  look(state.scene());
  for (const v1::Preset& preset : state.presets()) look(preset.scene());
  if (!missing.empty())
    warnings.push_back("the scenes need files that the library does not have: " +
                       Escape(fmt::to_string(fmt::join(missing, ", ")), 1000));
}

}  // namespace

v1::DownloadBackupResponse BackupService::DownloadBackup(const v1::DownloadBackupRequest& request) {
  v1::DownloadBackupResponse response;
  if (request.backup_id().empty()) {
    for (const std::string& warning : StartDownload(request.without_media()))
      response.add_warnings(warning);
  }
  const std::scoped_lock lock(download_mutex_);
  if (!download_.is_open() || (!request.backup_id().empty() && request.backup_id() != download_id_))
    throw ApiError(ErrorCode::kNotFound,
                   "that backup has been replaced, or was silent for too long; start again");
  downloaded_at_ = parts_.clock.Now();
  response.set_backup_id(download_id_);
  response.set_size(static_cast<std::uint64_t>(download_.seekg(0, std::ios::end).tellg()));
  if (request.offset() > response.size())
    throw ApiError(ErrorCode::kInvalidArgument, fmt::format("offset must be at most {}, but is {}",
                                                            response.size(), request.offset()));
  std::string& data = *response.mutable_data();
  data.resize(std::min(response.size() - request.offset(), kBackupPieceBytes));
  if (!download_.seekg(static_cast<std::streamoff>(request.offset()))
           .read(data.data(), std::ssize(data)))
    throw ApiError(ErrorCode::kInternal, "the backup cannot be read from the disk");
  if (request.offset() + data.size() == response.size()) download_.close();
  return response;
}

Warnings BackupService::StartDownload(bool without_media) {
  const auto working = LockOrRefuse();
  Warnings warnings;
  std::optional<ConfigCopy> config;
  if (ConfigIsEditable()) {
    config = parts_.config_file->Copy(warnings);
  } else {
    warnings.push_back(std::string("the configuration is left out") + kNotEditable);
  }
  library::Contents library = *parts_.library.Rescan();
  if (without_media) library.media.clear();
  const std::filesystem::path path = DurableFile::DraftPath(parts_.state.path());
  WriteBackup(path, config, parts_.scenes.StateForBackup(), library, parts_.slow_calls.token());

  const std::scoped_lock lock(download_mutex_);
  download_ = std::ifstream(path, std::ios::binary);
  std::filesystem::remove(path);
  download_id_ = fmt::format("{:08x}", std::random_device()());
  downloaded_at_ = parts_.clock.Now();
  return warnings;
}

v1::RestoreBackupResponse BackupService::RestoreBackup(const v1::RestoreBackupRequest& request) {
  v1::UploadMediaRequest piece;
  piece.set_name("backup");
  piece.set_size(request.size());
  piece.set_upload_id(request.upload_id());
  piece.set_offset(request.offset());
  piece.set_data(request.data());
  v1::RestoreBackupResponse response;
  WithApiErrors([&] {
    const auto restore = [&](const std::string& /*name*/, const DurableFile& file) {
      for (const std::string& warning : Restore(file.draft(), request.without_config()))
        response.add_warnings(warning);
    };
    const v1::UploadMediaResponse progress =
        uploads_.AddPiece(piece, parts_.state.path(), kMaxZipBytes, parts_.clock.Now(), restore);
    response.set_upload_id(progress.upload_id());
    response.set_offset(progress.offset());
    response.set_done(progress.done());
  });
  return response;
}

// The configuration is the last step that can refuse. What follows it only renames and saves.
Warnings BackupService::Restore(const std::filesystem::path& path, bool without_config) {
  const auto working = LockOrRefuse();
  Warnings warnings;
  UnpackedBackup backup;
  WithSubject("nothing is restored", [&] {
    backup = UnpackBackup(path, *parts_.library.Rescan(), parts_.slow_calls.token());
    backup.files.remove_if([&](const DurableFile& file) { return !MayCommit(file, warnings); });
    // A second restore of the same backup must not replace what the first one has kept.
    if (const v1::SceneState present = parts_.scenes.StateForBackup();
        !SameCollections(present, backup.scenes))
      backup.files.emplace_back(parts_.state.path() / "scenes.json.before-restore")
          .Append(StateFolder::ToText(present));
    if (!backup.config || without_config) return;
    if (ConfigIsEditable()) {
      parts_.config_file->Restore(*backup.config, warnings);
    } else {
      warnings.push_back(std::string("the configuration stays as it is") + kNotEditable);
    }
  });
  for (const DurableFile& file : backup.files) file.Commit();
  WarnOfMissingMedia(backup.scenes, *parts_.library.Rescan(), warnings);
  parts_.scenes.Restore(backup.scenes);
  spdlog::info("a backup was restored");
  return warnings;
}

bool BackupService::MayCommit(const DurableFile& file, Warnings& warnings) const try {
  const std::string name = file.path().filename();
  if (!exists(file.path())) return true;
  WithApiErrors([&] {
    if (library::IsMediaFile(name)) parts_.library_service.CheckUpload(name, file.draft());
    if (!library::IsScript(name)) return;
    v1::SaveScriptRequest request;
    request.set_name(file.path().stem());
    request.set_source(ReadTextFile(file.draft()));
    request.set_check_only(true);
    if (const std::string error = parts_.library_service.SaveScript(request).error();
        !error.empty())
      Refuse("{}", error);
  });
  return true;
} catch (const ApiError& refusal) {
  SlowCalls::ThrowIfStopped(parts_.slow_calls.token());
  warnings.push_back(fmt::format("{} stays as it is, because the backup's cannot be played: {}",
                                 Quote(file.path().filename().string()), refusal.what()));
  return false;
}

void BackupService::DropIdleTransfers() {
  uploads_.DropIdle(parts_.clock.Now());
  if (const std::unique_lock lock(download_mutex_, std::try_to_lock);
      lock && download_.is_open() &&
      parts_.clock.Now() - downloaded_at_ > library::Uploads::kIdleTimeout)
    download_.close();
}

std::unique_lock<std::mutex> BackupService::LockOrRefuse() {
  std::unique_lock lock(working_mutex_, std::try_to_lock);
  if (!lock) throw ApiError(ErrorCode::kUnavailable, "another backup is being made or restored");
  return lock;
}

bool BackupService::ConfigIsEditable() const {
  return parts_.config_file != nullptr && parts_.config.Get()->api.editable;
}

}  // namespace dotlight::control
