#include "base/durable_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <fstream>
#include <list>
#include <system_error>

namespace dotlight {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDraftPrefix = ".draft-";

void CheckCall(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category());
}

void SyncFolder(const fs::path& folder) {
  const Descriptor descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  CheckCall(fsync(descriptor.get()) == 0);
}

/// Creates a folder and its missing parents. Each parent is synced, so that the new folder survives
/// a power cut.
void MakeFolder(const fs::path& folder) {
  if (fs::exists(folder)) return;
  MakeFolder(folder.parent_path());
  fs::create_directory(folder);
  SyncFolder(folder.parent_path());
}

/// Creates an empty draft in the folder of `path`, and sets `draft` to the draft's path.
Descriptor CreateDraft(const fs::path& path, mode_t mode, fs::path& draft) {
  MakeFolder(path.parent_path());
  int descriptor = -1;
  do {
    draft = DurableFile::DraftPath(path.parent_path());
    descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
  } while (descriptor < 0 && errno == EEXIST);
  return Descriptor(descriptor);
}

}  // namespace

DurableFile::DurableFile(const fs::path& path, mode_t mode)
    : path_(fs::absolute(path)), descriptor_(CreateDraft(path_, mode, draft_)) {}

fs::path DurableFile::DraftPath(const fs::path& folder) {
  static std::atomic<unsigned> draft_count = 0;
  return folder / fmt::format("{}{}", kDraftPrefix, ++draft_count);
}

DurableFile::~DurableFile() { unlink(draft_.c_str()); }

void DurableFile::Append(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_.get(), bytes.data(), bytes.size());
    CheckCall(written >= 0);
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void DurableFile::Sync() const { CheckCall(fsync(descriptor_.get()) == 0); }

void DurableFile::Commit() const {
  // The data must reach the disk before the rename does, or a power cut could leave a partial file
  // under the final name. The rename itself is durable only once the folder is synced.
  Sync();
  fs::rename(draft_, path_);
  SyncFolder(path_.parent_path());
}

void DurableFile::RemoveDrafts(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->path().filename().string().starts_with(kDraftPrefix)) unlink(entry->path().c_str());
  }
}

void WriteDurably(const fs::path& path, std::string_view bytes, mode_t mode) {
  const DurableFile file(path, mode);
  file.Append(bytes);
  file.Commit();
}

void ReplaceTogether(std::span<const FileContent> files, const std::string& backup_suffix) {
  std::list<DurableFile> drafts;
  for (const FileContent& file : files) {
    // A symbolic link stays, and its target is replaced.
    const fs::path path = fs::weakly_canonical(file.path);
    const fs::file_status old = fs::status(path);
    const auto mode = static_cast<mode_t>(fs::exists(old) ? old.permissions() : fs::perms(0666));
    if (fs::exists(old) && !backup_suffix.empty()) {
      std::ifstream in(path, std::ios::binary);
      CheckCall(in.is_open());
      drafts.emplace_front(path.string() + backup_suffix, mode)
          .Append(std::string(std::istreambuf_iterator<char>(in), {}));
    }
    drafts.emplace_back(path, mode).Append(file.bytes);
    // The process's mask may have taken away some of the permissions.
    if (!fs::exists(old)) continue;
    fs::permissions(drafts.back().draft(), old.permissions());
    if (!backup_suffix.empty()) fs::permissions(drafts.front().draft(), old.permissions());
  }
  for (const DurableFile& draft : drafts) draft.Sync();
  for (const DurableFile& draft : drafts) draft.Commit();
}

void RemoveDurably(const fs::path& path) {
  fs::remove(path);
  SyncFolder(fs::absolute(path).parent_path());
}

}  // namespace dotlight
