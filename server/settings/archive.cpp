#include "server/settings/archive.h"

#include <set>

#include "base/text_file.h"
#include "dotlight/v1/backup.pb.h"
#include "server/common/names.h"
#include "server/common/slow_calls.h"
#include "server/common/state_folder.h"
#include "server/common/timestamp.h"
#include "server/common/zip.h"
#include "server/files/transfers.h"
#include "server/library/file_types.h"
#include "server/light/store.h"

namespace dotlight::settings {
namespace {

namespace fs = std::filesystem;
using library::Contents;

constexpr unsigned kBackupVersion = 1;
constexpr const char* kManifestName = "backup.json";
constexpr const char* kConfigName = "dotlight.yaml";
constexpr const char* kScenesName = "scenes.json";
constexpr std::string_view kTablesFolder = "tables/";
constexpr std::size_t kMaxTableBytes = std::size_t{20} << 20;

/// One folder of the library, which has the same name in a backup.
struct LibraryFolder {
  std::string name;
  bool (*takes)(const std::string&);
  std::size_t limit;
  std::set<std::string> files{};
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

/// Calls `parse` with the text of a file that every backup has.
void ParseEntry(const ZipReader& zip, const char* name,
                const std::function<void(const std::string&)>& parse) {
  const auto entry = std::ranges::find(zip.entries(), name, &ZipReader::Entry::name);
  if (entry == zip.entries().end()) Refuse("it has no {}, so it is no backup of Dotlight", name);
  const std::string bytes = zip.ReadAll(*entry, StateFolder::kMaxFileBytes);
  WithSubject(name, [&] { parse(NormalizeText(bytes, StateFolder::kMaxFileBytes)); });
}

}  // namespace

void WriteBackup(const fs::path& path, const std::optional<ConfigCopy>& config,
                 const v1::SceneState& scenes, const Contents& library,
                 const std::stop_token& stop) {
  v1::BackupManifest manifest;
  manifest.set_version(kBackupVersion);
  manifest.set_made_by(DOTLIGHT_VERSION);
  *manifest.mutable_time() = ToTimestamp(std::chrono::system_clock::now());
  std::vector<ZipEntry> entries{{kManifestName, StateFolder::ToText(manifest)},
                                {kScenesName, StateFolder::ToText(scenes)}};
  if (config) {
    entries.push_back({kConfigName, config->text});
    for (const auto& [name, bytes] : config->tables)
      entries.push_back({std::string(kTablesFolder) + name, bytes});
  }
  for (const LibraryFolder& folder : FoldersOf(library)) {
    for (const std::string& file : folder.files)
      entries.push_back({folder.name + file, "", library.folder / folder.name / file});
  }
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

// Every name and size is checked before the first file is written.
UnpackedBackup UnpackBackup(const fs::path& path, const Contents& library,
                            const std::stop_token& stop) {
  const ZipReader zip(path);
  UnpackedBackup backup;
  v1::BackupManifest manifest;
  ParseEntry(zip, kManifestName,
             [&](const std::string& text) { StateFolder::Parse(text, kBackupVersion, manifest); });
  ParseEntry(zip, kScenesName,
             [&](const std::string& text) { backup.scenes = light::Store::Parse(text); });

  std::vector<LibraryFolder> folders = FoldersOf(library);
  std::vector<const ZipReader::Entry*> wanted;
  std::set<std::string> names;
  ConfigCopy config;
  std::size_t table_room = kMaxTableBytes;
  std::uint64_t total = 0;
  for (const ZipReader::Entry& entry : zip.entries()) {
    if (!names.insert(entry.name).second) Refuse("it has {} twice", Quote(entry.name));
    const std::string folder_name = entry.name.substr(0, entry.name.find('/') + 1);
    const std::string file = entry.name.substr(folder_name.size());
    const auto folder = std::ranges::find(folders, folder_name, &LibraryFolder::name);
    if (entry.name == kManifestName || entry.name == kScenesName || file.empty()) continue;
    CheckFileName(file);
    if (entry.name == kConfigName) {
      config.text = zip.ReadAll(entry, kMaxFileBytes);
    } else if (folder_name == kTablesFolder) {
      table_room -= (config.tables[file] = zip.ReadAll(entry, table_room)).size();
    } else if (folder == folders.end() || !folder->takes(file)) {
      Refuse("a backup has no such file as {}", Quote(entry.name));
    } else if (folder->files.insert(file).second && folder->files.size() > folder->limit) {
      Refuse("the library would have more than {} files in {}", folder->limit, folder->name);
    } else if (is_directory(library.folder / entry.name)) {
      Refuse("the library has a folder where {} belongs", Quote(entry.name));
    } else {
      wanted.push_back(&entry);
      total += entry.size;
    }
  }
  if (total > kMaxZipBytes) Refuse("its files have 4 GiB or more together");
  files::CheckDiskSpace(library.folder, total);
  if (names.contains(kConfigName)) backup.config = std::move(config);

  for (const ZipReader::Entry* entry : wanted) {
    const DurableFile& file = backup.files.emplace_back(library.folder / entry->name);
    zip.Read(*entry, [&](std::string_view piece) {
      SlowCalls::ThrowIfStopped(stop);
      file.Append(piece);
    });
    file.Sync();
  }
  return backup;
}

}  // namespace dotlight::settings
