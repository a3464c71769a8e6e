#pragma once

#include "server/scenes/scene_service.h"

namespace dotlight::scenes {

/// Implements the API's methods about what users keep: colours, palettes, presets and playlists. A
/// refusal throws `ApiError` and changes nothing. Any thread may call the methods.
class CollectionService {
 public:
  /// `scenes` must outlive the service.
  explicit CollectionService(SceneService& scenes) : scenes_(scenes) {}

  v1::GetColorResponse GetColor(const v1::GetColorRequest& request);
  v1::ListPalettesResponse ListPalettes(const v1::ListPalettesRequest& request);
  v1::SavePaletteResponse SavePalette(const v1::SavePaletteRequest& request);
  v1::DeletePaletteResponse DeletePalette(const v1::DeletePaletteRequest& request);
  v1::SavePresetResponse SavePreset(const v1::SavePresetRequest& request);
  v1::RenamePresetResponse RenamePreset(const v1::RenamePresetRequest& request);
  v1::DeletePresetResponse DeletePreset(const v1::DeletePresetRequest& request);
  v1::SavePlaylistResponse SavePlaylist(const v1::SavePlaylistRequest& request);
  v1::DeletePlaylistResponse DeletePlaylist(const v1::DeletePlaylistRequest& request);

 private:
  using State = SceneService::State;

  SceneService& scenes_;
};

}  // namespace dotlight::scenes
