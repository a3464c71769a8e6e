#pragma once

#include <filesystem>

#include "config/mqtt.h"
#include "config/yaml_reader.h"

namespace dotlight::config {

Mqtt ReadMqtt(const Value& value, const std::filesystem::path& folder);

}  // namespace dotlight::config
