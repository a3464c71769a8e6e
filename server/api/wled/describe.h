#pragma once

#include <string>

#include "server/api/wled/device.h"

/// Writes the objects of WLED's JSON.
namespace dotlight::api::wled {

/// Returns the brightness from 1 to 255. While the light is off, that is the one from before.
int Brightness(const View& view);

/// Returns the name of the input that shows frames from WLED's clients, or nothing.
std::string LiveInput(const View& view);

std::string State(const View& view);

/// `address` is the one at which the client has reached the light.
std::string Info(const View& view, const std::string& address);

std::string StateAndInfo(const View& view, const std::string& address);

}  // namespace dotlight::api::wled
