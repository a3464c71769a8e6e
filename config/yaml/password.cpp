#include "config/yaml/password.h"

#include <boost/algorithm/string/replace.hpp>

#include <iomanip>
#include <sstream>

#include "base/text.h"
#include "config/parsers/yaml_value.h"

namespace dotlight::config {
namespace {

struct Password {
  std::string value;
  Position start;
};

std::optional<Password> LocatePassword(const std::string& text) {
  ProblemList problems;
  std::optional<Password> found;
  for (const auto& [section, value] : YamlValue::Parse(text, problems).Entries()) {
    if (section != "mqtt") continue;
    for (const auto& [key, entry] : value.Entries()) {
      if (key == "password") found = {entry.Scalar("text").value_or(""), entry.start()};
    }
  }
  if (problems.errors() > 0 && Lowercase(text).find("password") != std::string::npos)
    Refuse("the file has a mistake on line {}, so its password cannot be hidden",
           problems.stored().front().position.line);
  return found;
}

/// Returns the length of the value with which `rest` begins, or 0 if that is not a simple value.
std::size_t ValueLength(std::string_view rest, const std::string& value) {
  rest = rest.substr(0, rest.find('\n'));
  if (!rest.starts_with('"') && !rest.starts_with('\''))
    return rest.starts_with(value) ? value.size() : 0;
  for (std::size_t at = 1; at < rest.size(); ++at) {
    if (rest[0] == '"' ? rest[at] == '\\' : rest.substr(at).starts_with("''")) {
      ++at;
    } else if (rest[at] == rest[0]) {
      return at + 1;
    }
  }
  return 0;
}

}  // namespace

std::optional<std::string> FindPassword(const std::string& text) {
  const auto password = LocatePassword(text);
  return password ? std::optional(password->value) : std::nullopt;
}

std::string WithPassword(const std::string& text, const std::string& password) {
  const auto old = LocatePassword(text);
  if (!old) return text;
  std::size_t at = 0;
  for (int line = 1; line < old->start.line; ++line) at = text.find('\n', at) + 1;
  at = std::min(at + static_cast<std::size_t>(old->start.column - 1), text.size());
  const std::size_t length = ValueLength(std::string_view(text).substr(at), old->value);

  std::ostringstream quoted;
  quoted << std::quoted(password);
  std::string result = std::string(text).replace(at, length, quoted.str());
  if (length == 0 || FindPassword(result) != password)
    Refuse("the password on line {} must be a simple value on one line", old->start.line);
  return result;
}

std::string WithoutPasswords(std::string message, const std::string& text) {
  constexpr std::size_t kShortestSecret = 3;
  const std::string lower = Lowercase(text);
  int keys = 0;
  for (std::size_t at = 0; keys < 16 && (at = lower.find("sword", at + 1)) != std::string::npos;
       ++keys) {
    const std::size_t colon = text.find_first_not_of(" \"'", at + 5);
    if (colon == std::string::npos || (text[colon] != ':' && text[colon] != '=')) continue;
    const std::size_t start = std::min(text.find_first_not_of(" \"'", colon + 1), text.size());
    const std::string word = text.substr(start, text.find_first_of(" ,}\"'\\\n", start) - start);
    if (word.size() >= kShortestSecret) boost::replace_all(message, word, kHiddenPassword);
  }
  return message;
}

}  // namespace dotlight::config
