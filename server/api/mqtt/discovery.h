#pragma once

#include <vector>

#include "config/config.h"
#include "server/api/mqtt/client.h"
#include "server/api/mqtt/light.h"

namespace dotlight::api::mqtt {

/// What tells Home Assistant of the light and its sensors. None if discovery is off.
std::vector<Message> Discovery(const config::Mqtt& settings, const v1::GetStatusResponse& status,
                               const Catalog& catalog);

// The payloads that those sensors read.
std::string HealthOf(const v1::GetStatusResponse& status);
std::string PowerOf(const v1::GetStatusResponse& status);

}  // namespace dotlight::api::mqtt
