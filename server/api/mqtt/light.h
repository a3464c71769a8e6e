#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/control/controller.h"

/// The daemon as one light, in the terms of Home Assistant's JSON schema. Each of these needs a
/// pass from the controller's turnstile.
namespace dotlight::api::mqtt {

/// Carries out a command of proto/dotlight/v1/mqtt.proto. A refusal throws `ApiError`, and
/// changes nothing. One that the broker has `retained` counts only if its `at` is after the last
/// choice of a scene.
void ApplyCommand(control::Controller& controller, std::string_view payload, bool retained = false);

/// What does not change unless the status's `catalog_revision` does.
struct Catalog {
  explicit Catalog(control::Controller& controller);

  std::vector<std::string> effects;  ///< Presets and playlists are among them.
  std::uint32_t color = 0xFFFFFF;    ///< Of the top layer, if it has one.
};

// These are JSON.
std::string StateOf(const v1::GetStatusResponse& status, const Catalog& catalog);
std::string JsonText(const std::string& text);

}  // namespace dotlight::api::mqtt
