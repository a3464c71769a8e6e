#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <stop_token>
#include <string>

#include "base/descriptor.h"

namespace dotlight {

/// Notices changes to files and folders through inotify, and changes of what is mounted. One thread
/// at a time may use a watch, and one more may be in `Wait` meanwhile.
class FolderWatch {
 public:
  /// Throws `std::system_error` if descriptors have run out.
  FolderWatch();

  /// Forgets all paths.
  void Clear();

  /// Watches a path, which need not exist yet. For a folder, that includes the files in it, except
  /// hidden ones.
  void Add(const std::filesystem::path& path);

  /// Returns whether every path is really watched. The kernel limits the number of watches.
  [[nodiscard]] bool complete() const { return complete_; }

  /// Returns whether a watched path may have changed since the last call. It does not block.
  bool TakeChanges();

  /// Blocks until `TakeChanges` has something to look at, a stop is requested, `Wake` is called, or
  /// `timeout_ms` has passed. A timeout of -1 is none. Returns true if the mounts have changed.
  [[nodiscard]] bool Wait(const std::stop_token& stop, int timeout_ms) const;
  /// Ends a wait. Any thread may call this.
  void Wake() const;

 private:
  /// Watches the entry `name` of a folder, or all entries if `name` is empty. Returns false if the
  /// folder does not exist.
  bool AddEntry(const std::filesystem::path& folder, const std::string& name);

  std::optional<Descriptor> inotify_;
  std::optional<Descriptor> mounts_;
  Descriptor wake_;
  std::map<int, std::set<std::string>> names_;  ///< The entries that matter for each inotify watch.
  bool complete_ = true;
};

}  // namespace dotlight
