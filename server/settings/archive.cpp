#include "server/settings/archive.h"

#include <fmt/ranges.h>
#include <openssl/sha.h>

#include <array>
#include <fstream>
#include <set>

#include "base/nesting.h"
#include "base/text_file.h"
#include "dotlight/v1/backup.pb.h"
#include "server/common/names.h"
#include "server/common/slow_calls.h"
#include "server/common/state_folder.h"
#include "server/common/timestamp.h"
#include "server/files/transfers.h"
#include "server/library/file_types.h"
#include "server/light/store.h"
#include "server/settings/repacked_names.h"

namespace dotlight::settings {
namespace {

namespace fs = std::filesystem;
using library::Contents;

constexpr unsigned kBackupVersion = 1;
constexpr const char* kManifestName = "backup.json";
constexpr const char* kConfigName = "dotlight.yaml";
constexpr const char* kScenesName = "scenes.json";
constexpr const char* kTablesFolder = "tables/";
constexpr std::size_t kMaxFiles = 8192;

/// One folder of the library, which has the same name in a backup.
struct LibraryFolder {
  std::string name;
  bool (*takes)(const std::string&);
  std::size_t limit;
  std::set<std::string> files{};
  std::size_t in_backup = 0;
};

std::vector<LibraryFolder> FoldersOf(const Contents& library) {
  std::vector<LibraryFolder> folders{{"scripts/", library::IsScript, Contents::kMaxScripts},
                                     {"media/", library::IsMediaFile, Contents::kMaxMedia},
                                     {"fonts/", library::IsFont, Contents::kMaxFonts}};
  for (const auto& entry : library.scripts) folders[0].files.insert(entry.second.file);
  for (const auto& entry : library.media) folders[1].files.insert(entry.first);
  for (const auto& entry : library.fonts) folders[2].files.insert(entry.first);
  return folders;
}

std::string Sha256(const std::string& bytes) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

/// Returns a checksum that does not depend on the tables' names, whose accents may change.
std::string ChecksumOf(const ConfigCopy& config) {
  std::multiset<std::string> sums{Sha256(config.text)};
  for (const auto& table : config.tables) sums.insert(Sha256(table.second));
  return Sha256(fmt::to_string(fmt::join(sums, "")));
}

std::string LeftOut(const std::string& name, std::string_view cause) {
  return fmt::format("{} is left out, because {}", Quote(name), cause);
}

std::string TooLarge(const std::string& name) {
  return LeftOut(name,
                 fmt::format("it is past the limit of {} KiB", library::MaxBytesOf(name) / 1024));
}

void AddLibrary(const Contents& library, std::vector<ZipEntry>& entries, Warnings& warnings) {
  for (const LibraryFolder& folder : FoldersOf(library)) {
    for (const std::string& file : folder.files) {
      const std::string name = folder.name + file;
      if (!std::ifstream(library.folder / name)) {
        warnings.push_back(LeftOut(name, "it cannot be read"));
      } else if (file_size(library.folder / name) > library::MaxBytesOf(file)) {
        warnings.push_back(TooLarge(name));
      } else {
        entries.push_back({name, "", library.folder / name});
        if (file.find('\\') != std::string::npos)
          warnings.push_back(Quote(name) +
                             " has a backslash, so Windows cannot unpack it under that name");
      }
    }
  }
}

v1::BackupManifest ManifestOf(const Backup& backup, const std::vector<ZipEntry>& entries) {
  v1::BackupManifest manifest;
  manifest.set_version(kBackupVersion);
  manifest.set_made_by(DOTLIGHT_VERSION);
  *manifest.mutable_time() = ToTimestamp(std::chrono::system_clock::now());
  manifest.set_time_zone(backup.time_zone);
  manifest.mutable_warnings()->Add(backup.warnings.begin(), backup.warnings.end());
  if (backup.config) manifest.set_config_checksum(ChecksumOf(*backup.config));
  for (const ZipEntry& entry : entries) {
    if (std::ranges::any_of(entry.name, [](unsigned char byte) { return byte > 0x7F; }))
      manifest.add_accented_names(entry.name);
  }
  return manifest;
}

/// Reads one backup. Every name and size is checked before the first file is written.
class BackupReader {
 public:
  BackupReader(const fs::path& path, const Contents& library)
      : zip_(path), entries_(FilesBeside(kManifestName, zip_.entries())), library_(library) {
    if (entries_.size() > kMaxFiles)
      Refuse("it has more than {} files, which is the limit", kMaxFiles);
  }

