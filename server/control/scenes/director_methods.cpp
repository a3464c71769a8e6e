// The director's side that faces the API.

#include "config/chip_edits.h"
#include "config/text.h"
#include "server/control/scenes/catalog.h"
#include "server/control/scenes/collections.h"
#include "server/control/scenes/director.h"

namespace dotlight::control {
namespace {

/// With the start time and the fade of a request.
v1::Cue CueOf(const auto& request) {
  v1::Cue cue;
  if (request.has_start_time()) *cue.mutable_start_time() = request.start_time();
  if constexpr (requires { request.fade_s(); }) {
    if (request.has_fade_s()) *cue.mutable_fade_s() = request.fade_s();
  }
  return cue;
}

}  // namespace

v1::SetBrightnessResponse Director::SetBrightness(const v1::SetBrightnessRequest& request) {
  Change(request.transient(), [&](State& state) {
    if (!request.has_brightness())
      config::Refuse("brightness must be a number from 0 to 1, but is missing");
    Dim(state, config::Fraction("brightness", request.brightness()));
    return [&] { parts_.board.SetBrightness(request.brightness()); };
  });
  return {};
}

v1::ListEffectsResponse Director::ListEffects(const v1::ListEffectsRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  Reload();
  return DescribeEffects(library_);
}

v1::ListMediaResponse Director::ListMedia(const v1::ListMediaRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  Reload();
  return DescribeMedia(library_);
}

v1::ListPalettesResponse Director::ListPalettes(const v1::ListPalettesRequest& /*request*/) {
  v1::ListPalettesResponse list;
  for (const effects::NamedPalette& palette : effects::BuiltInPalettes())
    *list.add_built_in() = control::Describe(palette);
  const std::scoped_lock lock(mutex_);
  *list.mutable_own() = state_.palettes();
  return list;
}

v1::GetScenesResponse Director::GetScenes(const v1::GetScenesRequest& /*request*/) {
  const std::scoped_lock lock(mutex_);
  v1::GetScenesResponse scenes;
  *scenes.mutable_scene() = scene_;
  scenes.set_preset(preset_);
  scenes.set_playlist(state_.playlist());
  *scenes.mutable_presets() = state_.presets();
  *scenes.mutable_playlists() = state_.playlists();
  *scenes.mutable_schedule() = state_.schedule();
  if (state_.has_cue()) *scenes.mutable_cue() = state_.cue();
  if (state_.has_choice_time()) *scenes.mutable_choice_time() = state_.choice_time();
  return scenes;
}

v1::SetEffectResponse Director::SetEffect(const v1::SetEffectRequest& request) {
  v1::SetSceneRequest whole;
  v1::Layer& layer = *whole.mutable_scene()->add_layers();
  layer.set_effect(request.name());
  *layer.mutable_parameters() = request.parameters();
  if (request.has_speed()) *layer.mutable_speed() = request.speed();
  if (request.has_fade_s()) *whole.mutable_fade_s() = request.fade_s();
  if (request.has_start_time()) *whole.mutable_start_time() = request.start_time();
  whole.set_transient(request.transient());
  SetScene(whole);
  return {};
}

v1::SetSceneResponse Director::SetScene(const v1::SetSceneRequest& request) {
  Change(request.transient(), [&](State& state) {
    if (!request.has_scene()) config::Refuse("'scene' is missing; one with no layers is black");
    v1::Cue cue = CueOf(request);
    *cue.mutable_scene() = request.scene();
    return Choose(state, cue);
  });
  return {};
}

v1::SavePaletteResponse Director::SavePalette(const v1::SavePaletteRequest& request) {
  Change(false, [&](State& state) {
    Check(request.palette());
    Put(*state.mutable_palettes(), "palettes", request.palette());
    return [&] { Refresh(); };
  });
  return {};
}

v1::DeletePaletteResponse Director::DeletePalette(const v1::DeletePaletteRequest& request) {
  Change(false, [&](State& state) {
    Remove(*state.mutable_palettes(), "palette", request.name());
    CheckPaletteUnused(request.name(), state, scene_, library_);
    return nullptr;
  });
  return {};
}

v1::SavePresetResponse Director::SavePreset(const v1::SavePresetRequest& request) {
  Change(false, [&](State& state) {
    v1::Preset preset;
    preset.set_name(request.name());
    *preset.mutable_scene() = request.has_scene() ? request.scene() : scene_;
    Put(*state.mutable_presets(), "presets", preset);
    Reload();
    if (request.has_scene())
      std::ignore =
          stagehand_.Build(preset.scene(), PalettesOf(state), Stagehand::Occasion::kAsked, Now());
    return nullptr;
  });
  return {};
}

v1::DeletePresetResponse Director::DeletePreset(const v1::DeletePresetRequest& request) {
  Change(false, [&](State& state) {
    Remove(*state.mutable_presets(), "preset", request.name());
    CheckPresetUnused(request.name(), state);
    if (state.preset() == request.name()) state.clear_preset();
    if (state.cue().preset() == request.name()) state.mutable_cue()->clear_preset();
    return [&] {
      if (preset_ == request.name()) preset_.clear();
    };
  });
  return {};
}

v1::PlayPresetResponse Director::PlayPreset(const v1::PlayPresetRequest& request) {
  Change(request.transient(), [&](State& state) {
    v1::Cue cue = CueOf(request);
    *cue.mutable_scene() = Find(state.presets(), "preset", request.name()).scene();
    cue.set_preset(request.name());
    return Choose(state, cue);
  });
  return {};
}

v1::SavePlaylistResponse Director::SavePlaylist(const v1::SavePlaylistRequest& request) {
  Change(false, [&](State& state) {
    Check(request.playlist(), state);
    Put(*state.mutable_playlists(), "playlists", request.playlist());
    return [&] {
      if (state_.playlist() == request.playlist().name())
        StartPlaylist(WallOrigin().value_or(Now()));
    };
  });
  return {};
}

v1::DeletePlaylistResponse Director::DeletePlaylist(const v1::DeletePlaylistRequest& request) {
  Change(false, [&](State& state) {
    Remove(*state.mutable_playlists(), "playlist", request.name());
    CheckPlaylistUnused(request.name(), state);
    if (state.playlist() == request.name()) EndPlaylist(state);
    if (state.cue().playlist() == request.name()) state.clear_cue();
    return nullptr;
  });
  return {};
}

v1::PlayPlaylistResponse Director::PlayPlaylist(const v1::PlayPlaylistRequest& request) {
  Change(request.transient(), [&](State& state) {
    v1::Cue cue = CueOf(request);
    cue.set_playlist(Find(state.playlists(), "playlist", request.name()).name());
    return Choose(state, cue);
  });
  return {};
}

v1::SetScheduleResponse Director::SetSchedule(const v1::SetScheduleRequest& request) {
  Change(false, [&](State& state) {
    CheckCount("entries", request.entries_size());
    for (const v1::ScheduleEntry& entry : request.entries()) Check(entry, state);
    *state.mutable_schedule() = request.entries();
    state.set_schedule_followed_until(std::chrono::system_clock::to_time_t(parts_.system_now()));
    return nullptr;
  });
  return {};
}

}  // namespace dotlight::control
