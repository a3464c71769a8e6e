#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "effects/effect.h"

namespace dotlight::effects {
namespace {

std::vector<Color> Render(const Effect& effect, Size size, double seconds, Color before = {}) {
  Canvas canvas(size);
  std::ranges::fill(canvas.pixels(), before);
  effect.render(canvas, seconds);
  return {canvas.pixels().begin(), canvas.pixels().end()};
}

TEST(Effects, AreFoundByName) {
  EXPECT_THAT(EffectNames(),
              testing::ElementsAre("aurora", "blackout", "fire", "plasma", "rainbow"));
  EXPECT_EQ(FindEffect("fire"), &kFire);
  EXPECT_EQ(FindEffect("smoke"), nullptr);
}

TEST(Effects, BlackoutIsBlack) {
  EXPECT_THAT(Render(kBlackout, {6, 11}, 3, {1, 2, 3}), testing::Each(Color{}));
}

TEST(Effects, PaintEveryPixelFromTheTimeAlone) {
  for (const Effect* effect : AllEffects()) {
    EXPECT_EQ(Render(*effect, {6, 11}, 2.5), Render(*effect, {6, 11}, 2.5, {9, 9, 9}))
        << effect->name;
  }
}

TEST(Effects, MoveOnAnyCanvasEvenAfterTenYears) {
  for (const Effect* effect : AllEffects()) {
    if (effect == &kBlackout) continue;
    for (const Size size : {Size{6, 11}, {6, 1}, {1, 6}, {64, 32}}) {
      for (const double start : {0.0, 3.2e8}) {
        EXPECT_NE(Render(*effect, size, start), Render(*effect, size, start + 1.0 / 120))
            << effect->name << " " << size.width << "x" << size.height;
      }
    }
  }
}

TEST(Effects, UseMoreThanEightBits) {
  std::set<unsigned> reds;
  for (const Color color : Render(kPlasma, {64, 32}, 1)) reds.insert(color.red);
  EXPECT_GT(reds.size(), 256);
}

}  // namespace
}  // namespace dotlight::effects
