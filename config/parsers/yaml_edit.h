#pragma once

#include <string>

namespace dotlight::config {

/// Returns `text` with the top-level `key` as `other` has it, or without it if `other` has none.
/// Comments elsewhere stay, unless a text is written in braces. Both texts must be normalised.
/// Throws `std::invalid_argument` if one is no mapping.
std::string WithKeyOf(const std::string& text, const std::string& other, const std::string& key);

}  // namespace dotlight::config
