#pragma once

#include "config/config.h"
#include "dotlight/v1/settings.pb.h"

namespace dotlight::settings {

/// Looks on the host's SPI and I²C nodes for chips that `running` does not have. The simulator has
/// no such chips, and is given as a null `platform`.
v1::FindChipsResponse FindNewChips(const config::Config& running, hal::Platform* platform,
                                   Clock& clock);

}  // namespace dotlight::settings