  UnpackedBackup Unpack(const std::stop_token& stop) && {
    ReadManifestAndScenes();
    const Spellings spellings = KnownSpellings();
    std::set<std::string> names;
    for (ZipReader::Entry& entry : entries_) {
      entry.name = spellings.Of(entry.name);
      if (!names.insert(entry.name).second) Refuse("it has {} twice", Quote(entry.name));
      if (entry.name != kManifestName && entry.name != kScenesName) Take(entry);
    }
    if (total_ > kMaxZipBytes) Refuse("its files have 4 GiB or more together");
    files::CheckDiskSpace(library_.folder, total_);
    if (names.contains(kConfigName)) {
      backup_.config_is_original = IsOriginal(config_);
      backup_.config = std::move(config_);
    }
    for (const auto& [name, entry] : wanted_) {
      DurableFile& file = backup_.files.emplace_back(library_.folder / name);
      zip_.Read(*entry, [&](std::string_view piece) {
        SlowCalls::ThrowIfStopped(stop);
        file.Append(piece);
      });
      file.Close();
    }
    return std::move(backup_);
  }

 private:
  /// Calls `parse` with the text of a file that every backup has.
  void ParseEntry(const char* name, const std::function<void(const std::string&)>& parse) const {
    const auto entry = std::ranges::find(entries_, name, &ZipReader::Entry::name);
    if (entry == entries_.end()) Refuse("it has no {}, so it is no backup of Dotlight", name);
    const std::string bytes = zip_.ReadAll(*entry, StateFolder::kMaxFileBytes);
    WithSubject(name, [&] { parse(NormalizeText(bytes, StateFolder::kMaxFileBytes)); });
  }

  void ReadManifestAndScenes() {
    ParseEntry(kManifestName, [&](const std::string& text) {
      if (CheckJsonNesting(text) > 4 * kMaxFiles) Refuse("it has too many values");
      StateFolder::Parse(text, kBackupVersion, manifest_);
    });
    ParseEntry(kScenesName,
               [&](const std::string& text) { backup_.scenes = light::Store::Parse(text); });
    backup_.time_zone = Escape(manifest_.time_zone(), 100);
    for (const std::string& warning : manifest_.warnings())
      backup_.warnings.push_back("when the backup was made: " + Escape(warning, 400));
  }

  // An older manifest has no names, so the scenes and the library are asked too.
  [[nodiscard]] Spellings KnownSpellings() const {
    Spellings spellings;
    for (const std::string& name : manifest_.accented_names()) spellings.Add(name);
    const auto add_layers = [&](const v1::Scene& scene) {
      for (const v1::Layer& layer : scene.layers())
        spellings.Add(layer.has_media() ? "media/" + layer.media()
                                        : "scripts/" + layer.effect() + ".lua");
    };
    add_layers(backup_.scenes.scene());
    for (const v1::Preset& preset : backup_.scenes.presets()) add_layers(preset.scene());
    for (const LibraryFolder& folder : folders_) {
      for (const std::string& file : folder.files) spellings.Add(folder.name + file);
    }
    return spellings;
  }

  void Take(const ZipReader::Entry& entry) {
    const std::string folder_name = entry.name.substr(0, entry.name.find('/') + 1);
    const std::string file = entry.name.substr(folder_name.size());
    const auto folder = std::ranges::find(folders_, folder_name, &LibraryFolder::name);
    std::string checked = file;
    if (folder != folders_.end()) std::ranges::replace(checked, '\\', '_');
    CheckFileName(checked);
    if (entry.name == kConfigName) {
      config_.text = zip_.ReadAll(entry, kMaxFileBytes);
    } else if (folder_name == kTablesFolder) {
      table_room_ -= (config_.tables[file] = zip_.ReadAll(entry, table_room_)).size();
    } else if (folder == folders_.end() || !folder->takes(file)) {
      Refuse("a backup has no such file as {}", Quote(entry.name));
    } else if (++folder->in_backup > folder->limit) {
      Refuse("it has more than {} files in {}", folder->limit, folder->name);
    } else {
      TakeIntoLibrary(entry, *folder, file);
    }
  }

