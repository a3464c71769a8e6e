#pragma once

#include <string>
#include <utility>

#include "dotlight/v1/library.pb.h"
#include "server/library/service_parts.h"

/// Draws frames for a caller, without showing them. A refusal throws `ApiError`.
namespace dotlight::library {

v1::PreviewEffectResponse Preview(const ServiceParts& parts,
                                  const v1::PreviewEffectRequest& request);

/// Loads a script and draws with it. Returns the response, and whether the script has loaded.
/// `file` is its name in messages.
std::pair<v1::SaveScriptResponse, bool> TryScript(const ServiceParts& parts,
                                                  const std::string& file,
                                                  const v1::SaveScriptRequest& request);

}  // namespace dotlight::library
