#pragma once

#include <vector>

#include "config/config.h"
#include "server/api/mqtt/client.h"
#include "server/api/mqtt/light.h"

namespace dotlight::api::mqtt {

/// Returns the messages that announce the light and its sensors to Home Assistant. There are none
/// if discovery is off.
std::vector<Message> Discovery(const config::Mqtt& settings, const v1::GetStatusResponse& status,
                               const Catalog& catalog);

// These return the payloads that the announced sensors read.
std::string HealthPayload(const v1::GetStatusResponse& status);
std::string PowerPayload(const v1::GetStatusResponse& status);

}  // namespace dotlight::api::mqtt