  void TakeIntoLibrary(const ZipReader::Entry& entry, LibraryFolder& folder, std::string file) {
    // A script is known by its name without the extension, which may be in other letters here.
    const auto script = library_.scripts.find(fs::path(file).stem());
    if (library::IsScript(file) && script != library_.scripts.end()) file = script->second.file;
    if (entry.size > library::MaxBytesOf(file)) {
      backup_.warnings.push_back(TooLarge(entry.name));
    } else if (!folder.files.contains(file) && folder.files.size() == folder.limit) {
      backup_.warnings.push_back(
          LeftOut(entry.name,
                  fmt::format("the library has {} files there, which is the limit", folder.limit)));
    } else if (is_directory(library_.folder / folder.name / file)) {
      backup_.warnings.push_back(LeftOut(entry.name, "the library has a folder of that name"));
    } else {
      folder.files.insert(file);
      wanted_[folder.name + file] = &entry;
      total_ += entry.size;
    }
  }

  // An older manifest has no checksum. Its daemon left out the tables that it could not name.
  [[nodiscard]] bool IsOriginal(const ConfigCopy& config) const {
    const std::string& checksum = manifest_.config_checksum();
    return checksum.empty() ? config.tables.empty() : checksum == ChecksumOf(config);
  }

  ZipReader zip_;
  std::vector<ZipReader::Entry> entries_;
  const Contents& library_;
  std::vector<LibraryFolder> folders_ = FoldersOf(library_);
  v1::BackupManifest manifest_;
  UnpackedBackup backup_;
  ConfigCopy config_;
  std::size_t table_room_ = kMaxTableBytes;
  /// The entries for the library, by their paths in it.
  std::map<std::string, const ZipReader::Entry*> wanted_;
  std::uint64_t total_ = 0;
};

}  // namespace

Warnings UnlistedFiles(const Contents& library) {
  Warnings warnings;
  for (const LibraryFolder& folder : FoldersOf(library)) {
    std::error_code error;
    for (const auto& entry : fs::directory_iterator(library.folder / folder.name, error)) {
      const std::string file = entry.path().filename();
      if (file.starts_with('.') || !folder.takes(file) || folder.files.contains(file) ||
          !entry.is_regular_file(error))
        continue;
      // The manifest holds these warnings, so there must not be too many.
      if (warnings.size() == 100) return warnings;
      warnings.push_back(LeftOut(
          folder.name + file, IsPrintable(file) ? "the library is full, or has another of that name"
                                                : "its name is not in UTF-8"));
    }
  }
  return warnings;
}

void WriteBackup(const fs::path& path, Backup& backup, const Contents& library,
                 const std::stop_token& stop) {
  std::vector<ZipEntry> entries{{kManifestName, ""},
                                {kScenesName, StateFolder::ToText(backup.scenes)}};
  if (const auto& config = backup.config) {
    entries.push_back({kConfigName, config->text});
    for (const auto& [name, bytes] : config->tables)
      entries.push_back({kTablesFolder + name, bytes});
  }
  AddLibrary(library, entries, backup.warnings);
  entries.front().bytes = StateFolder::ToText(ManifestOf(backup, entries));
  // Each file also has two headers, with its name in both.
  std::uint64_t total = 0;
  for (const auto& [name, bytes, file] : entries)
    total += (file.empty() ? bytes.size() : file_size(file)) + 2 * name.size() + 200;
  if (total > kMaxZipBytes) {
    Refuse(ErrorCode::kResourceExhausted,
           "the backup would have 4 GiB or more; leave out the media, and copy {} yourself",
           library.media_folder().string());
  }
  files::CheckDiskSpace(path.parent_path(), total);
  create_directories(path.parent_path());
  WriteZip(path, entries, stop);
}

UnpackedBackup UnpackBackup(const fs::path& path, const Contents& library,
                            const std::stop_token& stop) {
  return BackupReader(path, library).Unpack(stop);
}

}  // namespace dotlight::settings
