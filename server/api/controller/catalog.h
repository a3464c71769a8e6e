#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/api/controller/controller.h"
#include "server/light/choice.h"

namespace dotlight::api {

/// Home Assistant and WLED have one list of effects. Everything else that can play is in it too,
/// with one of these labels before its name.
inline constexpr std::string_view kPresetLabel = "Preset: ";
inline constexpr std::string_view kPlaylistLabel = "Playlist: ";
inline constexpr std::string_view kMediaLabel = "Media: ";
inline constexpr std::string_view kLayersLabel = "Layers: ";

/// What can be played, and what plays. It changes only with the status's `catalog_revision`.
class Catalog {
 public:
  explicit Catalog(Controller& controller);

  [[nodiscard]] const v1::GetScenesResponse& scenes() const { return scenes_; }

  /// Returns the names for the list of effects.
  [[nodiscard]] std::vector<std::string> Names() const;
  /// Returns the name for what plays. `Choose` brings it back.
  [[nodiscard]] std::string PlayingName() const;
  /// Has a request play what has `name` in the list. Throws `ApiError` for layers that are
  /// forgotten.
  void Choose(const std::string& name, v1::SetLightRequest& request) const;

  /// Returns the top layer that a request will start from, or an empty layer if there is none.
  [[nodiscard]] v1::Layer TopLayerFor(const v1::SetLightRequest& request) const;

  /// Returns the colour of a layer as it was written, or white if it has none.
  [[nodiscard]] std::string ColorOf(const v1::Layer& layer) const;

  /// Returns the built-in effect or the script of this name, or null if there is none.
  [[nodiscard]] const v1::Effect* FindEffect(const std::string& name) const;
  [[nodiscard]] bool IsEffect(const std::string& name) const { return FindEffect(name) != nullptr; }
  /// Returns the colour parameter of a layer's effect, or null if it has none.
  [[nodiscard]] const v1::Parameter* FindColor(const v1::Layer& layer) const;

 private:
  v1::ListEffectsResponse effects_;
  v1::ListMediaResponse media_;
  v1::GetScenesResponse scenes_;
};

}  // namespace dotlight::api
