#include "server/inputs/rdm/health_report.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

namespace dotlight::inputs::rdm {
namespace {

constexpr unsigned kMaxValue = INT16_MAX;
constexpr std::size_t kMaxMessages = 25;

constexpr unsigned kRepeatLast = 1;
constexpr unsigned kAdvisory = 2;
constexpr unsigned kWarning = 3;
constexpr unsigned kError = 4;
constexpr unsigned kCleared = 0x10;

constexpr unsigned kDimmerFailure = 0x0044;
constexpr unsigned kLoadFailure = 0x0046;
// IDs from 0x8000 are each manufacturer's own.
constexpr unsigned kPowerLimited = 0x8000;
constexpr unsigned kNotSaved = 0x8001;

struct Sensor {
  std::array<std::uint8_t, 3> type_unit_prefix;
  unsigned normal_most;
  std::string_view name;
};
constexpr std::array<Sensor, HealthReport::kSensorCount> kSensors{{
    {{0x1E, 0, 0}, 0, "Failed LEDs"},
    {{0x1E, 0, 0}, 0, "Offline chips"},
    {{0x02, 5, 3}, kMaxValue, "LED current"},
}};

}  // namespace

Answer HealthReport::SensorDefinition(unsigned sensor) {
  if (sensor >= kSensorCount) return Nack::kOutOfRange;
  const auto& [codes, normal_most, name] = kSensors[sensor];
  Data data{static_cast<std::uint8_t>(sensor), codes[0], codes[1], codes[2]};
  for (const unsigned limit : {0U, kMaxValue, 0U, normal_most}) AppendBigEndian(data, limit, 2);
  data.push_back(0);  // No value is recorded.
  for (const char letter : name) data.push_back(static_cast<std::uint8_t>(letter));
  return data;
}

Answer HealthReport::SensorValue(unsigned sensor) const {
  if (sensor >= kSensorCount) return Nack::kOutOfRange;
  const std::array<std::size_t, kSensorCount> values{
      health.failed_leds.size(), health.offline_chips.size(),
      static_cast<std::size_t>(std::lround(health.current_ma))};
  Data data{static_cast<std::uint8_t>(sensor)};
  AppendBigEndian(data, std::min<std::size_t>(values[sensor], kMaxValue), 2);
  data.resize(9);
  return data;
}

Answer HealthReport::StatusMessages(unsigned lowest_severity) {
  if (lowest_severity > kError) return Nack::kOutOfRange;
  if (lowest_severity == kRepeatLast) return last_answer_;
  last_answer_.clear();
  if (lowest_severity == 0) return last_answer_;

  std::size_t count = 0;
  const auto add = [&](const Message& message, unsigned flags) {
    if (message.severity < lowest_severity || ++count > kMaxMessages) return false;
    AppendBigEndian(last_answer_, 0, 2);  // The root device.
    AppendBigEndian(last_answer_, message.severity | flags, 1);
    for (const unsigned field : {message.id, message.first, message.second})
      AppendBigEndian(last_answer_, field, 2);
    return true;
  };
  const std::vector<Message> problems = Problems();
  std::erase_if(reported_, [&](const Message& old) {
    return std::ranges::find(problems, old) == problems.end() && add(old, kCleared);
  });
  for (const Message& problem : problems) {
    if (add(problem, 0) && std::ranges::count(reported_, problem) == 0)
      reported_.push_back(problem);
  }
  return last_answer_;
}

Answer HealthReport::StatusIdDescription(unsigned id) {
  if (id != kPowerLimited && id != kNotSaved) return Nack::kOutOfRange;
  const std::string_view text =
      id == kPowerLimited ? "The power budget dims the light" : "Settings could not be saved";
  return Data(text.begin(), text.end());
}

std::vector<HealthReport::Message> HealthReport::Problems() const {
  std::vector<Message> all;
  all.reserve(health.offline_chips.size() + health.failed_leds.size() + 2);
  for (const unsigned chip : health.offline_chips) all.push_back({kError, kDimmerFailure, chip});
  if (save_failed) all.push_back({kWarning, kNotSaved});
  for (const auto& [x, y] : health.failed_leds) all.push_back({kWarning, kLoadFailure, x, y});
  if (health.wanted_ma > 1.01 * health.current_ma + 1) all.push_back({kAdvisory, kPowerLimited});
  return all;
}

}  // namespace dotlight::inputs::rdm
