#include "config/calibration.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "config/chip_edits.h"
#include "config/csv.h"
#include "config/text.h"

namespace dotlight::config {
namespace {

constexpr auto kColumns = std::to_array<std::string_view>({"line", "sink", "percent"});

std::size_t Index(const CsvRow& row, std::size_t column, std::size_t count) {
  const double value = ParseNumber(row.cells[column]).value_or(-1);
  if (value < 0 || value >= static_cast<double>(count) || value != std::floor(value)) {
    Refuse("on line {}, '{}' must be a whole number from 0 to {}, but is {}", row.line,
           kColumns[column], count - 1, Quote(row.cells[column]));
  }
  return static_cast<std::size_t>(value);
}

// No percentage has thousands, so a comma can only be a decimal one.
double Percent(const CsvRow& row) {
  std::string text = row.cells[2];
  if (text.ends_with('%')) text.pop_back();
  std::ranges::replace(text, ',', '.');
  const double value = ParseNumber(std::string(Trim(text))).value_or(-1);
  if (value < 0 || value > 100) {
    Refuse("on line {}, 'percent' must be a number from 0 to 100, but is {}", row.line,
           Quote(row.cells[2]));
  }
  return value;
}

}  // namespace

void Calibrate(const std::string& csv, hal::Settings& settings) {
  std::array<int, hal::kMaxDots> listed_on{};
  double highest = 0;
  const std::vector<CsvRow> rows = ReadCsv(csv, kColumns);
  if (rows.empty()) Refuse("it lists no dot");
  for (const CsvRow& row : rows) {
    const std::size_t line = Index(row, 0, settings.lines);
    const std::size_t dot = line * settings.sinks + Index(row, 1, settings.sinks);
    if (listed_on[dot] != 0) {
      Refuse("line {} is about the same dot as line {}", row.line, listed_on[dot]);
    }
    listed_on[dot] = row.line;
    const double percent = Percent(row);
    highest = std::max(highest, percent);
    settings.dots[dot].current = ToByte("percent", percent / 100);
  }
  if (highest > 0 && highest <= 1) {
    Refuse("no 'percent' is above 1, so they look like fractions; write 95 for 0.95");
  }
}

}  // namespace dotlight::config
