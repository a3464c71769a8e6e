#include "effects/fonts/font_files.h"

#include <gmock/gmock.h>

#include <set>

#include "effects/text/unicode.h"
#include "tests/support/temp_folder.h"

namespace dotlight::effects {
namespace {

TextLine LineOf(std::string_view text, std::size_t rows) {
  return LayOutWithFonts(ToOneLine(text), rows, {});
}

TEST(FontFiles, EveryScriptIsDrawnOnAnyNumberOfRows) {
  const std::vector<std::string> characters{"你", "好", "龙", "の", "カ", "안",    "녕", "🙂", "🔥",
                                            "↑",  "²",  "℃",  "☀",  "Ħ",  "ŋ",     "ế",  "ệ",  "Δ",
                                            "δ",  "Ж",  "ж",  "й",  "ђ",  "A",     "Ä",  "Å",  "a",
                                            "ä",  "C",  "Ç",  "g",  "q",  "\uFFFD"};
  for (const std::size_t rows : {7U, 8U, 9U, 10U, 11U, 16U, 24U, 80U}) {
    std::set<std::vector<std::uint8_t>> seen{{}};
    for (const std::string& character : characters) {
      const TextLine line = LineOf(character, rows);
      EXPECT_EQ(line.warning, "");
      EXPECT_LE(line.rows, rows);
      EXPECT_TRUE(seen.insert(line.ink).second) << character << " on " << rows << " rows";
    }
  }
}

TEST(FontFiles, AllOfLatinGreekAndCyrillicIsThere) {
  for (const auto& [first, last] :
       {std::pair{0xA1, 0x24F}, {0x391, 0x3A1}, {0x3A3, 0x3CE}, {0x400, 0x481}, {0x1E00, 0x1EFF}}) {
    std::string text;
    for (int code = first; code <= last; ++code) {
      const std::string described = DescribeCharacter(static_cast<char32_t>(code));
      text += described.substr(1, described.rfind('\'') - 1);
    }
    EXPECT_EQ(LineOf(text, 11).warning, "");
  }
}

TEST(FontFiles, TheSameTextLooksTheSameHoweverItWasTyped) {
  for (const auto& [one, other] : {std::pair{"é Ä", "e\u0301 A\u0308"},
                                   {"한", "\u1112\u1161\u11AB"},
                                   {"が", "か\u3099"},
                                   {"a b c", "a\r\nb\tc\n"},
                                   {"a b", "a\u3000b"},
                                   {"♥👍", "♥\uFE0F👍\U0001F3FD"}}) {
    EXPECT_EQ(LineOf(one, 11).ink, LineOf(other, 11).ink) << one;
  }
  EXPECT_NE(LineOf("x", 11).ink, LineOf("x\u0301", 11).ink);
}

TEST(FontFiles, TheUsersFontComesFirstAndAWarningNamesWhatIsMissing) {
  const test::TempFolder temp;
  const auto font = temp.Write(
      "own.bdf",
      "STARTFONT 2.1\nFONT own\nSIZE 8 75 75\nFONTBOUNDINGBOX 2 2 0 0\nSTARTPROPERTIES 2\n"
      "CHARSET_REGISTRY \"ISO10646\"\nCHARSET_ENCODING \"1\"\nENDPROPERTIES\nCHARS 1\nSTARTCHAR "
      "up\n"
      "ENCODING 8593\nSWIDTH 500 0\nDWIDTH 2 0\nBBX 2 2 0 0\nBITMAP\n80\n40\nENDCHAR\nENDFONT\n");
  EXPECT_THAT(LayOutWithFonts("↑", 7, {font}).ink,
              testing::ElementsAre(0, 0, 0, 0, 0, 255, 0, 0, 0, 0, 0, 0, 0, 255));
  EXPECT_THAT(LineOf("a\U00100000", 11).warning, testing::HasSubstr("(U+100000); put a font"));
  EXPECT_THAT(LayOutWithFonts("\U00100000", 11, {temp.Write("bad.ttf", "no")}).warning,
              testing::HasSubstr("'bad.ttf' is no font"));
}

}  // namespace
}  // namespace dotlight::effects
