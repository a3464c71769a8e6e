#include "server/settings/backup_service.h"

#include <fmt/ranges.h>
#include <google/protobuf/util/message_differencer.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <random>
#include <set>
#include <span>

#include "base/text_file.h"
#include "server/common/zip.h"
#include "server/library/file_types.h"
#include "server/light/schedule_record.h"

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

/// Removes from a state what concerns only the next hours.
void DropWhatPasses(v1::SceneState& state) {
  state.clear_cue();
  state.clear_off_time();
  state.clear_sleep_s();
  state.clear_schedule_record();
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

bool SameBytes(const std::filesystem::path& one, const std::filesystem::path& other) {
  std::error_code error;
  if (file_size(one, error) != file_size(other, error) || error) return false;
  std::ifstream first(one, std::ios::binary);
  std::ifstream second(other, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return first && second && std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

/// Adds warnings to a response, but no more than a person will read.
void AddWarnings(const Warnings& warnings, auto& response) {
  constexpr std::size_t kMaxWarnings = 100;
  for (const std::string& warning :
       std::span(warnings).first(std::min(warnings.size(), kMaxWarnings)))
    response.add_warnings(warning);
  if (warnings.size() > kMaxWarnings)
    response.add_warnings(
        fmt::format("there are {} more warnings", warnings.size() - kMaxWarnings));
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
  if (request.backup_id().empty()) AddWarnings(StartDownload(request.without_media()), response);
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
  SettingsService::RequireSaved();
  Backup backup{{}, SavedState(), light::DescribeOffsets(light::HostTimeZone()), {}};
  try {
    backup.config = settings_.Copy(warnings);
  } catch (const ApiError& refusal) {
    if (refusal.code() != ErrorCode::kFailedPrecondition) throw;
    warnings.push_back(std::string("the configuration is left out") + kNotEditable);
  }
  try {
    light::Store::Parse(StateFolder::ToText(backup.scenes));
  } catch (const std::exception& refusal) {
    warnings.push_back(
        fmt::format("its scenes.json must be mended before a restore: {}", refusal.what()));
  }
  library::Contents library = *core_.library.Rescan();
  backup.warnings = UnlistedFiles(library);
  if (without_media) library.media.clear();
  std::erase_if(library.fonts, [&](const auto& font) {
    const std::string fault = FaultOf(font.first, library.font_folder() / font.first);
    if (!fault.empty()) backup.warnings.push_back("a font is left out: " + fault);
    return !fault.empty();
  });
  const std::filesystem::path path = DurableFile::DraftPath(core_.host.state.path());
  WriteBackup(path, backup, library, core_.slow_calls.token());
  warnings.insert(warnings.end(), backup.warnings.begin(), backup.warnings.end());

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
    AddWarnings(Restore(file.draft(), request.without_config()), response);
  };
  const v1::UploadMediaResponse progress =
      uploads_.AddPiece(piece, core_.host.state.path(), kMaxZipBytes, restore);
  response.set_upload_id(progress.upload_id());
  response.set_offset(progress.offset());
  response.set_done(progress.done());
  return response;
}

Warnings BackupService::Restore(const std::filesystem::path& path, bool without_config) {
  const auto working = LockOrRefuse(working_mutex_);
  UnpackedBackup backup;
  WithSubject("nothing is restored", [&] {
    backup = UnpackBackup(path, *core_.library.Rescan(), core_.slow_calls.token());
  });
  Warnings file_warnings = std::exchange(backup.warnings, {});
  backup.files.remove_if(
      [&](const DurableFile& file) { return !ShouldReplace(file, file_warnings); });
  Warnings& warnings = backup.warnings;
  if (without_config) {
    backup.config.reset();
  } else if (!backup.config) {
    warnings.emplace_back("the configuration stays as it is, because the backup has none");
  } else if (!core_.config.Get()->api.editable) {
    warnings.push_back(std::string("the configuration stays as it is") + kNotEditable);
    backup.config.reset();
  }
  const std::string zone = light::DescribeOffsets(light::HostTimeZone());
  if (!backup.scenes.schedule().empty() && !backup.time_zone.empty() && backup.time_zone != zone) {
    warnings.push_back(fmt::format(
        "the schedule now follows this host's time zone, which is {}; it was made for {}", zone,
        backup.time_zone));
  }

  Commit(backup);
  SettingsService::RequireSaved();
  WarnOfMissingMedia(backup.scenes, *core_.library.contents(), warnings);
  spdlog::info("a backup was restored");
  warnings.insert(warnings.end(), file_warnings.begin(), file_warnings.end());
  return std::move(warnings);
}

void BackupService::Commit(UnpackedBackup& backup) {
  const std::filesystem::path& folder = core_.host.state.path();
  FileTransaction files;
  files.Add(std::move(backup.files));
  // A second restore of the same backup must not replace what the first one has kept.
  if (const v1::SceneState present = SavedState(); !SameCollections(present, backup.scenes))
    files.Add(folder / "scenes.json.before-restore").Append(StateFolder::ToText(present));
  DropWhatPasses(backup.scenes);
  light::ResetRecord(backup.scenes,
                     std::chrono::system_clock::to_time_t(std::chrono::system_clock::now()));
  core_.store.Replace(backup.scenes, files, [&] {
    if (!backup.config || !settings_.Restore(*std::move(backup.config), backup.config_is_original,
                                             files, backup.warnings))
      files.Commit(folder);
    std::ignore = FileTransaction::Finish();
    light::Change change{light::Restored{backup.scenes}};
    core_.library.Rescan();
    core_.loop.Call([&] { core_.owner.Make(change); });
  });
}

bool BackupService::ShouldReplace(const DurableFile& file, Warnings& warnings) const {
  const std::string name = file.path().filename();
  const bool replaces = exists(file.path());
  if (replaces && SameBytes(file.path(), file.draft())) return false;
  // Every font is used for every text, so a bad one would do harm even as a new file.
  const std::string fault = replaces || library::IsFont(name) ? FaultOf(name, file.draft()) : "";
  if (fault.empty()) return true;
  warnings.push_back(fmt::format("{} {}, because the backup's cannot be played: {}", Quote(name),
                                 replaces ? "stays as it is" : "is left out", fault));
  return false;
}

std::string BackupService::FaultOf(const std::string& name, const std::filesystem::path& path) const
    try {
  if (!library::IsScript(name)) {
    core_.files.CheckUpload(name, path);
    return {};
  }
  v1::SaveScriptRequest request;
  request.set_name(std::filesystem::path(name).stem());
  request.set_source(ReadTextFile(path));
  request.set_check_only(true);
  return core_.files.SaveScript(request).error();
} catch (const std::exception& refusal) {
  if (AsApiError(refusal).code() == ErrorCode::kInternal) throw;
  SlowCalls::ThrowIfStopped(core_.slow_calls.token());
  return refusal.what();
}

v1::SceneState BackupService::SavedState() const {
  v1::SceneState copy = core_.loop.Call([this] { return core_.owner.state().saved; });
  DropWhatPasses(copy);
  return copy;
}

Duration BackupService::DropIdleDownload() {
  const std::scoped_lock lock(download_mutex_);
  const Duration left = downloaded_at_ + files::kIdleTimeout - core_.host.clock.Now();
  if (left <= Duration()) download_.close();
  return download_.is_open() ? left : kNever;
}

}  // namespace dotlight::settings
