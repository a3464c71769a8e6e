#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "effects/blend.h"
#include "effects/text/font.h"
#include "tests/support/visuals.h"

namespace dotlight::effects {
namespace {

using test::Builtin;
using test::HexOf;
using test::Render;
using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr auto kSizes = std::to_array<Size>({{6, 11}, {60, 1}, {1, 30}, {32, 16}});

/// Renders eight frames over a few seconds, and returns the distinct ones.
std::set<std::vector<std::uint32_t>> DistinctFrames(Visual& visual, Size size, double start = 0) {
  std::set<std::vector<std::uint32_t>> pictures;
  for (int step = 0; step < 8; ++step) {
    std::vector<std::uint32_t> picture;
    for (const Color color : Render(visual, size, start + 0.73 * step, 40'000))
      picture.push_back(HexOf(color));
    pictures.insert(picture);
  }
  return pictures;
}

/// Returns the pixels as text, with '#' for lit and '.' for black. Rows end in '/'.
std::string AsText(const std::vector<Color>& pixels, std::size_t width) {
  std::string text;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    text += pixels[i] == Color() ? '.' : '#';
    if (i % width == width - 1) text += '/';
  }
  return text;
}

TEST(Effects, AreManyAndAllDifferent) {
  std::set<std::set<std::vector<std::uint32_t>>> animations;
  for (const std::string_view name : EffectNames())
    animations.insert(DistinctFrames(*Builtin(name), {6, 11}));
  EXPECT_EQ(animations.size(), AllEffects().size());
  EXPECT_GE(animations.size(), 30);
  EXPECT_TRUE(std::ranges::is_sorted(EffectNames()));
  EXPECT_EQ(FindEffect("smoke"), nullptr);
}

TEST(Effects, PaintEveryPixelFromTheTimeAlone) {
  for (const std::string_view name : EffectNames()) {
    const auto used = Builtin(name);
    Canvas canvas({6, 11});
    std::ranges::fill(canvas.pixels(), Color{9, 9, 9});
    for (const double seconds : {7.0, 1.0, 2.5})
      used->Draw(canvas, {.seconds = seconds, .sound = {.made_up = true}});
    EXPECT_THAT(canvas.pixels(), testing::ElementsAreArray(Render(*Builtin(name), {6, 11}, 2.5)))
        << name;
  }
}

TEST(Effects, MoveOnAnyCanvasEvenAfterTenYears) {
  const std::set<std::string_view> still{"blackout", "clock", "gradient", "solid"};
  for (const std::string_view name : EffectNames()) {
    if (still.contains(name)) continue;
    for (const Size size : kSizes) {
      for (const double start : {0.0, 3.2e8}) {
        EXPECT_GE(DistinctFrames(*Builtin(name), size, start).size(), 3)
            << name << " " << size.width << "x" << size.height << " " << start;
      }
    }
  }
}

TEST(Effects, EveryNumberSeedAndFlagChangesThePicture) {
  for (const Effect* effect : AllEffects()) {
    for (const Parameter& parameter : effect->parameters) {
      if (parameter.type > Parameter::Type::kFlag || effect->name == "clock") continue;
      const auto at = [&](double value) {
        const char* flag = value == 0 ? "false" : "true";
        const auto visual =
            Builtin(effect->name,
                    {{std::string(parameter.name),
                      parameter.type == Parameter::Type::kFlag ? flag : std::to_string(value)}});
        Render(*visual, {1, 1}, 1);
        return DistinctFrames(*visual, {12, 11}, 5);
      };
      EXPECT_NE(at(parameter.min), at(parameter.name == "angle" ? 90 : parameter.max))
          << effect->name << " " << parameter.name;
    }
  }
}

TEST(Effects, UseMoreThanEightBits) {
  std::set<unsigned> reds;
  for (const Color color : Render(*Builtin("plasma"), {64, 32}, 1)) reds.insert(color.red);
  EXPECT_GT(reds.size(), 256);
}

TEST(Effects, BlackoutIsBlack) {
  EXPECT_THAT(Render(*Builtin("blackout"), {6, 11}, 3), testing::Each(Color{}));
}

TEST(Parameters, AreRefusedWithTheirCause) {
  const std::vector<std::tuple<const char*, const char*, std::string, const char*>> cases{
      {"fire", "heigth", "1", "did you mean 'height'?"},
      {"fire", "height", "9", "'height' must be a number from 0.2 to 2"},
      {"fire", "height", "nan", "must be a number"},
      {"fire", "seed", "1.5", "whole number"},
      {"fire", "palette", "ocaen", "did you mean 'ocean'?"},
      {"fire", "palette", "#ff0000,", "six hexadecimal digits"},
      {"solid", "color", "#ffff", "six hexadecimal digits"},
      {"text", "scroll", "maybe", "false, true"},
      {"text", "text", std::string(257, 'x'), "at most 256 characters"},
      {"text", "text", "a\x1b", "without control characters"},
      {"blackout", "x", "1", "it takes none"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { Builtin(std::get<0>(each), {{std::get<1>(each), std::get<2>(each)}}); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(std::get<3>(each))));
  }
}

// Oklab's L of 0.5 is a luminance of 0.125, and CSS's color-mix(in oklab, red, blue) is #8c53a2.
TEST(Palettes, BlendInOklabAndKeepTheirStops) {
  EXPECT_EQ(HexOf(Palette(std::vector{0x000000U, 0xFFFFFFU}).At(0.5).ToColor()), 0x636363);
  EXPECT_EQ(HexOf(Palette(std::vector{0xFF0000U, 0x0000FFU}).At(0.5).ToColor()), 0x8C53A2);
  EXPECT_GE(BuiltInPalettes().size(), 16);
  for (const auto& [name, stops] : BuiltInPalettes()) {
    EXPECT_EQ(HexOf(Palette(stops).At(-3).ToColor()), stops.front()) << name;
    EXPECT_EQ(HexOf(Palette(stops).At(1).ToColor()), stops.back()) << name;
  }
  EXPECT_EQ(HexOf(Palette(std::vector{0x123456U}).Cycle(7.3).ToColor()), 0x123456);
}

TEST(Text, IsCentredOrScrolls) {
  const config::Arguments arguments{{"text", "T"}, {"palette", "#ffffff"}};
  EXPECT_THAT(AsText(Render(*Builtin("text", arguments), {9, 7}, 1), 9),
              testing::StartsWith("#####..../..#....../"));
  EXPECT_THAT(AsText(Render(*Builtin("text", {{"text", "T"}, {"scroll", "off"}}), {9, 7}, 1), 9),
              testing::StartsWith("..#####../....#..../"));
}

TEST(Text, HasAGlyphOfItsOwnForEachLetter) {
  const auto drawn = [](const std::string& text) {
    return AsText(Render(*Builtin("text", {{"text", text}, {"scroll", "false"}}), {9, 11}, 0), 9);
  };
  std::vector<std::string> letters{"ä", "é", "è", "Ñ", "ß", "ç", "å", "€", "°", "♥", "漢"};
  for (char letter = '!'; letter <= '~'; ++letter) letters.emplace_back(1, letter);
  std::set<std::string> seen;
  for (const std::string& letter : letters)
    EXPECT_TRUE(seen.insert(drawn(letter)).second) << letter;
  EXPECT_EQ(drawn("😀"), drawn("漢"));
}

TEST(Clock, FitsOneChip) {
  const auto shown = [](const char* twelve, double time_of_day) {
    return AsText(Render(*Builtin("clock", {{"twelve_hours", twelve}}), {6, 11}, 0, time_of_day),
                  6);
  };
  EXPECT_THAT(shown("false", 20 * 3600 + 7 * 60),
              testing::StartsWith("######/..##.#/####.#/#..#.#/######/....../"));
  EXPECT_EQ(shown("true", 20 * 3600), shown("false", 8 * 3600));
  EXPECT_EQ(shown("true", 0), shown("false", 12 * 3600));
  EXPECT_NE(shown("false", 59), shown("false", 60));
}

TEST(Text, TakesAPlainColour) {
  for (const Color color :
       Render(*Builtin("text", {{"color", "255,128,0"}, {"scroll", "off"}, {"text", "Hello"}}),
              {22, 11}, 0))
    EXPECT_THAT(HexOf(color), testing::AnyOf(0, 0xFF8000));
}

TEST(Clock, ShowsTheDate) {
  // Day 20,807 is 20 December 2026. The lowest row of a date differs from a time by the dot.
  const auto shown = [](const config::Arguments& arguments, int hour, int minute, int second = 0) {
    Canvas canvas({17, 5});
    Builtin("clock", arguments)->Draw(canvas, {0, 3600.0 * hour + 60 * minute + second, 20'807});
    for (std::size_t y = 0; y < 5; ++y) canvas.Row(y)[8] = {};
    return canvas.To8Bit();
  };
  EXPECT_EQ(shown({{"show", "date"}}, 1, 1), shown({}, 20, 12));
  EXPECT_EQ(shown({{"show", "date"}, {"month_first", "true"}}, 1, 1), shown({}, 12, 20));
  EXPECT_EQ(shown({{"show", "both"}}, 1, 1, 6), shown({}, 1, 1));
  EXPECT_EQ(shown({{"show", "both"}}, 1, 1, 7), shown({}, 20, 12));
}

TEST(Blending, FollowsTheUsualFormulas) {
  const auto blend = [](BlendMode mode, double opacity = 1) {
    return HexOf(Blend(mode, Color::From8Bit(204, 102, 0), Color::From8Bit(102, 0, 51), opacity));
  };
  EXPECT_EQ(blend(BlendMode::kNormal), 0x660033);
  EXPECT_EQ(blend(BlendMode::kNormal, 1.0 / 3), 0xAA4411);
  EXPECT_EQ(blend(BlendMode::kAdd), 0xFF6633);
  EXPECT_EQ(blend(BlendMode::kMultiply), 0x520000);
  EXPECT_EQ(blend(BlendMode::kScreen), 0xE06633);
  EXPECT_EQ(blend(BlendMode::kLighten), 0xCC6633);
  EXPECT_EQ(blend(BlendMode::kKey), 0xE03D33);
}

}  // namespace
}  // namespace dotlight::effects
