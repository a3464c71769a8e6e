#include "server/light/sun.h"

#include <cmath>
#include <numbers>

namespace dotlight::light {
namespace {

constexpr double kDegree = std::numbers::pi / 180;
constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kSecondsPerDay = 86'400;
/// The formulas count days from noon UTC on 1 January 2000.
constexpr double kYear2000 = 946'728'000;
/// The height of the sun's centre when its edge seems to touch the horizon, with refraction.
constexpr double kHorizon = -0.833 * kDegree;

struct SunPlace {
  double declination;
  double hour_angle;  ///< The angle by which the sun has passed the south, or the north.
};

// These are the low-precision formulas of the Astronomical Almanac, good to about 0.01 degrees.
SunPlace PlaceAt(double days, double longitude) {
  const double mean_longitude = (280.460 + 0.9856474 * days) * kDegree;
  const double anomaly = (357.528 + 0.9856003 * days) * kDegree;
  const double ecliptic_longitude =
      mean_longitude + (1.915 * std::sin(anomaly) + 0.020 * std::sin(2 * anomaly)) * kDegree;
  const double obliquity = (23.439 - 4e-7 * days) * kDegree;
  const double right_ascension =
      std::atan2(std::cos(obliquity) * std::sin(ecliptic_longitude), std::cos(ecliptic_longitude));
  return {std::asin(std::sin(obliquity) * std::sin(ecliptic_longitude)),
          kTurn * days + longitude * kDegree + mean_longitude - right_ascension};
}

}  // namespace

// The sun's height only rises from solar midnight to noon, and only falls from there on. So a
// binary search finds the crossing, if the two ends lie on different sides of the horizon.
std::optional<std::time_t> SunTime(SunEvent event, config::Location location, std::time_t midday) {
  const auto is_up = [&, latitude = location.latitude * kDegree](double days) {
    const auto [declination, hour_angle] = PlaceAt(days, location.longitude);
    return std::sin(latitude) * std::sin(declination) +
               std::cos(latitude) * std::cos(declination) * std::cos(hour_angle) >
           std::sin(kHorizon);
  };
  double up = (static_cast<double>(midday) - kYear2000) / kSecondsPerDay;
  up -= std::remainder(PlaceAt(up, location.longitude).hour_angle, kTurn) / kTurn;
  double down = up + (event == SunEvent::kSunrise ? -0.5 : 0.5);
  if (!is_up(up) || is_up(down)) return std::nullopt;
  while (std::abs(up - down) * kSecondsPerDay > 0.5) {
    const double middle = (up + down) / 2;
    (is_up(middle) ? up : down) = middle;
  }
  return std::llround(kYear2000 + up * kSecondsPerDay);
}

}  // namespace dotlight::light
