#include "server/control/scenes/library.h"

#include <fmt/ranges.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "config/parameters.h"
#include "config/text.h"
#include "config/text_file.h"
#include "effects/effect.h"

namespace dotlight::control {
namespace {

namespace fs = std::filesystem;

std::string Extension(const fs::path& path) { return config::Lowercase(path.extension().string()); }

/// The first `limit` by name. A folder that cannot be read has none.
std::map<std::string, Library::Stamp> List(const fs::path& folder,
                                           std::initializer_list<std::string_view> extensions,
                                           std::size_t limit) {
  std::map<std::string, Library::Stamp> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const std::string name = entry->path().filename();
    std::error_code gone;
    if (name.starts_with('.') || !config::IsPrintable(name) ||
        std::ranges::count(extensions, Extension(name)) == 0 || !entry->is_regular_file(gone)) {
      continue;
    }
    files[name] = {entry->last_write_time(gone), entry->file_size(gone)};
    if (files.size() > limit) files.erase(std::prev(files.end()));
  }
  return files;
}

std::shared_ptr<const effects::Script> Load(const fs::path& path, effects::Size canvas) {
  const std::string file = path.filename();
  std::string source;
  try {
    if (effects::FindEffect(path.stem().string()) != nullptr)
      config::Refuse("a built-in effect has this name");
    source = config::ReadText(path);
  } catch (const std::invalid_argument& refusal) {
    config::Refuse("{}: {}", file, refusal.what());
  }
  auto script = std::make_shared<effects::Script>(file, source, canvas);
  std::string declared(script->description());
  for (const effects::Parameter& parameter : script->parameters()) {
    declared += fmt::format("{}{}{}", parameter.description, parameter.text,
                            fmt::join(parameter.choices, ""));
  }
  if (!config::IsPrintable(declared)) {
    config::Refuse(
        "{}: descriptions, defaults and choices must be one line of text each; if they are, save "
        "the file as UTF-8",
        file);
  }
  try {
    config::Bind(script->parameters(), {});
  } catch (const std::invalid_argument& refusal) {
    config::Refuse("{}: a parameter's default is wrong: {}", file, refusal.what());
  }
  return script;
}

}  // namespace

bool Library::Refresh() {
  auto media = List(media_folder(), {".png", ".jpg", ".jpeg", ".gif", ".fseq"}, kMaxMedia);
  bool changed = media != media_;
  media_ = std::move(media);

  std::map<std::string, ScriptFile> scripts;
  for (const auto& [file, stamp] : List(folder_ / "scripts", {".lua"}, kMaxScripts)) {
    const std::string name = fs::path(file).stem();
    if (scripts.contains(name)) continue;
    const bool known = scripts_.contains(name);
    ScriptFile& entry = scripts[name] = known ? scripts_[name] : ScriptFile();
    if (known && entry.stamp == stamp) continue;
    changed = true;
    entry.stamp = stamp;
    try {
      entry.script = Load(folder_ / "scripts" / file, canvas_);
      entry.error.clear();
    } catch (const std::invalid_argument& refusal) {
      entry.error = config::Escape(refusal.what(), 400);
      spdlog::error("{}", entry.error);
    }
  }
  changed = changed || scripts.size() != scripts_.size();
  scripts_ = std::move(scripts);
  return changed;
}

std::span<const effects::Parameter> Library::ParametersOf(const std::string& effect) const {
  if (const effects::Effect* built_in = effects::FindEffect(effect)) return built_in->parameters;
  const auto found = scripts_.find(effect);
  if (found == scripts_.end() || !found->second.script) return {};
  return found->second.script->parameters();
}

bool IsShow(const std::string& name) { return Extension(name) == ".fseq"; }

}  // namespace dotlight::control
