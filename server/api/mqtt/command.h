#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dotlight/v1/mqtt.pb.h"

namespace dotlight::api::mqtt {

/// A checked command of proto/dotlight/v1/mqtt.proto.
struct Command {
  v1::MqttCommand fields;  ///< Its `state` is in lower case, and its colours are in `color` below.
  std::string color;       ///< The colour as a parameter takes it, or empty for none.
  std::vector<std::string> unknown_keys;
};

/// Reads "ON", "OFF" or JSON. Throws a refusal.
Command ReadCommand(std::string_view payload);

}  // namespace dotlight::api::mqtt
