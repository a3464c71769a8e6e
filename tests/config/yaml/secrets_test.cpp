#include "config/yaml/secrets.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "config/yaml/load.h"
#include "tests/support/property.h"

namespace dotlight::config {
namespace {

using testing::HasSubstr;

std::string MessagesAbout(const std::string& text) {
  std::string all;
  const LoadResult loaded = LoadText(text);
  for (const Problem& problem : loaded.problems.stored()) all += problem.Format("") + '\n';
  return all;
}

template <typename T, std::size_t kSize>
T AnyOf(const std::array<T, kSize>& choices) {
  return choices[test::Any<std::size_t>(0, kSize - 1)];
}

/// Returns a configuration in which every piece of a password has "ZQ", typed in some wrong way.
std::string AnyMistypedLogin() {
  static constexpr std::array kLayouts{
      "version: 1\nmqtt: {host: b, username: u, @}\nname: x\n",
      "version: 1\nmqtt:\n  host: b\n  username: u\n  @\n  port: 1\n",
      "version: 1\nmqtt:\n  host: b\n  username: u\n@\n",
      "version: 1\nname: \"x\nmqtt:\n  @\n  host: \"b\"\n",
      "version: 1\nmqt:\n  host: b\n    @\n",
      R"({"version": 1, "mqtt": {"host": "b", "username": "u", @}})"};
  static constexpr std::array kKeys{"password", "password", "\"password\"", "Password",
                                    "pasword",  "passwd",   "password_file"};
  static constexpr std::array kSeparators{": ", ": ", ":", " ", "=", " = ", "; ", ":\n   "};
  static constexpr std::array kPieces{"ZQ", "ZQa", "id:ZQ", ",", ", ", " ", "'",  "\"",
                                      "\\", "{",   "}",     "[", "]",  "#", " #", ":",
                                      "*",  "&",   "!",     "|", "@",  "%", "ä",  "\n     "};
  std::string line = std::string(AnyOf(kKeys)) + AnyOf(kSeparators);
  for (int count = test::Any(0, 4); count > 0; --count) line += AnyOf(kPieces);
  line += "ZQ";
  for (int count = test::Any(0, 3); count > 0; --count) line += AnyOf(kPieces);
  std::string text = AnyOf(kLayouts);
  return text.replace(text.find('@'), 1, line);
}

TEST(Secrets, NoMistypedPasswordReachesAMessageOrABackup) {
  test::Property([] {
    for (int round = 0; round < 20; ++round) {
      const std::string text = AnyMistypedLogin();
      const std::string shown = LoadText(text).config ? WithoutSecrets(text) : MessagesAbout(text);
      if (shown.find("ZQ") != std::string::npos) RC_FAIL(fmt::format("{}\nshows\n{}", text, shown));
    }
  });
}

TEST(Secrets, OtherMistakesAreStillQuoted) {
  const std::string messages = MessagesAbout(
      "version: 1\nmqtt: {host: b, username: u, password: ZQ, prot: 1, port: x}\nnmae: "
      "hall\npacing: y");
  for (const char* part : {"'prot'; did you mean 'port'?", "but is 'x'", "'nmae'", "'y'"})
    EXPECT_THAT(messages, HasSubstr(part));
}

TEST(Secrets, ABackupKeepsAllElseAsItIsWritten) {
  EXPECT_EQ(WithoutSecrets("version: 1  # Mine.\n# old password: ZQ\nmqtt:\n  host: u:ZQ@b:1\n"
                           "  username: u\n  password: 'ZQ'  # was ZQ\n"),
            "version: 1  # Mine.\n# old (hidden)\nmqtt:\n  host: \"b:1\"\n"
            "  username: u\n  password: \"(hidden)\" \n");
  for (const char* login : {"host: u:ZQ:1", "prefix: home password ZQ", "username: u;password=ZQ",
                            "port: 1  # mosquitto_sub -P ZQ"})
    EXPECT_THAT(WithoutSecrets(std::string("mqtt:\n  ") + login, "ZQ"),
                testing::Not(HasSubstr("ZQ")));
  EXPECT_THAT(WithoutSecrets("name: &p ZQ\nmqtt: {password: *p}"), testing::Not(HasSubstr("ZQ")));
}

}  // namespace
}  // namespace dotlight::config
