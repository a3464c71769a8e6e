#pragma once

#include <filesystem>

#include "config/mqtt.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {

Mqtt ReadMqtt(const YamlValue& value, const std::filesystem::path& folder);

}  // namespace dotlight::config
