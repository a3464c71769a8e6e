#include "effects/text/unicode.h"

#include <boost/algorithm/string/replace.hpp>
#include <boost/nowide/utf/convert.hpp>
#include <fmt/core.h>
#include <utf8proc.h>

#include <cstdlib>
#include <memory>

namespace dotlight::effects {

std::string ToOneLine(std::string_view text) {
  std::string line(text);
  for (const char* gap : {"\r\n", "\r", "\n", "\t", "\v", "\f", "\u0085", "\u2028", "\u2029"})
    boost::replace_all(line, gap, " ");
  return Composed(line);
}

std::string Composed(std::string_view text) {
  utf8proc_uint8_t* composed = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                             std::ssize(text), &composed, UTF8PROC_COMPOSE);
  const std::unique_ptr<void, void (*)(void*)> owner(composed, std::free);
  return size < 0 ? std::string(text) : std::string(composed, composed + size);
}

std::u32string Characters(std::string_view text) {
  return boost::nowide::utf::convert_string<char32_t>(std::to_address(text.begin()),
                                                      std::to_address(text.end()));
}

std::string DescribeCharacter(char32_t character) {
  return fmt::format("'{}' (U+{:04X})",
                     boost::nowide::utf::convert_string<char>(&character, &character + 1),
                     static_cast<unsigned>(character));
}

char32_t ToCapital(char32_t character) {
  return static_cast<char32_t>(utf8proc_toupper(static_cast<utf8proc_int32_t>(character)));
}

CharacterKind KindOf(char32_t character) {
  const utf8proc_property_t& property =
      *utf8proc_get_property(static_cast<utf8proc_int32_t>(character));
  const bool selector = (character >= 0xFE00 && character <= 0xFE0F) ||
                        (character >= 0xE0100 && character <= 0xE01EF);
  const bool skin_tone = character >= 0x1F3FB && character <= 0x1F3FF;
  if (selector || skin_tone || property.category == UTF8PROC_CATEGORY_CF)
    return CharacterKind::kInvisible;
  if (property.category == UTF8PROC_CATEGORY_ZS) return CharacterKind::kSpace;
  if (property.category == UTF8PROC_CATEGORY_MN || property.category == UTF8PROC_CATEGORY_ME)
    return CharacterKind::kAccent;
  if (property.category == UTF8PROC_CATEGORY_SO &&
      (property.charwidth == 2 || character >= 0x1F000))
    return CharacterKind::kEmoji;
  return property.charwidth == 2 ? CharacterKind::kWide : CharacterKind::kNarrow;
}

}  // namespace dotlight::effects
