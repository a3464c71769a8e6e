#pragma once

#include <fmt/core.h>
#include <sys/stat.h>

#include <filesystem>
#include <optional>
#include <string>

namespace dotlight::loading {

/// A text that changes whenever a file is saved or its permissions change, but not when it is
/// renamed. So an upload that was decoded as a draft is known again under its final name.
using FileStamp = std::string;

/// Returns the stamp of a regular file, or nothing for anything else.
inline std::optional<FileStamp> StampOf(const std::filesystem::path& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return std::nullopt;
  return fmt::format("{:x} {:x} {:x} {:x}.{:x} {:x} {:x} {:x}", status.st_dev, status.st_ino,
                     status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec, status.st_mode,
                     status.st_uid, status.st_gid);
}

}  // namespace dotlight::loading
