#pragma once

#include "config/mqtt.h"
#include "config/parsers/yaml_value.h"
#include "config/yaml/named_files.h"

namespace dotlight::config {

Mqtt ReadMqtt(const YamlValue& value, NamedFiles& files);

}  // namespace dotlight::config
