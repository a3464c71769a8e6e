#pragma once

#include "config/config.h"
#include "server/common/state_folder.h"
#include "server/inputs/net/network_inputs.h"

namespace dotlight::sources {

/// Returns the store for the settings that Art-Net consoles make. The saved settings are loaded
/// only if the configuration allows consoles to make them. `folder` must outlive the store.
inputs::ArtNetStore OpenArtNetStore(const config::Config& config, const StateFolder& folder);

}  // namespace dotlight::sources
