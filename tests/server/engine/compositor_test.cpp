#include "server/engine/compositor.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <thread>

#include "hal/sim/manual_clock.h"
#include "tests/support/visuals.h"

namespace dotlight::engine {
namespace {

using namespace std::chrono_literals;

constexpr int kScene = 77;

class Compositing : public testing::Test {
 protected:
  static void Send(Source& source, std::uint8_t red, int priority = 100) {
    source.Publish(std::array<std::uint8_t, 3>{red, 0, 0}, priority, 1000ms);
  }

  int ShownAfter(Duration wait = 10ms) {
    clock_.SleepFor(wait);
    return compositor_.Compose(clock_.Now(), clock_.Now()).pixels()[0].red / 257;
  }

  hal::sim::ManualClock clock_;
  SourceTable sources_{{1, 1}, clock_};
  Compositor compositor_{sources_, {1, 1}, test::Flat({1, 1}, kScene << 16)};
  std::unique_ptr<Source> a_ = sources_.Open("a");
  std::unique_ptr<Source> b_ = sources_.Open("b");
};

TEST_F(Compositing, ASourceCoversTheSceneUntilItTimesOut) {
  EXPECT_EQ(ShownAfter(), kScene);
  Send(*a_, 1);
  EXPECT_EQ(ShownAfter(999ms), 1);
  EXPECT_EQ(ShownAfter(1ms), kScene);
}

TEST_F(Compositing, AFrameThatTimedOutBeforeAnyTickStillShowsOnce) {
  Send(*a_, 1);
  EXPECT_EQ(ShownAfter(1500ms), 1);
  EXPECT_EQ(ShownAfter(), kScene);
}

TEST_F(Compositing, TheHighestPriorityWinsAndTheNextTakesOver) {
  Send(*a_, 1, 150);
  ShownAfter(500ms);
  Send(*b_, 2, 100);
  EXPECT_EQ(ShownAfter(), 1);
  EXPECT_TRUE(compositor_.offers()[b_->slot()].live);
  EXPECT_FALSE(compositor_.offers()[b_->slot()].shown);
  EXPECT_EQ(ShownAfter(500ms), 2);
}

TEST_F(Compositing, AmongEqualsTheLastToBeginKeepsTheCanvas) {
  Send(*b_, 2);
  EXPECT_EQ(ShownAfter(), 2);
  Send(*a_, 1);
  EXPECT_EQ(ShownAfter(), 1);
  Send(*b_, 2);
  EXPECT_EQ(ShownAfter(), 1);
}

TEST_F(Compositing, AClosedSourceLeavesNothingInItsSlot) {
  Send(*a_, 1);
  EXPECT_EQ(ShownAfter(), 1);
  a_.reset();
  a_ = sources_.Open("successor");
  EXPECT_EQ(ShownAfter(), kScene);
}

TEST_F(Compositing, TheNewestFrameWinsAndTheRestAreCounted) {
  for (std::uint8_t red = 1; red <= 5; ++red) Send(*a_, red);
  EXPECT_EQ(ShownAfter(), 5);
  EXPECT_EQ(sources_.List()[0].frames, 5);
  EXPECT_EQ(sources_.List()[0].dropped, 4);
}

TEST_F(Compositing, SourcesAreLimited) {
  std::vector<std::unique_ptr<Source>> more;
  while (auto source = sources_.Open("more")) more.push_back(std::move(source));
  EXPECT_EQ(more.size() + 2, kMaxSources);
  more.pop_back();
  EXPECT_TRUE(sources_.Open("again"));
}

TEST(Mailbox, NeverShowsAHalfWrittenOrOlderValue) {
  constexpr int kLast = 100'000;
  Mailbox<std::array<int, 64>> mailbox;
  const std::jthread writer([&] {
    for (int value = 1; value <= kLast; ++value) {
      mailbox.draft().fill(value);
      mailbox.Publish();
    }
  });
  for (int seen = 0; seen < kLast;) {
    const auto& values = mailbox.Read();
    ASSERT_EQ(std::ranges::count(values, values[0]), values.size());
    ASSERT_GE(values[0], seen);
    seen = values[0];
  }
}

}  // namespace
}  // namespace dotlight::engine
