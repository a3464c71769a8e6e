#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/control/controller.h"

/// Presents the daemon as one light in Home Assistant's JSON schema. Whoever passes a controller to
/// anything here must hold its `ConfigLock` in shared mode.
namespace dotlight::api::mqtt {

/// Carries out a command of proto/dotlight/v1/mqtt.proto. A refusal throws `ApiError` and changes
/// nothing. A command that the broker has `retained` is applied only if its `at` is later than the
/// last choice of a scene.
void ApplyCommand(control::Controller& controller, std::string_view payload, bool retained = false);

/// The data that changes only when the status's `catalog_revision` changes.
struct Catalog {
  explicit Catalog(control::Controller& controller);

  std::vector<std::string> effects;  ///< The effect list, including presets and playlists.
  std::uint32_t color = 0xFFFFFF;    ///< The colour of the top layer, if it has one.
};

// Returns the light's state as JSON.
std::string StateOf(const v1::GetStatusResponse& status, const Catalog& catalog);
/// Returns `text` as a quoted JSON string.
std::string JsonString(const std::string& text);

}  // namespace dotlight::api::mqtt
