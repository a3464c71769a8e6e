#pragma once

#include <cstddef>
#include <string_view>

/// Checks how deeply a text is nested, before a parser is given it. Each check is one pass that
/// allocates nothing, and leaves all other mistakes to the parser. Text past a limit throws
/// `std::invalid_argument`, with a message for the user.
namespace dotlight {

/// The limit on the nesting of JSON, YAML and XML.
inline constexpr std::size_t kMaxNesting = 32;

/// Checks the nesting of JSON, and returns about how many values it has. Strings may be in single
/// quotes too, as Protobuf's parser allows.
std::size_t CheckJsonNesting(std::string_view json);

/// Checks the nesting of XML, and the number of its tags and attributes.
void CheckXmlNesting(std::string_view xml);

}  // namespace dotlight
