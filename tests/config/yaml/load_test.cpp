#include "config/yaml/load.h"

#include <gmock/gmock.h>

#include <filesystem>

#include "base/text_file.h"
#include "config/summary.h"
#include "tests/support/configs.h"

namespace dotlight::config {
namespace {

using namespace std::chrono_literals;
using hal::lp586x::RefreshMode;
using test::FormatProblems;
using test::MustLoad;
using test::OneChip;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* kChip = "part: LP5860, max_current_ma: 10";

TEST(Config, HasTheDocumentedDefaults) {
  const Config config = MustLoad(OneChip(kChip, "inputs: {artnet: {}, sacn: }"));
  EXPECT_THAT(config.listen, ElementsAre(127, 0, 0, 1));
  EXPECT_EQ(config.frame_rate, 60);
  EXPECT_EQ(config.color.gamma, 2.2);
  EXPECT_TRUE(config.color.dither);
  EXPECT_EQ(config.idle->name, "blackout");
  EXPECT_EQ(config.api.http_port, 8080);
  EXPECT_EQ(config.api.grpc_port, 50051);
  EXPECT_EQ(config.canvas, (effects::Size{6, 11}));
  EXPECT_EQ(config.buses[0].speed_hz, 12'000'000);
  EXPECT_EQ(config.buses[0].chips[0].settings.lp586x()->mode, RefreshMode::kVsync16);

  const ArtNetInput artnet = config.artnet.value_or(ArtNetInput());
  EXPECT_EQ(artnet.patches.at(0).universe, 0);
  EXPECT_EQ(artnet.patches.at(0).channel, 1);
  EXPECT_EQ(artnet.patches.at(0).channels_per_universe, 510);
  EXPECT_EQ(artnet.timeout, 5000ms);
  EXPECT_FALSE(artnet.programmable);
  EXPECT_EQ(config.sacn.value_or(SacnInput()).patches.at(0).universe, 1);
  EXPECT_EQ(config.sacn.value_or(SacnInput()).timeout, 2500ms);
  EXPECT_FALSE(MustLoad(OneChip()).artnet);
}

TEST(Config, TheExamplesLoadWithoutAWarning) {
  int count = 0;
  for (const auto& file :
       std::filesystem::directory_iterator(DOTLIGHT_SOURCE_DIR "/config/examples")) {
    if (file.path().extension() != ".yaml") continue;
    EXPECT_EQ(FormatProblems(LoadFile(file.path())), "") << file;
    ++count;
  }
  EXPECT_GE(count, 2);
}

TEST(Config, WithoutVsyncAChipRunsInMode1AndSaysSo) {
  const std::string start =
      "version: 1\nbuses: [{type: spi, chips: [{device: d, " + std::string(kChip);
  EXPECT_EQ(MustLoad(start + "}]}]").buses[0].chips[0].settings.lp586x()->mode,
            RefreshMode::kImmediate8);
  EXPECT_THAT(FormatProblems(LoadText(start + ",\n depth: 16}]}]")),
              HasSubstr("f:3:2: warning: depth 16 needs a VSYNC line"));
  EXPECT_EQ(FormatProblems(LoadText(start + ", depth: 8}]}]")), "");
}

TEST(Config, ReadsTheSameHoweverItWasSaved) {
  const std::string plain = OneChip(kChip, "name: Cafe\nframe_rate: 100\n");
  std::string windows = "\xEF\xBB\xBF# caf\xE9\r\n";
  std::string utf16 = "\xFF\xFE";
  std::string old_mac;
  std::string from_the_web;
  for (const char letter : plain) {
    old_mac += letter == '\n' ? '\r' : letter;
    from_the_web += letter == ' ' ? std::string("\xC2\xA0") : std::string(1, letter);
    windows += letter == '\n' ? std::string("\r\n") : std::string(1, letter);
    utf16 += {letter, '\0'};
  }
  const std::string json =
      "{\n\t\"version\": 1, \"name\": \"Cafe\", \"frame_rate\": 1e2,\n"
      "\t\"vsync\": {\"chip\": \"gpiochip0\", \"line\": 25}, \"buses\": [{\"type\": \"spi\", "
      "\"chips\": [{\"device\": \"/dev/spidev0.0\", \"part\": \"LP5860\", \"max_current_ma\": "
      "10}]}]}";
  const std::string typed = OneChip("part: lp5860, max_current_ma: 010, layout: {order: RGB}",
                                    "name: 'Cafe'\nframe_rate: 0x64\n---\n");
  for (const std::string& text : {windows, utf16, old_mac, from_the_web, json, typed}) {
    EXPECT_EQ(Summarize(MustLoad(text)), Summarize(MustLoad(plain)));
  }
}

TEST(Config, ReportsEveryMistakeInTheOrderOfTheFile) {
  EXPECT_EQ(FormatProblems(LoadText(OneChip("part: LP5860, max_curent_ma: 10, lines: 12",
                                            "frame_rate: fast\nidle: {effect: rainbwo}\n"))),
            "f:6:9: error: an item of 'chips' needs 'max_current_ma': the peak current that its "
            "LEDs take\n"
            "f:6:48: error: unknown key 'max_curent_ma'; did you mean 'max_current_ma'?\n"
            "f:6:67: error: 'lines' must be a whole number from 1 to 11, but is '12'; that is what "
            "the LP5860 has\n"
            "f:7:1: error: 'frame_rate' must be a number from 1 to 1000, but is 'fast'\n"
            "f:8:8: error: 'effect' cannot be 'rainbwo'; did you mean 'rainbow'?\n");
}

struct Mistake {
  std::string yaml;
  int line;
  std::string cause;
};

void ExpectRefused(const std::vector<Mistake>& mistakes) {
  for (const Mistake& mistake : mistakes) {
    const LoadResult loaded = LoadText(mistake.yaml);
    EXPECT_FALSE(loaded.config) << mistake.cause;
    const auto matches = [&](const Problem& found) {
      return found.severity == Severity::kError && found.position.line == mistake.line &&
             found.message.find(mistake.cause) != std::string::npos;
    };
    EXPECT_TRUE(std::ranges::any_of(loaded.problems.stored(), matches))
        << "line " << mistake.line << ": " << mistake.cause << "\n"
        << FormatProblems(loaded);
  }
}

Mistake InChip(const std::string& keys, const std::string& cause) {
  return {OneChip(keys), 6, cause};
}
Mistake AfterChip(const std::string& more, const std::string& cause) {
  return {OneChip(kChip, more), 7, cause};
}

TEST(Config, RefusesABadFile) {
  ExpectRefused({
      {"", 1, "the file is empty"},
      {"- 1", 1, "must be keys such as 'version: ...'"},
      {"name: x", 1, "needs 'version'"},
      {"version: 2", 1, "a later format needs a later Dotlight"},
      {"version: 1\nbuses: [", 2, "not valid YAML"},
      {"```yaml\nversion: 1", 1, "at '```yaml'"},
      {"version: 1\nbuses:\n\t- type: spi", 3, "indented with a tab"},
      {"version: 1\n---\nname: x", 3, "a second YAML document"},
      {"version: 1\nbuses: []", 2, "at least one item"},
      {"version: 1\nbuses: {type: spi}", 2, "start each item with '- '"},
      {"version: 1\nbuses: &loop [*loop]", 2, "must be keys"},
      {"x: " + std::string(100'000, '['), 1, "nested too deeply"},
      {std::string(kMaxFileBytes + 1, ' '), 0, "larger than the limit of 512 KiB"},
  });
  EXPECT_EQ(FormatProblems(LoadFile("/nowhere")),
            "f: error: cannot read the file: No such file or directory\n");
  EXPECT_THAT(FormatProblems(LoadFile("/")), HasSubstr("Is a directory"));
  EXPECT_THAT(FormatProblems(LoadFile("/dev/zero")), HasSubstr("larger than the limit"));
}

TEST(Config, RefusesABadSetting) {
  ExpectRefused({
      AfterChip("version: 1", "'version' is already set on line 1"),
      AfterChip("framerate: 60", "did you mean 'frame_rate'?"),
      AfterChip("colour: {}", "did you mean 'color'?"),
      AfterChip("Listen: 0.0.0.0", "did you mean 'listen'?"),
      AfterChip("zebra: 1", "expected one of: version, name"),
      AfterChip("frame_rate:", "but is empty"),
      AfterChip("frame_rate: .nan", "must be a number"),
      AfterChip("frame_rate: 59,94", "write decimals with a point"),
      AfterChip("listen: example.org", "must be an IPv4 address"),
      AfterChip("name: caf\xE9", "'caf\\xe9'; if it looks right, save the file as UTF-8"),
      AfterChip(R"(name: "a\nb\e[2J")", R"(but is 'a\x0ab\x1b[2J')"),
      AfterChip("color: {dither: 2}", "true or false"),
      AfterChip("enable: {chip: gpiochip0, line: 25}", "the same GPIO line"),
      AfterChip("enable: {chip: gpiochip0}", "needs 'line'"),
      AfterChip("api: {http_port: 50051}", "are both 50051"),
      AfterChip("api: {http_port: 65536}", "from 1 to 65535"),
      AfterChip("inputs: {sacn: {universe: 0}}", "from 1 to 63999"),
      AfterChip("inputs: {artnet: {channel: 511}}", "from 1 to 510"),
      AfterChip("inputs: {artnet: {universe: 32767, channel: 400}}",
                "the last in Art-Net is 32767"),
      AfterChip("canvas: {width: 257, height: 256}", "the limit is 65536 pixels"),
  });
}

TEST(Config, RefusesABadChip) {
  const std::string chip = std::string(kChip) + ", ";
  ExpectRefused({
      InChip("part: LP5680, max_current_ma: 10", "did you mean 'LP5860'?"),
      InChip("part: LP5860, max_current_ma: 50.1", "the LP5860 gives at most 50 mA"),
      InChip("part: LP5860T, max_current_ma: 125", "gives at most 100 mA"),
      InChip("part: LP5860, max_current_ma: [50, 0.3, 50]", "can give here is 0.394 mA"),
      InChip("part: LP5860, max_current_ma: [5, 5]", "a list of three"),
      InChip("part: LP5860, max_current_ma: -1", "must be a number"),
      InChip(chip + "depth: 12", "expected one of: 8, 16"),
      InChip(chip + "lines: 1.5", "whole number"),
      InChip(chip + "address: 0", "a chip on SPI has no 'address'"),
      InChip(chip + "layout: {x:6}", "put a space after the colon"),
      InChip(chip + "layout: {rotate: 45}", "0, 90, 180, 270"),
      InChip(chip + "layout: {order: rgg}", "'order' must be mono"),
      InChip(chip + "layout: {x: 65535, y: 65535}", "the limit is 65536 pixels"),
      {OneChip(kChip, "canvas: {width: 6, height: 10}"), 6, "needs a canvas of 6 by 11"},
  });
}

TEST(Config, RefusesChipsAndBusesThatClash) {
  const std::string chip = kChip;
  const std::string i2c = "  - {type: i2c, device: /dev/i2c-1, ";
  ExpectRefused({
      AfterChip("      - {device: /dev//spidev0.0, " + chip + "}", "is already used on line 6"),
      AfterChip("      - {name: chip1, device: x, " + chip + "}",
                "the name 'chip1' is already used"),
      AfterChip(i2c + "chips: [{" + chip + "}, {" + chip + "}]}",
                "address 0 on '/dev/i2c-1' is already"),
      AfterChip(i2c + "chips: [{address: 0x44, " + chip + "}]}", "give the ADDR pins"),
      AfterChip(i2c + "chips: [{}, {}, {}, {}, {}, {}, {}, {}, {}]}", "the limit is 8"),
      AfterChip(i2c + "speed_hz: 400}", "it is in hertz"),
      AfterChip(i2c + "speed_hz: 400.000}", "whole number"),
      AfterChip("    speed_hz: 12000001", "the chips take 12 MHz"),
      AfterChip("    device: /dev/spidev0.0", "move this line to the chip"),
      AfterChip("  - {type: uart}", "expected one of: spi, i2c"),
  });
}

TEST(Config, WarnsOfWhatIsLikelyAMistake) {
  const std::string second = "{device: /dev/spidev0.1, " + std::string(kChip) + "}";
  EXPECT_THAT(FormatProblems(LoadText(OneChip(kChip, "      - " + second))),
              HasSubstr("f:7:9: warning: 'chip2' overlaps 'chip1'"));
  EXPECT_THAT(FormatProblems(LoadText(OneChip(kChip, "  - {type: spi, chips: [" + second + "]}"))),
              HasSubstr("warning: this bus and the one on line 4 share the wires of spi0"));
  EXPECT_THAT(FormatProblems(LoadText(OneChip("part: LP5860T, max_current_ma: 10, lines: 5"))),
              HasSubstr("warning: TI's datasheet is unclear"));
}

TEST(Config, AStrayCommaIsNamedAndNotReadForEver) {
  EXPECT_EQ(FormatProblems(LoadText("{\"version\": 1},\n")),
            "f:1:15: error: this is not valid YAML: a stray character at ','\n");
  for (const char* text : {",", "---\n, a", "[1] , [2]", "a: 1\n---\n,"})
    EXPECT_FALSE(LoadText(text).config) << text;
}

TEST(Config, AliasesCannotMultiplyPastTheLimits) {
  std::string chips;
  for (std::size_t i = 0; i < kMaxChips; ++i) chips += "*c,";
  const LoadResult loaded =
      LoadText("c: &c {bad: 1}\nb: &b {type: spi, chips: [" + chips + "]}\nbuses: [*b, *b, *b]");
  EXPECT_EQ(loaded.problems.stored().size(), ProblemList::kMaxStored);
  EXPECT_LT(loaded.problems.errors(), 5 * kMaxChips);
}

}  // namespace
}  // namespace dotlight::config
