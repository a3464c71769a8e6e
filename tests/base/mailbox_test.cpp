#include "base/mailbox.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <thread>

namespace dotlight {
namespace {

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
}  // namespace dotlight
