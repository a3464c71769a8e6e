#include <gmock/gmock.h>

#include "config/patch_table.h"
#include "tests/support/configs.h"
#include "tests/support/temp_folder.h"

namespace dotlight::config {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Returns a configuration with a canvas of 6 by 2, followed by the YAML in `more`.
std::string OnWall(const std::string& more) {
  return test::OneChip("part: LP5862, max_current_ma: 5", more);
}

std::vector<std::string> PatchLines(const Config& config) {
  std::vector<std::string> lines;
  for (const PatchRow& row : PatchTable(config)) lines.push_back(Describe(row));
  return lines;
}

// Row 3 starts at pixel 1200, and this host's part of the row starts at 1358. That is the second
// last pixel of universe 8, which has pixels 1190 to 1359.
TEST(WallConfig, AHostTakesOnlyItsOwnChannelsOfTheWallsPatch) {
  const Config config = test::MustLoad(
      OnWall("wall: {width: 400, height: 9, x: 158, y: 3}\ninputs: {sacn: {}, ddp: {offset: 9}}"));
  EXPECT_THAT(
      PatchLines(config),
      ElementsAre("sACN universe 8, channels 505 to 510: pixels (0, 0) to (1, 0), 8-bit rgb",
                  "sACN universe 9, channels 1 to 12: pixels (2, 0) to (5, 0), 8-bit rgb",
                  "sACN universe 11, channels 175 to 192: pixels (0, 1) to (5, 1), 8-bit rgb",
                  "DDP offsets 4083 to 4100: pixels (0, 0) to (5, 0), 8-bit rgb",
                  "DDP offsets 5283 to 5300: pixels (0, 1) to (5, 1), 8-bit rgb"));
}

TEST(WallConfig, ZonesAreTheWallsAndThoseOfOtherHostsStillTakeTheirUniverses) {
  const std::string zones = "zones: [{name: far, width: 200}, {name: near, x: 202, y: 1}]\n";
  const Config config = test::MustLoad(
      OnWall("wall: {width: 300, height: 2, x: 200}\n" + zones +
             "inputs: {sacn: {patches: [{zone: far}, {zone: near}]}, artnet: {zone: far}}"));
  EXPECT_EQ(config.zones[0].rect.size.area(), 0);
  EXPECT_EQ(config.zones[1].view, (effects::View{{98, 1}, 0, 0}));
  EXPECT_THAT(PatchLines(config),
              ElementsAre("sACN universe 4, channels 1 to 12: pixels (2, 1) to (5, 1) in 'near', "
                          "8-bit rgb"));
}

TEST(WallConfig, MistakesAreNamed) {
  for (const auto& [yaml, words] : std::initializer_list<std::pair<const char*, const char*>>{
           {"wall: {width: 5, height: 2}", "this host's canvas is 6 by 2"},
           {"wall: {width: 12, height: 2, x: 7}", "this host's canvas is 6 by 2"},
           {"wall: {width: 12}", "'height'"},
           {"wall: {width: 4097, height: 4096}", "the limit is 16777216"},
           {"wall: {width: 4096, height: 4096}\ninputs: {sacn: {}}", "the last in sACN is 63999"},
           {"mqtt: {}", "'host'"},
           {"mqtt: {host: 'mqtt://broker'}", "with no scheme or port"},
           {"mqtt: {host: b, id: a/b}", "only letters, digits"},
           {"mqtt: {host: b, groups: ['#']}", "only letters, digits"},
           {"mqtt: {host: b, prefix: a/+}", "a prefix has no '+'"},
           {"mqtt: {host: b, password: p}", "'username'"},
           {"mqtt: {host: b, username: u, password_file: ./gone}", "'gone': cannot read the file"},
           {"mqtt: {host: b, tls: {ca: gone}}", "'gone': cannot read the file"},
       }) {
    const LoadResult loaded = LoadText(OnWall(yaml));
    EXPECT_FALSE(loaded.config) << yaml;
    EXPECT_THAT(test::FormatProblems(loaded), HasSubstr(words));
  }
}

TEST(WallConfig, AWrongChipIsNotBlamedOnTheWall) {
  const LoadResult loaded =
      LoadText(test::OneChip("part: LP5, max_current_ma: 5", "wall: {width: 9, height: 9, y: 2}"));
  EXPECT_EQ(loaded.problems.errors(), 1) << test::FormatProblems(loaded);
}

TEST(WallConfig, APasswordFileIsReadAsEditorsSaveIt) {
  const test::TempFolder temp;
  temp.Write("secret", "\xEF\xBB\xBF two words \r\n  \r\n");
  const LoadResult loaded = LoadText(
      OnWall("mqtt: {host: b, username: u, password_file: secret, tls: true}"), {}, temp.path);
  const Mqtt mqtt = loaded.config.value_or(Config()).mqtt.value_or(Mqtt());
  EXPECT_EQ(mqtt.password, " two words ");
  EXPECT_EQ(mqtt.port, 8883);
}

}  // namespace
}  // namespace dotlight::config
