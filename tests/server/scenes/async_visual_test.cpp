#include "server/scenes/async_visual.h"

#include <gtest/gtest.h>

#include <semaphore>

#include "tests/support/visuals.h"

namespace dotlight::scenes {
namespace {

using namespace std::chrono_literals;

constexpr effects::Size kSize{2, 1};

TEST(AsyncVisual, NeverWaitsForItsVisualAndKeepsWhyItFailed) {
  struct Stuck final : effects::Visual {
    void Draw(effects::Canvas& /*canvas*/, effects::Moment /*moment*/) override {
      entered.release();
      freed.acquire();
      throw std::invalid_argument("no");
    }
    std::binary_semaphore entered{0};
    std::binary_semaphore freed{0};
  };
  auto owned = std::make_unique<Stuck>();
  Stuck& stuck = *owned;
  ChangeSignal failed;
  AsyncVisual visual([&](const std::stop_token& /*stop*/) { return std::move(owned); },
                     effects::Canvas(kSize), failed);
  test::Render(visual, kSize, 0);
  stuck.entered.acquire();
  for (int frame = 1; frame < 100; ++frame)
    EXPECT_EQ(test::Render(visual, kSize, frame)[0], effects::Color());
  stuck.freed.release();
  EXPECT_TRUE(failed.WaitUntil([&] { return !visual.failure().empty(); }, {},
                               std::chrono::steady_clock::now() + 20s));
  EXPECT_EQ(visual.failure(), "no");
}

}  // namespace
}  // namespace dotlight::scenes
