#include "config/yaml/password.h"

#include "base/text.h"
#include "config/parsers/yaml_edit.h"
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

}  // namespace

std::optional<std::string> FindPassword(const std::string& text) {
  const auto password = LocatePassword(text);
  return password ? std::optional(password->value) : std::nullopt;
}

std::string WithPassword(const std::string& given_text, const std::string& password) {
  const auto old = LocatePassword(given_text);
  if (!old) return given_text;
  const std::string text = JoinSurrogates(given_text);
  std::size_t at = 0;
  for (int line = 1; line < old->start.line; ++line) at = text.find('\n', at) + 1;
  at = std::min(at + static_cast<std::size_t>(old->start.column - 1), text.size());
  const std::size_t length = WrittenLength(std::string_view(text).substr(at), old->value);
  std::string result = std::string(text).replace(at, length, InQuotes(password));
  if (length == 0 || FindPassword(result) != password)
    Refuse("the password on line {} must be a simple value on one line", old->start.line);
  return result;
}

}  // namespace dotlight::config
