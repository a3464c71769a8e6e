#pragma once

#include <memory>
#include <span>

#include "config/config.h"
#include "dotlight/v1/inputs.pb.h"
#include "server/inputs/status.h"

namespace dotlight::sources {

/// Returns the configuration with the control fixture at the address that RDM has given it.
std::shared_ptr<const config::Config> WithRdmAddress(std::shared_ptr<const config::Config> config,
                                                     std::span<const inputs::InputStatus> inputs);

/// Implements the method of the same name.
v1::ExportPatchResponse ExportPatch(const config::Config& config,
                                    const v1::ExportPatchRequest& request);

}  // namespace dotlight::sources
