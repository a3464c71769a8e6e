#include "server/library/library.h"

#include <gmock/gmock.h>

#include "tests/support/configs.h"
#include "tests/support/temp_folder.h"

namespace dotlight::library {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Key;

class LibraryTest : public testing::Test {
 protected:
  /// Saves the script "a", and returns it once it has been read.
  ScriptFile SaveScript(const std::string& source) {
    temp_.Write("scripts/a.lua", source);
    const ScriptFile file = library_.Refresh()->scripts.at("a");
    loader_.WaitFor(file.load, {});
    return file;
  }

  test::TempFolder temp_;
  StateFolder folder_{temp_.path};
  loading::Loader loader_;
  config::Config config_ = test::MustLoad(test::OneChip());
  Library library_{config_, folder_, loader_};
};

TEST_F(LibraryTest, ListsOnlyTheFilesThatItCanPlay) {
  for (const char* name : {"media/a.PNG", "media/b.fseq", "media/.c.png", "media/d.txt",
                           "media/e.png/f.png", "media/g\n.png", "fonts/h.pcf.gz", "fonts/i.png"})
    temp_.Write(name, "");
  const Library::Snapshot contents = library_.Refresh();
  EXPECT_THAT(contents->media, ElementsAre(Key("a.PNG"), Key("b.fseq")));
  EXPECT_THAT(contents->fonts, ElementsAre(Key("h.pcf.gz")));
}

TEST_F(LibraryTest, TheListIsReplacedOnlyWhenAFileHasChanged) {
  temp_.Write("media/a.png", "1");
  const Library::Snapshot first = library_.Refresh();
  EXPECT_EQ(library_.Rescan(), first);
  temp_.Write("media/a.png", "22");
  EXPECT_NE(library_.Refresh()->media.at("a.png"), first->media.at("a.png"));
}

TEST_F(LibraryTest, NoticesANewFileByItself) {
  temp_.Write("media/a.png", "");
  EXPECT_TRUE(
      loader_.changes().WaitUntil([&] { return !library_.contents()->media.empty(); }, {},
                                  std::chrono::steady_clock::now() + std::chrono::seconds(20)));
}

TEST_F(LibraryTest, AScriptThatNoLongerLoadsKeepsItsLastGoodVersion) {
  const auto good =
      SaveScript("return {version = 1, pixel = function() return 1, 0, 0 end}").script();
  ASSERT_NE(good, nullptr);
  for (const char* source : {"return {", "end"}) {
    const ScriptFile file = SaveScript(source);
    EXPECT_THAT(file.error(), HasSubstr("a.lua:1"));
    EXPECT_EQ(file.script(), good);
  }
  EXPECT_EQ(library_.RetryScripts(), kNever);
}

TEST_F(LibraryTest, AnotherFolderTakesEffectOnlyWhenItIsSwitchedTo) {
  temp_.Write("other/media/a.png", "");
  config_.library = temp_.path / "other";
  const Library::Snapshot prepared = library_.Prepare(config_);
  EXPECT_TRUE(library_.Rescan()->media.empty());
  library_.SwitchTo(prepared);
  temp_.Write("other/media/b.png", "");
  EXPECT_THAT(library_.Refresh()->media, ElementsAre(Key("a.png"), Key("b.png")));
}

}  // namespace
}  // namespace dotlight::library
