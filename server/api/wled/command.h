#pragma once

#include "server/api/wled/device.h"
#include "server/api/wled/fields.h"

namespace dotlight::api::wled {

/// The size limit of a body and of a WebSocket message.
inline constexpr std::size_t kMaxCommandBytes = std::size_t{16} * 1024;

/// Applies a partial state to the light that `view` shows, and ignores the keys that it does not
/// know. Returns the state's `transition`, if it has one. See `Controller::Command` for refusals.
std::optional<int> Apply(Controller& controller, const View& view, const Fields& state);

}  // namespace dotlight::api::wled
