// These tests check that each part of a wall is drawn exactly as if it were cut from the whole.

#include <gmock/gmock.h>

#include "effects/media/scaler.h"
#include "effects/script/declarations.h"
#include "effects/script/script_instance.h"
#include "tests/support/visuals.h"

namespace dotlight::effects {
namespace {

/// Draws a whole canvas and then four parts of unequal sizes, and expects the parts to match it.
void ExpectNoSeam(Size size, const std::function<void(Canvas&)>& draw) {
  Canvas whole(size);
  draw(whole);
  const std::size_t left = size.width / 3;
  const std::size_t top = size.height / 2;
  for (const Rect part : {Rect{0, 0, {left, top}},
                          {left, 0, {size.width - left, top}},
                          {0, top, {left, size.height - top}},
                          {left, top, {size.width - left, size.height - top}}}) {
    if (part.size.area() == 0) continue;
    Canvas part_canvas(part.size, {size, part.x, part.y});
    draw(part_canvas);
    for (std::size_t row = 0; row < part.size.height; ++row) {
      ASSERT_TRUE(std::ranges::equal(part_canvas.Row(row),
                                     whole.Row(part.y + row).subspan(part.x, part.size.width)))
          << "row " << row << " of the part at " << part.x << ", " << part.y;
    }
  }
}

constexpr double kSince1970 = 1'800'000'000;

TEST(Wall, EveryEffectJoinsOnAPanelAndOnAStrip) {
  for (const std::string_view name : EffectNames()) {
    SCOPED_TRACE(name);
    for (const Size size : {Size{47, 22}, {60, 1}}) {
      for (const double seconds : {1.3, kSince1970 + 0.4, kSince1970 + 7.7}) {
        ExpectNoSeam(size, [&](Canvas& canvas) {
          test::Builtin(name)->Draw(canvas, {seconds, 45'000, 0, {.made_up = true}});
        });
      }
    }
  }
}

TEST(Wall, EveryEffectThatMovesStillDoesSoLongAfter1970) {
  for (const Effect* effect : AllEffects()) {
    if (effect->motion != Motion::kOwnTime) continue;
    const auto visual = test::Builtin(effect->name);
    int changes = 0;
    for (int second = 0; second < 10; ++second) {
      const double time = 10 * kSince1970 + second;
      if (test::Render(*visual, {24, 17}, time) !=
          test::Render(*visual, {24, 17}, time + 1.0 / 120))
        ++changes;
    }
    EXPECT_GT(changes, 4) << effect->name;
  }
}

TEST(Wall, AScriptSeesTheWholeWall) {
  const auto script = std::make_shared<Script>(ReadScript(
      "s.lua",
      "return {version = 1, pixel = function(x, y, t) return x / width, y / height, t % 1 end}",
      Size{4, 4}));
  ExpectNoSeam({12, 9}, [&](Canvas& canvas) { ScriptInstance(script, {}).Draw(canvas, {0.5}); });
}

TEST(Wall, APictureIsFittedToTheWholeWall) {
  std::vector<std::uint8_t> rgba(std::size_t{4} * 31 * 17);
  for (std::size_t i = 0; i < rgba.size(); ++i) rgba[i] = static_cast<std::uint8_t>(i * i);
  for (const Fit fit : {Fit::kContain, Fit::kCover, Fit::kStretch}) {
    for (unsigned orientation = 1; orientation <= 8; ++orientation) {
      ExpectNoSeam({12, 9}, [&](Canvas& canvas) {
        Scaler scaler({31, 17}, canvas.size(), fit, canvas.view(), orientation);
        for (std::size_t y = 0; y < 17; ++y)
          scaler.AddRow<std::uint8_t>(y, std::span(rgba).subspan(y * 4 * 31, std::size_t{4} * 31));
        canvas = scaler.Finish();
      });
    }
  }
}

}  // namespace
}  // namespace dotlight::effects
