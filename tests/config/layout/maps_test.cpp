#include <fmt/core.h>
#include <gmock/gmock.h>

#include <set>

#include "config/layout/led_map.h"
#include "tests/support/configs.h"
#include "tests/support/temp_folder.h"

namespace dotlight::config {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

class LayoutFiles : public testing::Test {
 protected:
  /// Loads two chips of six pixels each. Returns the messages if loading fails, or else each pixel
  /// as its chip's name, "x,y" and its dots.
  std::string Load(const std::string& key, const std::string& file,
                   const std::string& layout = "{}") {
    temp_.Write("file", file);
    const LoadResult loaded =
        LoadText("version: 1\nvsync: {chip: g, line: 1}\n" + key +
                     "\nbuses: [{type: i2c, device: d, chips: [\n"
                     "{name: a, part: LP5861, max_current_ma: 5, layout: " +
                     layout +
                     "},\n"
                     "{name: b, part: LP5861, max_current_ma: 5, address: 1}]}]",
                 {}, temp_.path);
    messages_ = test::FormatProblems(loaded);
    if (!loaded.config) return messages_;
    config_ = *loaded.config;
    std::string text;
    for (const Chip* chip : config_.chips()) {
      for (const Pixel& pixel : chip->pixels) {
        text += fmt::format("{}{},{}", chip->name, pixel.x, pixel.y);
        for (const auto& [dot, channel] : pixel.leds)
          text += fmt::format("{}{}", Name(channel)[0], dot);
        text += ' ';
      }
    }
    return text;
  }

  std::string LoadWiring(const std::string& rows) {
    return Load("wiring: file", "chip,line,sink,color,x,y\n" + rows);
  }

