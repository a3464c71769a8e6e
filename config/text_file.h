#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "config/diagnostics.h"

/// The one way in for the text files that people write.
namespace dotlight::config {

inline constexpr std::size_t kMaxFileBytes = std::size_t{512} * 1024;

/// Reads one byte past `limit` at most. Gives nothing on failure, which is reported.
std::optional<std::string> ReadFile(const std::string& path, Diagnostics& diagnostics,
                                    std::size_t limit = kMaxFileBytes);

/// Undoes what editors and web pages do to text: a byte-order mark, UTF-16 or UTF-32, other line
/// ends, no-break spaces. Bytes of a legacy code page stay as they are, since nothing says which
/// it is. Gives nothing for too much text, which is reported.
std::optional<std::string> Normalize(std::string_view bytes, Diagnostics& diagnostics,
                                     std::size_t limit = kMaxFileBytes);

/// Both of those. Throws `std::invalid_argument`, worded for the user.
std::string ReadText(const std::string& path, std::size_t limit = kMaxFileBytes);

}  // namespace dotlight::config
