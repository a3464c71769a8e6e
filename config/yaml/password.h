#pragma once

#include <optional>
#include <string>

/// Finds and replaces the MQTT password in the text of a configuration, and leaves every other byte
/// as it is.
namespace dotlight::config {

inline constexpr const char* kHiddenPassword = "(hidden)";

/// Returns the password that a normalised text has, if any. Throws `std::invalid_argument` if the
/// text is too broken to tell.
std::optional<std::string> FindPassword(const std::string& text);

/// Returns the text with another password, if it has one. Throws `std::invalid_argument` unless the
/// old one is a simple value on one line. An anchor, for example, could repeat it elsewhere.
std::string WithPassword(const std::string& text, const std::string& password);

}  // namespace dotlight::config
