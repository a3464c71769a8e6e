#pragma once

#include <span>
#include <string>

#include "config/parameters.h"
#include "dotlight/v1/library.pb.h"
#include "dotlight/v1/scenes.pb.h"
#include "server/library/contents.h"

/// Describes the effects, media files and palettes as messages of the API.
namespace dotlight::library {

/// Returns the parameters of a picture or of a show, depending on the file's name.
std::span<const effects::Parameter> MediaParameters(const std::string& name);

v1::ListEffectsResponse DescribeEffects(const Contents& library);
void DescribeParameters(const effects::Script& script, v1::ScriptPreview& preview);
v1::ListMediaResponse DescribeMedia(const Contents& library);
v1::Palette Describe(const effects::NamedPalette& palette);

/// Converts the parameter values of a request to text. Throws `std::invalid_argument` for a value
/// that is not a number, a boolean or a string.
config::Arguments ToArguments(
    const google::protobuf::Map<std::string, google::protobuf::Value>& values);

}  // namespace dotlight::library
