#pragma once

#include <string>
#include <string_view>

#include "server/api/controller/catalog.h"
#include "server/api/controller/controller.h"

/// Presents the daemon as one light in Home Assistant's JSON schema.
namespace dotlight::api::mqtt {

/// Carries out a command of proto/dotlight/v1/mqtt.proto. See `Controller::Command` for
/// refusals. A command that the broker has `retained` is applied only if its `at` is later than the
/// last choice of a scene. Returns a warning about any keys or characters that were left out.
std::string ApplyCommand(Controller& controller, std::string_view payload, bool retained = false);

/// Returns the light's state as JSON. Sent back as a command, it restores what it describes.
std::string StateOf(const v1::GetStatusResponse& status, const Catalog& catalog);

}  // namespace dotlight::api::mqtt
