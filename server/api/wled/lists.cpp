#include "server/api/wled/lists.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "server/api/json.h"

namespace dotlight::api::wled {
namespace {

constexpr int kMaxEffects = 1024;
constexpr int kMaxPalettes = 255;
constexpr int kMaxPresets = 250;

/// Returns the names as JSON strings. A name that is not `present` is reserved.
std::vector<std::string> ListedNames(const NameList& list, const std::set<std::string>& present) {
  std::vector<std::string> names;
  for (const std::string& name : list)
    names.push_back(JsonString(present.contains(name) ? name : "RSVD"));
  return names;
}

std::vector<int> PresentIds(const NameList& list, const std::set<std::string>& present, int first) {
  std::vector<int> ids;
  for (int index = 0; index < list.size(); ++index) {
    if (present.contains(list[index])) ids.push_back(first + index);
  }
  return ids;
}

}  // namespace

Lists::Lists(Controller& controller, v1::WledState& ids, const StateFolder& folder)
    : catalog_(controller) {
  std::vector<std::string> effects{light::kPlainColorEffect};
  std::vector<std::string> presets;
  for (std::string& name : catalog_.Names()) {
    const auto has = [&](std::string_view label) {
      return name.starts_with(label) && !catalog_.IsEffect(name);
    };
    if (has(kLayersLabel)) continue;
    (has(kPresetLabel) || has(kPlaylistLabel) ? presets : effects).push_back(std::move(name));
  }
  if (std::string top = NameOf(catalog_.TopLayerFor({})); !top.empty())
    effects.push_back(std::move(top));
  std::vector<std::string> palettes;
  const v1::ListPalettesResponse known = controller.ListPalettes({});
  for (const auto* kind : {&known.built_in(), &known.own()}) {
    for (const v1::Palette& palette : *kind) palettes.push_back(palette.name());
  }

  const std::array changed{AssignIds(effects, kMaxEffects, *ids.mutable_effects()),
                           AssignIds(palettes, kMaxPalettes, *ids.mutable_palettes()),
                           AssignIds(presets, kMaxPresets, *ids.mutable_presets())};
  if (std::ranges::count(changed, true) > 0) SaveIds(folder, ids);
  ids_ = ids;
  effects_ = {effects.begin(), effects.end()};
  palettes_ = {palettes.begin(), palettes.end()};
  presets_ = {presets.begin(), presets.end()};
}

// Some clients look for the plain colour under WLED's name for it.
std::string Lists::Effects() const {
  std::vector<std::string> names = ListedNames(ids_.effects(), effects_);
  std::ranges::replace(names, JsonString(light::kPlainColorEffect), JsonString("Solid"));
  return fmt::format("[{}]", fmt::join(names, ","));
}

std::string Lists::Palettes() const {
  return fmt::format(R"(["Default",{}])", fmt::join(ListedNames(ids_.palettes(), palettes_), ","));
}

// Home Assistant takes an empty object for a failed request, so the dummy "0" is always there.
std::string Lists::Presets() const {
  std::string text = R"({"0":{})";
  for (const v1::Preset& preset : catalog_.scenes().presets()) {
    if (const int id = PresetId(kPresetLabel, preset.name()); id > 0)
      text += fmt::format(R"(,"{}":{{"n":{}}})", id, JsonString(preset.name()));
  }
  for (const v1::Playlist& playlist : catalog_.scenes().playlists()) {
    const int id = PresetId(kPlaylistLabel, playlist.name());
    if (id < 0) continue;
    std::vector<int> presets;
    std::vector<long> tenths;
    for (const v1::PlaylistEntry& entry : playlist.entries()) {
      presets.push_back(std::max(PresetId(kPresetLabel, entry.preset()), 0));
      tenths.push_back(std::lround(10 * entry.duration_s()));
    }
    text +=
        fmt::format(R"(,"{}":{{"n":{},"playlist":{{"ps":[{}],"dur":[{}],"repeat":{:d},"r":{}}}}})",
                    id, JsonString(playlist.name()), fmt::join(presets, ","),
                    fmt::join(tenths, ","), playlist.once(), playlist.shuffle());
  }
  return text + "}";
}

std::vector<int> Lists::EffectIds() const { return PresentIds(ids_.effects(), effects_, 0); }

std::vector<int> Lists::PaletteIds() const {
  std::vector<int> ids = PresentIds(ids_.palettes(), palettes_, 1);
  ids.insert(ids.begin(), 0);
  return ids;
}

std::vector<int> Lists::PresetIds() const { return PresentIds(ids_.presets(), presets_, 1); }

int Lists::PresetId(std::string_view label, const std::string& name) const {
  return IdOf(ids_.presets(), std::string(label) + name).value_or(-2) + 1;
}

std::string Lists::NameOf(const v1::Layer& layer) {
  return layer.has_media() ? std::string(kMediaLabel) + layer.media() : layer.effect();
}

}  // namespace dotlight::api::wled
