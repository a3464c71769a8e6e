#include "config/yaml/secrets.h"

#include <algorithm>
#include <array>
#include <span>
#include <string_view>
#include <utility>

#include "base/text.h"
#include "config/parsers/yaml_edit.h"
#include "config/yaml/load.h"
#include "config/yaml/password.h"

namespace dotlight::config {
namespace {

constexpr char kFiller = '^';
/// These characters give a text its structure, and part its words.
constexpr std::string_view kPunctuation = " \t\n,:{}[]\"'#";
constexpr auto kPublicKeys =
    std::to_array<std::string_view>({"host", "port", "tls", "ca", "certificate", "key", "id",
                                     "prefix", "groups", "discovery", "discovery_prefix"});
constexpr auto kLoginKeys = std::to_array<std::string_view>(
    {"mqtt", "username", "user", "password", "password_file", "pass", "pwd", "pw", "secret"});

bool IsTypoOf(const std::string& word, std::string_view key) {
  return word.size() <= key.size() + 2 && EditDistance(word, key) <= key.size() / 4;
}

bool MentionsPassword(const std::string& word) {
  return word.find("passw") != std::string::npos || word.starts_with("pass=") ||
         word.starts_with("pwd=") || IsTypoOf(word.substr(0, word.find('=')), "password");
}

/// A run of characters without punctuation.
struct Word {
  /// Finds the first word from `from` on. It is empty at the end of the text.
  Word(const std::string& text, std::size_t from)
      : begin(std::min(text.find_first_not_of(kPunctuation, from), text.size())), end(begin) {
    while (end < text.size() && kPunctuation.find(text[end]) == std::string_view::npos)
      end += text[end] == '\\' && end + 1 < text.size() && text[end + 1] != '\n' ? 2U : 1U;
    lower = Lowercase(std::string_view(text).substr(begin, end - begin));
    const std::size_t next = text.find_first_not_of(" \t\"'", end);
    is_key = next != std::string::npos && text[next] == ':';
    // In "id:x", YAML sees one word and no key.
    is_glued = is_key && next == end && kPunctuation.find(text[next + 1]) == std::string_view::npos;
  }

  [[nodiscard]] bool IsKeyLike(std::span<const std::string_view> keys) const {
    return is_key && std::ranges::any_of(keys, [&](auto key) { return IsTypoOf(lower, key); });
  }
  [[nodiscard]] bool StartsLogin() const {
    return IsKeyLike(kLoginKeys) || MentionsPassword(lower);
  }

  std::size_t begin;
  std::size_t end;
  std::string lower;
  bool is_key = false;
  bool is_glued = false;
};

/// Follows the punctuation between words.
struct Surroundings {
  void Pass(std::string_view punctuation) {
    for (char before = 0; const char each : punctuation) {
      if (each == '\n') in_comment = false;
      if (each == '#' && (at_start || before == ' ' || before == '\n')) in_comment = true;
      if (!in_comment) braces += static_cast<int>(each == '{') - static_cast<int>(each == '}');
      before = each;
      at_start = false;
    }
    first_on_line = punctuation.ends_with('\n');
    at_start = false;
  }

