#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "config/parameters.h"
#include "effects/script/script.h"

namespace dotlight::library {

/// Users' scripts, pictures and shows: the files in a folder's scripts/ and media/. Belongs to one
/// thread at a time.
class Library {
 public:
  static constexpr std::size_t kMaxScripts = 256;
  static constexpr std::size_t kMaxMedia = 4096;

  /// Changes whenever a file is saved.
  using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;

  struct ScriptFile {
    std::string file;
    Stamp stamp;
    std::shared_ptr<const effects::Script> script;  ///< The last that loaded; null if none has.
    std::string error;                              ///< Why the file as it is now does not.
  };

  Library(std::filesystem::path folder, effects::Size canvas);

  /// Looks at the folder again, and loads the scripts that have changed. Returns whether anything
  /// has.
  bool Rescan();
  /// Has the next rescan read a script's file again, even if its stamp is the same. If the file
  /// holds the source of `loaded`, the library takes that script and does not run the source again.
  void MarkSaved(const std::string& name, std::shared_ptr<const effects::Script> loaded);

  /// A built-in effect, or an `effects::ScriptInstance`. Throws `ApiError`, or
  /// `std::invalid_argument` for a wrong argument.
  [[nodiscard]] std::unique_ptr<effects::Visual> MakeEffect(const std::string& name,
                                                            const config::Arguments& arguments,
                                                            const config::Palettes& palettes) const;

  /// By the file's name without .lua.
  [[nodiscard]] const std::map<std::string, ScriptFile>& scripts() const { return scripts_; }
  /// Of a built-in effect or a script; none if there is no such.
  [[nodiscard]] std::span<const effects::Parameter> ParametersOf(const std::string& effect) const;
  /// By the file's name.
  [[nodiscard]] const std::map<std::string, Stamp>& media() const { return media_; }
  [[nodiscard]] std::filesystem::path media_folder() const { return folder_ / "media"; }
  [[nodiscard]] std::filesystem::path script_folder() const { return folder_ / "scripts"; }

 private:
  std::filesystem::path folder_;
  effects::Size canvas_;
  std::map<std::string, ScriptFile> scripts_;
  std::map<std::string, Stamp> media_;
  std::shared_ptr<const effects::Script> just_saved_;
};

/// `file` is what messages begin with. Throws `std::invalid_argument`, worded for the user.
std::shared_ptr<const effects::Script> LoadScript(const std::string& file,
                                                  const std::string& source, effects::Size canvas);

/// Whether a file's name is that of a picture or a show.
bool IsMediaFile(const std::string& name);
/// Whether a medium's name is that of an FSEQ show, and not of a picture.
bool IsShow(const std::string& name);

}  // namespace dotlight::library
