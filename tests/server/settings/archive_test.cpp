#include "server/settings/archive.h"

#include <gmock/gmock.h>

#include "server/common/zip.h"
#include "tests/support/messages.h"
#include "tests/support/temp_folder.h"

namespace dotlight::settings {
namespace {

using testing::HasSubstr;

TEST(Backup, WhatIsWrittenIsUnpackedWholeAndTakesItsPlaceOnlyWhenCommitted) {
  const test::TempFolder from;
  const test::TempFolder to;
  library::Contents library{from.path, {}};
  from.Write("media/Grüße.png", std::string("\0\1", 2));
  from.Write("scripts/a.lua", "-- a");
  from.Write("fonts/f.bdf", "font");
  library.media["Grüße.png"] = library.fonts["f.bdf"] = "";
  library.scripts["a"].file = "a.lua";
  const auto scenes = test::FromJson<v1::SceneState>(
      "{version: 1, brightness: 0.5, presets: [{name: 'p', scene: {}}]}");
  Backup written{ConfigCopy{"version: 1", {{"t.csv", "x,y"}}}, scenes, "UTC", {}};
  WriteBackup(from.path / "b.zip", written, library, {});

  UnpackedBackup backup = UnpackBackup(from.path / "b.zip", {to.path, {}}, {});
  EXPECT_EQ(backup.scenes.DebugString(), scenes.DebugString());
  const ConfigCopy config = backup.config.value_or(ConfigCopy());
  EXPECT_EQ(config.text, "version: 1");
  EXPECT_THAT(config.tables, testing::ElementsAre(testing::Pair("t.csv", "x,y")));
  EXPECT_FALSE(exists(to.path / "scripts/a.lua"));
  for (DurableFile& file : backup.files) file.Commit();
  for (const char* name : {"media/Grüße.png", "scripts/a.lua", "fonts/f.bdf"})
    EXPECT_EQ(to.Read(name), from.Read(name));
}

TEST(Backup, AFaultIsNamedAndLeavesNoFile) {
  const ZipEntry manifest{"backup.json", R"({"version": 1})"};
  const ZipEntry scenes{"scenes.json", R"({"version": 1})"};
  const ZipEntry good{"media/a.png", ""};
  for (const auto& [entries, cause] : std::vector<std::pair<std::vector<ZipEntry>, const char*>>{
           {{scenes, good}, "it has no backup.json"},
           {{{"backup.json", R"({"version": 2})"}, scenes}, "it is of version 2"},
           {{manifest, {"scenes.json", R"({"version": 1, "playlist": "x"})"}}, "no playlist 'x'"},
           {{manifest, scenes, good, {"media/../token", ""}}, "cannot name a file"},
           {{manifest, scenes, good, {"media/a.exe", ""}}, "no such file as 'media/a.exe'"}}) {
    const test::TempFolder temp;
    const auto zip = temp.Write("b.zip", ZipInMemory(entries));
    EXPECT_THAT(test::ThrownMessage([&] { UnpackBackup(zip, {temp.path / "library", {}}, {}); }),
                HasSubstr(cause));
    EXPECT_FALSE(exists(temp.path / "library"));
  }
}

}  // namespace
}  // namespace dotlight::settings
