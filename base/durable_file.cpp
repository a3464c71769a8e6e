#include "base/durable_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>

#include "base/file_transaction.h"

namespace dotlight {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kDraftPrefix = ".draft-";

void CheckCall(bool succeeded) {
  if (!succeeded) throw std::system_error(errno, std::generic_category());
}

/// Creates a folder and its missing parents. Each parent is synced, so that the new folder survives
/// a power cut.
void MakeFolder(const fs::path& folder) {
  if (fs::exists(folder)) return;
  MakeFolder(folder.parent_path());
  fs::create_directory(folder);
  SyncFolder(folder.parent_path());
}

}  // namespace

DurableFile::DurableFile(const fs::path& path, mode_t mode)
    : path_(fs::absolute(path)), draft_(DraftPath(path_.parent_path())) {
  MakeFolder(path_.parent_path());
  descriptor_.emplace(open(draft_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
}

// The name is random, so that the journal of an earlier process cannot name a new draft.
fs::path DurableFile::DraftPath(const fs::path& folder) {
  std::random_device random;
  return folder / fmt::format("{}{:08x}{:08x}", kDraftPrefix, random(), random());
}

DurableFile::~DurableFile() {
  if (!kept_) unlink(draft_.c_str());
}

void DurableFile::Append(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written =
        write(descriptor_ ? descriptor_->get() : -1, bytes.data(), bytes.size());
    CheckCall(written >= 0);
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void DurableFile::Close() {
  if (descriptor_) CheckCall(fsync(descriptor_->get()) == 0);
  descriptor_.reset();
}

void DurableFile::Commit() {
  // The data must reach the disk before the rename does, or a power cut could leave a partial file
  // under the final name. The rename itself is durable only once the folder is synced.
  Close();
  FileTransaction::RequireFinished();
  fs::rename(draft_, path_);
  SyncFolder(path_.parent_path());
}

void DurableFile::RemoveDrafts(const fs::path& folder) {
  std::error_code error = FileTransaction::Finish();
  if (error) return;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (entry->path().filename().string().starts_with(kDraftPrefix)) unlink(entry->path().c_str());
  }
}

void WriteDurably(const fs::path& path, std::string_view bytes, mode_t mode) {
  DurableFile file(path, mode);
  file.Append(bytes);
  file.Commit();
}

void RemoveDurably(const fs::path& path) {
  FileTransaction::RequireFinished();
  fs::remove(path);
  SyncFolder(fs::absolute(path).parent_path());
}

void SyncFolder(const fs::path& folder) {
  const Descriptor descriptor(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  CheckCall(fsync(descriptor.get()) == 0);
}

}  // namespace dotlight
