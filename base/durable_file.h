#pragma once

#include <sys/types.h>

#include <filesystem>
#include <span>
#include <string>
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
  /// Waits until the draft is on the disk.
  void Sync() const;
  /// Syncs the draft to the disk and renames it, replacing any file that has the final name.
  void Commit() const;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Returns the path of the hidden draft, which exists until `Commit`.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }

  /// Returns a new name in `folder` for a draft that the caller writes itself.
  static std::filesystem::path DraftPath(const std::filesystem::path& folder);

  /// Removes the drafts that a killed process has left in a folder. No draft there may be in use.
  static void RemoveDrafts(const std::filesystem::path& folder);

 private:
  std::filesystem::path path_;
  std::filesystem::path draft_;
  Descriptor descriptor_;
};

/// Writes a whole file through a `DurableFile`, and commits it.
void WriteDurably(const std::filesystem::path& path, std::string_view bytes, mode_t mode = 0666);

struct FileContent {
  std::filesystem::path path;
  std::string_view bytes;
};

/// Replaces several files, in order, and keeps their permissions. All are on the disk as drafts
/// before the first is renamed, so a full disk changes none of them. Unless `backup_suffix` is
/// empty, each old file is kept under its name with that suffix.
void ReplaceTogether(std::span<const FileContent> files, const std::string& backup_suffix);

/// Removes a file, and returns only when the removal has reached the disk.
void RemoveDurably(const std::filesystem::path& path);

}  // namespace dotlight
