#pragma once

#include <stop_token>
#include <string>
#include <utility>

#include "dotlight/v1/library.pb.h"
#include "server/scenes/scene_context.h"

/// Draws frames for a caller, without showing them.
namespace dotlight::files {

v1::PreviewEffectResponse Preview(const scenes::SceneContext& context, const std::stop_token& stop,
                                  const v1::PreviewEffectRequest& request);

/// Loads a script and draws with it. Returns the response, and whether the script has loaded.
/// `file` is its name in messages.
std::pair<v1::SaveScriptResponse, bool> TryScript(const scenes::SceneContext& context,
                                                  const std::stop_token& stop,
                                                  const std::string& file,
                                                  const v1::SaveScriptRequest& request);

}  // namespace dotlight::files
