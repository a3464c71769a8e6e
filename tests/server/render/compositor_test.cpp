#include "server/render/compositor.h"

#include <gtest/gtest.h>

#include "hal/sim/manual_clock.h"
#include "server/frame/source_table.h"
#include "tests/support/frames.h"
#include "tests/support/visuals.h"

namespace dotlight::render {
namespace {

using namespace std::chrono_literals;

constexpr int kScene = 77;

class Compositing : public testing::Test {
 protected:
  void Send(frame::Source& source, std::uint8_t red, int priority = 100) {
    test::Publish(source, {1, 1}, {red, 0, 0}, priority, clock_.Now() + 1000ms);
  }

  void SendAhead(std::uint8_t red, Duration ahead) {
    const TimePoint due = clock_.Now() + ahead;
    test::Publish(*a_, {1, 1}, {red, 0, 0}, 100, due + 1000ms, due);
  }

  int ShownAfter(Duration wait = 10ms) {
    clock_.SleepFor(wait);
    return compositor_.Compose(sources_.Read(clock_.Now()), clock_.Now(), clock_.Now())
               .pixels()[0]
               .red /
           257;
  }

  hal::sim::ManualClock clock_;
  frame::SourceTable sources_{clock_};
  Compositor compositor_{{1, 1}, test::SolidScene({1, 1}, kScene << 16)};
  std::unique_ptr<frame::Source> a_ = sources_.Open("a");
  std::unique_ptr<frame::Source> b_ = sources_.Open("b");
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
  EXPECT_TRUE(compositor_.source_states()[b_->slot()].live);
  EXPECT_FALSE(compositor_.source_states()[b_->slot()].shown);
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
  EXPECT_EQ(compositor_.source_states()[0].dropped, 4);
  a_ = nullptr;
  ShownAfter();
  EXPECT_EQ(compositor_.dropped(), 4);
}

TEST_F(Compositing, FramesWaitForTheirTimeAndTheirTimeoutRunsFromIt) {
  SendAhead(1, 2000ms);
  SendAhead(2, 2020ms);
  SendAhead(3, 2021ms);
  EXPECT_EQ(a_->CountWaitingWith(clock_.Now() + 3s), 4);
  EXPECT_EQ(ShownAfter(1999ms), kScene);
  EXPECT_EQ(ShownAfter(1ms), 1);
  EXPECT_EQ(ShownAfter(19ms), 1);
  EXPECT_EQ(ShownAfter(2ms), 3);
  EXPECT_EQ(compositor_.dropped(), 1);
  EXPECT_EQ(ShownAfter(999ms), 3);
  EXPECT_EQ(ShownAfter(1ms), kScene);
}

TEST_F(Compositing, AnEarlierFrameDropsThoseThatWaitBehindIt) {
  Send(*a_, 9);
  SendAhead(1, 100ms);
  SendAhead(2, 300ms);
  SendAhead(3, 200ms);
  EXPECT_EQ(ShownAfter(), 9);
  EXPECT_EQ(ShownAfter(100ms), 1);
  EXPECT_EQ(ShownAfter(300ms), 3);
  SendAhead(4, 100ms);
  Send(*a_, 5);
  EXPECT_EQ(ShownAfter(200ms), 5);
}

TEST_F(Compositing, SourcesAreLimited) {
  std::vector<std::unique_ptr<frame::Source>> more;
  while (auto source = sources_.Open("more")) more.push_back(std::move(source));
  EXPECT_EQ(more.size() + 2, kMaxSources);
  more.pop_back();
  EXPECT_TRUE(sources_.Open("again"));
}

}  // namespace
}  // namespace dotlight::render