  bool at_start = true;
  bool in_comment = false;
  bool first_on_line = true;
  int braces = 0;
};

/// Returns a line without what its comment says after a mention of a password. A comment that has
/// `password` itself goes as a whole.
std::string WithoutSecretComment(const std::string& line, const std::string& password) {
  const std::size_t comment = Trim(line).starts_with('#') ? line.find('#') : line.find(" #");
  if (comment == std::string::npos) return line;
  if (!password.empty() && line.find(password, comment) != std::string::npos)
    return line.substr(0, comment);
  for (Word word(line, 0); !word.lower.empty(); word = Word(line, word.end)) {
    const bool login = word.StartsLogin() && word.lower != "mqtt";
    if (!login && (word.begin < comment || word.lower.find('@') == std::string::npos)) continue;
    if (word.begin < comment || !login) return line.substr(0, comment);
    return line.substr(0, word.begin) + kHiddenPassword;
  }
  return line;
}

/// Returns a value up to where a missing comma or line end has joined a password to it.
std::string BeforeLogin(const std::string& value) {
  std::size_t end = Lowercase(value).find("passw", 1);
  for (Word word(value, Word(value, 0).end); !word.lower.empty(); word = Word(value, word.end)) {
    if (word.StartsLogin()) end = std::min(end, word.begin);
  }
  return end == std::string::npos ? value : std::string(Trim(value.substr(0, end)));
}

}  // namespace

// A login begins at a word such as "mqtt" or "password", and lasts until the next key of the top
// level. All words in it are masked, except for keys and for the value that follows a public key.
std::string Masked(std::string text) {
  Surroundings around;
  bool in_login = false;
  int login_braces = 0;  // The login lies within more braces than this.
  std::string key;
  for (std::size_t at = 0; at < text.size();) {
    const Word word(text, at);
    around.Pass(std::string_view(text).substr(at, word.begin - at));
    at = word.end;
    const bool known_key = word.IsKeyLike(kPublicKeys) || word.IsKeyLike(kLoginKeys);
    if (in_login && word.IsKeyLike(kTopLevelKeys) && !word.is_glued && !known_key &&
        !around.in_comment &&
        (around.first_on_line || (around.braces > 0 && around.braces <= login_braces)))
      in_login = false;
    if (!in_login && !around.in_comment && word.StartsLogin()) {
      in_login = true;
      login_braces = word.lower == "mqtt" ? around.braces : around.braces - 1;
    }
    const bool is_path = word.lower.starts_with('/') || word.lower.starts_with("./");
    const bool is_public = std::ranges::count(kPublicKeys, key) > 0 ||
                           (key == "password_file" && is_path) || word.lower == "password";
    key = known_key && !word.is_glued ? word.lower : "";
    if (in_login && !known_key && (!is_public || word.lower.find('@') != std::string::npos))
      text.replace(word.begin, word.lower.size(), word.lower.size(), kFiller);
  }
  return text;
}

void HideSecrets(ProblemList& problems, const ProblemList& masked_problems) {
  problems.EditMessages([&](const Problem& problem) {
    std::string safe = "there is a mistake here, which is not quoted because it may be a password";
    for (const auto& [severity, position, message] : masked_problems.stored()) {
      if (position.line != problem.position.line || position.column != problem.position.column)
        continue;
      if (message == problem.message) return message;
      if (const std::size_t first = message.find(kFiller); first != std::string::npos)
        safe =
            message.substr(0, first) + kHiddenPassword + message.substr(message.rfind(kFiller) + 1);
    }
    return safe;
  });
}

bool HasErrorNearSecret(const ProblemList& problems, const std::string& masked) {
  int line = 1;
  return std::ranges::any_of(masked, [&, checked = 0](char each) mutable {
    if (each == '\n') ++line;
    return each == kFiller && std::exchange(checked, line) != line &&
           std::ranges::any_of(problems.stored(), [&](const Problem& problem) {
             return problem.severity == Severity::kError && problem.position.line == line;
           });
  });
}

std::string WithoutLogin(const std::string& host) {
  const std::string rest = host.substr(host.rfind('@') + 1);
  const auto colons = std::ranges::count(rest, ':');
  const bool ipv6 = colons >= 6 || rest.find("::") != std::string::npos;
  return colons < 2 || ipv6 ? rest : kHiddenPassword;
}

std::string WithoutSecrets(const std::string& text, const std::string& password) {
  const std::string hidden = EditValues(text, [](const std::string& key, const std::string& value) {
    if (key == "password") return std::string(kHiddenPassword);
    if (key == "host") return WithoutLogin(value);
    return key == "username" || key.ends_with("prefix") ? BeforeLogin(value) : value;
  });
  std::string cleaned;
  for (std::size_t at = 0; at < hidden.size();) {
    const std::size_t end = std::min(hidden.find('\n', at), hidden.size());
    cleaned += WithoutSecretComment(hidden.substr(at, end - at), password) + hidden.substr(end, 1);
    at = end + 1;
  }
  // What seemed to be a comment may have been inside of quotes.
  return cleaned == hidden || MeansTheSame(cleaned, Reformatted(hidden)) ? cleaned
                                                                         : Reformatted(hidden);
}

}  // namespace dotlight::config
