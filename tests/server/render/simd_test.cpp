#include "server/render/simd.h"

#include <gtest/gtest.h>

#include <cmath>

namespace dotlight::render {
namespace {

TEST(Simd, PowerIsWithinAFiftiethOfALevelForEveryValueAndGamma) {
  for (const float gamma : {0.1F, 0.5F, 1.8F, 2.2F, 2.8F, 5.0F}) {
    double worst = 0;
    for (int value = 0; value < 65'536; value += kLanes) {
      const Floats base = ToFloats(value + Ints{0, 1, 2, 3}) / 65'535;
      const Floats power = Power(base, gamma);
      for (std::size_t lane = 0; lane < kLanes; ++lane)
        worst =
            std::max(worst, std::abs(power[lane] - std::pow<double, double>(base[lane], gamma)));
    }
    EXPECT_LT(65'535 * worst, 0.02) << gamma;
    EXPECT_EQ(Power(Floats{0, 1}, gamma)[0], 0);
    EXPECT_EQ(Power(Floats{0, 1}, gamma)[1], 1);
  }
}

}  // namespace
}  // namespace dotlight::render
