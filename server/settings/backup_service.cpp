#include "server/settings/backup_service.h"

#include <fmt/ranges.h>
#include <google/protobuf/util/message_differencer.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <random>
#include <set>

#include "base/text_file.h"
#include "server/common/zip.h"
#include "server/library/file_types.h"
#include "server/settings/archive.h"

namespace dotlight::settings {
namespace {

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

/// Locks a mutex for one slow step, or refuses the call if another holds it.
std::unique_lock<std::mutex> LockOrRefuse(std::mutex& mutex) {
  std::unique_lock lock(mutex, std::try_to_lock);
  if (!lock) Refuse(ErrorCode::kUnavailable, "another backup is being made or restored");
  return lock;
}

}  // namespace

BackupService::BackupService(control::Core& core, SettingsService& settings)
    : core_(core),
      settings_(settings),
      uploads_(core.loop, core.host.clock),
      drop_idle_(core.loop, "backups", [this] { return DropIdleDownload(); }) {}

v1::DownloadBackupResponse BackupService::DownloadBackup(const v1::DownloadBackupRequest& request) {
  v1::DownloadBackupResponse response;
  if (request.backup_id().empty()) {
    for (const std::string& warning : StartDownload(request.without_media()))
      response.add_warnings(warning);
  }
  const std::scoped_lock lock(download_mutex_);
  if (!download_.is_open() || (!request.backup_id().empty() && request.backup_id() != download_id_))
    Refuse(ErrorCode::kNotFound,
           "that backup has been replaced, or was silent for too long; start again");
  downloaded_at_ = core_.host.clock.Now();
  response.set_backup_id(download_id_);
  auto [data, size] = files::ReadPiece(download_, request.offset(), "the backup");
  if (request.offset() + data.size() == size) download_.close();
  drop_idle_.RunIn(files::kIdleTimeout);
  response.set_size(size);
  response.set_data(std::move(data));
  return response;
}

Warnings BackupService::StartDownload(bool without_media) {
  const auto working = LockOrRefuse(working_mutex_);
  Warnings warnings;
  std::optional<ConfigCopy> config;
  if (core_.config.Get()->api.editable) {
    config = settings_.Copy(warnings);
  } else {
    warnings.push_back(std::string("the configuration is left out") + kNotEditable);
  }
  library::Contents library = *core_.library.Rescan();
  if (without_media) library.media.clear();
  const std::filesystem::path path = DurableFile::DraftPath(core_.host.state.path());
  WriteBackup(path, config, SavedState(), library, core_.slow_calls.token());

  const std::scoped_lock lock(download_mutex_);
  download_ = std::ifstream(path, std::ios::binary);
  std::filesystem::remove(path);
  download_id_ = fmt::format("{:08x}", std::random_device()());
  downloaded_at_ = core_.host.clock.Now();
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
  const auto restore = [&](const std::string& /*name*/, const DurableFile& file) {
    for (const std::string& warning : Restore(file.draft(), request.without_config()))
      response.add_warnings(warning);
  };
  const v1::UploadMediaResponse progress =
      uploads_.AddPiece(piece, core_.host.state.path(), kMaxZipBytes, restore);
  response.set_upload_id(progress.upload_id());
  response.set_offset(progress.offset());
  response.set_done(progress.done());
  return response;
}

// The configuration is the last step that can refuse. What follows it only renames and saves.
Warnings BackupService::Restore(const std::filesystem::path& path, bool without_config) {
  const auto working = LockOrRefuse(working_mutex_);
  Warnings warnings;
  UnpackedBackup backup;
  WithSubject("nothing is restored", [&] {
    backup = UnpackBackup(path, *core_.library.Rescan(), core_.slow_calls.token());
    backup.files.remove_if([&](const DurableFile& file) { return !MayCommit(file, warnings); });
    // A second restore of the same backup must not replace what the first one has kept.
    if (const v1::SceneState present = SavedState(); !SameCollections(present, backup.scenes))
      backup.files.emplace_back(core_.host.state.path() / "scenes.json.before-restore")
          .Append(StateFolder::ToText(present));
    if (!backup.config || without_config) return;
    if (core_.config.Get()->api.editable) {
      settings_.Restore(*backup.config, warnings);
    } else {
      warnings.push_back(std::string("the configuration stays as it is") + kNotEditable);
    }
  });
  for (const DurableFile& file : backup.files) file.Commit();
  WarnOfMissingMedia(backup.scenes, *core_.library.Rescan(), warnings);
  core_.light.Make({light::Restored{backup.scenes}});
  spdlog::info("a backup was restored");
  return warnings;
}

bool BackupService::MayCommit(const DurableFile& file, Warnings& warnings) const try {
  const std::string name = file.path().filename();
  if (!exists(file.path())) return true;
  if (library::IsMediaFile(name)) core_.files.CheckUpload(name, file.draft());
  if (!library::IsScript(name)) return true;
  v1::SaveScriptRequest request;
  request.set_name(file.path().stem());
  request.set_source(ReadTextFile(file.draft()));
  request.set_check_only(true);
  if (const std::string error = core_.files.SaveScript(request).error(); !error.empty())
    Refuse("{}", error);
  return true;
} catch (const std::exception& refusal) {
  if (AsApiError(refusal).code() == ErrorCode::kInternal) throw;
  SlowCalls::ThrowIfStopped(core_.slow_calls.token());
  warnings.push_back(fmt::format("{} stays as it is, because the backup's cannot be played: {}",
                                 Quote(file.path().filename().string()), refusal.what()));
  return false;
}

v1::SceneState BackupService::SavedState() const {
  v1::SceneState copy = core_.loop.Call([this] { return core_.owner.state().saved; });
  copy.clear_cue();
  copy.clear_off_time();
  return copy;
}

Duration BackupService::DropIdleDownload() {
  const std::scoped_lock lock(download_mutex_);
  const Duration left = downloaded_at_ + files::kIdleTimeout - core_.host.clock.Now();
  if (left <= Duration()) download_.close();
  return download_.is_open() ? left : kNever;
}

}  // namespace dotlight::settings
