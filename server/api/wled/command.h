#pragma once

#include "server/api/wled/device.h"
#include "server/api/wled/fields.h"

namespace dotlight::api::wled {

/// The size limit of a body and of a WebSocket message.
inline constexpr std::size_t kMaxCommandBytes = std::size_t{16} * 1024;

/// Applies a partial state, and ignores the keys that it does not know. A refusal throws `ApiError`
/// and changes nothing.
void Apply(Device& device, const Fields& state);

}  // namespace dotlight::api::wled
