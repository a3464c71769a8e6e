#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

/// Every text file that people write is read through these functions. A failure throws
/// `std::invalid_argument`, worded for the user.
namespace dotlight {

inline constexpr std::size_t kMaxFileBytes = std::size_t{512} * 1024;

/// Undoes what editors and web pages do to text. It removes byte-order marks, converts UTF-16 and
/// UTF-32 to UTF-8, and replaces CR and CRLF line ends and no-break spaces. Bytes of a legacy code
/// page stay as they are, since nothing says which code page it is. Text of more than `limit` bytes
/// is refused.
std::string NormalizeText(std::string_view bytes, std::size_t limit = kMaxFileBytes);

/// Reads a file and normalises its text.
std::string ReadTextFile(const std::string& path, std::size_t limit = kMaxFileBytes);

/// Reads a file as `ReadTextFile` does, and calls `parse` with its text. If that refuses a text
/// that is not UTF-8, the message also says so.
void ParseTextFile(const std::string& path, const std::function<void(const std::string&)>& parse,
                   std::size_t limit = kMaxFileBytes);

}  // namespace dotlight
