#pragma once

#include <span>
#include <string>

#include "config/parameters.h"
#include "dotlight/v1/scenes.pb.h"
#include "server/library/library.h"

/// What can be played, in the API's words.
namespace dotlight::library {

std::span<const effects::Parameter> MediaParameters(const std::string& name);

v1::ListEffectsResponse DescribeEffects(const Library& library);
v1::ListMediaResponse DescribeMedia(const Library& library);
v1::Palette Describe(const effects::NamedPalette& palette);

/// Throws `std::invalid_argument` for a value that no parameter takes.
config::Arguments ToArguments(
    const google::protobuf::Map<std::string, google::protobuf::Value>& values);

}  // namespace dotlight::library
