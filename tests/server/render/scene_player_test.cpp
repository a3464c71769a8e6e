#include <gmock/gmock.h>

#include "hal/sim/manual_clock.h"
#include "server/frame/source_table.h"
#include "server/render/compositor.h"
#include "tests/support/frames.h"
#include "tests/support/visuals.h"

namespace dotlight::render {
namespace {

using namespace std::chrono_literals;
using effects::BlendMode;
using test::SolidScene;
using testing::ElementsAre;

constexpr effects::Size kSize{2, 1};

struct SceneRig {
  explicit SceneRig(Duration live_fade = {})
      : compositor(kSize, SolidScene(kSize, 0xCC0000), live_fade) {}

  std::vector<std::uint32_t> PixelsAfter(Duration wait = {}) {
    clock.SleepFor(wait);
    const auto pixels =
        compositor.Compose(sources.Read(clock.Now()), clock.Now(), clock.Now()).pixels();
    return {test::HexOf(pixels[0]), test::HexOf(pixels[1])};
  }

  void SendGreen() const {
    test::Publish(*source, kSize, {0, 204, 0, 0, 204, 0}, 100, clock.Now() + 2s);
  }

  hal::sim::ManualClock clock;
  frame::SourceTable sources{clock};
  Compositor compositor;
  std::unique_ptr<frame::Source> source = sources.Open("a");
};

TEST(Scenes, StackLayersOnZonesWithTheLiveSourcesAmongThem) {
  SceneRig rig;
  const SceneLayer live{{0, 0, kSize}, nullptr, BlendMode::kNormal, 0.5};
  const SceneLayer blue{{1, 0, {1, 1}}, SolidScene(kSize, 0x000033)[0].visual, BlendMode::kAdd};
  rig.compositor.SetScene({{SolidScene(kSize, 0xCC0000)[0], live, blue}});
  EXPECT_THAT(rig.PixelsAfter(), ElementsAre(0xCC0000, 0xCC0033));
  rig.SendGreen();
  EXPECT_THAT(rig.PixelsAfter(), ElementsAre(0x666600, 0x666633));
  EXPECT_THAT(rig.PixelsAfter(2s), ElementsAre(0xCC0000, 0xCC0033));
}

TEST(Scenes, CrossFadeAndNeverJump) {
  SceneRig rig;
  rig.compositor.SetScene(
      {SolidScene(kSize, 0x0000CC), SolidScene(kSize, 0xCC0000), rig.clock.Now(), 2s});
  EXPECT_EQ(rig.PixelsAfter()[0], 0xCC0000);
  EXPECT_EQ(rig.PixelsAfter(1s)[0], 0x660066);
  rig.compositor.SetScene({{}, SolidScene(kSize, 0x0000CC), rig.clock.Now(), 2s});
  EXPECT_EQ(rig.PixelsAfter()[0], 0x660066);
  EXPECT_EQ(rig.PixelsAfter(1s)[0], 0x330033);
  EXPECT_EQ(rig.PixelsAfter(1s)[0], 0);
}

TEST(Scenes, LiveSourcesFadeInAndOutIfAskedTo) {
  SceneRig rig(1s);
  rig.PixelsAfter(1s);
  rig.SendGreen();
  EXPECT_EQ(rig.PixelsAfter(500ms)[0], 0x666600);
  EXPECT_EQ(rig.PixelsAfter(500ms)[0], 0x00CC00);
  rig.source.reset();
  EXPECT_EQ(rig.PixelsAfter(250ms)[0], 0x339900);
  EXPECT_EQ(rig.PixelsAfter(750ms)[0], 0xCC0000);
}

}  // namespace
}  // namespace dotlight::render
