#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "effects/script/script.h"

namespace dotlight::control {

/// Users' scripts, pictures and shows: the files in a folder's scripts/ and media/. Belongs to one
/// thread at a time.
class Library {
 public:
  static constexpr std::size_t kMaxScripts = 256;
  static constexpr std::size_t kMaxMedia = 4096;

  /// Changes whenever a file is saved.
  using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;

  struct ScriptFile {
    Stamp stamp;
    std::shared_ptr<const effects::Script> script;  ///< The last that loaded; null if none has.
    std::string error;                              ///< Why the file as it is now does not.
  };

  Library(std::filesystem::path folder, effects::Size canvas)
      : folder_(std::move(folder)), canvas_(canvas) {
    Refresh();
  }

  /// Looks at the folder again, and loads the scripts that have changed. Returns whether anything
  /// has.
  bool Refresh();

  /// By the file's name without .lua.
  [[nodiscard]] const std::map<std::string, ScriptFile>& scripts() const { return scripts_; }
  /// Of a built-in effect or a script; none if there is no such.
  [[nodiscard]] std::span<const effects::Parameter> ParametersOf(const std::string& effect) const;
  /// By the file's name.
  [[nodiscard]] const std::map<std::string, Stamp>& media() const { return media_; }
  [[nodiscard]] std::filesystem::path media_folder() const { return folder_ / "media"; }

 private:
  std::filesystem::path folder_;
  effects::Size canvas_;
  std::map<std::string, ScriptFile> scripts_;
  std::map<std::string, Stamp> media_;
};

/// Whether a medium's name is that of an FSEQ show, and not of a picture.
bool IsShow(const std::string& name);

}  // namespace dotlight::control
