#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string_view>

#include "base/descriptor.h"

namespace dotlight {

/// A file that is written as a hidden draft, and gets its final name only when all of it is on the
/// disk. A draft that is not committed is removed. Failures throw `std::system_error`.
class DurableFile {
 public:
  /// Creates the draft, and also its folder if that is missing.
  explicit DurableFile(const std::filesystem::path& path, mode_t mode = 0666);
  ~DurableFile();
  DurableFile(const DurableFile&) = delete;
  DurableFile& operator=(const DurableFile&) = delete;

  void Append(std::string_view bytes) const;
  /// Waits until the draft is on the disk, and closes it. Nothing can be appended after that.
  void Close();
  /// Closes the draft and renames it, replacing any file that has the final name.
  void Commit();
  /// Leaves the draft on the disk when this object is destroyed.
  void Keep() { kept_ = true; }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Returns the path of the hidden draft, which exists until `Commit`.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }

  /// Returns a new name in `folder` for a draft that the caller writes itself.
  static std::filesystem::path DraftPath(const std::filesystem::path& folder);

  /// Removes the drafts that a killed process has left in a folder. No draft there may be in use.
  /// It removes none while a `FileTransaction` is unfinished, because that still needs its drafts.
  static void RemoveDrafts(const std::filesystem::path& folder);

 private:
  std::filesystem::path path_;
  std::filesystem::path draft_;
  std::optional<Descriptor> descriptor_;
  bool kept_ = false;
};

/// Writes a whole file through a `DurableFile`, and commits it.
void WriteDurably(const std::filesystem::path& path, std::string_view bytes, mode_t mode = 0666);

/// Removes a file, and returns only when the removal has reached the disk.
void RemoveDurably(const std::filesystem::path& path);

/// Waits until the names in a folder are on the disk.
void SyncFolder(const std::filesystem::path& folder);

}  // namespace dotlight
