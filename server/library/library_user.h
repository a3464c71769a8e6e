#pragma once

#include <mutex>
#include <string>

#include "config/parameters.h"

namespace dotlight::library {

/// The part of the daemon that plays the library's files, as `LibraryService` sees it. One lock
/// guards both the library and what plays, so a file cannot be deleted just as a scene starts to
/// use it.
class LibraryUser {
 public:
  virtual ~LibraryUser() = default;

  /// Locks the library and what plays. The caller must hold this lock to use the library or the
  /// methods below.
  [[nodiscard]] virtual std::unique_lock<std::mutex> LockLibrary() = 0;

  /// Rescans the library, and brings what plays up to date with the files that have changed.
  virtual void RescanLibrary() = 0;

  // These two methods throw `ApiError` if a scene or a preset uses the file.
  virtual void CheckScriptUnused(const std::string& name) const = 0;
  virtual void CheckMediaUnused(const std::string& name) const = 0;

  /// Returns the palettes that users have saved, which a preview may name.
  [[nodiscard]] virtual config::Palettes UserPalettes() const = 0;
};

}  // namespace dotlight::library
