#include "base/text.h"

#include <boost/nowide/utf/utf.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace dotlight {
namespace {

constexpr std::size_t kMaxQuoted = 60;

/// Returns the length in bytes of the first character of `text`, or 0 if it is not printable.
std::size_t PrintableLength(std::string_view text) {
  namespace utf = boost::nowide::utf;
  const char* next = text.data();
  const utf::code_point code = utf::utf_traits<char>::decode(next, text.data() + text.size());
  const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
  if (code == utf::illegal || code == utf::incomplete || control) return 0;
  return static_cast<std::size_t>(next - text.data());
}

}  // namespace

std::size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector rows(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(rows[0].begin(), rows[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    rows[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
      rows[i][j] = std::min({rows[i - 1][j] + 1, rows[i][j - 1] + 1, rows[i - 1][j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        rows[i][j] = std::min(rows[i][j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows.back().back();
}

std::string Escape(std::string_view text, std::size_t limit) {
  std::string escaped;
  while (!text.empty() && escaped.size() < limit) {
    const std::size_t length = PrintableLength(text);
    escaped += length > 0 ? std::string(text.substr(0, length))
                          : fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return EscapeLayoutControls(escaped) + (text.empty() ? "" : "...");
}

std::string EscapeLayoutControls(std::string_view text) {
  namespace utf = boost::nowide::utf;
  std::string escaped;
  while (!text.empty()) {
    const char* next = text.data();
    const utf::code_point code = utf::utf_traits<char>::decode(next, text.data() + text.size());
    const bool control = code == 0x061C || code == 0x200E || code == 0x200F ||
                         (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    escaped += control ? fmt::format("\\u{:04x}", code) : std::string(1, text.front());
    text.remove_prefix(control ? static_cast<std::size_t>(next - text.data()) : 1);
  }
  return escaped;
}

std::string ReplaceNoncharacters(std::string_view text) {
  namespace utf = boost::nowide::utf;
  std::string replaced;
  while (!text.empty()) {
    const char* next = text.data();
    const utf::code_point code = utf::utf_traits<char>::decode(next, text.data() + text.size());
    const auto length = static_cast<std::size_t>(next - text.data());
    const bool reserved = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    replaced += reserved ? "\uFFFD" : text.substr(0, length);
    text.remove_prefix(length);
  }
  return replaced;
}

std::string Quote(std::string_view text) { return fmt::format("'{}'", Escape(text, kMaxQuoted)); }

bool IsPrintable(std::string_view text) {
  while (const std::size_t length = PrintableLength(text)) text.remove_prefix(length);
  return text.empty();
}

bool IsMultilineText(std::string text) {
  std::ranges::replace_if(text, [](unsigned char byte) { return byte < ' '; }, ' ');
  return IsPrintable(text);
}

std::string Lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string_view Trim(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

std::optional<double> ParseNumber(std::string text) {
  std::erase(text, '_');
  const bool hexadecimal = Lowercase(text).starts_with("0x");
  const char* first = text.data() + (hexadecimal ? 2 : static_cast<int>(text.starts_with('+')));
  const char* last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = std::from_chars(
      first, last, value, hexadecimal ? std::chars_format::hex : std::chars_format::general);
  if (error != std::errc() || end != last || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string CanonicalSpelling(std::string_view text) {
  std::string lower = Lowercase(Trim(text));
  if (lower == "on" || lower == "yes") return "true";
  if (lower == "off" || lower == "no") return "false";
  const auto number = ParseNumber(lower);
  return number ? fmt::format("{}", *number) : lower;
}

std::string Suggest(std::string_view typed, std::span<const std::string_view> choices) {
  const std::string wanted = Lowercase(Trim(typed).substr(0, kMaxQuoted));
  // Distances are counted in half edits. A choice is close enough if it needs at most one edit for
  // every three typed letters, and at most three edits in all.
  std::size_t best_distance = 2 + 2 * std::min<std::size_t>(wanted.size() / 3, 3);
  std::vector<std::string_view> best;
  for (const std::string_view choice : choices) {
    const std::string lower = Lowercase(choice);
    // A part of a longer name, such as "speed" for "speed_hz", counts as one and a half edits.
    const bool partial_match =
        std::min(wanted.size(), lower.size()) >= 4 &&
        (lower.find(wanted) != std::string::npos || wanted.starts_with(lower));
    const std::size_t distance =
        std::min(2 * EditDistance(wanted, lower), partial_match ? 3 : SIZE_MAX);
    if (distance < best_distance) {
      best_distance = distance;
      best = {choice};
    } else if (distance == best_distance && !best.empty()) {
      best.push_back(choice);
    }
  }
  if (best.size() == 1) return fmt::format("did you mean '{}'?", best[0]);
  const auto listed = choices.first(std::min<std::size_t>(choices.size(), 64));
  return fmt::format("expected one of: {}{}", fmt::join(listed, ", "),
                     listed.size() < choices.size() ? ", ..." : "");
}

}  // namespace dotlight
