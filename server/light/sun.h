#pragma once

#include <cstdint>
#include <ctime>
#include <optional>

#include "config/config.h"

namespace dotlight::light {

enum class SunEvent : std::uint8_t { kSunrise, kSunset };

/// Returns the sunrise before, or the sunset after, the solar noon that is nearest to `midday`.
/// That is when the sun's upper edge meets a level horizon. Returns nothing on a polar day or
/// night.
std::optional<std::time_t> SunTime(SunEvent event, config::Location location, std::time_t midday);

}  // namespace dotlight::light