  test::TempFolder temp_;
  Config config_;
  std::string messages_;
};

TEST_F(LayoutFiles, WiringJoinsAnyDotsIntoPixels) {
  EXPECT_EQ(LoadWiring("a,0,17,red,4,1\na,0,2,G,4,1\nb,0,0,Blue,4,1\na,0,3,w,0,0\na,0,4,red,,\n"),
            "a4,1r17g2 a0,0w3 b4,1b0 ");
  EXPECT_EQ(messages_, "");
  EXPECT_EQ(config_.canvas, (effects::Size{5, 2}));
  const Chip& chip = *config_.chips()[0];
  EXPECT_EQ(std::pair(chip.pixels[0].kind, chip.pixels[1].kind),
            std::pair(PixelKind::kRgb, PixelKind::kMono));
  EXPECT_EQ(std::pair(chip.settings->dots[17].on, chip.settings->dots[4].on),
            std::pair(true, false));
}

TEST_F(LayoutFiles, WiringIsReadAsSpreadsheetsSaveIt) {
  EXPECT_EQ(Load("wiring: file",
                 "\xEF\xBB\xBFMy "
                 "board\r\n\r\nX;Y;Key;Chip;Line;Sink;Color\r\n4,0;1;\xE4;a;0;17;RED\r\n;;;;;;"
                 "\r\n0;0;;b;0;0;b\r\n"),
            "a4,1r17 b0,0b0 ");
  EXPECT_EQ(Load("wiring: file",
                 "key,chip,line,sink,color,x,y\n\"Caps\n\"\"lock\"\", left\",a,0,1,r,1,0\n5\" "
                 "ring,b,0,2,g,2,0"),
            "a1,0r1 b2,0g2 ");
  EXPECT_EQ(Load("wiring: file",
                 "key,chip,line,sink,color,x,y\n# A note,,,,,,\n#,a,0,1,r,1,0\n,b,0,0,r,,"),
            "a1,0r1 ");
  EXPECT_EQ(config_.chips().size(), 2);
  EXPECT_THAT(LoadWiring("a;0;0;r;0;0"), HasSubstr("line 2 has only 1 of"));
  EXPECT_THAT(LoadWiring("a,0,0,\"r,0,0\n"), HasSubstr("line 2 opens a quote"));
}

TEST_F(LayoutFiles, WrongWiringNamesItsLine) {
  EXPECT_THAT(LoadWiring("a,1,0,r,0,0"),
              HasSubstr("line 2 names line 1, sink 0 of 'a', whose lines run from 0 to 0"));
  EXPECT_THAT(LoadWiring("a,0,0,r,0,0\na,0,0,g,1,0"),
              HasSubstr("line 3 is about the same dot as line 2"));
  EXPECT_THAT(LoadWiring("c,0,0,r,0,0"), HasSubstr("line 2 names the chip 'c'"));
  EXPECT_THAT(LoadWiring("a,0,0,pink,0,0"), HasSubstr("on line 2, 'color' must be"));
  EXPECT_THAT(LoadWiring("a,0,0,r,1.5,0"), HasSubstr("on line 2, 'x' must be a whole number"));
  EXPECT_THAT(LoadWiring("a,0,0,r,60000,60000"), HasSubstr("the limit is 65536 pixels"));
  EXPECT_THAT(Load("wiring: file", "chip,line,sink,color,x,y\na,0,0,r,0,0", "{x: 1}"),
              HasSubstr("has no 'x'"));
  EXPECT_THAT(Load("wiring: gone", ""), HasSubstr("gone: cannot read"));
}

// The four files describe the same map in different formats.
TEST_F(LayoutFiles, AMapNumbersThePixelsOfAllChips) {
  for (
      const std::string file :
      {"{\n\t\"n\": \"\\ud83c\\udf1f\", \"width\": 3, \"height\": 2,\n\t\"map\" : "
       "[0,-1,1,65535,6,-1]}",
       R"(<custommodel parm1="3" parm2="2" CustomModel="1,,2;,7,"/>)",
       R"(<?xml version="1.0"?><models><model DisplayAs="Custom" CustomModel="9" CustomModelCompressed="1,0,0;2,0,2,0;7,1,1;"/></models>)",
       R"(<xrgb><models><model DisplayAs="Tree"/><model DisplayAs="Custom" CustomModel="1|,,2;, 7"/></models></xrgb>)"}) {
    EXPECT_EQ(Load("led_map: file", file), "a0,0r0g1b2 a2,0r3g4b5 b1,1r0g1b2 ") << file;
    EXPECT_EQ(config_.canvas, (effects::Size{3, 2}));
    EXPECT_THAT(config_.LedNumbers({0, 0, {3, 2}}),
                ElementsAre(0, SIZE_MAX, 1, SIZE_MAX, 6, SIZE_MAX));
    EXPECT_THAT(config_.LedNumbers({1, 0, {2, 2}}), ElementsAre(SIZE_MAX, 0, 5, SIZE_MAX));
  }
}

TEST_F(LayoutFiles, AMapThatDoesNotFitTheChipsGivesAWarning) {
  EXPECT_EQ(Load("led_map: {file: file, width: 2}", R"({"map": [-1, 20, 3, -1]})"),
            "a0,1r9g10b11 ");
  EXPECT_THAT(messages_, HasSubstr("it is for 21 LEDs, but the chips have 12 pixels"));
  EXPECT_THAT(messages_, HasSubstr("none of the pixels of 'b'"));
}

TEST(LedMaps, ShortMapsAreExtendedAndRepeatedLedsUseTheirCentre) {
  EXPECT_THAT(ReadWledMap(R"({"width": 3, "height": 1, "map": [1, 0]})", {}).cells,
              ElementsAre(Pair(0, 1), Pair(1, 0), Pair(2, 2)));
  EXPECT_THAT(ReadXlightsModel(R"(<custommodel CustomModel="1,1,1"/>)", {}).cells,
              ElementsAre(Pair(0, 1)));
}

/// Returns a map's grid, with the LEDs' numbers in hexadecimal and a slash after each row.
std::string AsGrid(const LedMap& map) {
  std::string cells(map.size.area(), '.');
  for (const auto& [led, cell] : map.cells) cells[cell] = fmt::format("{:x}", led)[0];
  for (std::size_t row = map.size.height; row > 0; --row) cells.insert(row * map.size.width, "/");
  return cells;
}

TEST(LedMaps, AMatrixIsWiredAsInXlights) {
  for (const auto& [keys, grid] :
       {std::pair{"DisplayAs='Horiz Matrix' parm1='1' parm2='6' parm3='2' StartSide='T' Dir='L'",
                  "012/543/"},
        {"DisplayAs='Horiz Matrix' parm1='2' parm2='3' parm3='1' StartSide='B' Dir='R'",
         "543/210/"},
        {"DisplayAs='Vert Matrix' parm1='1' parm2='6' parm3='3' StartSide='B' Dir='L'", "125/034/"},
        {"DisplayAs='Matrix' Vertical='true' NodesPerString='4' StrandsPerString='2' NoZig='true' "
         "StartSide='T'",
         "02/13/"},
        {"DisplayAs='Matrix' NodesPerString='5' AlternateNodes='true'", "04132/"}}) {
    EXPECT_EQ(AsGrid(ReadXlightsModel(
                  fmt::format("<xrgb><models><model {}/></models></xrgb>", keys), {})),
              grid);
  }
}

TEST(LedMaps, WledsGapsAndCommentsAreRead) {
  EXPECT_EQ(AsGrid(ReadWledMap("[1,-1,1,\n0,1,1]", 3)), "0.1/.34/");
  EXPECT_EQ(AsGrid(ReadWledMap("[1,-1,1,\n0,1,1]", 3, /*serpentine=*/true)), "0.1/.32/");
  EXPECT_EQ(AsGrid(ReadWledMap(
                "{\n  // hall: \"[\n  \"n\": \"a//\\\"\", /* b\n*/ \"map\": [1, 0,]\n} // c", {})),
            "10/");
}

TEST(LedMaps, AFineGridIsFittedToACanvasWithEveryLedApart) {
  // With a step of 1, neighbours on the fine grid stay too close even on the largest canvas.
  for (const auto& [leds, step] :
       {std::pair<std::size_t, std::size_t>{60, 37}, {900, 1}, {8192, 1}}) {
    std::string cells = fmt::format("{},399,299;", leds);
    for (std::size_t led = 1; led < leds; ++led)
      cells += fmt::format("{},{},{};", led, step == 1 ? led / 100 : 6 * led,
                           step * led % (step == 1 ? 100 : 300));
    const LedMap map = ReadXlightsModel(
        "<custommodel parm1='300' parm2='400' CustomModelCompressed='" + cells + "'/>", {});
    std::set<std::size_t> taken;
    for (const auto& [led, cell] : map.cells) taken.insert(cell);
    EXPECT_EQ(taken.size(), leds);
    EXPECT_LE(map.size.area(), step == 1 ? 65'536 : 2000);
    EXPECT_NEAR(static_cast<double>(map.size.width) / static_cast<double>(map.size.height), 0.75,
                0.05);
    EXPECT_EQ(map.cells.at(leds - 1), map.size.area() - 1);
  }
}

TEST(LedMaps, ANarrowGridIsFittedToo) {
  std::string cells;
  for (int led = 0; led < 8192; ++led) cells += fmt::format("{},{},{};", led + 1, led / 2, led % 2);
  const auto read = [&] {
    return ReadXlightsModel(
        "<custommodel parm1='2' parm2='65536' CustomModelCompressed='" + cells + "'/>", {});
  };
  std::set<std::size_t> taken;
  for (const auto& [led, cell] : read().cells) taken.insert(cell);
  EXPECT_EQ(taken.size(), 8192);
  cells += "9000,9000,0";
  EXPECT_THAT(read, testing::ThrowsMessage<std::invalid_argument>(HasSubstr("at most 8192 LEDs")));
}

TEST_F(LayoutFiles, OtherSpellingsAndEncodingsAreRead) {
  EXPECT_THAT(LoadWiring("a,0,0,gr\xFCn,0,0"), HasSubstr("save it as UTF-8"));
  EXPECT_EQ(Load("wiring: file", "chip,line,sink,Colour,x,y\na,0,0,red,0,0\nb,0,0,red,,"),
            "a0,0r0 ");
  EXPECT_EQ(Load("led_map: {file: file, model: Tür}",
                 "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?><custommodel name='T\xFCr' "
                 "CustomModel='1'/>"),
            "a0,0r0g1b2 ");
}

TEST_F(LayoutFiles, ARefusedFileGivesItsErrorAlone) {
  for (const char* key : {"led_map: file", "wiring: file"}) {
    Load(key, "{}");
    EXPECT_EQ(std::ranges::count(messages_, '\n'), 1) << messages_;
  }
}

TEST_F(LayoutFiles, AWrongMapNamesItsCause) {
  const std::string two =
      R"(<models><model name="Bell" DisplayAs="Custom" CustomModel="1"/><model name="Star" DisplayAs="Custom" CustomModel=",1"/></models>)";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[1, 0, -1]", "2d-gaps.json"},
      {"{}", "has no \"map\""},
      {"{\"map\": [1,\n\"x\"]}", "on line 2"},
      {R"({"width": 60000, "height": 60000, "map": [0]})", "the limit is 65536"},
      {std::string(100'000, '['), "file: "},
      {"<a>\n<b></a>", "on line 2, it is not valid XML"},
      {"<polylinemodel/>", "no custom model"},
      {R"(<custommodel parm1="2000000000" parm2="2000000000"/>)", "the limit is 65536"},
      {R"(<matrixmodel parm1="2000000000" parm2="2000000000"/>)", "the limit is 65536"},
      {R"(<matrixmodel StringType="Single Color White"/>)", "no single pixels"},
      {"[1, 2]", "a map of LED numbers has the form"},
      {R"(<custommodel CustomModelCompressed="1,0,99999999999"/>)", "the limit is 65536"},
      {R"(<custommodel CustomModelCompressed="1,-1,0"/>)", "negative"},
      {two, "name one with 'model'; expected one of: Bell, Star"}};
  for (const auto& [file, cause] : cases)
    EXPECT_THAT(Load("led_map: file", file), HasSubstr(cause));
  EXPECT_THAT(Load("led_map: {file: file, model: Tür}", "<custommodel name='T\xFCr'/>"),
              HasSubstr("save the file as UTF-8"));
  EXPECT_EQ(Load("led_map: {file: file, model: Star}", two), "a1,0r0g1b2 ");
}

}  // namespace
}  // namespace dotlight::config
