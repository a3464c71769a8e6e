#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "effects/effect.h"
#include "effects/script.h"
#include "server/loading/file_stamp.h"
#include "server/loading/loader.h"

namespace dotlight::library {

struct ScriptFile {
  std::string file;
  loading::LoadPtr load;  ///< The load of the file as it is now.
  /// The load of the last earlier version that could be read. It is null if there is none.
  loading::LoadPtr last_good;

  /// Returns the newest version that has loaded, or null if there is none.
  [[nodiscard]] std::shared_ptr<const effects::Script> script() const;
  /// Returns why the file does not load. The text is empty if it loads, or if that is not yet
  /// known.
  [[nodiscard]] std::string error() const;

  bool operator==(const ScriptFile&) const = default;
};

/// The users' scripts, pictures, shows and fonts, as they were at one moment. They are the files in
/// the subfolders scripts/, media/ and fonts/.
struct Contents {
  static constexpr std::size_t kMaxScripts = 256;
  static constexpr std::size_t kMaxMedia = 4096;
  static constexpr std::size_t kMaxFonts = 16;

  std::filesystem::path folder;
  effects::Size canvas;                         ///< The size for which scripts are first run.
  std::map<std::string, ScriptFile> scripts{};  ///< The key is the file's name without ".lua".
  std::map<std::string, loading::FileStamp> media{};  ///< The key is the file's name.
  std::map<std::string, loading::FileStamp> fonts{};

  [[nodiscard]] std::filesystem::path media_folder() const { return folder / "media"; }
  [[nodiscard]] std::filesystem::path font_folder() const { return folder / "fonts"; }
  [[nodiscard]] std::filesystem::path script_folder() const { return folder / "scripts"; }

  /// Returns the built-in effect `name`, or null if there is none or a script takes its place.
  [[nodiscard]] const effects::Effect* FindBuiltIn(const std::string& name) const;

  /// Returns the script that is the effect `name`, or null if that is a built-in effect. Throws
  /// `ApiError` if there is no such effect.
  [[nodiscard]] const ScriptFile* FindScript(const std::string& name) const;

  /// Returns the parameters of a built-in effect or a script, or none if they are not known.
  [[nodiscard]] std::span<const effects::Parameter> ParametersOf(const std::string& effect) const;

  [[nodiscard]] std::vector<loading::LoadPtr> ScriptLoads() const;

  bool operator==(const Contents&) const = default;
};

/// Starts to lay out a text for a zone of `rows`. Returns null if Dotlight's own font is enough for
/// it.
loading::LoadPtr LoadText(loading::Loader& loader, const Contents& library, const std::string& text,
                          std::size_t rows);

/// Returns the newest version of a script that has loaded. Throws `ApiError` if there is none.
std::shared_ptr<const effects::Script> RequireScript(const ScriptFile& file);

}  // namespace dotlight::library
