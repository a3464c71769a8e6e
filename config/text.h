#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

/// Helpers for putting what a user typed into a message.
namespace dotlight::config {

/// `text` as one line of UTF-8, cut after about `limit` bytes. Other bytes become \xNN.
std::string Escape(std::string_view text, std::size_t limit);

/// `text` escaped, cut to a readable length, and in quotes.
std::string Quote(std::string_view text);

/// Whether `text` is UTF-8 without control characters.
bool IsPrintable(std::string_view text);

/// Changes ASCII letters only.
std::string Lowercase(std::string_view text);

/// "did you mean 'x'?" if one of `choices` is close to `typed`, else a list of them all.
std::string Suggest(std::string_view typed, std::span<const std::string_view> choices);

}  // namespace dotlight::config
