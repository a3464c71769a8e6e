#pragma once

#include <filesystem>
#include <list>
#include <string_view>
#include <system_error>
#include <vector>

#include "base/durable_file.h"

namespace dotlight {

/// Replaces several files as one. After a kill, a power cut or a disk error at any moment,
/// `Recover` leaves either all old files or all new ones.
///
/// All new files first reach the disk as drafts. Then a journal that lists them gets its name, and
/// that one rename decides. Before it, nothing has changed. After it, the drafts are renamed, by
/// this process or by the next.
class FileTransaction {
 public:
  static constexpr const char* kJournalName = ".dotlight-journal";

  /// Adds a file to replace, and returns its empty draft.
  DurableFile& Add(const std::filesystem::path& path, mode_t mode = 0666) {
    return files_.emplace_back(path, mode);
  }
  /// Adds drafts that have been written already.
  void Add(std::list<DurableFile> files) { files_.splice(files_.end(), files); }
  void Remove(const std::filesystem::path& path) { removals_.push_back(absolute(path)); }

  /// Makes the change, with its journal in `folder`. If it throws `std::system_error`, nothing has
  /// changed. Otherwise the change is decided, and `Finish` tells whether it is complete.
  void Commit(const std::filesystem::path& folder);

  /// Finishes the transactions whose journals an earlier process has left in `folders`, if there
  /// are any. If that fails, they stay unfinished.
  [[nodiscard]] static std::error_code Recover(const std::vector<std::filesystem::path>& folders);

  /// Tries again to finish the unfinished transactions, if there are any.
  [[nodiscard]] static std::error_code Finish();
  /// Acts as `Finish`, but throws `std::system_error`. Every later write calls this first, or a
  /// transaction that is finished late could replace a newer file.
  static void RequireFinished();

 private:
  std::list<DurableFile> files_;
  std::vector<std::filesystem::path> removals_;
};

}  // namespace dotlight
