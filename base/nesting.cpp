#include "base/nesting.h"

#include <algorithm>

#include "base/text.h"

namespace dotlight {
namespace {

/// Removes the start of `text`, up to and including the first `end`.
void SkipPast(std::string_view& text, std::string_view end) {
  const std::size_t found = text.find(end);
  text.remove_prefix(found == std::string_view::npos ? text.size() : found + end.size());
}

/// Removes the rest of an XML tag from `text`. Returns whether the tag leaves an element open.
bool SkipStartTag(std::string_view& text) {
  for (char previous = 0; !text.empty();) {
    const char letter = text.front();
    text.remove_prefix(1);
    if (letter == '>') return previous != '/';
    if (letter == '"' || letter == '\'') SkipPast(text, {&letter, 1});
    previous = letter;
  }
  return false;
}

[[noreturn]] void RefuseNesting() {
  Refuse("it is nested too deeply; the limit is {} levels", kMaxNesting);
}

}  // namespace

std::size_t CheckJsonNesting(std::string_view json) {
  std::size_t depth = 0;
  std::size_t values = 1;
  char quote = 0;
  for (std::size_t at = 0; at < json.size(); ++at) {
    const char letter = json[at];
    if (quote != 0) {
      if (letter == '\\') ++at;
      if (letter == quote) quote = 0;
    } else if (letter == '"' || letter == '\'') {
      quote = letter;
    } else if (letter == '[' || letter == '{') {
      if (++depth > kMaxNesting) RefuseNesting();
      ++values;
    } else if (letter == ']' || letter == '}') {
      depth -= std::min<std::size_t>(depth, 1);
    } else if (letter == ',') {
      ++values;
    }
  }
  return values;
}

void CheckXmlNesting(std::string_view xml) {
  // The parser needs about 150 bytes for each tag, and 40 for each attribute.
  constexpr std::ptrdiff_t kMaxTags = 200'000;
  constexpr std::ptrdiff_t kMaxAttributes = 1'000'000;
  if (std::ranges::count(xml, '<') > kMaxTags || std::ranges::count(xml, '=') > kMaxAttributes)
    Refuse("it is past the limit of {} tags and {} attributes", kMaxTags, kMaxAttributes);
  std::size_t depth = 0;
  for (SkipPast(xml, "<"); !xml.empty(); SkipPast(xml, "<")) {
    if (xml.starts_with("!--")) {
      SkipPast(xml, "-->");
    } else if (xml.starts_with("![CDATA[")) {
      SkipPast(xml, "]]>");
    } else if (xml.starts_with('?')) {
      SkipPast(xml, "?>");
    } else if (xml.starts_with('/')) {
      depth -= std::min<std::size_t>(depth, 1);
    } else if (!xml.starts_with('!') && SkipStartTag(xml) && ++depth > kMaxNesting) {
      RefuseNesting();
    }
  }
}

}  // namespace dotlight
