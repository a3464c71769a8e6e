#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <functional>

namespace dotlight::test {

/// Runs `body` on a hundred random cases. A failure prints the RC_PARAMS that reproduce it.
inline void Property(const std::function<void()>& body) {
  EXPECT_TRUE(
      rc::check(testing::UnitTest::GetInstance()->current_test_info()->name(), [&] { body(); }));
}

/// Returns a random number from `min` to `max` inclusive. Call it only inside a property.
template <typename T>
T Any(T min, T max) {
  return static_cast<T>(
      *rc::gen::resize(rc::kNominalSize,
                       rc::gen::inRange<long>(static_cast<long>(min), static_cast<long>(max) + 1)));
}

}  // namespace dotlight::test
