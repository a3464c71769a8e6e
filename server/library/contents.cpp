#include "server/library/contents.h"

#include "effects/effect.h"
#include "server/common/api_error.h"

namespace dotlight::library {

std::shared_ptr<const effects::Script> ScriptFile::script() const {
  const loading::LoadPtr& newest = load->succeeded() ? load : last_good;
  if (!newest) return nullptr;
  return {newest, newest->Get().script.get()};
}

std::string ScriptFile::error() const try {
  if (load->done()) std::ignore = load->Get();
  return {};
} catch (const std::exception& failure) {
  return Escape(failure.what(), 400);
}

const effects::Effect* Contents::FindBuiltIn(const std::string& name) const {
  return scripts.contains(name) && !effects::IsReservedName(name) ? nullptr
                                                                  : effects::FindEffect(name);
}

const ScriptFile* Contents::FindScript(const std::string& name) const {
  if (FindBuiltIn(name) != nullptr) return nullptr;
  if (const auto found = scripts.find(name); found != scripts.end()) return &found->second;
  std::vector<std::string_view> names = effects::EffectNames();
  for (const auto& entry : scripts) names.push_back(entry.first);
  throw NotFound("effect", name, names);
}

std::span<const effects::Parameter> Contents::ParametersOf(const std::string& effect) const {
  if (const effects::Effect* built_in = FindBuiltIn(effect)) return built_in->parameters;
  const auto found = scripts.find(effect);
  const auto script = found == scripts.end() ? nullptr : found->second.script();
  return script ? script->parameters() : std::span<const effects::Parameter>();
}

std::vector<loading::LoadPtr> Contents::ScriptLoads() const {
  std::vector<loading::LoadPtr> loads;
  loads.reserve(scripts.size());
  for (const auto& entry : scripts) loads.push_back(entry.second.load);
  return loads;
}

loading::LoadPtr LoadText(loading::Loader& loader, const Contents& library, const std::string& text,
                          std::size_t rows) {
  if (!effects::NeedsFallbackFonts(text)) return nullptr;
  loading::TextRequest request{text, rows, {}};
  loading::FileStamp stamps;
  for (const auto& [name, stamp] : library.fonts) {
    request.fonts.push_back(library.font_folder() / name);
    stamps += fmt::format("{} {}\n", name, stamp);
  }
  return loader.Text(request, stamps);
}

std::shared_ptr<const effects::Script> RequireScript(const ScriptFile& file) {
  if (auto script = file.script()) return script;
  Refuse(ErrorCode::kFailedPrecondition, "{}", file.error());
}

}  // namespace dotlight::library
