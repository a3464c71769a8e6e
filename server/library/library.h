#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "config/parameters.h"
#include "effects/script/script.h"

namespace dotlight::library {

/// The users' scripts, pictures and shows, which are the files in the subfolders scripts/ and
/// media/. Only one thread at a time may use a library.
class Library {
 public:
  static constexpr std::size_t kMaxScripts = 256;
  static constexpr std::size_t kMaxMedia = 4096;

  /// A file's modification time and size. The stamp changes whenever the file is saved.
  using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;

  struct ScriptFile {
    std::string file;
    Stamp stamp;
    /// The last version of the script that loaded. It is null if no version has loaded.
    std::shared_ptr<const effects::Script> script;
    /// The reason why the present file does not load. It is empty if the file loads.
    std::string error;
  };

  Library(std::filesystem::path folder, effects::Size canvas);

  /// Lists the files again, and loads the scripts that have changed. Returns whether any file has
  /// changed.
  bool Rescan();
  /// Makes the next rescan read a script's file again, even if its stamp is the same. If the file
  /// holds the source of `loaded`, the library takes that script and does not run the source again.
  void MarkSaved(const std::string& name, std::shared_ptr<const effects::Script> loaded);

  /// Returns a new instance of a built-in effect or of a script. Throws `ApiError` if the effect is
  /// unknown or its script has never loaded, and `std::invalid_argument` for a wrong argument.
  [[nodiscard]] std::unique_ptr<effects::Visual> MakeEffect(const std::string& name,
                                                            const config::Arguments& arguments,
                                                            const config::Palettes& palettes) const;

  /// Returns the scripts. The key is the file's name without ".lua".
  [[nodiscard]] const std::map<std::string, ScriptFile>& scripts() const { return scripts_; }
  /// Returns the parameters of a built-in effect or a script, or none if the name is unknown.
  [[nodiscard]] std::span<const effects::Parameter> ParametersOf(const std::string& effect) const;
  /// Returns the pictures and shows. The key is the file's name.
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

/// Loads a script, and checks what it declares. Throws `std::invalid_argument` with a message for
/// the user, which begins with `file`.
std::shared_ptr<const effects::Script> LoadScript(const std::string& file,
                                                  const std::string& source, effects::Size canvas);

/// Returns whether `name` has the extension of a picture or a show.
bool IsMediaFile(const std::string& name);
/// Returns whether `name` has the extension of an FSEQ show.
bool IsShow(const std::string& name);

}  // namespace dotlight::library
