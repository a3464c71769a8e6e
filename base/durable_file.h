#pragma once

#include <sys/types.h>

#include <filesystem>
#include <string_view>

#include "base/descriptor.h"

namespace dotlight {

/// A file that takes its name only once it is whole on the disk, and otherwise leaves no trace.
/// Failures throw `std::system_error`.
class DurableFile {
 public:
  /// Makes the folder if need be.
  explicit DurableFile(const std::filesystem::path& path, mode_t mode = 0666);
  ~DurableFile();
  DurableFile(const DurableFile&) = delete;
  DurableFile& operator=(const DurableFile&) = delete;

  void Append(std::string_view bytes) const;
  void Commit() const;

  /// Where it lies until then, hidden.
  [[nodiscard]] const std::filesystem::path& draft() const { return draft_; }

  /// Removes the drafts that a killed process has left in a folder. None may be in use.
  static void RemoveDrafts(const std::filesystem::path& folder);

 private:
  std::filesystem::path path_;
  std::filesystem::path draft_;
  Descriptor descriptor_;
};

/// All of that at once.
void WriteDurably(const std::filesystem::path& path, std::string_view bytes, mode_t mode = 0666);

/// Returns once the disk knows that it is gone.
void RemoveDurably(const std::filesystem::path& path);

}  // namespace dotlight
