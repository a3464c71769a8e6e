#pragma once

#include <mutex>
#include <string>

#include "config/parameters.h"

namespace dotlight::library {

/// The part of the daemon that plays the library's files, as `LibraryService` sees it. Any thread
/// may call the methods.
class LibraryUser {
 public:
  virtual ~LibraryUser() = default;

  // These two methods throw `ApiError` if a scene or a preset uses the file. Otherwise no scene can
  // be chosen or saved until the returned lock is released, so the file can be deleted meanwhile.
  [[nodiscard]] virtual std::unique_lock<std::mutex> LockUnusedScript(const std::string& name) = 0;
  [[nodiscard]] virtual std::unique_lock<std::mutex> LockUnusedMedia(const std::string& name) = 0;

  /// Returns the palettes that users have saved, which a preview may name.
  [[nodiscard]] virtual config::Palettes UserPalettes() const = 0;
};

}  // namespace dotlight::library
