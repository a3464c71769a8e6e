#include "config/layout/calibration.h"

#include <algorithm>
#include <array>

#include "base/text.h"
#include "config/chip_edits.h"
#include "config/parsers/csv.h"

namespace dotlight::config {
namespace {

constexpr auto kColumns = std::to_array<std::string_view>({"line", "sink", "percent"});

// A percentage is never above 100, so a comma in it is a decimal mark and not a thousands
// separator.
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
    const std::size_t line = row.Index(0, "line", settings.lines);
    const std::size_t dot = line * settings.sinks + row.Index(1, "sink", settings.sinks);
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
