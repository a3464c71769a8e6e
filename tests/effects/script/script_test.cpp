#include <gmock/gmock.h>

#include "effects/script/declarations.h"
#include "effects/script/script_instance.h"
#include "tests/support/temp_folder.h"
#include "tests/support/visuals.h"

namespace dotlight::effects {
namespace {

using test::HexOf;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

std::vector<std::uint32_t> RenderScript(const std::string& source,
                                        const config::Arguments& arguments = {}) {
  const auto script = std::make_shared<Script>(ReadScript("s.lua", source, Size{2, 2}));
  ScriptInstance instance(script, config::BindArguments(script->parameters(), arguments));
  std::vector<std::uint32_t> picture;
  for (const Color color : test::Render(instance, {2, 2}, 0.2, 60)) picture.push_back(HexOf(color));
  return picture;
}

/// Returns a script whose pixel function has the given `body`, which starts on line 2.
std::string PixelScript(const std::string& body, const std::string& more = "") {
  return "return {version = 1, " + more + " pixel = function(x, y, t, p)\n" + body + "\nend}";
}

std::string Failure(const std::string& source) {
  return test::ThrownMessage([&] { RenderScript(source); });
}

TEST(Script, DrawsFromPositionAndTime) {
  EXPECT_THAT(RenderScript(PixelScript("return x, y, t")),
              ElementsAre(0x000033, 0xFF0033, 0x00FF33, 0xFFFF33));
  EXPECT_EQ(RenderScript(PixelScript("return width / 10, height / 5, time_of_day / 100"))[0],
            0x336699);
  EXPECT_EQ(RenderScript(PixelScript("return hsv(1 / 3)"))[0], 0x00FF00);
  EXPECT_EQ(RenderScript(PixelScript("return 0 / 0, 1 / 0, -1"))[0], 0x00FF00);
  EXPECT_EQ(
      RenderScript(PixelScript("return level, 0, 0", "frame = function(t) level = 2 * t end,"))[3],
      0x660000);
  const std::string random = PixelScript("return math.random(), noise(x / 3, t), random(x, y)");
  EXPECT_EQ(RenderScript(random), RenderScript(random));
}

TEST(Script, GetsTheSoundInEveryWayThatItCanTakeIt) {
  const std::uint32_t expected = HexOf(Rgb{MadeUpSound(0.2).volume, 0, 0}.ToColor());
  ASSERT_NE(expected, 0);
  for (const std::string functions :
       {"pixel = function(x, y, t, p, sound) return sound.volume, 0, 0 end",
        "pixel = function(...) return select(5, ...).volume, 0, 0 end",
        "frame = function(t, p, sound) v = sound.volume end, pixel = function() return v, 0, 0 "
        "end"})
    EXPECT_EQ(RenderScript("return {version = 1, " + functions + "}")[0], expected) << functions;
}

TEST(Script, ListsWorkAsInLua) {
  EXPECT_EQ(
      Failure(PixelScript(R"(local l = {3}; table.insert(l, 1); table.insert(l, 1, 2); table.sort(l)
      assert(table.remove(l, 1) == 1 and table.remove(l) == 3 and table.concat(l) == "2")
      assert(table.remove({}) == nil) return 0, 0, 0)")),
      "");
}

TEST(Script, GetsTheParametersThatItDeclares) {
  const std::string source = PixelScript(
      "if x == 1 then return p.palette(1) end\n"
      "if y == 1 then return p.on and 1 or 0, #p.word / 5, p.mode == 'b' and 1 or 0 end\n"
      "return p.level, p.count / 5, p.tint.b",
      R"(parameters = {{name = "level", default = 0.2}, {name = "count", type = "integer", max = 5},
         {name = "tint", type = "color"}, {name = "palette", type = "palette", default = "#000000,#102030"},
         {name = "on", type = "flag"}, {name = "word", type = "text", default = "hi"},
         {name = "mode", type = "choice", choices = {"a", "b"}}},)");
  EXPECT_THAT(RenderScript(source), ElementsAre(0x3300FF, 0x102030, 0x006600, 0x102030));
  EXPECT_THAT(
      RenderScript(source, {{"count", "2"}, {"tint", "#000011"}, {"on", "yes"}, {"mode", "B"}}),
      ElementsAre(0x336611, 0x102030, 0xFF66FF, 0x102030));
}

TEST(Script, ReachesNothingOutside) {
  for (const char* name : {"io", "os", "require", "package", "dofile", "loadfile", "load", "debug",
                           "coroutine", "pcall", "setmetatable", "getmetatable", "collectgarbage",
                           "('').dump", "('').rep", "('').find"}) {
    EXPECT_EQ(
        RenderScript(PixelScript(std::string("return ") + name + " == nil and 1 or 0, 0, 0"))[0],
        0xFF0000)
        << name;
  }
  EXPECT_THAT(Failure("\x1BLua"), HasSubstr("binary chunk"));
}

TEST(Script, IsStoppedAtItsLine) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"while true do end", "does a loop never end?"},
      {"local s = 'x' while true do s = s .. s end", "16 MiB"},
      {"local function f() return 1 + f() end f()", ""},
      {"return nothing.x", "nil value"},
      {"error({})", "not text"},
      {"error('no', 0)", "no"},
      {"return hsv('a')", "number expected"},
      {"return 1 +* 2", "unexpected symbol"},
      {"local l = {} for i = 1, 2e5 do l[i] = 1 end table.sort(l)", "instructions"},
      {"table.insert({}, -1e15, 1)", "instructions"}};
  for (const auto& [body, cause] : cases) {
    EXPECT_THAT(Failure(PixelScript(body)), AllOf(StartsWith("s.lua:2: "), HasSubstr(cause)))
        << body;
  }
  EXPECT_THAT(Failure("\n\nwhile true do end"), StartsWith("s.lua:3: stopped"));
  EXPECT_THAT(Failure("return " + std::string(5000, '(')), HasSubstr("overflow"));
}

TEST(Script, ErrorsNameWhatIsMissing) {
  EXPECT_THAT(Failure(""), HasSubstr("must end with 'return"));
  EXPECT_THAT(Failure("return {pixel = hsv}"), HasSubstr("version = 1"));
  EXPECT_THAT(Failure(PixelScript("return 1")), StartsWith("s.lua:1: 'pixel' must return three"));
  EXPECT_THAT(Failure(PixelScript("", "parameters = {size = {}},")), HasSubstr("must be a list"));
  EXPECT_THAT(Failure(PixelScript("", "parameters = {{name = 'a', default = 2}},")),
              HasSubstr("from its 'min'"));
  EXPECT_THAT(Failure(PixelScript("", "parameters = {{name = 'a', type = 'choice'}},")),
              HasSubstr("needs 'choices'"));
  for (const auto& [keys, cause] : {std::pair("defualt = 1", "unknown key 'defualt'"),
                                    {"type = 'flag', default = 'false'", "true or false"},
                                    {"type = 'integer', default = 0.5", "whole"},
                                    {"type = 'choice', choices = {'a', 2}", "needs 'choices'"}}) {
    EXPECT_THAT(Failure(PixelScript("", std::string("parameters = {{name = 'a', ") + keys + "}},")),
                HasSubstr(cause));
  }
  EXPECT_THAT(Failure(PixelScript("", "frames = hsv,")), HasSubstr("unknown key 'frames'"));
  EXPECT_EQ(Failure(PixelScript("return 0, 0, 0", "parameters = {},")), "");
}

}  // namespace
}  // namespace dotlight::effects
