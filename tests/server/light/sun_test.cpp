#include "server/light/sun.h"

#include <gmock/gmock.h>

#include "server/light/weekly_schedule.h"

namespace dotlight::light {
namespace {

std::time_t FromUtc(const char* text) {
  std::tm fields{};
  strptime(text, "%F %T", &fields);
  return timegm(&fields);
}

// The times are those of NREL's Solar Position Algorithm (Reda and Andreas, NREL/TP-560-34302).
TEST(SunTest, AgreesWithPublishedTimes) {
  constexpr config::Location kSouth{-35, 0};
  constexpr config::Location kGolden{39.742476, -105.1786};
  for (const auto& [place, event, midday, expected] :
       {std::tuple{kSouth, SunEvent::kSunrise, "1996-07-05 12:00:00", "1996-07-05 07:08:15"},
        {kSouth, SunEvent::kSunset, "1996-07-05 12:00:00", "1996-07-05 17:01:04"},
        {kSouth, SunEvent::kSunrise, "2004-12-04 12:00:00", "2004-12-04 04:38:57"},
        {kSouth, SunEvent::kSunset, "2004-12-04 12:00:00", "2004-12-04 19:02:02"},
        {kGolden, SunEvent::kSunrise, "2003-10-17 19:00:00", "2003-10-17 13:12:43"}}) {
    EXPECT_LE(std::abs(SunTime(event, place, FromUtc(midday)).value_or(0) - FromUtc(expected)), 10)
        << expected;
  }
}

// Tromsø has midnight sun until late July, and polar night until the middle of January.
TEST(SunTest, AnEntryWaitsForTheEndOfAPolarDayOrNight) {
  constexpr config::Location kTromso{69.65, 18.96};
  for (const auto& [time, now, earliest, latest] :
       {std::tuple{"sunset", "2026-06-21 12:00:00", "2026-07-22 00:00:00", "2026-07-28 00:00:00"},
        {"sunrise", "2026-12-21 12:00:00", "2027-01-14 00:00:00", "2027-01-17 00:00:00"}}) {
    EXPECT_THAT(WeeklyTime::Parse(time, {}).Next(FromUtc(now), {{}, kTromso}),
                testing::Optional(
                    testing::AllOf(testing::Gt(FromUtc(earliest)), testing::Lt(FromUtc(latest)))));
  }
}

TEST(SunTest, NothingActsWithoutALocation) {
  EXPECT_EQ(WeeklyTime::Parse("sunset", {}).Next(FromUtc("2026-06-21 12:00:00"), Place()),
            std::nullopt);
}

}  // namespace
}  // namespace dotlight::light
