#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

/// Edits the text of a configuration. Its comments stay where that is possible, which it is not in
/// a text that is written in braces. Texts must be normalised. One that is no mapping throws
/// `std::invalid_argument`.
namespace dotlight::config {

/// Returns `text` with the top-level `key` as `other` has it, or without it if `other` has none.
std::string WithKeyOf(const std::string& text, const std::string& other, const std::string& key);

/// Acts as `WithKeyOf`, for the key that `path` leads to. It adds no mapping that `text` lacks.
std::string WithInnerKeyOf(const std::string& text, const std::string& other,
                           const std::vector<std::string>& path);

inline std::string WithoutKey(const std::string& text, const std::vector<std::string>& path) {
  return WithInnerKeyOf(text, "{}", path);
}

/// Returns `text` with what `edit` makes of each key's single value, at any depth.
using ValueEdit = std::function<std::string(const std::string& key, const std::string& value)>;
std::string EditValues(const std::string& text, const ValueEdit& edit);

/// Returns the same keys and values in one fixed layout, without comments.
std::string Reformatted(const std::string& text);

/// Returns whether a text, which may be broken, has the same keys and values as a reformatted one.
bool MeansTheSame(const std::string& text, const std::string& reformatted);

/// Returns how long `value` is as it is written at the start of `rest`. Returns 0 unless it is
/// written plainly or in quotes, and on one line.
std::size_t WrittenLength(std::string_view rest, const std::string& value);

/// Returns a value in double quotes.
std::string InQuotes(const std::string& value);

}  // namespace dotlight::config
