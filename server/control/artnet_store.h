#pragma once

#include "config/config.h"
#include "server/common/state_folder.h"
#include "server/inputs/net/network_inputs.h"

namespace dotlight::control {

/// What Art-Net consoles have set, if the configuration lets them. `folder` must outlive it.
inputs::ArtNetStore OpenArtNetStore(const config::Config& config, const StateFolder& folder);

}  // namespace dotlight::control
