#include "server/library/library.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "base/durable_file.h"
#include "base/text.h"
#include "base/text_file.h"
#include "config/parameters.h"
#include "effects/effect.h"
#include "server/common/api_error.h"

namespace dotlight::library {
namespace {

namespace fs = std::filesystem;

std::string Extension(const fs::path& path) { return Lowercase(path.extension().string()); }

bool IsScript(const std::string& name) { return Extension(name) == ".lua"; }

/// Returns the `wanted` files in a folder, or the first `limit` of them in order of name. A folder
/// that cannot be read counts as empty.
std::map<std::string, Library::Stamp> ListFiles(const fs::path& folder,
                                                bool (*wanted)(const std::string&),
                                                std::size_t limit) {
  std::map<std::string, Library::Stamp> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    std::error_code ignored;
    if (name.starts_with('.') || !IsPrintable(name) || !wanted(name) ||
        !entry->is_regular_file(ignored)) {
      continue;
    }
    files[name] = {entry->last_write_time(ignored), entry->file_size(ignored)};
    if (files.size() > limit) files.erase(std::prev(files.end()));
  }
  return files;
}

/// Loads the script in a file. If `known` has the same file name and source, it is returned
/// instead. `known` may be null.
std::shared_ptr<const effects::Script> LoadScriptFile(
    const fs::path& path, effects::Size canvas,
    const std::shared_ptr<const effects::Script>& known) {
  const std::string file = path.filename();
  std::string source;
  try {
    if (effects::FindEffect(path.stem().string()) != nullptr)
      Refuse("a built-in effect has this name");
    source = ReadTextFile(path);
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: {}", file, refusal.what());
  }
  if (known && known->file() == file && known->source() == source) return known;
  return LoadScript(file, source, canvas);
}

}  // namespace

std::shared_ptr<const effects::Script> LoadScript(const std::string& file,
                                                  const std::string& source, effects::Size canvas) {
  auto script = std::make_shared<effects::Script>(file, source, canvas);
  std::string declared(script->description());
  for (const effects::Parameter& parameter : script->parameters()) {
    declared += fmt::format("{}{}{}", parameter.description, parameter.text,
                            fmt::join(parameter.choices, ""));
  }
  if (!IsPrintable(declared)) {
    Refuse(
        "{}: descriptions, defaults and choices must be one line of text each; if they are, save "
        "the file as UTF-8",
        file);
  }
  try {
    config::BindArguments(script->parameters(), {});
  } catch (const std::invalid_argument& refusal) {
    Refuse("{}: a parameter's default is wrong: {}", file, refusal.what());
  }
  return script;
}

Library::Library(fs::path folder, effects::Size canvas)
    : folder_(std::move(folder)), canvas_(canvas) {
  DurableFile::RemoveDrafts(media_folder());
  DurableFile::RemoveDrafts(script_folder());
  Rescan();
}

bool Library::Rescan() {
  auto media = ListFiles(media_folder(), IsMediaFile, kMaxMedia);
  bool changed = media != media_;
  media_ = std::move(media);

  std::map<std::string, ScriptFile> scripts;
  for (const auto& [file, stamp] : ListFiles(script_folder(), IsScript, kMaxScripts)) {
    const std::string name = fs::path(file).stem();
    if (scripts.contains(name)) continue;
    const bool known = scripts_.contains(name);
    ScriptFile& entry = scripts[name] = known ? scripts_[name] : ScriptFile();
    entry.file = file;
    if (known && entry.stamp == stamp) continue;
    changed = true;
    entry.stamp = stamp;
    try {
      entry.script = LoadScriptFile(script_folder() / file, canvas_, just_saved_);
      entry.error.clear();
    } catch (const std::invalid_argument& refusal) {
      entry.error = Escape(refusal.what(), 400);
      spdlog::error("{}", entry.error);
    }
  }
  changed = changed || scripts.size() != scripts_.size();
  scripts_ = std::move(scripts);
  just_saved_.reset();
  return changed;
}

void Library::MarkSaved(const std::string& name, std::shared_ptr<const effects::Script> loaded) {
  just_saved_ = std::move(loaded);
  if (const auto found = scripts_.find(name); found != scripts_.end()) found->second.stamp = {};
}

std::unique_ptr<effects::Visual> Library::MakeEffect(const std::string& name,
                                                     const config::Arguments& arguments,
                                                     const config::Palettes& palettes) const {
  if (const effects::Effect* effect = effects::FindEffect(name)) {
    return std::make_unique<effects::EffectInstance>(
        *effect, config::BindArguments(effect->parameters, arguments, palettes));
  }
  std::vector<std::string_view> names = effects::EffectNames();
  for (const auto& [known, file] : scripts_) {
    names.push_back(known);
    if (known != name) continue;
    if (!file.script) throw ApiError(ErrorCode::kFailedPrecondition, file.error);
    return std::make_unique<effects::ScriptInstance>(
        file.script, config::BindArguments(file.script->parameters(), arguments, palettes));
  }
  throw NotFound("effect", name, names);
}

std::span<const effects::Parameter> Library::ParametersOf(const std::string& effect) const {
  if (const effects::Effect* built_in = effects::FindEffect(effect)) return built_in->parameters;
  const auto found = scripts_.find(effect);
  if (found == scripts_.end() || !found->second.script) return {};
  return found->second.script->parameters();
}

bool IsMediaFile(const std::string& name) {
  const std::string extension = Extension(name);
  return extension == ".png" || extension == ".jpg" || extension == ".jpeg" ||
         extension == ".gif" || IsShow(name);
}

bool IsShow(const std::string& name) { return Extension(name) == ".fseq"; }

}  // namespace dotlight::library
