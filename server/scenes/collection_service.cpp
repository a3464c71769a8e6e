#include "server/scenes/collection_service.h"

#include <tuple>

#include "server/library/catalog.h"
#include "server/scenes/checks.h"
#include "server/scenes/state_edits.h"

namespace dotlight::scenes {

// NOLINTNEXTLINE(readability-convert-member-functions-to-static): it is called as the others are
v1::GetColorResponse CollectionService::GetColor(const v1::GetColorRequest& request) {
  v1::GetColorResponse response;
  WithApiErrors(
      [&] { response.set_hex(config::FormatColor(config::ParseColor(request.color()))); });
  return response;
}

v1::ListPalettesResponse CollectionService::ListPalettes(
    const v1::ListPalettesRequest& /*request*/) {
  v1::ListPalettesResponse list;
  for (const effects::NamedPalette& palette : effects::BuiltInPalettes())
    *list.add_built_in() = library::Describe(palette);
  const auto lock = scenes_.Lock();
  *list.mutable_own() = scenes_.state().palettes();
  return list;
}

v1::SavePaletteResponse CollectionService::SavePalette(const v1::SavePaletteRequest& request) {
  scenes_.Change(false, [&](State& state) {
    v1::Palette palette = request.palette();
    Check(palette);
    // Clients expect six digits in the list. A colour that already has them stays as it was
    // written.
    for (std::string& color : *palette.mutable_colors()) {
      const std::string hex = config::FormatColor(config::ParseColor(color));
      if (!Lowercase(color).ends_with(hex.substr(1))) color = hex;
    }
    Put(*state.mutable_palettes(), "palettes", palette);
    return [&] {
      scenes_.context().palettes = PalettesOf(scenes_.state());
      scenes_.playback().Rebuild();
    };
  });
  return {};
}

v1::DeletePaletteResponse CollectionService::DeletePalette(
    const v1::DeletePaletteRequest& request) {
  scenes_.Change(false, [&](State& state) {
    Remove(*state.mutable_palettes(), "palette", request.name());
    CheckPaletteUnused(request.name(), state, scenes_.playback().scene(),
                       *scenes_.context().library);
    return [&] { scenes_.context().palettes = PalettesOf(scenes_.state()); };
  });
  return {};
}

v1::SavePresetResponse CollectionService::SavePreset(const v1::SavePresetRequest& request) {
  v1::Preset preset;
  preset.set_name(request.name());
  if (request.has_brightness()) *preset.mutable_brightness() = request.brightness();
  WithApiErrors([&] {
    CheckName(preset.name());
    Check(preset);
  });
  const Loads loads =
      scenes_.LoadScene(request.scene(), OnError::kThrow, SceneService::kUntilLoaded);
  const auto save = [&](State& state) {
    *preset.mutable_scene() = request.has_scene() ? request.scene() : scenes_.playback().scene();
    Put(*state.mutable_presets(), "presets", preset);
    std::ignore = SceneBuilder(scenes_.context()).Request(request.scene(), OnError::kThrow);
    return nullptr;
  };
  scenes_.Change(false, save, scenes_.LockChoices());
  return {};
}

v1::RenamePresetResponse CollectionService::RenamePreset(const v1::RenamePresetRequest& request) {
  scenes_.Change(false, [&](State& state) {
    FindMessage(state.presets(), "preset", request.name());
    CheckName(request.new_name());
    const auto taken = [&](const v1::Preset& each) { return each.name() == request.new_name(); };
    if (request.new_name() != request.name() && std::ranges::any_of(state.presets(), taken)) {
      throw ApiError(ErrorCode::kFailedPrecondition,
                     "there already is a preset " + Quote(request.new_name()));
    }
    scenes::RenamePreset(state, request.name(), request.new_name());
    return [&] { scenes_.playback().RenamePreset(request.name(), request.new_name()); };
  });
  return {};
}

v1::DeletePresetResponse CollectionService::DeletePreset(const v1::DeletePresetRequest& request) {
  scenes_.Change(false, [&](State& state) {
    Remove(*state.mutable_presets(), "preset", request.name());
    CheckPresetUnused(request.name(), state);
    scenes::RenamePreset(state, request.name(), "");
    return [&] { scenes_.playback().RenamePreset(request.name(), ""); };
  });
  return {};
}

v1::SavePlaylistResponse CollectionService::SavePlaylist(const v1::SavePlaylistRequest& request) {
  scenes_.Change(false, [&](State& state) {
    Check(request.playlist(), state);
    Put(*state.mutable_playlists(), "playlists", request.playlist());
    return [&] {
      if (scenes_.state().playlist() == request.playlist().name())
        scenes_.playback().RestartPlaylist();
    };
  });
  return {};
}

v1::DeletePlaylistResponse CollectionService::DeletePlaylist(
    const v1::DeletePlaylistRequest& request) {
  scenes_.Change(false, [&](State& state) {
    Remove(*state.mutable_playlists(), "playlist", request.name());
    CheckPlaylistUnused(request.name(), state);
    if (state.playlist() == request.name()) scenes_.playback().EndPlaylist(state);
    if (state.cue().playlist() == request.name()) state.clear_cue();
    return nullptr;
  });
  return {};
}

}  // namespace dotlight::scenes
