#include "base/file_transaction.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <iomanip>
#include <mutex>
#include <set>
#include <sstream>
#include <string>
#include <tuple>
#include <utility>

namespace dotlight {
namespace {

namespace fs = std::filesystem;

/// A journal is text. It has this line, and then a line for each file with two paths in quotes: the
/// draft and the file. The draft is empty for a file to remove. The paths are relative to the
/// journal's folder.
constexpr std::string_view kFirstLine = "Dotlight journal, version 1";

/// The folders whose journals have not been carried out to the end.
struct Unfinished {
  std::mutex mutex;
  std::set<fs::path> folders;

  static Unfinished& Get() {
    static Unfinished unfinished;
    return unfinished;
  }
};

using JournalLines = std::vector<std::pair<std::string, std::string>>;

/// Returns no lines for a file that is no journal of this version.
JournalLines ReadJournal(const fs::path& path) {
  std::ifstream file(path);
  if (!file) throw std::system_error(errno, std::generic_category());
  JournalLines lines;
  if (std::string first; std::getline(file, first) && first == kFirstLine) {
    for (std::string draft, target; file >> std::quoted(draft) >> std::quoted(target);)
      lines.emplace_back(draft, target);
  }
  if (file.bad()) throw std::system_error(std::make_error_code(std::errc::io_error));
  return lines;
}

/// Returns the `errno` with which replacing or removing a file would fail every time, or else 0.
/// Once the journal is written, it would be too late to refuse.
int ReplaceError(const fs::path& path) {
  struct statx file{};
  struct stat folder{};
  if (statx(AT_FDCWD, path.c_str(), AT_SYMLINK_NOFOLLOW, STATX_BASIC_STATS, &file) != 0) return 0;
  if (S_ISDIR(file.stx_mode)) return EISDIR;
  if ((file.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0) return EBUSY;
  const uid_t user = geteuid();
  const bool sticky =
      stat(path.parent_path().c_str(), &folder) == 0 && (folder.st_mode & S_ISVTX) != 0;
  const bool foreign = user != 0 && user != file.stx_uid && user != folder.st_uid;
  const bool fixed = (file.stx_attributes & (STATX_ATTR_IMMUTABLE | STATX_ATTR_APPEND)) != 0;
  return fixed || (sticky && foreign) ? EPERM : 0;
}

// Every step may be repeated. A draft that is missing has been renamed already.
void CarryOut(const fs::path& folder) {
  const fs::path journal = folder / FileTransaction::kJournalName;
  if (!fs::exists(journal)) return;
  SyncFolder(folder);
  std::set<fs::path> changed;
  for (const auto& [draft, target] : ReadJournal(journal)) {
    std::error_code error;
    if (draft.empty()) {
      fs::remove(folder / target, error);
    } else {
      fs::rename(folder / draft, folder / target, error);
    }
    if (error && error != std::errc::no_such_file_or_directory) throw std::system_error(error);
    changed.insert((folder / target).parent_path());
  }
  for (const fs::path& each : changed) {
    if (fs::exists(each)) SyncFolder(each);
  }
  fs::remove(journal);
  SyncFolder(folder);
}

}  // namespace

void FileTransaction::Commit(const fs::path& folder) {
  RequireFinished();
  DurableFile journal(folder / kJournalName);
  const fs::path base = fs::canonical(journal.path().parent_path());
  const auto name = [&](const fs::path& path) {
    return (fs::weakly_canonical(path.parent_path()) / path.filename())
        .lexically_relative(base)
        .string();
  };
  std::ostringstream text;
  text << kFirstLine << '\n';
  std::set<fs::path> folders;
  for (DurableFile& file : files_) {
    file.Close();
    if (const int error = fs::exists(file.draft()) ? ReplaceError(file.path()) : ENOENT)
      throw std::system_error(error, std::generic_category());
    folders.insert(file.draft().parent_path());
    text << std::quoted(name(file.draft())) << ' ' << std::quoted(name(file.path())) << '\n';
  }
  for (const fs::path& path : removals_) {
    if (fs::is_regular_file(path) && access(path.parent_path().c_str(), W_OK) == 0 &&
        ReplaceError(path) == 0)
      text << "\"\" " << std::quoted(name(path)) << '\n';
  }
  for (const fs::path& each : folders) SyncFolder(each);
  journal.Append(text.str());
  journal.Close();

  fs::rename(journal.draft(), journal.path());
  for (DurableFile& file : files_) file.Keep();
  {
    const std::scoped_lock lock(Unfinished::Get().mutex);
    Unfinished::Get().folders.insert(base);
  }
  std::ignore = Finish();
}

std::error_code FileTransaction::Recover(const std::vector<fs::path>& folders) {
  for (const fs::path& folder : folders) {
    if (std::error_code ignored; !fs::exists(folder / kJournalName, ignored)) continue;
    const std::scoped_lock lock(Unfinished::Get().mutex);
    Unfinished::Get().folders.insert(fs::absolute(folder / kJournalName).parent_path());
  }
  return Finish();
}

std::error_code FileTransaction::Finish() try {
  auto& [mutex, folders] = Unfinished::Get();
  const std::scoped_lock lock(mutex);
  for (; !folders.empty(); folders.erase(folders.begin())) CarryOut(*folders.begin());
  return {};
} catch (const std::system_error& error) {
  return error.code();
}

void FileTransaction::RequireFinished() {
  if (const std::error_code error = Finish()) throw std::system_error(error);
}

}  // namespace dotlight
