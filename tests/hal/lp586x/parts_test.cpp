#include "hal/lp586x/parts.h"

#include <gmock/gmock.h>

#include <map>
#include <vector>

#include "hal/lp586x/current.h"

namespace dotlight::hal::lp586x {
namespace {

using testing::ElementsAre;
using testing::ElementsAreArray;

std::vector<double> StepsMa(const Part& part) {
  std::vector<double> steps;
  for (const std::uint32_t step : part.current_steps_ua) steps.push_back(step / 1000.0);
  return steps;
}

TEST(Parts, AllElevenHaveTheirOwnLinesAndCurrents) {
  const std::vector<double> plain{3, 5, 10, 15, 20, 30, 40, 50};
  const std::vector<double> high{7.5, 12.5, 25, 37.5, 50, 75, 100};
  const std::map<std::string_view, std::pair<std::size_t, std::vector<double>>> expected{
      {"LP5860", {11, plain}},
      {"LP5861", {1, plain}},
      {"LP5862", {2, plain}},
      {"LP5864", {4, plain}},
      {"LP5866", {6, plain}},
      {"LP5867", {7, plain}},
      {"LP5868", {8, plain}},
      {"LP5860T", {11, high}},
      {"LP5866T", {6, high}},
      {"LP5868T", {8, high}},
      {"LP5861T", {1, {7.5, 12.5, 25, 37.5, 50, 75, 100, 125}}}};
  ASSERT_EQ(Parts().size(), expected.size());
  for (const Part& part : Parts()) {
    SCOPED_TRACE(part.name);
    EXPECT_EQ(part.lines, expected.at(part.name).first);
    EXPECT_THAT(StepsMa(part), ElementsAreArray(expected.at(part.name).second));
    EXPECT_EQ(part.sinks(), part.name == "LP5867" ? 6 : 18);
  }
  EXPECT_EQ(FindPart("LP5863"), nullptr);
}

// The example in the LP5866T datasheet, 8.2.2, has peaks of 100, 90 and 80 mA. By equation 3, trims
// of 115 and 102 would give 90.6 and 80.3 mA, which exceed those limits.
TEST(Current, TheDatasheetsExample) {
  const Current current = ChooseCurrent(*FindPart("LP5866T"), {100'000, 90'000, 80'000});
  EXPECT_EQ(current.step, 0b110);
  EXPECT_THAT(current.trim, ElementsAre(127, 114, 101));
}

TEST(Current, TheSameLimitIsAnotherStepOnAPlainPart) {
  EXPECT_EQ(ChooseCurrent(*FindPart("LP5860"), {50'000, 1, 1}).step, 7);
  EXPECT_EQ(ChooseCurrent(*FindPart("LP5860T"), {50'000, 1, 1}).step, 4);
}

TEST(Current, NoLimitIsExceededAndEachIsApproachedWithinOneTrim) {
  for (const Part& part : Parts()) {
    for (std::uint32_t limit = 100; limit <= part.current_steps_ua.back(); limit += 100) {
      const PerGroup<std::uint32_t> limits{limit / 3, limit, limit / 2};
      const Current current = ChooseCurrent(part, limits);
      const std::uint32_t step = part.current_steps_ua[current.step];
      ASSERT_TRUE(current.step == 0 || part.current_steps_ua[current.step - 1] < limit);
      for (std::size_t group = 0; group < 3; ++group) {
        ASSERT_LE(step * current.trim[group], limits[group] * 127) << part.name << " " << limit;
        ASSERT_GT(step * (current.trim[group] + 1U), limits[group] * 127);
      }
    }
  }
}

}  // namespace
}  // namespace dotlight::hal::lp586x
