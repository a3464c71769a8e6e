#pragma once

#include "config/parsers/yaml_value.h"
#include "config/sound.h"

namespace dotlight::config {

Sound ReadSound(const YamlValue& value, const Ipv4Address& listen);

}  // namespace dotlight::config
