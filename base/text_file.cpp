#include "base/text_file.h"

#include <boost/nowide/utf/convert.hpp>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/text.h"

namespace dotlight {
namespace {

using namespace std::string_view_literals;

template <typename Unit>
std::string Transcode(std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units;
  for (; bytes.size() >= sizeof(Unit); bytes.remove_prefix(sizeof(Unit))) {
    unsigned unit = 0;
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : sizeof(Unit) - 1 - i]);
    }
    units.push_back(static_cast<Unit>(unit));
  }
  return boost::nowide::utf::convert_string<char>(units.data(), units.data() + units.size());
}

/// Converts UTF-16 and UTF-32 to UTF-8. If there is no byte-order mark, the first character is
/// assumed to be ASCII, and the zero bytes around it show the encoding.
std::string ToUtf8(std::string_view bytes) {
  if (bytes.size() < 4) return std::string(bytes);
  if (bytes.starts_with("\0\0"sv)) return Transcode<char32_t>(bytes, true);
  if (bytes.substr(2).starts_with("\0\0"sv)) return Transcode<char32_t>(bytes, false);
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return Transcode<char16_t>(bytes, true);
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return Transcode<char16_t>(bytes, false);
  return std::string(bytes);
}

/// Reads at most one byte past `limit`, which is enough to tell that the file is too large.
std::string ReadFileBytes(const std::string& path, std::size_t limit) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  std::string bytes;
  for (std::array<char, 16'384> piece{}; file && bytes.size() <= limit;) {
    const std::size_t size = std::fread(piece.data(), 1, piece.size(), file.get());
    bytes.append(piece.data(), std::min(size, limit + 1 - bytes.size()));
    if (size < piece.size()) break;
  }
  if (file && std::ferror(file.get()) == 0) return bytes;
  Refuse("cannot read the file: {}", std::generic_category().message(errno));
}

}  // namespace

std::string NormalizeText(std::string_view bytes, std::size_t limit) {
  if (bytes.size() > limit) Refuse("the file is larger than the limit of {} KiB", limit / 1024);
  const std::string utf8 = ToUtf8(bytes);
  std::string text;
  for (std::string_view rest = utf8; !rest.empty();) {
    const auto replace = [&](std::string_view from, std::string_view to) {
      if (!rest.starts_with(from)) return false;
      rest.remove_prefix(from.size());
      text += to;
      return true;
    };
    if (!replace("\r\n", "\n") && !replace("\r", "\n") && !replace("\xC2\xA0", " ") &&
        !replace("\xEF\xBB\xBF", "")) {
      replace(rest.substr(0, 1), rest.substr(0, 1));
    }
  }
  return text;
}

std::string ReadTextFile(const std::string& path, std::size_t limit) {
  return NormalizeText(ReadFileBytes(path, limit), limit);
}

void ParseTextFile(const std::string& path, const std::function<void(const std::string&)>& parse,
                   std::size_t limit) {
  const std::string text = ReadTextFile(path, limit);
  try {
    parse(text);
  } catch (const std::invalid_argument& refusal) {
    if (IsMultilineText(text) || std::string_view(refusal.what()).ends_with("UTF-8")) throw;
    Refuse("{}; the file is in an older encoding, so save it as UTF-8", refusal.what());
  }
}

}  // namespace dotlight
